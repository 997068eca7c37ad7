"""Finding total rows, which would count everything twice.

A label alone is not enough, since a campaign may be called "Total - Brand". Nor is a sum alone,
since one campaign may happen to equal two others. A row is a total when two signs agree.
"""

from collections import Counter

import polars as pl

from nextarm.offline.logs.checks import lines_where, main_figure
from nextarm.offline.logs.log import FIGURES
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import any_of, rank, words

_LABELS = any_of(words("totals"))
_HINTS = any_of(words("totals", "total_hints"))
_NETWORKS = any_of(words("networks"))
_LABEL = rf"(?i)^\s*(?:{_LABELS})\s*(?:$|[:\uff1a]|(?:of|de|di|van|dari) \d+ )"
_BESIDE = rf'(?i)^\s*(?:=")?(?:{_LABELS}\b|{_HINTS}\s*(?:"?$|\d)|{_NETWORKS}\s{_LABELS}\s*$)'
# Google and Microsoft give these for the whole account, whichever campaigns the report shows.
_BY_NETWORK = rf"(?i)^(?:{_NETWORKS}\s{_LABELS}|{_LABELS}(?:\s?[:\uff1a].+|\s-\s{_NETWORKS}))$"
_HINT = rf"(?i)^\s*(?:{_HINTS})\b|\b(?:{_HINTS})$"
_AFFIX = rf"(?i)^(?:{_LABELS})[\s:-]+|[\s:-]+(?:{_LABELS})$"
# Platforms round each row and the total separately.
_ROUNDING = 0.002
_NEAR = 0.1
# Below this many clicks and impressions, rows add up to one another by chance.
_LEAST_TELLING_SUM = 100

_CAMPAIGN, _LINE = pl.col("campaign"), pl.col("line")


def label_columns(table: Table, campaign: int) -> dict[str, int]:
    """Where else a row may be called a total: the first column, and any that show a label."""
    width, height = len(table.header), len(table.sample)
    cells = pl.Series([cell for row in table.sample for cell in row], dtype=pl.String)
    counts = Counter(index % width for index in is_total_label(cells).arg_true())
    shown = [position for position, count in counts.items() if count < height]
    return {f"label {position}": position for position in {0, *shown} - {campaign}}


def is_total_label(cells: pl.Series) -> pl.Series:
    """For cells beside a missing campaign or date, where a bare hint is label enough."""
    return cells.str.contains(_BESIDE).fill_null(False)


def has_total_label(ids: pl.Series) -> pl.Series:
    """For a column of ids, where such a word can mean nothing else."""
    return ids.str.contains(rf"(?i)(?:^|\s){_LABELS}(?:$|[\s:\uff1a])").fill_null(False)


def drop_parts(rows: pl.DataFrame, notes: Notes) -> pl.DataFrame:
    """A bulk sheet gives a campaign's figures, and then the same again by ad group and keyword."""
    levels = rows["level"].unique().drop_nulls()
    whole = [level for level in levels if rank(level, "campaign") is not None]
    is_whole = pl.col("level").is_in(whole).fill_null(False)
    if not rows.select(pl.col(main_figure(rows)).filter(is_whole).sum()).item():
        return rows
    notes.skip("part of a campaign", rows.filter(~is_whole)["line"])
    return rows.filter(is_whole)


