"""Which way each campaign's spend should move, and how far.

Under the curve, a split is best when the last unit of money brings the same everywhere, so spend
goes as (outcome for the money)^(1/(1 − e)), within each campaign's limits. Money is counted in the
currency's smallest unit, so that the total is kept exactly.
"""

from copy import copy
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.offline.fit.objectives import LEAST_COUNT
from nextarm.offline.plan.demand import Flags
from nextarm.offline.plan.outlook import Outlook
from nextarm.offline.plan.standing import Standing

# A campaign is taken to be this many standard deviations better than believed, since money that
# goes to a little-known one also buys knowledge of it.
_LEAN = 0.1
# It is left alone with fewer clicks than this, or if its rate is known only to within a factor of
# two and is this many standard deviations from the account's, or fewer.
_LEAST_CLICKS = 10
_VAGUE, _NEAR = 0.7, 0.3
# All are left alone unless the gain is this many of its own, which makes it twice as likely as not.
_LEAST_SCORE = 0.43
# A smaller change is not worth typing in.
LEAST_CHANGE = 0.02
# To cut a campaign that is under its budget caps its busy days, which takes more than a little.
_LEAST_CUT = 0.15
_HALVINGS = 60


class Limits(NamedTuple):
    max_change: float
    # The currency's smallest.
    unit: float
    # What the user has said of each campaign, in money a day. These come before `max_change`.
    least: Floats | float = 0.0
    most: Floats | float = np.inf


class Moves(NamedTuple):
    """In money a day, rounded to the unit."""

    current: Floats
    # The present split, brought to the new total.
    scaled: Floats
    proposed: Floats
    is_thin: Flags
    is_little_known: Flags
    # What a campaign brings for its money, over what the account does.
    merit: Floats


class Splitter:
    """The best split of any total that is in reach."""

    def __init__(self, standing: Standing, outlook: Outlook, limits: Limits, count: float) -> None:
        """`count` is how many clicks, conversions or orders the whole account has shown."""
        self.outlook, self.unit = outlook, limits.unit
        self._standing, self._limits = standing, limits
        self._current = np.round(standing.spend / limits.unit)
        self._low, self._high = _bounds(self._current, standing, limits)
        self._has_room = standing.uptake < 1
        self._sizes = np.log(np.maximum(self._current, 1))

        rates, doubt = np.log(outlook.outcome / outlook.spend), np.sqrt(np.log1p(outlook.variance))
        hopes = rates + _LEAN * doubt
        average = np.log(outlook.at(standing.spend).sum() / standing.spend.sum())
        self._wanted = self._sizes + (hopes + np.log(outlook.steepness)) / max(
            1 - outlook.cautious_elasticity + outlook.saturation, 1e-3
        )
        self._is_vague, self._merit = doubt > _VAGUE, np.exp(rates - average)
        self._is_thin = (outlook.clicks_seen < _LEAST_CLICKS) | (count < LEAST_COUNT)
        self._is_thin |= self._is_vague & (np.abs(hopes - average) < _NEAR * doubt)

    @property
    def reach(self) -> tuple[float, float, float]:
        """The least total, the present one and the most."""
        low, now, high = (
            float(each.sum()) * self.unit for each in (self._low, self._current, self._high)
        )
        return low, now, high

    def with_any_cut(self) -> "Splitter":
        """What some weeks of cuts could reach."""
        later = copy(self)
        later._low, _ = _bounds(self._current, self._standing, self._limits._replace(max_change=1))
        return later

    def split(self, wanted: float | None = None) -> Moves:
        """Of the total that is nearest to `wanted`. By default, that is the present one."""
        current, low, high, thin = self._current, self._low, self._high, self._is_thin
        units = current.sum() if wanted is None else round(wanted / self.unit)
        total = float(np.clip(units, low.sum(), high.sum()))
        scaled = _rounded(_fill(self._sizes, low, high, total), total)

        low, high = np.where(thin, scaled, low), np.where(thin, scaled, high)
        best = _fill(self._wanted, low, high, total)
        is_small = np.abs(best - current) < LEAST_CHANGE * current
        is_small |= self._has_room & (best < current) & (best > (1 - _LEAST_CUT) * current)
        is_small &= (self._low <= current) & (current <= self._high)
        bounds = np.where(is_small, current, low), np.where(is_small, current, high)
        if bounds[0].sum() <= total <= bounds[1].sum():
            best = _fill(self._wanted, *bounds, total)
        proposed = _rounded(best, total)

        gains = self.outlook.at(proposed * self.unit) - self.outlook.at(scaled * self.unit)
        if gains.sum() < _LEAST_SCORE * np.sqrt(gains**2 @ self.outlook.variance):
            proposed, thin = scaled, thin | (proposed != scaled)
        current, scaled, proposed = (each * self.unit for each in (current, scaled, proposed))
        return Moves(current, scaled, proposed, thin, self._is_vague, self._merit)


