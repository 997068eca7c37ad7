"""A file of any format as a header and batches of cells, and how the header is found."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import polars as pl

from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.vocabulary import is_among, place_among, roles_of

SAMPLE_ROWS = 200
BATCH_ROWS = 250_000
STRETCH_CHARACTERS = 1 << 23
# Title lines and export details above the header are never longer than this.
MOST_TITLE_LINES = 100

# How platforms keep a spreadsheet from rounding an id.
FORMULA = r'^\s*="(.*)"\s*$'
_MAIN_ROLES = {"campaign", "date", "impressions", "clicks", "cost", "propensity", "decision"}

Positions: TypeAlias = Mapping[str, int]


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    # The first rows as text, each as long as the header.
    sample: Sequence[Sequence[str]]
    # Yields the columns at the given positions, under the given names, with each row's `line`.
    batches: Callable[[Positions], Iterator[pl.DataFrame]]
    # Whether the format stores numbers as such, so that their decimal mark is a point.
    typed: bool = False
    # The header as the file has it, once `header` has the names that the vocabulary knows.
    written: Sequence[str] = ()
    # The lines above the header.
    titles: Sequence[str] = ()
    # Whether it is an API's answer that lacks other pages. Known once the batches have been read.
    is_one_page: Callable[[], bool] = bool

    def cells(self, position: int) -> list[str]:
        return [row[position] for row in self.sample]

    def find(self, *terms: str) -> int | None:
        """The first column that has a name of one of the vocabulary's terms."""
        return next((at for at, name in enumerate(self.header) if is_among(name, *terms)), None)

    def find_all(self, *terms: str) -> list[int]:
        """Every such column, in the order in which the vocabulary has the names."""
        fits = [
            (group, place, at)
            for group, term in enumerate(terms)
            for at, name in enumerate(self.header)
            if (place := place_among(name, term)) is not None
        ]
        return [at for *_, at in sorted(fits)]


def header_merit(cells: Sequence[str], options: ReadOptions) -> tuple[int, int]:
    """How many roles a row would fill as the header. With under two, how many names it has."""
    named = {name.casefold(): role for role, name in options.columns.items()}
    names = [unwrap(cell) for cell in cells if any(map(str.isalpha, cell))]
    roles = {role for name in names for role in roles_of(name)}
    roles |= {named.get(name.strip().casefold(), "") for name in names}
    roles |= {"campaign"} if "stand_in" in roles else set()
    known = len(roles & _MAIN_ROLES)
    return (known, len(roles)) if known > 1 else (0, len(names))


def unwrap(cell: str) -> str:
    return re.sub(FORMULA, r"\1", cell) if '="' in cell else cell


def as_text(frame: pl.DataFrame) -> list[list[str]]:
    return [["" if cell is None else str(cell) for cell in row] for row in frame.iter_rows()]


def fit_width(cells: Sequence[str], width: int) -> list[str]:
    return [*cells[:width], *[""] * (width - len(cells))]


def text_batch(
    lines: Sequence[int], rows: Sequence[Sequence[str | None]], positions: Positions
) -> pl.DataFrame:
    columns = {name: [row[position] for row in rows] for name, position in positions.items()}
    schema = {**dict.fromkeys(positions, pl.String), "line": pl.UInt32}
    return pl.DataFrame({**columns, "line": lines}, schema=schema)
