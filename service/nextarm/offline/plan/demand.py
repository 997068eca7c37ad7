"""What the shape of a campaign's spend says: that demand limits it, or that its budget is new.

No sign is proof. Each errs toward leaving a campaign alone, since a raise that goes unspent takes
money from campaigns that would have used it.
"""

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.arms import Floats, Integers
from nextarm.offline.fit.history import WEEK_DAYS, WEEKEND, History
from nextarm.offline.fit.model import RECENT_DAYS

Flags = NDArray[np.bool_]

# Any platform's delivery swings by the first of these, and Google's by up to the second.
_SOME_SWING, _WILD_SWING = 0.07, 0.3
# A campaign that returns this many times what the others do is often a brand or a retargeting one.
_STANDS_OUT = 2
# A week's spend has stepped if it changed by this share, and by this many times its daily swing.
_LEAST_STEP, _STEP_PER_SWING = 0.05, 0.6
# The least share of the total that shows money to have been moved or lost.
_NOTICED = 0.025
# The same as a step, for days that show a new budget. A plan's own changes are smaller.
_LEAST_JUMP, _JUMP_PER_SWING = 0.4, 3


def daily_swing(history: History) -> Floats:
    """The mean change of spend from one day to the next, in logs.

    It is over two weeks, but for the day between them, on which budgets may have been changed.
    """
    recent = history.last(2 * WEEK_DAYS)
    is_pair = (recent.cost[1:] > 0) & (recent.cost[:-1] > 0)
    is_pair &= (recent.lengths[1:] == 1)[:, np.newaxis]
    is_pair[recent.days[1:] == history.last_day - WEEK_DAYS + 1] = False
    changes = np.abs(np.diff(np.log(np.where(recent.cost > 0, recent.a_day, 1.0)), axis=0))
    swing: Floats = (changes * is_pair).sum(axis=0) / np.maximum(is_pair.sum(axis=0), 1)
    return swing


def stands_out(history: History) -> Flags:
    cost, _, conversions, value = (each.sum(axis=0) for each in history.last(RECENT_DAYS).figures)
    outcome = value if value.any() else conversions
    others = (outcome.sum() - outcome) * cost
    return np.asarray(outcome * (cost.sum() - cost) > _STANDS_OUT * others)


def swings_too_much(swing: Floats, spend: Floats, accounts: Integers, is_likely: Flags) -> Flags:
    """A budget holds spend steady.

    A platform that delivers unevenly does so for all, so a campaign may swing twice as much as its
    account's steadiest tenth of the spend. One that `is_likely` to be limited is allowed less.
    """
    steadiest = np.zeros_like(swing)
    for account in np.unique(accounts[spend > 0]):
        own = accounts == account
        steadiest[own] = np.quantile(swing[own], 0.1, weights=spend[own], method="inverted_cdf")
    most = np.where(is_likely, _WILD_SWING / 2, _WILD_SWING)
    return np.asarray(swing > np.clip(2 * steadiest, _SOME_SWING, most))


def left_money(weeks: Floats, swing: Floats, is_likely: Flags) -> Flags:
    """Those that stayed as they were in a week when others were cut, and the total fell.

    One that `is_likely` to be limited need only have stayed, as any plan would have raised it.
    """
    before, after = weeks[:-1], weeks[1:]
    step = np.maximum(_LEAST_STEP, _STEP_PER_SWING * swing) * before
    freed = ((before - after) * (after > 0) * (before - after > step)).sum(axis=1)
    noticed = _NOTICED * before.sum(axis=1)
    was_moved, was_lost = freed > noticed, (before - after).sum(axis=1) > noticed
    stayed = np.abs(after - before) < step
    never_rose = (after - before < step).all(axis=0)
    left = stayed[was_moved & was_lost].any(axis=0)
    return np.asarray(left | (is_likely & never_rose & stayed[was_moved].any(axis=0)))


def has_jumped(history: History, swing: Floats) -> Flags:
    """Whether each of the last two days is far above the week's others, or each far below.

    Then a budget was changed within the week, unless the same days stood out the week before.
    """
    recent = history.last(2 * WEEK_DAYS)
    if len(recent.days) < WEEK_DAYS or recent.lengths.max() > 1:
        return np.zeros(len(swing), bool)
    logs = np.full((2 * WEEK_DAYS, len(swing)), np.nan)
    logs[recent.days - history.last_day - 1] = np.log(
        np.where(recent.cost > 0, recent.cost, np.nan)
    )
    weeks = logs.reshape(2, WEEK_DAYS, -1)
    first = weeks[:, :-2]
    level = np.nansum(first, axis=1) / np.maximum((~np.isnan(first)).sum(axis=1), 1)
    level[np.isnan(first).all(axis=1)] = np.nan
    usual, last = weeks[:, -2:] - level[:, np.newaxis]
    # With no week to go by, a weekend may be low.
    ends_on_sunday = history.last_day % WEEK_DAYS == WEEKEND[-1]
    usual = np.where(np.isnan(usual), np.minimum(last, 0) * ends_on_sunday, usual)
    least = np.maximum(_LEAST_JUMP, _JUMP_PER_SWING * swing)
    is_up, is_down = (np.minimum(way * last, way * (last - usual)) > least for way in (1, -1))
    return np.asarray(is_up.all(axis=0) | is_down.all(axis=0))
