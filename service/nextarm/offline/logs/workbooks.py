"""Spreadsheets: the sheet that looks most like a report."""

import io
import re
import zipfile
from collections.abc import Iterator

import fastexcel
import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs import limits
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.table import (
    BATCH_ROWS,
    MOST_TITLE_LINES,
    SAMPLE_ROWS,
    Positions,
    Table,
    as_text,
    header_merit,
)
from nextarm.offline.logs.totals import is_total_label

_MOST_TOTALS = 3
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_ERROR_CELL = b' t="e"'


def open_workbook(content: bytes, options: ReadOptions, notes: Notes) -> Table:
    workbook = fastexcel.read_excel(_prepared(content) if content.startswith(b"PK") else content)
    names = workbook.sheet_names
    if options.sheet is not None and options.sheet not in names:
        raise NextarmError(f"--sheet must be one of {', '.join(map(quote, names))}")

    found, filled = {}, set()
    for name in [options.sheet] if options.sheet else names:
        loaded = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        limits.check_columns(loaded.width)
        sheet = loaded.to_polars()
        head = as_text(sheet.head(options.header_line or MOST_TITLE_LINES))
        merits = [header_merit(row, options) for row in head]
        if merits:
            line = len(head) if options.header_line else merits.index(max(merits)) + 1
            found[name] = merits[line - 1], line, head[line - 1], sheet
            if _has_data(sheet.slice(line, SAMPLE_ROWS), merits[line - 1][0]):
                filled.add(name)
    if not found:
        raise NextarmError("the workbook is empty")

    name = max(found, key=lambda each: (each in filled, found[each][0]))
    _, line, header, sheet = found.pop(name)
    if others := [quote(other) for other in found if other in filled]:
        notes.warn(f"read the sheet {quote(name)} and not {', '.join(others)}; --sheet chooses")
    notes.choices |= {"sheet": name, "header_line": line}
    notes.skip("above the header", pl.int_range(1, line, eager=True))
    body = sheet.slice(line)

    def batches(positions: Positions) -> Iterator[pl.DataFrame]:
        chosen = body.select(**{role: pl.nth(place) for role, place in positions.items()})
        yield from chosen.with_row_index("line", line + 1).iter_slices(BATCH_ROWS)

    titles = [" ".join(filter(None, row)) for row in as_text(sheet.head(line - 1))]
    return Table(header, as_text(body.head(SAMPLE_ROWS)), batches, typed=True, titles=titles)


def _has_data(body: pl.DataFrame, known_roles: int) -> bool:
    """Whether a report's header has more under it than a total, or a note that it has no rows."""
    rows = as_text(body) if known_roles else []
    rows = [row for row in rows if sum(map(bool, row)) > 1 and re.search("[1-9]", "".join(row))]
    return any(not is_total_label(pl.Series(row)).any() for row in rows) or len(rows) > _MOST_TOTALS


def _prepared(content: bytes) -> bytes:
    """The workbook, within the limits, and with its error cells made text.

    The library would give `#REF!` as a blank, which counts as 0 where a CSV file is refused.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.LARGEST_UNPACKED_WORKBOOK:
            limit = limits.LARGEST_UNPACKED_WORKBOOK
            raise limits.too_large("the unpacked workbook", limit, "save it as CSV")
        mended = {}
        for name in filter(_SHEET.fullmatch, archive.namelist()):
            _check_extent(sheet := archive.read(name))
            if _ERROR_CELL in sheet:
                mended[name] = re.sub(rb'(<c [^<>]*?)t="e"', rb'\1t="str"', sheet)
        if not mended:
            return content
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as written:
            for name in dict.fromkeys(archive.namelist()):
                written.writestr(name, mended.get(name) or archive.read(name))
        return copy.getvalue()


def _check_extent(sheet: bytes) -> None:
    """A sheet is loaded as a full rectangle, which one stray cell can make vast."""
    # The stated extent saves a search, where it is narrow. A wide one may be only formatting.
    if re.search(rb'<dimension ref="[A-Z]+\d+:A?[A-Z]\d{1,6}"', sheet[:2000]):
        return
    last = sheet.rfind(b'<c r="', 0, sheet.rfind(b"</c>") + 1)
    rows = re.match(rb'<c r="[A-Z]+(\d{1,9})"', sheet[last : last + 24])
    wide = set(re.findall(rb'<c r="([A-Z]{2,3})\d+"[^<>/]*>', sheet))
    letters = max(wide, key=lambda each: (len(each), each), default=b"Z")
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    if rows and int(rows[1]) * columns > limits.MOST_SHEET_CELLS:
        raise NextarmError(
            f"a sheet reaches to column {letters.decode()} and row {int(rows[1]):,}, and the "
            f"limit is {limits.MOST_SHEET_CELLS:,} cells; delete stray cells, or save it as CSV"
        )
