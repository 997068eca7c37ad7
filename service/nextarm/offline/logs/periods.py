"""Rows that cover more than a day.

Weeks and months that follow one another are a calendar, only a coarse one. Any other periods say
nothing of when their money was spent, so no day may have them.
"""

from datetime import date
from itertools import pairwise

import polars as pl

from nextarm.offline.logs.dates import DateColumn
from nextarm.offline.logs.days import NO_YEAR, read_day, split_period
from nextarm.offline.logs.vocabulary import is_among

WEEK, MONTH = 7, 30
# The days that a period may have, and how many stand for it.
_LENGTHS = {WEEK: WEEK, 14: 14} | dict.fromkeys(range(28, 32), MONTH)


def days_a_row(rows: pl.DataFrame, column: DateColumn) -> int | None:
    """How many days a row covers, or None if the periods make no calendar."""
    periods = _periods(rows, column)
    if not periods:
        return _step(rows, column)
    if all((end - start).days <= 1 for start, end in periods):
        return 1
    # The last day of each period, by its first. A campaign may stop before the others do.
    ends = dict(sorted(periods))
    if any(ends[start] > later for start, later in pairwise(ends)):
        return None
    # An API's period ends where the next begins.
    last_day = not any(ends[start] == later for start, later in pairwise(ends))
    lengths = [(end - start).days + last_day for start, end in ends.items()]
    length = _LENGTHS.get(max(lengths))
    # The report's own dates may cut the first period and the last.
    are_alike = all(_LENGTHS.get(each) == length for each in lengths[1:-1])
    is_calendar = len(lengths) > 1 or is_among(column.name, "week", "month")
    return length if are_alike and is_calendar else None


def _periods(rows: pl.DataFrame, column: DateColumn) -> set[tuple[date, date]]:
    """The first and last days, from a column of ends or from cells that have both."""
    if "end" in rows.columns:
        source, last = "end", _without_clock
    elif any(map(_second_day, column.readings)):
        source, last = "day", _second_day
    else:
        return set()
    pairs = rows.lazy().select(pl.col("time").dt.date(), source).drop_nulls().unique()
    known = pairs.collect(engine="streaming")
    readings = {text: read_day(last(text)) for text in known[source].unique()}
    periods = set()
    for start, text in known.iter_rows():
        ends = {order: _in_year(end, start) for order, end in readings[text].items()}
        possible = [end for end in ends.values() if end >= start]
        if possible:
            own = ends.get(column.order) if column.order else None
            periods.add((start, own if own in possible else min(possible)))
    return periods


def _second_day(text: str) -> str:
    return split_period(text)[1] or ""


def _without_clock(text: str) -> str:
    return text if ":" not in text else text[: text.index(":")].rstrip("0123456789").rstrip(" T,")


def _in_year(end: date, start: date) -> date:
    if end.year != NO_YEAR:
        return end
    first = date(start.year + (end.month < start.month), end.month, 1)
    return first + (end - end.replace(day=1))


def _step(rows: pl.DataFrame, column: DateColumn) -> int:
    """Without ends, the column's name tells, or else days that all start a month or a week."""
    if is_among(column.name, "week"):
        return WEEK
    if is_among(column.name, "month"):
        return MONTH
    days = rows.lazy().select(pl.col("time").dt.date()).unique().collect(engine="streaming")["time"]
    if len(days) > 1 and (days.dt.day() == 1).all():
        return MONTH
    return WEEK if len(days) > 2 and days.dt.weekday().n_unique() == 1 else 1
