"""What each campaign spends now, and which way its budget can move that."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.arms import Floats
from nextarm.offline.fit.history import WEEK_DAYS, WEEKEND, History
from nextarm.offline.plan import demand
from nextarm.offline.plan.accounts import QUIET_DAYS
from nextarm.offline.plan.demand import Flags
from nextarm.offline.plan.platforms import averages_its_budget, least_budget
from nextarm.offline.plan.timeline import Timeline

# A campaign reaches its budget if it spends this share of it on average, or on some of its days.
REACHES = 0.9
_DAYS_AT_BUDGET = 2
_MOST_CHANCE = 0.08
# The share of a raise that is counted on, where demand may run out before the budget does.
_DOUBTFUL_UPTAKE = 0.5
_RECENT_WEEKS = 4


class Standing(NamedTuple):
    # A day's, on average. It is zero for one that is paused or removed.
    spend: Floats
    # The same some weeks ago, or now if it had none then.
    earlier_spend: Floats
    # Under 1 if it rests on some days, and its platform does not make up for them.
    spend_per_budget: Floats
    # NaN where it is not known.
    budget: Floats
    least_budget: Floats
    # The share of a raise that it is expected to spend.
    uptake: Floats
    # How much its spend changes from one day to the next, in logs.
    swing: Floats
    # Whether it has spent nothing in the last days, and so may have been stopped.
    is_quiet: Flags
    # Whether its last days are far from its week's, so that its present spend is not known.
    has_jumped: Flags
    # Whether its account's report is much older than the others, and was planned from before.
    is_stale: Flags
    # Whether its budget is not to be changed at all.
    is_fixed: Flags
    # Whether something other than its budget limits it: surely, and by the look of its spend.
    falls_short: Flags
    looks_limited: Flags
    # Whether an earlier raise went unspent: lately, or so long ago that it may be tried again.
    is_full: Flags
    is_due_a_try: Flags
    # How many of the last week's days its account's report lacks.
    missing_days: Floats


def standing_at(
    timeline: Timeline, stop: int | None = None, budgets: Floats | None = None
) -> Standing:
    """From the week before the history's row `stop`. A portfolio gives the `budgets` it knows."""
    history = timeline.history.rows(0, stop)
    week, campaigns = history.last(WEEK_DAYS), timeline.campaigns
    days, missing = days_in_last(timeline, history, WEEK_DAYS)
    spend, days_run = week.cost.sum(axis=0) / days, week.lengths @ (week.cost > 0)
    share_of_days = np.where(days_run > 0, days_run / days, 1.0)
    averages = np.array([averages_its_budget(each) for each in timeline.platforms])
    # Only rests that come every week are made up for.
    made_up = np.where(averages, np.maximum(share_of_days, _usual_share(history)), 1.0)

    by_day = timeline.budgets[len(history.days) - len(week.days) : len(history.days)]
    budget = by_day[::-1][(~np.isnan(by_day[::-1])).argmax(axis=0), np.arange(len(campaigns))]
    if budgets is not None:
        budget = np.where(np.isnan(budget), budgets, budget)
    # What a day on which it runs may cost, under that day's budget.
    allowed = np.fmin(by_day, budget) / made_up
    swing = demand.daily_swing(history)
    # A week of uneven delivery can fall short by chance, and a raise is then spent in full. With no
    # portfolio to bring the total back, it would creep up.
    chance = np.minimum(swing / 2, _MOST_CHANCE) * (budgets is None)
    uptake = np.where(np.isnan(budget), 1.0, _uptake(week, allowed, REACHES - chance))

    is_quiet = history.last(QUIET_DAYS).cost.sum(axis=0) == 0
    stands_out = demand.stands_out(history)
    looks_limited = demand.swings_too_much(swing, spend, timeline.accounts, stands_out)
    weeks = recent_weeks(timeline, history) * ~is_quiet
    earliest = weeks[0] if len(weeks) else spend
    if budgets is None or np.isnan(budgets).all():
        looks_limited |= demand.left_money(weeks, swing, stands_out)
    looks_limited &= np.isnan(budget)
    has_jumped = demand.has_jumped(history, swing)
    is_fixed = is_quiet | has_jumped | [c.budget_is_shared or c.budget_is_total for c in campaigns]
    if stop is None:
        is_stopped = timeline.is_stopped
        is_fixed |= is_stopped | timeline.is_left_out
        # If all have stopped, what they spent is all there is to show.
        spend = np.where(is_stopped & spend[~is_stopped].any(), 0.0, spend)
    least = map(least_budget, timeline.platforms, (each.account.currency for each in campaigns))
    return Standing(
        spend=spend,
        earlier_spend=np.where(earliest > 0, earliest, spend),
        spend_per_budget=share_of_days / made_up,
        budget=budget,
        least_budget=np.array(list(least)) * timeline.rates,
        uptake=np.where(looks_limited, 0.0, uptake),
        swing=swing,
        is_quiet=is_quiet,
        has_jumped=has_jumped,
        is_stale=np.zeros_like(is_quiet),
        is_fixed=is_fixed,
        falls_short=uptake == 0,
        looks_limited=looks_limited,
        is_full=np.zeros_like(is_quiet),
        is_due_a_try=np.zeros_like(is_quiet),
        missing_days=missing,
    )


