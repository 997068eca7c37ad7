"""The days that a report says it covers, in its title or in columns of first and last days."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import TypeAlias

import polars as pl

from nextarm.offline.logs.days import NO_YEAR, ORDERS, read_day, split_period
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.options import DateOrder

Period: TypeAlias = tuple[date, date]

_WORD = r"[^\W\d_]{3,12}\.?"
_DAY = re.compile(
    r"(?<!\d)(?:\d{4}\s?[-./年년]\s?\d\d?\s?[-./月월]\s?\d\d?"
    r"|\d\d?[-./]\d\d?[-./](?:\d{4}|\d\d)"
    r"|\d\d? (?:tháng|thg) \d\d?,? (?:năm )?\d{4}"
    rf"|\d\d?(?:\.|er|st|nd|rd|th|o)?[ -](?:de )?{_WORD},?[ -](?:de )?\d{{4}}"
    rf"|{_WORD}[ -]\d\d?(?:st|nd|rd|th)?,?[ -]\d{{4}}"
    r"|20\d{6})(?!\d)"
)
_CLOCK = re.compile(
    r"[T, ]+\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?(?:Z| ?UTC|[+-]\d\d:?\d\d(?![-./\d]))?"
)
# The start of "Nov 2 - 30, 2026" or "2 Nov - 30 Nov 2026", which leans on the end.
_SHORT_START = re.compile(
    rf"(?<!\d)(?:(?P<before>{_WORD}) )?(?P<day>\d\d?)\.?(?: (?:de )?(?P<after>{_WORD}))?"
    r"(?: ?[-\u2013\u2014~] ?| to )"
    rf"(?:(?P<end>\d\d?), (?P<year>\d{{4}})|(?P<whole>{_DAY.pattern}))"
)
# Microsoft writes this line with the month first in every locale.
_REPORT_TIME = re.compile(r"\W*report time:", re.IGNORECASE)
_ONE_END = re.compile(r"\W*(?:report(?:ing)? |date )?(start|from|end|to)s?(?: date)?\b", re.I)
_LONGEST_TITLE = 500
_LONGEST_GAP = 12


def find_period(
    titles: Sequence[str], rows: pl.DataFrame, order: DateOrder | None, days: int, notes: Notes
) -> Period | None:
    """`order` is that of the file's dates, if known, and `days` those that a row covers."""
    claims = [([(first, last)], usual or order) for first, last, usual in _in_titles(titles)]
    doubt = None
    for pairs, likely in (*claims, (_in_columns(rows), order)):
        periods = _readings(pairs) if pairs else {}
        fitting = {each: span for each, span in periods.items() if _holds(span, rows, days)}
        if fitting and (period := _choose(fitting, likely, pairs[0][0])):
            return period
        if fitting and "time" not in rows.columns:
            doubt = (
                f"the period from {' to '.join(map(quote, pairs[0]))} can be read in more than "
                f"one way, and is not used; pass --date-order {' or '.join(fitting)}"
            )
    if doubt:
        notes.warn(doubt)
    return None


def _in_titles(titles: Sequence[str]) -> Iterator[tuple[str, str, DateOrder | None]]:
    """The first and last days that the lines name, with the order that such a line always has."""
    ends = {}
    for title in titles:
        written = unicodedata.normalize("NFKC", title[:_LONGEST_TITLE])
        line = _CLOCK.sub("", written)
        usual: DateOrder | None = "mdy" if _REPORT_TIME.match(line) else None
        found = [day for day in _DAY.finditer(line) if read_day(day[0])]
        for first, last in pairwise(found):
            if last.start() - first.end() <= _LONGEST_GAP:
                yield first[0], last[0], usual
        if len(found) < 2 and (short := _SHORT_START.search(line)):
            yield *_spell_out(short), None
        elif len(found) == 1 and usual and line == written:
            yield found[0][0], found[0][0], usual
        elif len(found) == 1 and (label := _ONE_END.match(line)):
            ends[label[1].lower() in ("end", "to")] = found[0][0]
    if len(ends) == 2:
        yield ends[False], ends[True], None


def _spell_out(short: re.Match[str]) -> tuple[str, str]:
    last = short["whole"] or f"{short['before']} {short['end']}, {short['year']}"
    ends = set(read_day(last).values())
    if len(ends) != 1:
        return "", ""
    end, own = ends.pop(), read_day(f"{short['day']} {short['after'] or short['before']}")
    month = own["dmy"].month if own else end.month
    return f"{end.year - (month > end.month)}-{month}-{short['day']}", last


def _in_columns(rows: pl.DataFrame) -> list[tuple[str, str]]:
    if "first_day" not in rows.columns:
        return []
    distinct = rows.select(pl.selectors.by_name("first_day", "last_day", require_all=False))
    pairs = []
    for cells in sorted(distinct.unique().drop_nulls().rows()):
        first, *rest = (_CLOCK.sub("", cell[:_LONGEST_TITLE]).strip() for cell in cells)
        last = rest[0] if rest else split_period(first)[1]
        if last and read_day(first) and read_day(last):
            pairs.append((first, last))
    return pairs


def _readings(pairs: list[tuple[str, str]]) -> dict[DateOrder, Period]:
    """From the earliest start to the latest end, in each order that suits all the pairs."""
    days = [(read_day(first), read_day(last)) for first, last in pairs]
    periods = {}
    for order in ORDERS:
        spans = [(first[order], last[order]) for first, last in days if order in {*first} & {*last}]
        if len(spans) < len(days) or any(a > b or a.year == NO_YEAR for a, b in spans):
            continue
        starts, ends = {start for start, _ in spans}, sorted({end for _, end in spans})
        # An API's period ends where the next begins.
        is_open = len(ends) > 1 and starts >= {*ends[:-1]} and all(a < b for a, b in spans)
        periods[order] = min(starts), ends[-1] - timedelta(is_open)
    return periods


def _choose(periods: dict[DateOrder, Period], order: DateOrder | None, text: str) -> Period | None:
    if order in periods:
        return periods[order]
    if len(set(periods.values())) == 1:
        return next(iter(periods.values()))
    return periods.get("dmy") if re.fullmatch(r"\d+\.\d+\.\d{4}", text) else None


def _holds(period: Period, rows: pl.DataFrame, days: int) -> bool:
    """A title is stale once other days have been pasted under it."""
    if "time" not in rows.columns:
        return True
    first, last = rows.select(first=pl.min("time").dt.date(), last=pl.max("time").dt.date()).row(0)
    return bool((period[0] - first).days <= (days if days > 1 else 0) and last <= period[1])
