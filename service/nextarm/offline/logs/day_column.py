"""Finding the column of days, where the known names gave none, or only weeks or months."""

import polars as pl

from nextarm.offline.logs.dates import DateColumn
from nextarm.offline.logs.guessing import holds_word, mostly_dates
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import is_among


def find_finest_dates(table: Table, free: list[int], within: list[int]) -> list[int]:
    """Columns of dates that differ among rows which agree in `within`, the most varied first."""
    dates = [at for at in free if mostly_dates(table.cells(at))]
    dates = [at for at in dates if not holds_word(table.header[at], "sync")]
    # The sample alone may all be of one day, so this takes a whole batch.
    positions = {str(place): place for place in (*within, *dates)}
    if not dates or (cells := next(table.batches(positions), None)) is None:
        return []
    keys, counts = [str(place) for place in within], {}
    for place in dates:
        times = DateColumn(table.header[place], in_utc=False).read(cells[str(place)])
        days = cells.select(keys).hstack(times).drop_nulls("time")
        days = days.select(*keys, "day", pl.col("time").dt.date()).unique()
        if len(days) > days.n_unique(keys):
            counts[place] = len(days)
    return sorted(counts, key=lambda place: -counts[place])


def names_the_day(name: str) -> bool:
    """Whether a name such as "Serving date" says that it is the day of a row's figures."""
    if is_among(name, "timestamp", "report_start", "period"):
        return True
    return holds_word(name, "date", "day") and not holds_word(name, "not_the_day")
