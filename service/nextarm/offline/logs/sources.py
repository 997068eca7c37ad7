"""Opening a file as a table. Its content says what format it is, since names often lie."""

import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs import limits
from nextarm.offline.logs.actions import spread_actions
from nextarm.offline.logs.binary import refuse_known_binary
from nextarm.offline.logs.decoding import detect_encoding, open_bytes, open_text
from nextarm.offline.logs.delimited import open_delimited
from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.records import open_records
from nextarm.offline.logs.survey import survey
from nextarm.offline.logs.table import BATCH_ROWS, SAMPLE_ROWS, Positions, Table, as_text, unwrap
from nextarm.offline.logs.workbooks import open_workbook

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_table(path: Path, options: ReadOptions, notes: Notes) -> Table:
    table = _open(path, options, notes)
    sample = [list(map(unwrap, row)) for row in table.sample]
    return spread_actions(replace(table, header=list(map(unwrap, table.header)), sample=sample))


def _open(path: Path, options: ReadOptions, notes: Notes) -> Table:
    if path.exists() and not path.is_file():
        raise NextarmError("it is not a regular file; save the log to a file first")
    with open_bytes(path) as file:
        head = file.read(64)
        magic = head[:4]
        file.seek(0)
        is_packed = not isinstance(file, io.BufferedReader)
        if magic == b"PAR1":
            notes.choices["format"] = "parquet"
            return _open_parquet(limits.read_whole(file) if is_packed else path)
        if magic in _WORKBOOKS:
            notes.choices["format"] = "workbook"
            return open_workbook(limits.read_whole(file), options, notes)
        refuse_known_binary(head)
        found = survey(file)

    encoding = options.encoding or detect_encoding(path, found, notes)
    with open_text(path, encoding) as text:
        start = text.read(4096).lstrip()
    if not start:
        raise NextarmError("the file is empty")
    if start[0] == "<":
        raise NextarmError("it is HTML or XML; download the report as CSV or xlsx")
    is_json = start.startswith("[[") or start.lstrip("[ \t\n").startswith(("{", "]"))
    notes.choices |= {"format": "json" if is_json else "delimited", "encoding": encoding}
    if is_json:
        return open_records(path, encoding)
    return open_delimited(path, encoding, options, notes)


def _open_parquet(source: Path | bytes) -> Table:
    frame = pl.scan_parquet(source, glob=False)
    try:
        frame.collect_schema()
    except pl.exceptions.InvalidOperationError:
        raise NextarmError("its Parquet schema is damaged; write the file again") from None
    while pl.Struct in frame.collect_schema().dtypes():
        frame = frame.unnest(pl.selectors.struct(), separator=".")
    frame = frame.with_columns(
        pl.col(name).list.eval(pl.element().struct.json_encode()).list.join(",")
        for name in _lists_of_actions(frame)
    )
    frame = frame.select(~pl.selectors.nested() & ~pl.selectors.binary())
    header = frame.collect_schema().names()
    limits.check_columns(len(header))
    limits.check_rows(frame.select(pl.len()).collect().item())

    def batches(positions: Positions) -> Iterator[pl.DataFrame]:
        chosen = frame.select(**{name: pl.nth(place) for name, place in positions.items()})
        yield from chosen.with_row_index("line", 1).collect_batches(chunk_size=BATCH_ROWS)

    return Table(header, as_text(frame.head(SAMPLE_ROWS).collect()), batches, typed=True)


def _lists_of_actions(frame: pl.LazyFrame) -> list[str]:
    return [
        name
        for name, kind in frame.collect_schema().items()
        if isinstance(kind, pl.List)
        and isinstance(kind.inner, pl.Struct)
        and "action_type" in kind.inner.to_schema()
    ]
