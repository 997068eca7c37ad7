"""A file of any format as a header and batches of cells, and how the header is found."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import polars as pl

from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.vocabulary import roles_of

SAMPLE_ROWS = 200
BATCH_ROWS = 250_000
STRETCH_CHARACTERS = 1 << 23
# Title lines and export details above the header are never longer than this.
MOST_TITLE_LINES = 100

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


def header_score(cells: Iterable[str], options: ReadOptions) -> int:
    """How many roles a row's cells would fill, were it the header."""
    named = {name.casefold(): role for role, name in options.columns.items()}
    roles: set[str] = set()
    for cell in cells:
        if any(map(str.isalpha, cell)):
            roles |= roles_of(cell)
            roles.add(named.get(cell.strip().casefold(), ""))
    return len(roles - {"", "campaign_id"})


def fit_width(cells: Sequence[str], width: int) -> list[str]:
    return [*cells[:width], *[""] * (width - len(cells))]


def text_batch(
    lines: Sequence[int], rows: Sequence[Sequence[str | None]], positions: Positions
) -> pl.DataFrame:
    columns = {name: [row[position] for row in rows] for name, position in positions.items()}
    schema = {**dict.fromkeys(positions, pl.String), "line": pl.UInt32}
    return pl.DataFrame({**columns, "line": lines}, schema=schema)
