"""Meta's lists of actions, which a pipeline that writes a table leaves as JSON in a cell."""

import re
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from nextarm.offline.logs import limits
from nextarm.offline.logs.table import Positions, Table, as_text

# Python writes such a list with single quotes.
_QUOTE = r"""\\?["']"""
_KIND = rf"action_type{_QUOTE}\s*:\s*{_QUOTE}"
_FIGURE = rf"""[{{,]\s*{_QUOTE}value{_QUOTE}\s*:\s*(?:{_QUOTE})?([^\\"',}}]*)"""
_NAME = re.compile(r"actions?$|values?$|conversions$|clicks$", re.IGNORECASE)


def spread_actions(table: Table) -> Table:
    """The table with a column for each kind of action, named as in the API's own answer."""
    lists = [place for place in range(len(table.header)) if _may_hold_actions(table, place)]
    added = _find_kinds(table, lists) if lists else []
    if not added:
        return table
    width = len(table.header)
    limits.check_columns(width + len(added))
    # A list's own name, such as "conversions", must not be taken for a column of figures.
    spread = {place for place, _ in added}
    header = [f"{name} (list)" if at in spread else name for at, name in enumerate(table.header)]
    header += [f"{table.header[place].strip()}.{kind}" for place, kind in added]
    first = pl.DataFrame({str(at): table.cells(at) for at in spread})
    more = as_text(first.select(_figure(str(at), kind).alias(f"{at} {kind}") for at, kind in added))

    def batches(positions: Positions) -> Iterator[pl.DataFrame]:
        taken = {name: added[at - width] for name, at in positions.items() if at >= width}
        sources = {**positions, **{name: place for name, (place, _) in taken.items()}}
        for cells in table.batches(sources):
            yield cells.with_columns(_figure(name, kind) for name, (_, kind) in taken.items())

    sample = [[*row, *figures] for row, figures in zip(table.sample, more, strict=True)]
    return replace(table, header=header, sample=sample, batches=batches)


def _may_hold_actions(table: Table, place: int) -> bool:
    """A long report may start with days on which nothing happened."""
    cells = [cell for cell in table.cells(place) if cell.strip() not in ("", "[]")]
    if cells:
        return any("action_type" in cell and "{" in cell for cell in cells)
    return bool(table.sample and _NAME.search(table.header[place].strip()))


def _find_kinds(table: Table, lists: list[int]) -> list[tuple[int, str]]:
    found = set()
    for cells in table.batches({str(place): place for place in lists}):
        for place in lists:
            written = cells[str(place)].cast(pl.String).str.extract_all(rf"{_KIND}[\w.]+")
            kinds = written.explode().unique().drop_nulls().str.replace(_KIND, "")
            found |= {(place, kind) for kind in kinds}
    return sorted(found)


def _figure(column: str, kind: str) -> pl.Expr:
    """A list that was cut short stays as it is, to be refused as no number."""
    cell = pl.col(column).cast(pl.String)
    entry = cell.str.extract(rf"\{{[^{{}}]*{_KIND}{re.escape(kind)}{_QUOTE}[^{{}}]*\}}", 0)
    is_cut = cell.str.contains(r"^\s*\[") & ~cell.str.contains(r"\]\s*$")
    return pl.when(is_cut).then(cell).otherwise(entry.str.extract(_FIGURE).str.strip_chars())