def _bounds(current: Floats, standing: Standing, limits: Limits) -> tuple[Floats, Floats]:
    """The least and the most that each campaign may be planned to spend, in units."""
    room = current * limits.max_change + 1e-9
    smallest = np.ceil(standing.least_budget * standing.spend_per_budget / limits.unit - 1e-9)
    smallest = np.minimum(current, np.maximum(smallest, 1))
    least = np.ceil(limits.least / limits.unit - 1e-9)
    # No budget makes a campaign spend what its demand does not allow.
    least = np.maximum(np.where(standing.falls_short, np.minimum(least, current), least), smallest)
    most = np.maximum(np.floor(limits.most / limits.unit + 1e-9), smallest)
    ends = current - np.floor(room), current + np.floor(room * standing.uptake)
    is_fixed = standing.is_fixed | (current == 0)
    low, high = (np.where(is_fixed, current, np.clip(each, least, most)) for each in ends)
    return low, high


def budgets_for(standing: Standing, moves: Moves, limits: Limits) -> Floats:
    """What to type in, for the proposed spend.

    A budget that is being spent is scaled by the change, since a platform may deliver a little
    more or less than it. A campaign that will spend only a part of a raise needs a larger one.
    """
    change = moves.proposed / np.maximum(moves.current, limits.unit) - 1
    needed = change / np.where(standing.uptake > 0, standing.uptake, 1.0)
    stretched = np.maximum(change, np.minimum(needed, limits.max_change))
    from_spend = moves.current / standing.spend_per_budget
    binds = ~np.isnan(standing.budget) & (standing.uptake == 1)
    start = np.where(np.isnan(standing.budget) | standing.is_due_a_try, from_spend, standing.budget)
    raised = np.fmax(start * (1 + stretched), standing.budget)
    cut = np.where(binds, standing.budget, np.fmin(standing.budget, from_spend)) * (1 + change)
    least, most = (each / standing.spend_per_budget for each in (limits.least, limits.most))
    # A limit is of spend, so it yields where it would move a budget the wrong way.
    budgets = np.where(
        change > 0,
        np.where(most > np.nan_to_num(standing.budget), np.clip(raised, least, most), raised),
        np.where(least < np.fmin(standing.budget, np.inf), np.clip(cut, least, most), cut),
    )
    return np.maximum(budgets, standing.least_budget)


def _fill(logs: Floats, low: Floats, high: Floats, total: float) -> Floats:
    """Amounts that go as exp(`logs`), as far as their bounds allow, and add up to `total`."""
    ceiling = np.log(np.maximum(high, 1))
    least, most = float(-logs.max() - 1), float((ceiling - logs).max() + 1)
    for _ in range(_HALVINGS):
        level = (least + most) / 2
        amounts: Floats = np.clip(np.exp(np.minimum(logs + level, ceiling + 1)), low, high)
        least, most = (level, most) if amounts.sum() < total else (least, level)
    return amounts


def _rounded(amounts: Floats, total: float) -> Floats:
    """Whole units with the same total. The largest remainders are rounded up."""
    whole = np.floor(amounts)
    remainders = amounts - whole
    short = min(max(round(total - whole.sum()), 0), np.count_nonzero(remainders))
    whole[np.argsort(-remainders, kind="stable")[:short]] += 1
    return whole
