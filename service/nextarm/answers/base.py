"""What every answer is made of, and those that belong to no one route."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, WithJsonSchema

Amount = Annotated[
    Decimal, WithJsonSchema({"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]{1,6})?$"})
]
State = Literal["pending", "settled", "expired"]


class Answer(BaseModel):
    # A newer service may say more than this client knows.
    model_config = ConfigDict(extra="ignore", frozen=True, use_attribute_docstrings=True)


class Problem(Answer):
    """An error, as RFC 9457 describes it."""

    type: str
    """Stable: programs may match on it."""
    title: str
    status: int
    detail: str
    field: str | None = None


class Health(Answer):
    status: Literal["ok"]


class Page(Answer):
    next_cursor: str | None
    """Send it as `cursor` for the next page. Only null marks the end: a page may be short."""


class Figures(Answer):
    impressions: int
    clicks: int
    cost: Amount
    conversions: float
    value: Amount


class Totals(Answer):
    plays: int
    """Decisions that settled or expired with anything to their name."""
    pending: int
    impressions: int
    clicks: int
    conversions: float
    value: Amount
    spent: Amount
    reserved: Amount
    overrun: Amount
    """The sum by which costs exceeded their own grants."""


class Interval(Answer):
    """A mean, and the ends of its 95% interval."""

    mean: float
    low: float
    high: float
