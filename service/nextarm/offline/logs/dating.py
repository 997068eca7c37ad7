"""Whether a log's rows have dates of their own, which a column's name alone does not settle."""

import polars as pl

from nextarm.offline.logs.dates import DateColumn
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import is_among, is_doubtful_date


def why_undated(rows: pl.DataFrame, table: Table, positions: dict[str, int]) -> str | None:
    """A "Start date" may be each row's day, or only when a campaign, ad or search term began."""
    name = table.header[positions["date"]].strip()
    if not is_doubtful_date(name):
        return None
    dated = rows.lazy().drop_nulls(["campaign", "time"]).group_by("campaign")
    varies = (pl.min("time") != pl.max("time")) | (pl.col("day").n_unique() > 1)
    if not dated.agg(varies=varies).collect(engine="streaming")["varies"].any():
        return f"{quote(name)} gives no campaign two dates"
    ends = [place for place, cell in enumerate(table.header) if is_among(cell, "flight_ends")]
    # Periods that follow one another never share an end.
    if (
        ends
        and is_among(name, "flight_starts")
        and _varies(table, positions["date"], within=[positions["campaign"], ends[0]])
    ):
        return f"the periods from {quote(name)} to {quote(table.header[ends[0]])} overlap"
    return None


def warn_of_unused_dates(table: Table, positions: dict[str, int], notes: Notes) -> None:
    """Mention a column of an unknown name that gives a campaign several dates."""
    for place, name in enumerate(table.header):
        if place in positions.values() or not _varies(table, place, [positions["campaign"]]):
            continue
        cells = pl.Series([row[place] for row in table.sample])
        is_date = DateColumn(name, in_utc=False).read(cells)["time"].is_not_null()
        # Many a plain number could be a spreadsheet's serial or a Unix time.
        is_number = cells.str.contains(r"^\s*\d+(\.\d+)?\s*$") & (cells.str.len_chars() != 8)
        if 2 * (is_date & ~is_number).sum() > len(cells):
            notes.warn(f"read as undated; if {quote(name)} is each row's day, name it with --date")
            return


def _varies(table: Table, place: int, within: list[int]) -> bool:
    """Whether the first rows differ in a column while they agree in those `within`."""
    pairs = {(tuple(row[each] for each in within), row[place]) for row in table.sample}
    return len(pairs) > len({key for key, _ in pairs})
