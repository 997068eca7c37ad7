"""Dates that are spread over columns for the day or week, the month and the year."""

import re
from collections.abc import Callable

import polars as pl

from nextarm.offline.logs.days import read_day, read_month
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import is_among

_SMALL = re.compile(r"\s*([0-9]{1,2})(?:\.0|日|일)?\s*")
_YEAR = re.compile(r"\s*((?:19|20)[0-9]{2})(?:\.0|年|년)?\s*")


def find_parts(table: Table, position: int) -> dict[str, int] | None:
    """The columns that complete the one at `position`, or None if it needs or has none."""
    month, year = table.find("month"), table.find("year")
    parts = {"year": year} if year is not None and _mostly(table, year, _YEAR.fullmatch) else {}
    if is_among(table.header[position], "month"):
        return parts if _mostly(table, position, read_month) else None
    if not _mostly(table, position, _SMALL.fullmatch):
        return None
    if is_among(table.header[position], "week"):
        return parts or None
    return None if month is None else parts | {"month": month}


def join_parts(cells: pl.DataFrame, name: str) -> pl.Series:
    """The text of each row's date. Where the parts make none, it is that of the `date` cell."""
    parts = cells.select(pl.selectors.by_name("date", "month", "year", require_all=False))
    parts = parts.cast(pl.String).fill_null("")
    distinct = parts.unique()
    texts = [_spell(name, **row) or row["date"] for row in distinct.iter_rows(named=True)]
    known = distinct.with_columns(text=pl.Series(texts, dtype=pl.String))
    return parts.join(known, parts.columns, "left", maintain_order="left")["text"]


def _spell(name: str, date: str, month: str = "", year: str | None = None) -> str | None:
    number, known_year = _SMALL.fullmatch(date), _YEAR.fullmatch(year or "")
    if year is not None and not known_year:
        return None
    start = known_year[1] if known_year else "-"
    if is_among(name, "month"):
        return f"{start}-{counted:02}-01" if (counted := read_month(date)) else None
    if not number:
        return None
    if is_among(name, "week"):
        return f"{start}-W{number[1]:0>2}"
    if counted := read_month(month):
        return f"{start}-{counted:02}-{number[1]:0>2}"
    # A month that has its year, such as "2026-04".
    firsts = {day for day in read_day(month).values() if day.day == 1}
    return f"{firsts.pop():%Y-%m}-{number[1]:0>2}" if len(firsts) == 1 else None


def _mostly(table: Table, position: int, test: Callable[[str], object]) -> bool:
    cells = [cell for cell in table.cells(position) if cell.strip()]
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)
