"""Whether a report's rows hold only a part of their campaigns' spend."""

import re

import polars as pl

from nextarm.offline.logs.companions import WITHIN_A_CAMPAIGN
from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.options import Kind
from nextarm.offline.logs.platforms import Platform
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import rank

_KINDS = {
    "search_term": "search terms",
    "keyword": "keywords",
    "placement": "placements",
    "detail": "landing pages, products, audiences or the like",
}
_SITE = re.compile(r"\w\.[a-z]{2,}(/|$)|^mobileapp::")
# A total may be this much above its rows through rounding and late corrections.
_SLACK = 1.02


def why_partial(
    table: Table,
    platform: Platform,
    rows: pl.DataFrame,
    with_totals: pl.DataFrame,
    kind: Kind,
    notes: Notes,
) -> str | None:
    """A clause to follow "since". A report that shows only some campaigns has all of each."""
    reason = None
    if table.is_one_page():
        reason = "it is one page of several from an API"
    elif kind == "report" and not _are_campaigns(rows):
        reason = _lists_parts(table, platform, rows, with_totals)
    if reason:
        notes.warn(f"the campaigns may have spent more than this, since {reason}")
    return reason


def _are_campaigns(rows: pl.DataFrame) -> bool:
    """A bulk sheet has columns for keywords, but of it only the campaigns' rows are kept."""
    levels = rows.get_column("level", default=pl.Series()).unique().drop_nulls()
    return any(rank(level, "campaign") is not None for level in levels)


def _lists_parts(
    table: Table, platform: Platform, rows: pl.DataFrame, with_totals: pl.DataFrame
) -> str | None:
    kind = next((name for term, name in _KINDS.items() if _lists(table, term, platform)), None)
    share = None
    if "cost" in rows.columns:
        held, total = float(rows["cost"].sum()), with_totals.select(pl.max("cost")).item()
        if total > _SLACK * held > 0:
            share = f"rows hold {held / total:.0%} of the spend in its total row"
    if kind:
        detail = f"whose {share}" if share else "which hold only part of the spend"
        return f"it is a report of {kind}, {detail}"
    if share and table.find(*WITHIN_A_CAMPAIGN) is not None:
        return f"it lists parts of campaigns, and its {share}"
    return None


def _lists(table: Table, term: str, platform: Platform) -> bool:
    cells = [cell for place in table.find_all(term) for cell in table.cells(place)]
    if term == "detail" and platform.name and not platform.listed_sites:
        return False
    if term != "placement" or platform.listed_sites:
        return any(cell.strip(" -") for cell in cells)
    # Elsewhere a placement is a feed or the top of a page, and together they are everything.
    return platform.name is None and any(_SITE.search(cell[:200]) for cell in cells)
