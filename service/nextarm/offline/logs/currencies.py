"""The currency of the costs, which in a manager's report may not be that of the budgets."""

import unicodedata

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs.notes import quote
from nextarm.offline.logs.numbers import NumberColumn
from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import CURRENCIES, currency_signs, is_among, split_currency

# ISO 4217's code for no currency.
UNSTATED = "XXX"


def is_converted(name: str) -> bool:
    return is_among(name, "converted_cost", "converted_value")


def has_several_currencies(table: Table) -> bool:
    """Whether the rows' accounts bill in more than one, anywhere in the file."""
    if (place := table.find("currency")) is None:
        return False
    codes: set[str] = set()
    for cells in table.batches({"currency": place}):
        codes |= _codes_in(cells, "currency")
    return len(codes) > 1


def find_currency(
    rows: pl.DataFrame, cost: NumberColumn | None, options: ReadOptions
) -> str | None:
    if options.currency:
        if options.currency.upper() not in CURRENCIES:
            raise NextarmError("--currency must be a three-letter ISO code, such as USD")
        return options.currency.upper()
    if cost is None:
        return None
    codes = _codes_in(rows, "converted_currency" if is_converted(cost.name) else "currency")
    codes |= {code for sign in cost.signs if (code := _code(sign))}
    # A header such as "Cost (USD)" names what the rows were converted to, whatever they bill in.
    if unit := split_currency(cost.name)[1]:
        codes = {unit}
    if len(codes) > 1 or len({sign.strip(".") for sign in cost.signs}) > 1:
        found = ", ".join(sorted(codes if len(codes) > 1 else cost.signs))
        raise NextarmError(
            f"{quote(cost.name)} is in several currencies ({found}); "
            "split the file, or pass --currency if the amounts are really in one"
        )
    return next(iter(codes), None)


def refuse_half_converted(rows: pl.DataFrame, cost: str, value: str) -> None:
    """A return on spend means nothing if only one of its sides was converted."""
    if is_converted(cost) == is_converted(value):
        return
    own = _codes_in(rows, "currency")
    if not own or own != _codes_in(rows, "converted_currency"):
        raise NextarmError(
            f"{quote(value)} and {quote(cost)} are in different currencies; download both "
            "converted or neither, or name it with --value if they are in one"
        )


def with_budget_currency(
    rows: pl.DataFrame, cost: str, currency: str | None, options: ReadOptions
) -> pl.DataFrame:
    """The rows with a `budget_currency` where it is not the cost's, if that is so anywhere."""
    # `--currency` overrules the column that would have named the cost's.
    counts = is_converted(cost) or not options.currency
    roles = ["budget_currency", *["currency"] * counts]
    codes = [_as_codes(rows[role]) for role in roles if role in rows.columns]
    if is_converted(cost):
        codes.append(pl.lit(UNSTATED))
    if not codes:
        return rows
    own = pl.coalesce(codes)
    rows = rows.with_columns(budget_currency=pl.when(own != (currency or "")).then(own))
    return rows.drop("budget_currency") if rows["budget_currency"].is_null().all() else rows


def _code(text: str) -> str | None:
    return currency_signs().get(unicodedata.normalize("NFKC", text).strip(". ").lower())


def _codes_in(rows: pl.DataFrame, role: str) -> set[str]:
    cells = rows.get_column(role, default=pl.Series()).unique().drop_nulls().cast(pl.String)
    return {code for cell in cells if (code := _code(cell))}


def _as_codes(cells: pl.Series) -> pl.Expr:
    codes = {cell: _code(cell) for cell in cells.unique().drop_nulls()}
    if not any(codes.values()):
        return pl.lit(None, pl.String)
    return pl.col(cells.name).replace_strict(codes, default=None, return_dtype=pl.String)
