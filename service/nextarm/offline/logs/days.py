"""The day that a piece of text names, in each order in which it can be read."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from itertools import pairwise, product
from typing import TypeAlias, get_args

from nextarm.offline.logs.options import DateOrder
from nextarm.offline.logs.vocabulary import plain

Readings: TypeAlias = dict[DateOrder, date]

ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)
# The year of a day that has none, until one is chosen. It is a leap year that no log has.
NO_YEAR = 1904

_LANGUAGES = ("tr", "pl", "ru", "id", "en", "de", "fr", "es", "pt", "it", "nl")
# Languages that count their months write this beside the number.
_MONTH_WORDS = {plain(word) for word in ("月", "월", "tháng", "thg")}
_YEARS = {NO_YEAR, *range(1970, 2100)}
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_FULL = r"(?:\d{4}[-./]\d\d?[-./]\d\d?|\d\d?[-./]\d\d?[-./]\d{4})\.?"
_TWO_DAYS = re.compile(rf"({_FULL})\D{{1,6}}({_FULL})")


def split_period(text: str) -> tuple[str, str | None]:
    """The first and last day of a period, or a day and None."""
    if found := _TWO_DAYS.fullmatch(text):
        return found[1], found[2]
    first, *rest = re.split(r"\s[-\u2013\u2014]\s|[~\u301c]|\sto\s", text.split("|")[0])
    return first.strip(), rest[0].strip() if rest else None


def read_day(text: str) -> Readings:
    """The day under each order that the text allows. Of a period, it is the first."""
    first, last = split_period(text)
    readings = _read_one(first)
    # As in "Dec 29 - Jan 4, 2026".
    for order, end in _read_one(last).items() if last else ():
        if order in readings and (start := readings[order]).year == NO_YEAR != end.year:
            is_earlier = (start.month, start.day) > (end.month, end.day)
            with suppress(ValueError):
                readings[order] = start.replace(year=end.year - is_earlier)
    return readings


def _read_one(text: str) -> Readings:
    if re.fullmatch(r"[2-6][0-9]{4}(\.[0-9]+)?", text):
        return dict.fromkeys(ORDERS, _SPREADSHEET_EPOCH + timedelta(int(float(text))))
    if re.fullmatch(r"\d{8}|\d{4}-?W\d\d", text):
        with suppress(ValueError):
            text = date.fromisoformat(text).isoformat()
    text = re.sub(r"^(20\d\d)(\d\d)$", r"\1-\2", text)
    # ISO 8601 writes a day without a year so.
    text = re.sub(r"^--(?=\d\d-\d\d$)", f"{NO_YEAR}-", text)
    readings = {}
    for order, (year, month, day) in _arrange(text).items():
        with suppress(ValueError, OverflowError):
            year = year + 2000 if year < 100 else year
            if year in _YEARS:
                readings[order] = date(year, month, day)
    return readings


def _arrange(text: str) -> dict[DateOrder, tuple[int, int, int]]:
    """The year, month and day under each order."""
    digits = re.findall(r"[0-9]{1,9}", text)
    numbers = [int(each) for each in digits]
    year_first = bool(digits) and len(digits[0]) == 4
    words = _words(text)
    named, counted = _named_month(words), not _MONTH_WORDS.isdisjoint(words)
    match numbers:
        case [first, second] if named:
            only = (first, named, second) if year_first else (second, named, first)
        case [number] if named:
            only = (number, named, 1) if year_first else (NO_YEAR, named, number)
        case [year, month] if year_first and (not words or counted):
            only = (year, month, 1)
        case [month, year] if len(digits[1]) == 4 and (not words or counted):
            only = (year, month, 1)
        case [month, day] if re.search(r"\d\s*[日일]", text):
            only = (NO_YEAR, month, day)
        case [year, month, day] if year_first:
            only = (year, month, day)
        case [day, month, year] if counted and len(digits[2]) == 4:
            only = (year, month, day)
        case [first, second, third] if not named:
            return {
                "dmy": (third, second, first),
                "mdy": (third, first, second),
                "ymd": (first, second, third),
            }
        case _:
            return {}
    return dict.fromkeys(ORDERS, only)


def read_month(text: str) -> int | None:
    """The month of a cell that has nothing else, such as "April", "4" or "4月"."""
    words, digits = _words(text), re.findall(r"[0-9]+", text.removesuffix(".0"))
    if not digits:
        return _named_month(words)
    is_bare = len(digits) == 1 and len(digits[0]) <= 2 and _MONTH_WORDS.issuperset(words)
    return int(digits[0]) if is_bare and 1 <= int(digits[0]) <= 12 else None


def as_months(days: Collection[date], today: date, *, is_sure: bool) -> dict[date, date] | None:
    """Days without a year read as "Jan-26" is meant, if they make recent months in a row."""
    months = {day: date(2000 + day.day, day.month, 1) for day in days}
    first, last = min(months.values()), max(months.values())
    are_close = (last - first).days < 62 * len(months)
    return months if first.year >= 2010 and last <= today and (is_sure or are_close) else None


def give_years(days: Collection[date], first_year: int | None, today: date) -> dict[date, date]:
    """Days without a year as one stretch, from `first_year` or else as late as is past."""
    ordered = sorted(days)
    gaps = [(later - day, later) for day, later in pairwise(ordered)]
    # The stretch starts after the longest gap, which need not be the turn of the year.
    longest, start = max(gaps, default=(timedelta(), ordered[0]))
    if longest <= ordered[0] + timedelta(366) - ordered[-1] or longest.days <= 31:
        start = ordered[0]
    for year in [first_year] if first_year else range(today.year, today.year - 9, -1):
        with suppress(ValueError):
            dated = {day: day.replace(year=year + (day < start)) for day in ordered}
            if first_year or max(dated.values()) <= today:
                return dated
    return {}


def _words(text: str) -> list[str]:
    return [plain(word) for word in re.findall(r"[^\W\d_]+", text)]


def _named_month(words: list[str]) -> int | None:
    # The last one, because "mar" may be a Tuesday before it is March.
    return next((_months()[word] for word in reversed(words) if word in _months()), None)


@cache
def _months() -> dict[str, int]:
    # Few files need it, and it is slow to load.
    from babel.dates import get_month_names

    names = {"sept": 9, "mrz": 3}
    for language, width in product(_LANGUAGES, ("wide", "abbreviated")):
        # Polish and Russian decline a month that follows its day.
        for context in ("format", "stand-alone"):
            months = get_month_names(width, context, language)  # type: ignore[arg-type]
            names |= {plain(name): number for number, name in months.items()}
    return names
