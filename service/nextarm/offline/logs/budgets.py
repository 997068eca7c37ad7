"""What a report says of a campaign's budget: its amount for a day, its period, and its sharing."""

import re

import polars as pl

from nextarm.offline.logs.identities import account_keys, campaign_key
from nextarm.offline.logs.platforms import Platform
from nextarm.offline.logs.vocabulary import any_of, is_among, plain, words

_BUDGET = pl.col("budget")


def with_budgets(rows: pl.DataFrame, names: dict[str, str], platform: Platform) -> pl.DataFrame:
    """The rows with `budget_is_total` and `shared_budget`, and a `budget` only for a day."""
    if (is_total := _is_total(rows, names)) is not None:
        rows = rows.with_columns(budget_is_total=is_total)
    if "budget" in rows.columns:
        is_daily = (_BUDGET > 0) & ~_is_a_groups(rows, names, platform)
        if is_total is not None:
            is_daily &= ~pl.col("budget_is_total").fill_null(False)
        rows = rows.with_columns(pl.when(is_daily).then(_BUDGET).alias("budget"))
    if (is_shared := _is_shared(rows, names, platform)) is not None:
        rows = rows.with_columns(shared_budget=is_shared.fill_null(False))
    return rows


def _says(role: str, pattern: str) -> pl.Expr:
    return pl.col(role).cast(pl.String).str.contains(f"(?i){pattern}")


def _is_total(rows: pl.DataFrame, names: dict[str, str]) -> pl.Expr | None:
    signs: list[pl.Expr] = []
    if "budget_type" in rows.columns:
        # A period of an unknown name is safer taken as a total than as a day.
        is_telling = ~_says(
            "budget_type", rf"^(budget_mode_)?{any_of(words('no_period'))}|^[\d.]+$"
        )
        is_daily = _says("budget_type", any_of(words("daily")))
        signs.append(pl.when(is_daily).then(False).when(is_telling).then(True))
    if "total_budget" in rows.columns:
        has_total = _says("total_budget", "[1-9]").fill_null(False)
        if "budget" in rows.columns and is_among(names["budget"], "daily_budget"):
            # Beside a budget for a day, a total is only a cap.
            has_total &= _BUDGET.fill_null(0) == 0
        signs.append(has_total)
    return pl.max_horizontal(signs) if signs else None


def _is_a_groups(rows: pl.DataFrame, names: dict[str, str], platform: Platform) -> pl.Expr:
    """Where the amount is, or may be, that of one of the campaign's several ad sets."""
    campaign = [*account_keys(rows), campaign_key(rows)]
    moment = [*campaign, *(["time"] if "time" in rows.columns else [])]
    differs = (_BUDGET.min() != _BUDGET.max()).over(moment).fill_null(False)
    if "group" not in rows.columns or "campaign" in plain(names["budget"]):
        return differs
    has_several = pl.col("group").n_unique().over(campaign) > 1
    return differs | (has_several & (differs.any() | platform.group_budgets))


def _is_shared(rows: pl.DataFrame, names: dict[str, str], platform: Platform) -> pl.Expr | None:
    if "shared_budget" in rows.columns:
        return _says("shared_budget", rf"^(?:{any_of(words('yes'))}|1\.0)$")
    roles = [role for role in ("budget_id", "budget_name") if role in rows.columns]
    if not roles:
        return None
    budget = pl.col(roles[0])
    is_linked = budget.is_not_null() & (budget != "0")
    if "budget_link" in rows.columns:
        is_linked &= ~_says("budget_link", "^ended$").fill_null(False)
    users = campaign_key(rows).filter(is_linked).n_unique().over(*account_keys(rows), budget)
    if _lists_every_budget(rows, names, roles[-1], platform):
        return is_linked & (users > 1)
    # The platforms' own reports name only shared budgets, and may leave out who else has them.
    is_own = pl.col(roles[-1]).cast(pl.String) == pl.col("campaign").cast(pl.String)
    return is_linked & ((users > 1) | (pl.col(roles[-1]).is_not_null() & ~is_own))


def _lists_every_budget(
    rows: pl.DataFrame, names: dict[str, str], role: str, platform: Platform
) -> bool:
    """Google's API gives a name and an id to unshared budgets too."""
    if platform.name == "microsoft" or "shared" in plain(names[role]) or rows[role].has_nulls():
        return False
    is_api = re.search(r"\w[._]\w", names[role]) or "micro" in plain(names.get("cost", ""))
    return bool(is_api) or role == "budget_id"