def drop_totals(rows: pl.DataFrame, figures: list[str], notes: Notes) -> pl.DataFrame:
    """The rows that are not totals. Those of a dated log have the column `undated`."""
    dated = "undated" in rows.columns
    when = ["day", "time"] if dated else []
    if "part" in rows.columns:
        rows = _drop(rows, _subtotals(rows, pl.col("part").is_null(), figures, when), notes)
    names = rows["campaign"].unique().drop_nulls().cast(pl.String)

    def named(pattern: str) -> pl.Expr:
        return _CAMPAIGN.is_in(names.filter(names.str.contains(pattern)).to_list()).fill_null(False)

    incomplete = _CAMPAIGN.is_null() | (pl.col("undated") if dated else False)
    # Among dated rows, a name that merely has "total" or "all" in it is a campaign's.
    by_network = named(_BY_NETWORK)
    suspect = incomplete | named(_LABEL) | by_network | (named(_HINT) & (not dated))
    suspects, data = rows.filter(suspect), rows.lazy().filter(~suspect)
    found = [
        suspects.filter(incomplete & (pl.col("labelled") | named(_LABEL) | by_network))["line"]
    ]
    if 0 < len(suspects) < len(rows):
        lone_blank = _CAMPAIGN.is_null() & (_CAMPAIGN.null_count() == 1)
        found.append(
            _beside_grand_total(data, suspects.filter(named(_LABEL) | lone_blank), figures)
        )
        found.append(_beside_grand_total(data, suspects, figures, exact=True))
        # A pivot table calls the subtotal of "Brand" "Brand Total".
        owner = _CAMPAIGN.cast(pl.String).str.replace(_AFFIX, "").cast(pl.Categorical)
        found.append(_sums_of(data, suspects.with_columns(owner), figures, ["campaign"]))
        if dated:
            found.append(_sums_of(data, suspects, figures, ["day", "time"]))
    rows = _drop(rows, pl.concat(found).unique().sort(), notes)
    if 0 < len(suspects) < len(rows):
        rows = _drop(rows, _network_totals(rows, by_network, notes), notes)
    rows = _drop(rows, _subtotals(rows, pl.col("labelled"), figures, when), notes)
    rows = _drop(rows, _empty_totals(rows, named(_LABEL)), notes)
    rows = _drop(rows, _blank_total(rows, notes), notes)
    rows = _drop(rows, _unlabelled_total(rows, figures, notes), notes)
    if dated:
        rows = _drop(rows, _daily_totals(rows, figures, notes), notes)
    is_largest = 2 * pl.col(main_figure(rows)) >= pl.sum(main_figure(rows))
    is_doubtful = named(_LABEL) | by_network | (named(_HINT) & is_largest)
    doubtful = rows.select(_LINE.filter(is_doubtful)).to_series()
    notes.warn("kept as a campaign, though named like a total", doubtful)
    return rows


def _drop(rows: pl.DataFrame, lines: pl.Series, notes: Notes) -> pl.DataFrame:
    notes.skip("total", lines)
    return rows.filter(~_LINE.is_in(lines.implode())) if len(lines) else rows


def _matches(
    totals: dict[str, pl.Expr], *, within: float = _ROUNDING, or_more: bool = False
) -> pl.Expr:
    """Whether a row's figures are these totals. It may leave some out, but not all."""
    fits = []
    for figure, total in totals.items():
        excess = pl.col(figure) - total
        fits.append((excess.abs() <= within * total.abs()) | ((excess > 0) & or_more))
    has_any = pl.any_horizontal(pl.col(list(totals)).is_not_null())
    return has_any & pl.all_horizontal(fit.fill_null(True) for fit in fits)


def _beside_grand_total(
    data: pl.LazyFrame, suspects: pl.DataFrame, figures: list[str], *, exact: bool = False
) -> pl.Series:
    """Suspects above or below all the data, if one of them holds all of it.

    The others are subtotals. Unless it must be `exact`, the total may hold more than the data, as
    an account's does when the report is filtered.
    """
    first, last, *sums = (
        data.select(_LINE.min().alias("first"), _LINE.max(), pl.col(figures).sum()).collect().row(0)
    )
    holds_all = _matches(dict(zip(figures, map(pl.lit, sums), strict=True)), or_more=not exact)
    edges = [edge & (edge & holds_all).any() for edge in (_LINE.lt(first), _LINE.gt(last))]
    return suspects.filter(pl.any_horizontal(edges))["line"]


def _sums_of(
    data: pl.LazyFrame, suspects: pl.DataFrame, figures: list[str], keys: list[str]
) -> pl.Series:
    """Suspects that equal the sum of the data with the same `keys`."""
    peers = data.join(suspects.lazy(), keys, "semi", nulls_equal=True)
    sums = peers.group_by(keys).agg(pl.col(figures).sum().name.suffix("_sum"))
    paired = suspects.join(sums.collect(engine="streaming"), keys, nulls_equal=True)
    return paired.filter(_matches({figure: pl.col(f"{figure}_sum") for figure in figures}))["line"]


def _network_totals(rows: pl.DataFrame, by_network: pl.Expr, notes: Notes) -> pl.Series:
    """Rows such as "Search total" above or below all the others. No sum can confirm them."""
    others = _LINE.filter(~by_network & _CAMPAIGN.is_not_null())
    lines = rows.filter(by_network & ~_LINE.is_between(others.min(), others.max()))["line"]
    notes.warn("left out as a total, by its name; if it is a campaign, pass --keep-totals", lines)
    return lines


