"""Last checks on the rows: what cannot be true is refused, and what is odd gets a warning."""

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.vocabulary import MONEY

MOST = 10**12
_MOST_NAMELESS_SHARE = 0.05
_ROWS_SEARCHED = 100_000


def lines_where(rows: pl.DataFrame, condition: pl.Expr) -> pl.Series:
    return rows.select(pl.col("line").filter(condition)).to_series()


def main_figure(rows: pl.DataFrame) -> str:
    """What a row's size is judged by."""
    return "clicks" if "clicks" in rows.columns else "cost"


def compared_figures(rows: pl.DataFrame) -> list[str]:
    """What rows are compared by. Outcomes are restated, so they serve only in place of clicks."""
    more = ["clicks"] if "clicks" in rows.columns else ["conversions", "value"]
    return [each for each in ("impressions", *more, "cost") if each in rows.columns]


def drop_nameless(rows: pl.DataFrame, names: dict[str, str], notes: Notes) -> pl.DataFrame:
    """A few rows without a campaign are left out. Many are merged cells or the wrong column."""
    nameless = pl.col("campaign").is_null()
    lines = lines_where(rows, nameless)
    if not len(lines):
        return rows
    figures = [main_figure(rows), *(each for each in ("conversions", "value") if each in names)]
    held = rows.filter(nameless).select(pl.col(figures).sum()).row(0, named=True)
    figure = next((each for each in figures if held[each]), figures[0])
    most = _MOST_NAMELESS_SHARE * abs(float(rows[figure].sum()))
    if len(lines) == len(rows) or held[figure] > most:
        amount = f"{held[figure]:,.0f} {'of the ' * (figure in MONEY)}{figure}"
        raise NextarmError(
            f"{quote(names['campaign'])} is blank on line {lines[0]}, and such rows hold "
            f"{amount}; fill it in, delete the rows if they are totals, or choose "
            "another column with --campaign"
        )
    notes.skip("no campaign", lines)
    notes.warn(f"left out for having no campaign ({figure}: {held[figure]:,.0f})", lines)
    return rows.filter(~nameless)


def refuse_impossible(rows: pl.DataFrame, names: dict[str, str]) -> None:
    def refuse(role: str, condition: pl.Expr, fault: str) -> None:
        if role in names and len(lines := lines_where(rows, condition)):
            raise NextarmError(f"line {lines[0]}: {quote(names[role])} {fault}")

    for role in ("impressions", "clicks"):
        count = pl.col(role)
        remedy = f"check --decimal, or choose another column with --{role}"
        refuse(role, (count - count.round()).abs() > 1e-6, f"is not a whole number; {remedy}")
        refuse(role, (count < 0) | (count > MOST), "must be between 0 and 10^12")
    refuse("cost", pl.col("cost").abs() > MOST, "is above 10^12; check --cost-scale")
    refuse("propensity", ~pl.col("propensity").is_between(0, 1), "must be between 0 and 1")
    refuse(
        "date",
        pl.col("undated"),
        "has no date that can be read; correct it, or pass --date with another column or none",
    )
    if rows["campaign"].unique().cast(pl.String).str.contains(r"^\d[.,]\d{1,9}[eE]\+\d\d$").any():
        raise NextarmError(
            f"a spreadsheet has rounded the ids in {quote(names['campaign'])}, which merges "
            "campaigns; download the report again, or choose another column with --campaign"
        )


def warn_of_oddities(rows: pl.DataFrame, names: dict[str, str], notes: Notes) -> None:
    def warn(condition: pl.Expr, doubt: str) -> None:
        notes.warn(doubt, lines_where(rows, condition))

    warn(pl.col("short"), "fewer cells than the header, so the file may be cut off")
    figures = [role for role in ("impressions", "clicks", "cost") if role in names]
    # A row of conversions alone is meant to have nothing else.
    outcomes = [pl.col(role).fill_null(0) != 0 for role in ("conversions", "value") if role in rows]
    is_alone = pl.all_horizontal(pl.col(figures).is_null()) & pl.any_horizontal(False, *outcomes)
    for role in figures:
        is_blank = pl.col(role).is_null() & ~(is_alone & (len(figures) > 1))
        warn(is_blank, f"{quote(names[role])} has no figure, and counts as 0")
    if "impressions" in names and "clicks" in names:
        warn(pl.col("clicks") > pl.col("impressions"), "more clicks than impressions, kept as is")
    if "campaign_id" in names:
        _compare_ids(rows, names, notes)
    if "cost" in names:
        warn(pl.col("cost") < 0, "a negative cost, taken as a credit")


def _compare_ids(rows: pl.DataFrame, names: dict[str, str], notes: Notes) -> None:
    pairs = rows.lazy().select("campaign", "campaign_id").drop_nulls().unique()
    known = pairs.collect(engine="streaming")
    if len(known) > min(known["campaign"].n_unique(), known["campaign_id"].n_unique()):
        notes.warn(
            "names and ids do not pair one to one; `plan` goes by id, and the other commands by "
            f"name unless you pass --campaign {quote(names['campaign_id'])}"
        )


def warn_of_repeats(rows: pl.DataFrame, figures: list[str], notes: Notes) -> None:
    """Several rows of a report for one campaign and day add up, unless they are the same clicks."""
    if len(figures) == 1:
        return
    keys = [key for key in ("account", "account_id", "campaign", "time") if key in rows.columns]
    # Repeats that matter show in any large part of a file, and small rows are alike by chance.
    part, large = rows.head(_ROWS_SEARCHED), pl.col(main_figure(rows)) >= 10
    twice = ~pl.struct(*keys, *figures).is_first_distinct()
    notes.warn(
        "the same figures as an earlier row, counted again", lines_where(part, large & twice)
    )
    halves = [(2 * pl.col(name) - pl.col(name).sum().over(keys)).abs() < 0.05 for name in figures]
    notes.warn(
        "the sum of its campaign's other rows, counted again; delete subtotals from the file",
        lines_where(part, large & pl.all_horizontal(halves) & (pl.len().over(keys) > 2)),
    )
