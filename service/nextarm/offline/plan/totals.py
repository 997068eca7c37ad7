"""How much to spend in all, what other totals would bring, and what money buys nearly nothing."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.offline.fit.history import WEEK_DAYS
from nextarm.offline.plan.demand import Flags
from nextarm.offline.plan.memory import Memory
from nextarm.offline.plan.moves import Splitter
from nextarm.offline.plan.outlook import Outlook
from nextarm.offline.plan.settings import PlanSettings
from nextarm.offline.plan.standing import REACHES, Standing, recent_weeks
from nextarm.offline.plan.timeline import Timeline

# A total that is kept from before is not worth new budgets while spend is this near to it.
_NEAR_ENOUGH = 0.01
# Spend buys nearly nothing if even a hopeful view of it, this many standard deviations up, is
# under this share of what the rest of the money brings.
_HOPEFUL, _NEARLY_NOTHING = 1.0, 0.25
_STEPS_TO_TARGET, _TOTALS_SHOWN = 16, 5
_LEAST_SHARE = 0.1


class Total(NamedTuple):
    """In money a day."""

    # What to keep to in later weeks, and what to split this week, if that is in reach.
    intended: float
    wanted: float
    source: Literal["spend", "restored", "remembered", "given", "target"]
    # Whether it has money for each campaign.
    is_counted: Flags
    was_chosen: bool = False
    # What new accounts and resumed campaigns have added to it.
    added: float = 0.0
    # If the target is not met this week, the total at which deeper cuts would meet it, if any.
    meets_target: bool = True
    meets_later: float | None = None


class Outcome(NamedTuple):
    """What the best split of a total is expected to bring in a day."""

    total: float
    outcome: float


def choose_total(
    settings: PlanSettings,
    memory: Memory,
    timeline: Timeline,
    standing: Standing,
    splitter: Splitter,
) -> Total:
    is_running = ~timeline.is_stopped
    if target := settings.target:
        return _for_target(splitter, target, settings.daily_budget or np.inf, is_running)
    if given := settings.daily_budget:
        return Total(given, given, "given", is_running, was_chosen=True)

    _, now, _ = splitter.reach
    # A plan that this one replaces passes on only what the user chose.
    day = timeline.history.last_day
    kept = next(
        (each for each in memory.plans if each.total_was_chosen or each.last_day < day), None
    )
    if kept is None:
        total = now + _lost_to_unspent_raises(timeline, standing, settings.max_change)
        intended = total - float(standing.spend @ ~is_running)
        return Total(max(intended, 0.0), total, "restored" if total > now else "spend", is_running)

    # A new campaign shares the total. A new account, or a campaign that was left out, adds to it.
    known = len(kept.lines)
    was_counted = timeline.accounts <= timeline.accounts[:known].max()
    was_counted[:known] = [line.is_counted for line in kept.lines]
    joins = ~was_counted & is_running & (standing.spend > 0) & (not kept.total_was_chosen)
    joins |= (timeline.accounts > timeline.accounts[:known].max()) & is_running
    added = float((standing.spend / standing.spend_per_budget) @ joins)
    total = kept.total + added
    wanted = now if abs(total - now) < _NEAR_ENOUGH * now else total
    return Total(total, wanted, "remembered", was_counted | joins, kept.total_was_chosen, added)


def _lost_to_unspent_raises(timeline: Timeline, standing: Standing, max_change: float) -> float:
    """What recent cuts have taken from the total, as far as raises that went unspent explain it."""
    history, budget, spend = timeline.history, standing.budget, standing.spend
    weeks = recent_weeks(timeline, history)[:-1]
    by_day = timeline.budgets[history.days > history.last_day - WEEK_DAYS * (len(weeks) + 1)]
    if not len(weeks) or np.isnan(budget).all():
        return 0.0
    room = np.nan_to_num(budget * standing.spend_per_budget - spend).clip(0)
    lowest = np.fmin.reduce(by_day)
    if (lowest < np.fmax.reduce(by_day)).any():
        unspent = np.minimum(room, np.nan_to_num(budget - lowest))
    else:
        # Google shows today's budget on every day. A raise leaves no more room than this.
        unspent = room * (room <= spend * ((1 + max_change) / REACHES - 1))
    is_running = ~standing.is_fixed & (spend > 0)
    was_cut = is_running & ~np.isnan(budget) & (REACHES * room <= (1 - REACHES) * spend)
    fall = (weeks - spend)[:, is_running].sum(axis=1)
    cuts = (weeks - spend).clip(0)[:, was_cut].sum(axis=1)
    lost = min(np.median(np.minimum(fall, cuts)), unspent[is_running & ~was_cut].sum())
    # Only falls are put back, so chance must not pass for one, or the total would creep up.
    chance = np.linalg.norm((standing.swing * spend)[was_cut])
    return float(lost) if lost > max(2 * _NEAR_ENOUGH * spend.sum(), chance) else 0.0


def _for_target(splitter: Splitter, target: float, ceiling: float, is_counted: Flags) -> Total:
    if (total := _most_that_meets(splitter, target, ceiling)) is not None:
        return Total(total, total, "target", is_counted, was_chosen=True)
    # The total moves toward the one that will meet it once poor campaigns have been cut further.
    low, now, _ = splitter.reach
    later = _most_that_meets(splitter.with_any_cut(), target, ceiling)
    total = max(min(later or 0.0, now), low)
    return Total(total, total, "target", is_counted, True, meets_target=False, meets_later=later)


def _most_that_meets(splitter: Splitter, target: float, ceiling: float) -> float | None:
    def meets(total: float) -> bool:
        spend, outcome = outcome_at(splitter, total)
        return outcome >= target * spend

    low, _, high = splitter.reach
    high = max(min(high, ceiling), low)
    # The curve promises any return from a small enough spend, which is not to be believed.
    low = max(low, _LEAST_SHARE * high)
    totals = np.linspace(high, low, _STEPS_TO_TARGET).tolist()
    for above, total in zip([high, *totals], totals, strict=False):
        if meets(total):
            return _last_that(meets, total, above, splitter.unit)
    return None


def _last_that(holds: Callable[[float], bool], low: float, high: float, unit: float) -> float:
    while high - low > max(unit / 2, high * 1e-9):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return round(low / unit) * unit


def outcome_at(splitter: Splitter, total: float) -> Outcome:
    spend = splitter.split(total).proposed
    return Outcome(float(spend.sum()), float(splitter.outlook.at(spend).sum()))


def outcomes_in_reach(splitter: Splitter, proposed: float) -> list[Outcome]:
    """At the ends of what this week allows, between them, now and as proposed."""
    low, now, high = splitter.reach
    steps = np.interp(np.linspace(0, 2, _TOTALS_SHOWN), [0, 1, 2], [low, now, high])
    outcomes = {outcome_at(splitter, total) for total in (*steps.tolist(), proposed)}
    return sorted(outcomes)


def buys_nearly_nothing(outlook: Outlook, spend: Floats) -> Flags:
    outcomes = outlook.at(spend)
    hopeful = outcomes * np.exp(_HOPEFUL * np.sqrt(np.log1p(outlook.variance)))
    others = (outcomes.sum() - outcomes) * spend
    is_poor: Flags = hopeful * (spend.sum() - spend) < _NEARLY_NOTHING * others
    return is_poor
