"""The decimal mark of each column, from its own cells or the rest of the file."""

from itertools import chain

import polars as pl
from babel.numbers import get_currency_precision

from nextarm.errors import NextarmError
from nextarm.offline.logs.extras import EXTRAS, Extras
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.numbers import OTHER_MARK, NumberColumn, marks_shown
from nextarm.offline.logs.options import DecimalMark, ReadOptions
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import MONEY

_COUNTS = ("impressions", "clicks")


def settle_numbers(
    rows: pl.DataFrame,
    columns: dict[str, NumberColumn],
    table: Table,
    currency: str | None,
    options: ReadOptions,
    extras: Extras,
    notes: Notes,
) -> pl.DataFrame:
    """The rows with every doubtful number decided."""
    marks: dict[str, DecimalMark | None] = dict.fromkeys(columns)
    for role, column in columns.items():
        with extras.forgiving(role):
            marks[role] = column.own_mark(options.decimal)
            if marks[role] or not column.doubted:
                continue
            if role in EXTRAS and marks.get("cost"):
                marks[role] = marks["cost"]
            elif role not in _COUNTS:
                unit = currency if role in MONEY else None
                marks[role] = _borrow_mark(column, columns, table, unit)
            elif _only_zeros_follow(rows, role):
                marks[role] = _borrow_mark(column, {}, table, None)
    rows = rows.with_columns(column.settle(marks[role]) for role, column in columns.items())
    if "cost" in columns:
        notes.choices["decimal"] = marks["cost"] or "none"
    return rows.drop(f"{role}_doubt" for role in columns)


def _only_zeros_follow(rows: pl.DataFrame, role: str) -> bool:
    """A count has no fraction, so its mark is for thousands unless all are like 12.000.

    Even then it is, if that would leave fewer impressions than clicks.
    """
    zeros = pl.col(f"{role}_doubt").is_not_null() & (pl.col(role) % 1000 == 0)
    if role == "impressions" and "clicks" in rows.columns:
        sure_clicks = pl.col("clicks").filter(pl.col("clicks_doubt").is_null()).sum()
        if rows.select(pl.sum(role) / 1000 < sure_clicks).item():
            return False
    return bool(rows.select((zeros | pl.col(role).is_null()).all()).item())


def _borrow_mark(
    column: NumberColumn, columns: dict[str, NumberColumn], table: Table, currency: str | None
) -> DecimalMark | None:
    """The decimal mark of a column that does not show its own, from the rest of the file."""
    if currency and get_currency_precision(currency) == 0 and not table.typed:
        return None
    counts = [columns[role] for role in _COUNTS if role in columns]
    from_counts = {
        OTHER_MARK[mark] for count in counts if not count.shown for mark in count.doubted
    }
    for marks in (from_counts, marks_shown(chain.from_iterable(table.sample))):
        if len(marks) == 1:
            return marks.pop()
    if table.typed and "comma" not in column.doubted:
        return "point"
    example = next(iter(column.doubted.values()))
    raise NextarmError(
        f"{quote(column.name)} has numbers such as {quote(example)}, whose mark may be for "
        "thousands or for decimals; pass --decimal point or --decimal comma"
    )