def _subtotals(rows: pl.DataFrame, sign: pl.Expr, figures: list[str], when: list[str]) -> pl.Series:
    """Rows with "All" or a blank for, say, the ad group, where one of them sums its campaign."""
    keys, labelled = ["campaign", *when], rows.filter(sign)
    if labelled.is_empty():
        return labelled["line"]
    sums = _sums_of(rows.lazy().filter(~sign), labelled, figures, keys)
    is_sum = _LINE.is_in(sums.implode()) & (pl.col(main_figure(rows)) > 0)
    return labelled.filter(is_sum.any().over(keys))["line"]


def _empty_totals(rows: pl.DataFrame, is_label: pl.Expr) -> pl.Series:
    """Totals at the edge with nothing in them, as when a formula was saved without its result."""
    is_empty = pl.all_horizontal(FIGURES.fill_null(0) == 0) & (is_label | _CAMPAIGN.is_null())
    others = _LINE.filter(~is_empty)
    is_outside = ~_LINE.is_between(others.min(), others.max())
    return rows.select(_LINE.filter(is_empty & is_outside)).to_series()


def _blank_total(rows: pl.DataFrame, notes: Notes) -> pl.Series:
    """The one row without a campaign, if it is the sum of the others.

    At the edge it need only be near that, since a platform may total what it rounded or hid.
    """
    blank, others = _CAMPAIGN.is_null(), _CAMPAIGN.is_not_null()
    if rows["campaign"].null_count() != 1 or len(rows) < 3:
        return rows["line"].clear()
    sums = {each: pl.col(each).filter(others).sum() for each in rows.select(FIGURES).columns}
    if len(lines := lines_where(rows, blank & _matches(sums))):
        return lines
    is_edge = (_LINE.min() == _LINE) | (_LINE.max() == _LINE)
    lines = lines_where(rows, blank & is_edge & _matches(sums, within=_NEAR))
    notes.warn("left out as a total, though it is not quite the sum of the other rows", lines)
    return lines


def _unlabelled_total(rows: pl.DataFrame, figures: list[str], notes: Notes) -> pl.Series:
    """A first or last row that is the sum of the others, under a name that no other row has."""
    sums = rows.select(pl.col(figures).sum()).row(0, named=True)
    main = main_figure(rows)
    size = sums[main] + sums.get("impressions", 0)
    if size >= 2 * _LEAST_TELLING_SUM and (rows[main] > 0).sum() > 2 and len(figures) > 1:
        is_half = _matches({figure: total - pl.col(figure) for figure, total in sums.items()})
        for line, name in rows[[0, -1]].filter(is_half).select("line", "campaign").rows():
            if name is not None and (rows["campaign"] == name).sum() == 1:
                notes.warn(
                    f"line {line}: left out {quote(name)}, whose figures are the sum of the other "
                    "rows; if it is a campaign, pass --keep-totals"
                )
                return pl.Series([line], dtype=pl.UInt32)
    return rows["line"].clear()


def _daily_totals(rows: pl.DataFrame, figures: list[str], notes: Notes) -> pl.Series:
    """The rows of a name such as "All campaigns", which each day has the clicks of all the rest."""
    sales = list({"conversions", "value"} & set(rows.columns) - set(figures))
    by_name = rows.lazy().group_by("campaign").agg(pl.col(*figures, *sales).sum())
    sums = by_name.collect(engine="streaming")
    main = main_figure(rows)
    if len(figures) > 1 and (sums[main] > 0).sum() > 2:
        is_half = _matches({figure: pl.sum(figure) - pl.col(figure) for figure in figures})
        # A campaign may well spend and get clicks as the rest do together, but will not sell so.
        for figure in sales:
            is_half &= (pl.col(figure) == 0) | _matches({figure: pl.sum(figure) - pl.col(figure)})
        large = pl.col(main) >= _LEAST_TELLING_SUM
        for name in sums.filter(is_half, large)["campaign"].drop_nulls():
            is_own = _CAMPAIGN.eq_missing(name)
            own = rows.filter(is_own)
            lines = _sums_of(rows.lazy().filter(~is_own), own, [main], ["day", "time"])
            if len(lines) == len(own):
                notes.warn(
                    f"left out {quote(name)}, whose figures are each day's sum of the other "
                    "rows; if it is a campaign, pass --keep-totals"
                )
                return own["line"]
    return rows["line"].clear()
