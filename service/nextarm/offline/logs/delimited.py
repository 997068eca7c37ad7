"""CSV and its kin.

The standard library's reader defines what a file means, because it tells how many cells a row has
and on which line it starts. Stretches in which every line is plainly well formed go to polars,
which gives the same cells many times faster.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs import limits
from nextarm.offline.logs.decoding import open_text
from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.table import (
    MOST_TITLE_LINES,
    SAMPLE_ROWS,
    STRETCH_CHARACTERS,
    Positions,
    Table,
    fit_width,
    header_merit,
    text_batch,
)

_SEPARATORS = ",\t;|"
# A pattern for more columns than this is slower than reading them.
_WIDEST_PATTERN = 500


def open_delimited(path: Path, encoding: str, options: ReadOptions, notes: Notes) -> Table:
    with open_text(path, encoding) as text:
        head = _read_head(text, (options.header_line or MOST_TITLE_LINES) + SAMPLE_ROWS)
    header_line, separator = _find_header(head, options)
    rows = _split(head[header_line - 1 :], separator, header_line)
    _, header_end, header = next(rows)
    notes.choices |= {"separator": separator, "header_line": header_line}
    titles = [number for number, line in enumerate(head[: header_line - 1], 1) if line.strip()]
    notes.skip("above the header", pl.Series(titles))
    body = _Body(path, encoding, separator, header_end, len(header))
    sample = [fit_width(cells, len(header)) for *_, cells in rows]
    return Table(header, sample, body.batches, titles=head[: header_line - 1])


def _read_head(text: Iterable[str], count: int) -> list[str]:
    head, size = [], 0
    for line in text:
        head.append(line)
        if len(head) == count or (size := size + len(line)) > 2 * limits.LONGEST_LINE:
            break
    return head


def _find_header(head: list[str], options: ReadOptions) -> tuple[int, str]:
    """The line and separator that fill the most roles, and failing that give the most cells."""
    given = {"tab": "\t", "\\t": "\t"}.get(options.separator or "", options.separator)
    if given is not None and (len(given.encode()) != 1 or given in '"\r\n'):
        raise NextarmError("--separator must be one character, or the word tab")
    if options.header_line and options.header_line > len(head):
        raise NextarmError(f"--header-line is past the end of the file, at line {len(head)}")
    numbers = range(1, min(len(head), MOST_TITLE_LINES) + 1)

    def merit(choice: tuple[int, str]) -> tuple[int, int, int]:
        number, separator = choice
        if separator not in head[number - 1]:
            return 0, 0, 0
        *_, cells = next(_split(head[number - 1 : number], separator, number))
        limits.check_columns(len(cells))
        return *header_merit(cells, options), len(cells)

    lines = [options.header_line] if options.header_line else numbers
    return max(((line, mark) for line in lines for mark in given or _SEPARATORS), key=merit)


def _split(lines: Iterable[str], separator: str, line: int) -> Iterator[tuple[int, int, list[str]]]:
    """Each row's first line, last line and cells, where `lines` start at number `line`."""
    # The quotes of a formula such as ="a, b" are the cell's.
    mark = re.escape(separator)
    formula = re.compile(rf'(?<![^{mark}])=("[^"]+")(?={mark}|$)')
    tidy = (formula.sub(r"\1", each) if '="' in each else each for each in lines)
    reader = csv.reader(tidy, delimiter=separator, skipinitialspace=True)
    first = line
    try:
        for cells in reader:
            yield first, line + reader.line_num - 1, cells
            first = line + reader.line_num
    except csv.Error:
        cause = "has a cell that is longer than"
        if line + reader.line_num - 1 > first:
            cause = "opens a quote that is not closed within"
        limit = f"the limit of {csv.field_size_limit():,} characters"
        raise NextarmError(f"line {first} {cause} {limit}") from None


@dataclass(frozen=True)
class _Body:
    path: Path
    encoding: str
    separator: str
    header_end: int
    width: int

    def batches(self, positions: Positions) -> Iterator[pl.DataFrame]:
        with open_text(self.path, self.encoding) as text:
            for _ in range(self.header_end):
                text.readline()
            line = self.header_end + 1
            while stretch := text.read(STRETCH_CHARACTERS) + text.readline():
                if self._well_formed(stretch):
                    batch = self._read_quickly(stretch, line, positions)
                    line += len(batch)
                else:
                    lines = io.StringIO(stretch).readlines()
                    batch, line = self._read_carefully(lines, text, line, positions)
                yield batch

    def _well_formed(self, stretch: str) -> bool:
        mark = rf"\x{ord(self.separator):02x}"
        cell = rf'(?:[^"\n{mark}]*|"(?:[^"\n]|"")*")'
        pattern = rf"^(?:{cell}(?:{mark}{cell}){{{self.width - 1}}}(?:\n|$))*$"
        return (
            1 < self.width <= _WIDEST_PATTERN and pl.Series([stretch]).str.contains(pattern).all()
        )

    def _read_quickly(self, stretch: str, line: int, positions: Positions) -> pl.DataFrame:
        cells = pl.scan_csv(
            stretch.encode(),
            has_header=False,
            separator=self.separator,
            schema={str(position): pl.String for position in range(self.width)},
        )
        chosen = cells.select(**{name: str(position) for name, position in positions.items()})
        return chosen.collect().with_row_index("line", line)

    def _read_carefully(
        self, lines: list[str], rest: Iterable[str], line: int, positions: Positions
    ) -> tuple[pl.DataFrame, int]:
        """The rows that start in `lines`, and the next line. The last row may run into `rest`."""
        starts, rows, short = [], [], []
        # One for all, since an empty line is far smaller than its row.
        blank = fit_width([], self.width)
        for first, last, cells in _split(chain(lines, rest), self.separator, line):
            if last > first or len(cells) > self.width:
                self._refuse_misaligned(first, cells)
            starts.append(first)
            short.append(len(cells) < self.width)
            rows.append(fit_width(cells, self.width) if cells and short[-1] else cells or blank)
            if last >= line + len(lines) - 1:
                break
        return text_batch(starts, rows, positions).with_columns(short=pl.Series(short)), last + 1

    def _refuse_misaligned(self, line: int, cells: list[str]) -> None:
        if any("\n" in cell and cell.count(self.separator) >= self.width - 1 for cell in cells):
            raise NextarmError(f"line {line} opens a quote that swallows the rows after it")
        if any(cell.strip() for cell in cells[self.width :]):
            raise NextarmError(
                f"line {line} has {len(cells)} cells where the header has {self.width}; "
                f"put quotes around a cell that contains {self.separator!r}"
            )
