"""Whether a campaign has been stopped."""

import re

import polars as pl

from nextarm.offline.logs.vocabulary import is_among, rank

STATUSES = ("status", "serving_status")
_LEAD = re.compile(r"^(campaign|entity)[ _]?(status|is)?[ _]?", re.IGNORECASE)
_REASON = re.compile(r"[(\uff08:;,]| - ")


def read_status(cell: str) -> bool | None:
    """Whether a status such as "Paused (by a rule)" says stopped, or None if it is unknown."""
    word = _REASON.split(_LEAD.sub("", cell[:100].strip()))[0]
    return True if is_among(word, "stopped") else False if is_among(word, "running") else None


def with_status(rows: pl.DataFrame, names: dict[str, str]) -> pl.DataFrame:
    """The rows with `is_stopped`, if they have a status. One column that says so is enough."""
    says = [_read_column(rows, role, names[role]) for role in STATUSES if role in names]
    return rows.with_columns(is_stopped=pl.max_horizontal(says)) if says else rows


def _read_column(rows: pl.DataFrame, role: str, name: str) -> pl.Expr:
    cells = rows[role].unique().drop_nulls().cast(pl.String)
    meanings = {cell: read_status(cell) for cell in cells}
    stopped, running = (
        pl.col(role).is_in([cell for cell in cells if meanings[cell] is meaning])
        for meaning in (True, False)
    )
    is_known = stopped | running
    if "level" in rows.columns and is_among(name, "status"):
        levels = rows["level"].unique().drop_nulls()
        is_known &= pl.col("level").is_in([each for each in levels if rank(each, "campaign")])
    return pl.when(is_known).then(stopped)
