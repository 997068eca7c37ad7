"""What each campaign spends now, and which way its budget can move that."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from nextarm.bandit.arms import Floats
from nextarm.offline.fit.history import WEEK_DAYS, History
from nextarm.offline.logs.log import Log

Flags = NDArray[np.bool_]

QUIET_DAYS = 3
# A campaign reaches its budget if it spends this share of it on average, or on some of its days.
_REACHES = 0.9
_DAYS_AT_BUDGET = 2


@dataclass(frozen=True)
class Budgets:
    """By a history's row and campaign. An amount is NaN where the report gives none."""

    amounts: Floats
    is_shared: Flags


class Standing(NamedTuple):
    # A day's, on average, and the share of the days on which there was any.
    spend: Floats
    share_of_days: Floats
    budget: Floats
    is_shared: Flags
    # Whether it has spent nothing in the last days, and so may have been stopped.
    is_quiet: Flags
    # Whether something other than its budget limits it.
    falls_short: Flags


def budgets_of(log: Log, history: History) -> Budgets:
    amounts, is_shared = np.full(history.cost.shape, np.nan), np.zeros(history.cost.shape, bool)
    for name, grid in {"budget": amounts, "shared_budget": is_shared}.items():
        if not log.has(name):
            continue
        day = pl.col("time").dt.date().cast(pl.Int64) if log.has("time") else history.days[0]
        known = log.rows.select(name, day=day, place=log.positions()).drop_nulls()
        known = known.group_by("day", "place").agg(pl.max(name)).sort("day")
        # A day without spend has no row, so its budget goes to the next that has one, or the last.
        rows = np.minimum(np.searchsorted(history.days, known["day"]), len(history.days) - 1)
        grid[rows, known["place"].to_numpy()] = known[name].to_numpy()
    return Budgets(amounts, is_shared)


def standing_at(history: History, budgets: Budgets) -> Standing:
    """From the history's last week. `budgets` may have later rows, which are not read."""
    week, stop = history.last(WEEK_DAYS), len(history.days)
    rows, places = slice(stop - len(week.days), stop), np.arange(len(history.campaigns))
    # A campaign that began within the week is judged on the days since.
    began = history.days[(history.cost > 0).argmax(axis=0)]
    week_start = min(int(week.days[0]), history.last_day - WEEK_DAYS + 1)
    days = history.last_day + 1 - np.maximum(began, week_start)
    spend = week.cost.sum(axis=0) / days

    amounts = budgets.amounts[rows]
    budget = amounts[::-1][(~np.isnan(amounts[::-1])).argmax(axis=0), places]
    days_at_budget = (week.a_day >= _REACHES * budget).sum(axis=0)
    return Standing(
        spend=spend,
        share_of_days=week.lengths @ (week.cost > 0) / days,
        budget=budget,
        is_shared=budgets.is_shared[rows].sum(axis=0) > 0,
        is_quiet=history.last(QUIET_DAYS).cost.sum(axis=0) == 0,
        falls_short=(spend < _REACHES * budget) & (days_at_budget < _DAYS_AT_BUDGET),
    )
