"""Opening a file as a table. Its content says what format it is, since names often lie."""

import io
from collections.abc import Iterator
from pathlib import Path

import fastexcel
import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs.decoding import detect_encoding, open_bytes, open_text
from nextarm.offline.logs.delimited import open_delimited
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.records import open_records
from nextarm.offline.logs.table import (
    BATCH_ROWS,
    MOST_TITLE_LINES,
    SAMPLE_ROWS,
    Positions,
    Table,
    header_score,
)

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_table(path: Path, options: ReadOptions, notes: Notes) -> Table:
    if path.exists() and not path.is_file():
        raise NextarmError("it is not a regular file; save the log to a file first")
    with open_bytes(path) as file:
        magic = file.read(4)
        is_packed = not isinstance(file, io.BufferedReader)
        if magic == b"PAR1":
            notes.choices["format"] = "parquet"
            return _open_parquet(magic + file.read() if is_packed else path)
        if magic in _WORKBOOKS:
            notes.choices["format"] = "workbook"
            return _open_workbook(magic + file.read(), options, notes)
    if magic == b"%PDF":
        raise NextarmError("it is a PDF; download the report as CSV or xlsx")

    encoding = options.encoding or detect_encoding(path, notes)
    with open_text(path, encoding) as text:
        start = text.read(4096).lstrip()
    if not start:
        raise NextarmError("the file is empty")
    if start[0] == "<":
        raise NextarmError("it is HTML or XML; download the report as CSV or xlsx")
    is_json = start.lstrip("[ \t\n").startswith(("{", "]"))
    notes.choices |= {"format": "json" if is_json else "delimited", "encoding": encoding}
    if is_json:
        return open_records(path, encoding)
    return open_delimited(path, encoding, options, notes)


def _open_parquet(source: Path | bytes) -> Table:
    frame = pl.scan_parquet(source, glob=False)
    while pl.Struct in frame.collect_schema().dtypes():
        frame = frame.unnest(pl.selectors.struct(), separator=".")
    frame = frame.select(~pl.selectors.nested() & ~pl.selectors.binary())
    header = frame.collect_schema().names()

    def batches(positions: Positions) -> Iterator[pl.DataFrame]:
        chosen = frame.select(**{name: pl.nth(place) for name, place in positions.items()})
        yield from chosen.with_row_index("line", 1).collect_batches(chunk_size=BATCH_ROWS)

    return Table(header, _as_text(frame.head(SAMPLE_ROWS).collect()), batches, typed=True)


def _open_workbook(content: bytes, options: ReadOptions, notes: Notes) -> Table:
    workbook = fastexcel.read_excel(content)
    names = workbook.sheet_names
    if options.sheet is not None and options.sheet not in names:
        raise NextarmError(f"--sheet must be one of {', '.join(map(quote, names))}")

    found = {}
    for name in [options.sheet] if options.sheet else names:
        sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
        head = _as_text(sheet.head(options.header_line or MOST_TITLE_LINES))
        scores = [header_score(row, options) for row in head]
        if scores:
            line = len(head) if options.header_line else scores.index(max(scores)) + 1
            found[name] = scores[line - 1], line, head[line - 1], sheet
    if not found:
        raise NextarmError("the workbook is empty")

    name = max(found, key=lambda each: found[each][0])
    _, line, header, sheet = found.pop(name)
    if others := [quote(other) for other, (score, *_) in found.items() if score > 1]:
        notes.warn(f"read the sheet {quote(name)} and not {', '.join(others)}; --sheet chooses")
    notes.choices |= {"sheet": name, "header_line": line}
    notes.skip("above the header", pl.int_range(1, line, eager=True))
    body = sheet.slice(line)

    def batches(positions: Positions) -> Iterator[pl.DataFrame]:
        chosen = body.select(**{role: pl.nth(place) for role, place in positions.items()})
        yield from chosen.with_row_index("line", line + 1).iter_slices(BATCH_ROWS)

    return Table(header, _as_text(body.head(SAMPLE_ROWS)), batches, typed=True)


def _as_text(frame: pl.DataFrame) -> list[list[str]]:
    return [["" if cell is None else str(cell) for cell in row] for row in frame.iter_rows()]
