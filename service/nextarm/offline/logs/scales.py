"""Money that is not in whole units: micros and cents, whether or not a column's name says so."""

import re

import polars as pl

from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.platforms import Platform
from nextarm.offline.logs.vocabulary import MONEY, WORDS, plain

_MICRO = 1e-6
_DEAREST_CLICK = 100_000
# In no stated currency, a dearer click than the first is suspect. Past the second, even dong and
# rupiah are less likely than micros.
_SUSPECT_CLICK, _UNHEARD_OF_CLICK = 20_000, 500_000
# In micros this is a fifth of a dollar for a thousand, which no platform undercuts.
_CHEAPEST_IMPRESSION_IN_MICROS = 200
_CHEAPEST_CLICK = 1e-4
# Value or budget for each unit of money spent.
_MOST_TIMES_COST = 10_000


def settle_scales(
    rows: pl.DataFrame,
    names: dict[str, str],
    currency: str | None,
    platform: Platform,
    options: ReadOptions,
    notes: Notes,
) -> pl.DataFrame:
    """The rows with their money in whole units."""
    scales = {role: _named_scale(names[role]) for role in MONEY if role in rows.columns}
    if "cost" in scales:
        name = quote(names["cost"])
        scales["cost"] = options.cost_scale or scales["cost"]
        a_click = _cost_of(rows, "clicks") * scales["cost"] if "clicks" in names else 0
        if scales["cost"] == 1 and not options.cost_scale and _are_micros(rows, currency, platform):
            scales["cost"] = _MICRO
            cause = f"a click would cost {a_click:,.0f}" if a_click else "its figures are so large"
            notes.warn(f"read {name} as micros, since {cause}; if it is not, pass --cost-scale 1")
        elif a_click > _dearest_click(currency, _SUSPECT_CLICK):
            notes.warn(
                f"by {name} a click costs {a_click:,.0f}; if it is in micros, pass --cost-scale "
                "1e-6, and if that is right, --currency"
            )
        elif 0 < a_click < _CHEAPEST_CLICK:
            notes.warn(f"by {name} a click costs only {a_click:.1g}; --cost-scale corrects that")
        for role in scales.keys() - {"cost"}:
            if scales[role] == 1:
                scales[role] = _scale_beside_cost(rows, names, role, scales["cost"], platform)
    scaled = {role: scale for role, scale in scales.items() if scale != 1}
    notes.choices |= {f"{role}_scale": scale for role, scale in scaled.items()}
    return rows.with_columns(pl.col(role) * scale for role, scale in scaled.items())


def _named_scale(name: str) -> float:
    scales: dict[str, float] = WORDS["scales"]
    return next((scale for word, scale in scales.items() if re.search(word, plain(name))), 1.0)


def _cost_of(rows: pl.DataFrame, count: str) -> float:
    return float(rows["cost"].sum()) / max(float(rows[count].sum()), 1)


def _dearest_click(currency: str | None, if_unknown: int) -> int:
    if currency is None:
        return if_unknown
    limits: dict[int, list[str]] = WORDS["dearest_clicks"]
    return next((limit for limit in limits if currency in limits[limit]), _DEAREST_CLICK)


def _are_whole(rows: pl.DataFrame, role: str) -> bool:
    return (rows[role] == rows[role].round()).all()


def _are_micros(rows: pl.DataFrame, currency: str | None, platform: Platform) -> bool:
    if "clicks" not in rows.columns:
        is_large = rows.select(pl.col("cost").filter(pl.col("cost") > 0).median() >= 1 / _MICRO)
        return platform.micros and bool(is_large.item()) and _are_whole(rows, "cost")
    dearest = _dearest_click(currency, _SUSPECT_CLICK if platform.micros else _UNHEARD_OF_CLICK)
    if _cost_of(rows, "clicks") <= max(dearest, _SUSPECT_CLICK) or not _are_whole(rows, "cost"):
        return False
    # Campaigns that are not after clicks have dear ones in any unit.
    if "impressions" in rows.columns:
        return _cost_of(rows, "impressions") > _CHEAPEST_IMPRESSION_IN_MICROS
    return rows["clicks"].sum() > 0


def _scale_beside_cost(
    rows: pl.DataFrame, names: dict[str, str], role: str, cost_scale: float, platform: Platform
) -> float:
    """APIs differ in which amounts share the unit of their costs, but the sizes show it."""
    # Meta's API gives budgets in cents and costs in whole units, unless a pipeline mended that.
    may_be_cents = (platform.name, plain(names[role])) == ("meta", "dailybudget")
    if not may_be_cents and cost_scale != _MICRO:
        return 1.0
    both = (pl.col(role) > 0) & (pl.col("cost") > 0)
    times = rows.select((pl.col(role) / pl.col("cost")).filter(both).median()).item() or 0
    if may_be_cents:
        return 0.01 if times / cost_scale > 10 else 1.0
    return _MICRO if times / cost_scale > _MOST_TIMES_COST and _are_whole(rows, role) else 1.0
