"""What a user can say about a log, where the reader would choose otherwise or cannot choose."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["report", "plays"]
DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]


@dataclass(frozen=True)
class ReadOptions:
    # By role: a column's name, its number counted from 1, or "none".
    columns: Mapping[str, str] = field(default_factory=dict)
    kind: Kind | None = None
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    # Of the first day, for dates that have none.
    year: int | None = None
    cost_scale: float | None = None
    currency: str | None = None
    keep_totals: bool = False
