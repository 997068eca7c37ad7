"""What columns of unknown names may be, by the words in those names and by their cells."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

import polars as pl

from nextarm.offline.logs.days import read_day
from nextarm.offline.logs.numbers import parse_numbers
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import (
    WORDS,
    any_of,
    is_among,
    is_known,
    plain,
    roles_of,
    split_currency,
    words,
)

FIGURES = ("clicks", "cost", "impressions", "conversions", "value")
_LIKE_CLICKS = re.compile("[ck]l[iy][ck]|клик|клік|κλικ|visit|tap|swipe")
_ROWS_SEEN = 50
_LONGEST_NAME = 100
# Scripts that put no spaces between words, or few.
_UNSPACED = r"[\u1100-\u11ff\u3040-\u30ff\u3400-\u9fff]"


@dataclass(frozen=True)
class Numbers:
    """What the first cells of a column of numbers are like."""

    position: int
    total: float
    are_whole: bool
    are_money: bool


def describe_numbers(table: Table, positions: list[int]) -> list[Numbers]:
    """Those of the columns that hold numbers. A footer may put words in any of them."""
    rows = table.sample[:_ROWS_SEEN]
    cells = pl.Series([row[place] for row in rows for place in positions], dtype=pl.String)
    value = pl.col("value")
    found = (
        parse_numbers(cells, money=True)
        .with_columns(position=pl.Series(positions * len(rows), dtype=pl.Int64))
        .group_by("position", maintain_order=True)
        .agg(
            total=value.sum(),
            are_whole=(value == value.round()).all(),
            signed=pl.col("sign").is_not_null().any(),
            are_numbers=value.count() > 2 * pl.col("unreadable").sum(),
        )
    )
    return [
        Numbers(place, total, whole, signed or _names_currency(table.header[place]))
        for place, total, whole, signed, _ in found.filter("are_numbers").iter_rows()
    ]


def find_alike(table: Table, role: str, free: list[int]) -> list[int]:
    """Columns of numbers with a role's name inside their own, such as "fb_spend"."""
    named = [place for place in free if _holds(table.header[place], role)]
    found = describe_numbers(table, named) if named else []
    is_count = role in ("clicks", "impressions")
    return [each.position for each in found if not is_count or (each.are_whole > each.are_money)]


def find_mentions(table: Table, role: str, free: list[int]) -> list[int]:
    """Columns of numbers that are no ratios, and whose longer names speak of an outcome."""

    def mentions(name: str) -> bool:
        if roles_of(name) or re.search("[%/]", name) or holds_word(name, "ratios", *_terms("cost")):
            return False
        is_outcome = holds_word(name, *WORDS["roles"]["conversions"])
        is_value = holds_word(name, *_terms("value")) or (is_outcome and holds_word(name, "worth"))
        return is_value if role == "value" else is_outcome and not is_value

    named = [place for place in free if mentions(table.header[place])]
    return [each.position for each in describe_numbers(table, named)] if named else []


def is_whole_value(name: str) -> bool:
    """Whether a name that speaks of revenue says nothing to make it a part or a forecast."""
    rest = _words(*_terms("value"), *_terms("conversions")).sub(" ", _spaced(name))
    return not _words("derived", "other_events").search(rest)


def holds_word(name: str, *terms: str) -> bool:
    return bool(_words(*terms).search(_spaced(name[:_LONGEST_NAME])))


def is_derived(name: str) -> bool:
    return bool(re.search("[%/]", name)) or holds_word(name, "derived")


def find_amounts(table: Table, free: list[int]) -> list[Numbers]:
    """Columns that could be a cost: money or fractions, under a name that is no ratio's."""
    unknown = [place for place in free if _is_unknown(table.header[place])]
    return [
        each for each in describe_numbers(table, unknown) if each.are_money or not each.are_whole
    ]


