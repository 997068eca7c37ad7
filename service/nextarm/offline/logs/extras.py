"""Conversions, value and budgets: columns that a log can do without.

A fault in one that the user named is refused. One that the reader found by itself is left out
with a warning, since the clicks and costs may be all that is wanted.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs.checks import MOST, lines_where
from nextarm.offline.logs.currencies import refuse_half_converted
from nextarm.offline.logs.notes import Notes, flag, quote
from nextarm.offline.logs.numbers import NumberColumn
from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.vocabulary import currency_signs, split_currency

EXTRAS = ("conversions", "value", "budget")


@dataclass
class Extras:
    options: ReadOptions
    notes: Notes
    left_out: set[str] = field(default_factory=set)

    @contextmanager
    def forgiving(self, role: str) -> Iterator[None]:
        """Turns a refusal into a warning, if it is of an extra that nobody asked for."""
        try:
            yield
        except NextarmError as fault:
            if role not in EXTRAS or role in self.options.columns:
                raise
            if role not in self.left_out:
                self.notes.warn(f"left out the {role}: {fault}")
                self.left_out.add(role)

    def check(
        self, rows: pl.DataFrame, columns: dict[str, NumberColumn], currency: str | None
    ) -> pl.DataFrame:
        """The rows without the extras that cannot be believed."""
        for role in EXTRAS:
            if role in columns and role not in self.left_out:
                with self.forgiving(role):
                    self._check_range(rows, columns[role])
                    if role != "conversions":
                        self._check_currency(columns[role], currency)
                    elif role not in self.options.columns:
                        self._check_count(rows, columns[role], has_value="value" in columns)
                    if role == "value" and "cost" in columns and role not in self.options.columns:
                        refuse_half_converted(rows, columns["cost"].name, columns[role].name)
        return rows.drop(self.left_out, strict=False)

    def _check_range(self, rows: pl.DataFrame, column: NumberColumn) -> None:
        figure, name = pl.col(column.role), quote(column.name)
        least = -MOST if column.role == "value" else 0
        if len(lines := lines_where(rows, ~figure.is_between(least, MOST))):
            raise NextarmError(
                f"line {lines[0]}: {name} must be between 0 and 10^12; correct it, or choose "
                f"another column with {flag(column.role)}"
            )
        self.notes.warn(f"{name} is negative, taken as a refund", lines_where(rows, figure < 0))

    def _check_currency(self, column: NumberColumn, currency: str | None) -> None:
        codes = {split_currency(column.name)[1], *map(currency_signs().get, column.signs)}
        others = sorted(code for code in codes if code and code != currency)
        if currency and others and not self.options.currency:
            raise NextarmError(
                f"{quote(column.name)} is in {others[0]} and the cost in {currency}; choose "
                f"another column with {flag(column.role)}, or pass --currency if they are in one"
            )

    def _check_count(self, rows: pl.DataFrame, column: NumberColumn, *, has_value: bool) -> None:
        name, counts = quote(column.name), rows["conversions"].drop_nulls()
        remedy = f"if it is money, pass --value {name} --conversions none"
        clicks = float(rows["clicks"].sum()) if "clicks" in rows.columns else 0
        outnumber = float(counts.sum()) > clicks > 0
        fractional = 2 * (counts != counts.round()).sum() > (counts != 0).sum()
        if column.signs or (outnumber and fractional and not has_value):
            raise NextarmError(
                f"{name} looks like money; {remedy}, and if it is a count, --conversions {name}"
            )
        if outnumber and not has_value:
            self.notes.warn(f"{name} adds up to more than the clicks; {remedy}")
