"""The kinds of value that users send, each checked in one place."""

import re
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
)

MAX_COUNT = 10**12
MAX_CAMPAIGNS = 10_000
MAX_BATCH = 1_000

_EARLIEST, _LATEST = (datetime(year, 1, 1, tzinfo=UTC) for year in (1970, 3000))
_ID = "[A-Za-z0-9][A-Za-z0-9._:-]{0,127}"
is_id = re.compile(_ID).fullmatch


class Input(BaseModel):
    """A value that came from a user: immutable, and with no field that we do not know."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True
    )


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    # Turning 1e999999999 into an integer would take minutes; as a float it is simply infinite.
    return float(value) if isinstance(value, Decimal) else value


def _storable(text: str) -> str:
    if "\0" in text:
        raise ValueError("must not contain a NUL character")
    return text


def _spelled_out(value: object) -> object:
    if isinstance(value, datetime) or (isinstance(value, str) and "-" in value[1:]):
        return value
    raise ValueError("must be a time with an offset, such as 2026-03-01T09:00:00Z")


def _in_utc(moment: datetime) -> datetime:
    if not _EARLIEST <= moment < _LATEST:
        raise ValueError("must be between the years 1970 and 2999, in UTC")
    return moment.astimezone(UTC)


NUMBER = BeforeValidator(_number)

Id = Annotated[str, StringConstraints(pattern=f"^{_ID}$")]
Name = Annotated[str, StringConstraints(max_length=1000), AfterValidator(_storable)]
Token = Annotated[str, StringConstraints(min_length=1, max_length=256), AfterValidator(_storable)]
Count = Annotated[int, Field(ge=0, le=MAX_COUNT), NUMBER]
PositiveCount = Annotated[int, Field(ge=1, le=MAX_COUNT), NUMBER]
SignedCount = Annotated[int, Field(ge=-MAX_COUNT, le=MAX_COUNT), NUMBER]
Moment = Annotated[AwareDatetime, BeforeValidator(_spelled_out), AfterValidator(_in_utc)]