def guess_roles(table: Table, known: dict[str, int], free: list[int]) -> dict[str, int]:
    """Columns for the main roles that are not `known`, to be offered and never assumed."""
    unknown = [place for place in free if _is_unknown(table.header[place])]
    numbers = describe_numbers(table, unknown)
    others = [place for place in unknown if place not in {each.position for each in numbers}]
    dates = [place for place in others if mostly_dates(table.cells(place))]
    texts = [place for place in others if place not in dates and any(table.cells(place))]
    texts = [place for place in texts if not is_among(table.header[place], "breakdown")]
    texts = [place for place in texts if not any("{" in cell for cell in table.cells(place))]
    # Ids are whole numbers too, but vast ones.
    counts = [each for each in numbers if each.are_whole > each.are_money and each.total < 10**9]
    counts = [each for each in counts if _may_count_clicks(table, each, known)]
    by_size = [each.position for each in sorted(counts, key=lambda each: -each.total)]
    if len(known.keys() & {"campaign", *FIGURES}) > 1:
        # The header is in a known language, so a count of an unknown name is something else.
        by_size = [at for at in by_size if _LIKE_CLICKS.search(plain(table.header[at]))][:1]
    amounts = sorted(find_amounts(table, free), key=lambda each: not each.are_money)
    has_both = len(by_size) > 1 and "impressions" not in known
    guesses = {
        "campaign": sorted(texts, key=lambda place: len(set(table.cells(place))) == 1),
        "date": dates,
        "impressions": by_size if has_both else [],
        "clicks": by_size[has_both:],
        "cost": [each.position for each in amounts],
    }
    return {role: places[0] for role, places in guesses.items() if places and role not in known}


def _may_count_clicks(table: Table, column: Numbers, known: dict[str, int]) -> bool:
    if holds_word(table.header[column.position], "labels", "other_counts"):
        return False
    shown = describe_numbers(table, [known["impressions"]]) if "impressions" in known else []
    return all(column.total <= each.total for each in shown)


def _holds(name: str, role: str) -> bool:
    if len(name) > _LONGEST_NAME or roles_of(name):
        return False
    name = split_currency(name)[0]
    rest, found = _pattern_of(role).subn(" ", _spaced(name), count=1)
    if not found or re.search("[%/]", name) or _words("derived").search(rest):
        return False
    if any(_pattern_of(other).search(rest) for other in FIGURES if other != role):
        return False
    if role not in ("conversions", "value"):
        return True
    if role == "conversions" and holds_word(name, "worth"):
        return False
    # Many events have a count and a value, such as "Adds to cart conversion value".
    rest = _pattern_of(role).sub(" ", _spaced(re.sub(r"[(\[].*", "", name)), count=1)
    rest = re.sub(r"\b(\d+|d|days?|total)\b", "", rest)
    return len(rest.split()) <= 1 and len(re.findall(_UNSPACED, rest)) <= 1


def _is_unknown(name: str) -> bool:
    return bool(name.strip()) and not is_known(name) and not is_derived(name)


def _names_currency(name: str) -> bool:
    return split_currency(name)[0] != name


def mostly_dates(cells: list[str]) -> bool:
    """Many a plain number could be a spreadsheet's serial, so those do not count."""
    days = [cell[:_LONGEST_NAME].strip() for cell in cells[:_ROWS_SEEN]]
    written = [day for day in days if not re.fullmatch(r"\d{1,7}([.,]\d+)?", day)]
    return 2 * sum(bool(read_day(day) or read_day(day[:10])) for day in written) > len(days)


def _spaced(name: str) -> str:
    """The name's words in plain form, with one space between them."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", unicodedata.normalize("NFKC", name))
    return " ".join(map(plain, re.findall(r"[^\W_]+", name)))


def _pattern(names: list[str]) -> re.Pattern[str]:
    spaced = sorted(set(map(_spaced, names)), key=lambda name: (-len(name), name))
    loose = [name for name in spaced if re.search(_UNSPACED, name)]
    whole = rf"\b{any_of(name for name in spaced if name not in loose)}s?\b"
    return re.compile(f"{whole}|{any_of(loose)}" if loose else whole)


def _terms(role: str) -> list[str]:
    return [term for term in WORDS["roles"][role] if "other_" not in term]


@cache
def _words(*terms: str) -> re.Pattern[str]:
    return _pattern(words(*terms))


def _pattern_of(role: str) -> re.Pattern[str]:
    return _words(*_terms(role))
