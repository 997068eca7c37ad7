"""What the routes under `/reports` take. Nothing is kept, so each request brings the file."""

import base64
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StringConstraints, WithJsonSchema

from nextarm.beliefs.priors import Objective
from nextarm.ledger.fields import NUMBER, Input, Token
from nextarm.ledger.models import Elasticity
from nextarm.ledger.money import Price
from nextarm.offline.logs.options import DateOrder, DecimalMark, Kind, ReadOptions

Role = Literal[
    "campaign",
    "date",
    "impressions",
    "clicks",
    "cost",
    "conversions",
    "value",
    "budget",
    "propensity",
]


def _decoded(text: object) -> bytes:
    try:
        return base64.b64decode(text, validate=True)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise ValueError("must be the file's bytes in base64") from None


_Content = Annotated[
    bytes,
    BeforeValidator(_decoded),
    WithJsonSchema({"type": "string", "contentEncoding": "base64"}),
]


class Reading(Input):
    """The flags of `nextarm inspect`, for where the reader would choose otherwise."""

    columns: dict[Role, Token] = Field(
        default_factory=dict, description="By role: a column's name, its number from 1, or none."
    )
    kind: Kind | None = None
    encoding: Token | None = None
    separator: Token | None = None
    sheet: Token | None = None
    header_line: Annotated[int, Field(ge=1, le=10**6), NUMBER] | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    year: Annotated[int, Field(ge=1970, le=2098), NUMBER] | None = None
    cost_scale: Annotated[float, Field(gt=0, le=1e12), NUMBER] | None = None
    currency: Annotated[str, StringConstraints(pattern=r"^[A-Z]{3}$")] | None = None
    keep_totals: bool = False

    def options(self) -> ReadOptions:
        return ReadOptions(**dict(self))


class Report(Input):
    """A file, and how to read it."""

    content: _Content = Field(description="In any format that the commands read, or gzipped.")
    reading: Reading = Field(default_factory=Reading)


class ReportToReplay(Report):
    """A report, and what its money is to buy."""

    objective: Objective = "clicks"
    elasticity: Elasticity | None = Field(None, description="Default: from the report.")


class ReportToFit(ReportToReplay):
    """A report, and the money to spend."""

    budget_micros: Price = Field(alias="budget")
    days: Annotated[float, Field(ge=1, le=10_000), NUMBER] = Field(
        30, description="The days in which the budget is to be spent."
    )


class ReportToPlan(ReportToReplay):
    """A report, and the money for each of next week's days."""

    daily_budget_micros: Price | None = Field(
        None, alias="daily_budget", description="Default: what is spent now."
    )
