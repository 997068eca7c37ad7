"""Names and ids. A name keeps its spelling, since a plan writes it back to the platform."""

import polars as pl

from nextarm.offline.logs.table import FORMULA

_NO_NAME = ["", "-", "--", "---", "\u2013", "\u2014", "null"]
_CURLY = {"\u2018": "'", "\u2019": "'", "\u201c": '"', "\u201d": '"'}


def read_names(cells: pl.Series) -> pl.Series:
    """Text without what no name can hold, or null where a cell only stands for none."""
    cells = cells.cast(pl.String).cast(pl.Categorical)
    distinct = _distinct(cells)
    tidy = (
        distinct.str.normalize("NFC")
        .str.replace(FORMULA, "$1")
        .str.replace_all(r"\x1b\[[\d;]*m|[\x00\ufeff]", "")
    )
    tidy = tidy.str.replace_all(r"\p{Cc}+", " ").str.replace_all(r"^[\s\u200b]+|[\s\u200b]+$", "")
    # An apostrophe keeps a spreadsheet from running the cell as a formula.
    return _respell(cells, distinct, tidy.str.replace(r"^'([=+@-])", "$1").replace(_NO_NAME, None))


def likeness(names: pl.Series) -> pl.Series:
    """A form in which names that look the same are the same."""
    bare = names.str.replace_all("\u200b", "")
    return bare.str.replace_all(r"\p{Zs}", " ").str.replace_many(_CURLY)


def look_of(name: str) -> str:
    return name if name.isascii() else str(likeness(pl.Series([name]))[0])


def merge_lookalikes(names: pl.Series) -> pl.Series:
    """Names that differ only in kinds of space or quote take the first one's spelling."""
    distinct = _distinct(names)
    if likeness(distinct).n_unique() == len(distinct):
        return names
    distinct = names.unique(maintain_order=True).drop_nulls().cast(pl.String)
    spellings = pl.DataFrame({"name": distinct, "like": likeness(distinct)})
    return _respell(names, distinct, spellings.select(pl.first("name").over("like")).to_series())


def bare_ids(ids: pl.Series) -> pl.Series:
    """Microsoft puts ids in brackets, so that a spreadsheet does not round them.

    A program that has taken them for numbers may have added a decimal point.
    """
    distinct = _distinct(ids)
    return _respell(ids, distinct, distinct.str.replace(r"^\[(\d+)\]$|^(\d+)\.0$", "${1}${2}"))


def _distinct(cells: pl.Series) -> pl.Series:
    return cells.unique().drop_nulls().cast(pl.String)


def _respell(cells: pl.Series, old: pl.Series, new: pl.Series) -> pl.Series:
    if new.equals(old):
        return cells
    return cells.cast(pl.String).replace(old, new).cast(pl.Categorical)