def days_in_last(timeline: Timeline, history: History, span: int) -> tuple[Floats, Floats]:
    """How many of the last days count for each campaign, and how many are missing.

    One that began within them is judged on the days since. A day on which a whole account spent
    nothing is missing, unless the account usually rests on that day of the week.
    """
    began = history.days[(history.cost > 0).argmax(axis=0)]
    start = min(int(history.last(span).days[0]), history.last_day - span + 1)
    days = np.arange(start, history.last_day + 1)
    counts = days[:, np.newaxis] >= began
    is_missing = np.zeros_like(counts)
    month = history.last(_RECENT_WEEKS * WEEK_DAYS)
    if month.lengths.max() == 1:
        for account in np.unique(timeline.accounts):
            own = timeline.accounts == account
            had = month.days[month.cost[:, own].any(axis=1)]
            if len(had):
                shift = int(timeline.shifts[own].min())
                is_missing[:, own] = _missing(days - shift, had - shift)[:, np.newaxis]
    return np.maximum((counts & ~is_missing).sum(axis=0), 1.0), (counts & is_missing).sum(axis=0)


def _missing(days: NDArray[np.int64], had: NDArray[np.int64]) -> Flags:
    earlier = had[had < days[0]]
    if len(earlier) < WEEK_DAYS - len(WEEKEND):
        is_usual = ~np.isin(days % WEEK_DAYS, np.setdiff1d(WEEKEND, earlier % WEEK_DAYS))
    else:
        by_weekday = np.bincount(earlier % WEEK_DAYS, minlength=WEEK_DAYS)
        is_usual = by_weekday[days % WEEK_DAYS] > by_weekday.max() / 2
    return is_usual & ~np.isin(days, had)


def _usual_share(history: History) -> Floats:
    """The share of its days on which each campaign ran in the week before the last, or else 0."""
    age = history.last_day - history.days
    is_in_week = (age >= WEEK_DAYS) & (age < 2 * WEEK_DAYS) & (history.lengths == 1)
    share: Floats = (history.cost[is_in_week] > 0).sum(axis=0) / WEEK_DAYS
    return share


def _uptake(week: History, allowed: Floats, enough: Floats) -> Floats:
    """All of a raise if it spends its budget, and a part if it does so on some days."""
    spent, runs = week.cost.sum(axis=0), week.cost > 0
    reaches = spent >= enough * (week.lengths @ np.where(runs, allowed, 0.0))
    at_budget = week.a_day >= REACHES * allowed
    share = (week.cost * at_budget).sum(axis=0) / np.where(spent > 0, spent, 1.0)
    partly = _DOUBTFUL_UPTAKE * share * (at_budget.sum(axis=0) >= _DAYS_AT_BUDGET)
    return np.where(reaches, 1.0, partly)


def recent_weeks(timeline: Timeline, history: History) -> Floats:
    """Each campaign's spend a day in the last few whole weeks, the earliest first."""
    ends, weeks = history.days + history.lengths - 1, []
    for last_day in history.last_day - WEEK_DAYS * np.arange(_RECENT_WEEKS)[::-1]:
        if history.days[0] <= last_day - WEEK_DAYS + 1 and last_day in ends:
            past = history.rows(0, int(np.searchsorted(ends, last_day)) + 1)
            days, _ = days_in_last(timeline, past, WEEK_DAYS)
            weeks.append(past.last(WEEK_DAYS).cost.sum(axis=0) / days)
    return np.reshape(weeks, (-1, len(history.campaigns)))
