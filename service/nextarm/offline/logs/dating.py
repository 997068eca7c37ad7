"""Whether a log's rows have dates of their own, which a column's name alone does not settle."""

import polars as pl

from nextarm.offline.logs.dates import DateColumn
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.periods import MONTH, days_a_row
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import is_among


def why_undated(rows: pl.DataFrame, table: Table, positions: dict[str, int]) -> str | None:
    """A "Start date" may be each row's day, or only when a campaign, ad or search term began."""
    name = table.header[positions["date"]].strip()
    if not is_among(name, "report_start", "period", "start", "time"):
        return None
    dated = rows.lazy().drop_nulls(["campaign", "time"]).group_by("campaign")
    varies = (pl.min("time") != pl.max("time")) | (pl.col("day").n_unique() > 1)
    if not dated.agg(varies=varies).collect(engine="streaming")["varies"].any():
        return f"{quote(name)} gives no campaign two dates"
    ends = [place for place, cell in enumerate(table.header) if is_among(cell, "end")]
    # Periods that follow one another never share an end.
    if (
        ends
        and is_among(name, "start")
        and _varies(table, positions["date"], within=[positions["campaign"], ends[0]])
    ):
        return f"the periods from {quote(name)} to {quote(table.header[ends[0]])} overlap"
    return None


def settle_periods(
    rows: pl.DataFrame, column: DateColumn, notes: Notes, *, insisted: bool
) -> int | None:
    """The days that a row covers, or None if the rows must go undated."""
    days, name = days_a_row(rows, column), quote(column.name)
    fault = f"the rows of {name} span many days, and not as weeks or months in a row"
    if days is None and insisted:
        notes.warn(f"{fault}, yet each is filed under its first day, as --date insists")
        return 1
    if days is None:
        notes.warn(f"read as undated, since {fault}; download the report by day")
    elif days > 1:
        period = "a month" if days == MONTH else f"{days} days"
        notes.warn(f"a row stands for {period} from its date; a report by day would say more")
    return days


def _varies(table: Table, place: int, within: list[int]) -> bool:
    """Whether the first rows differ in a column while they agree in those `within`."""
    pairs = {(tuple(row[each] for each in within), row[place]) for row in table.sample}
    return len(pairs) > len({key for key, _ in pairs})
