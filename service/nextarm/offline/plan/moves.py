"""Which way each campaign's spend should move, and how far.

Under the curve, a split is best when the last unit of money brings the same everywhere, so spend
goes as (outcome for the money)^(1/(1 − e)), within each campaign's limits. Money is counted in the
currency's smallest unit, so that the total is kept exactly.
"""

from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.offline.fit.objectives import LEAST_COUNT
from nextarm.offline.plan.outlook import Outlook
from nextarm.offline.plan.standing import Flags, Standing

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
_LEAST_CHANGE = 0.02
_HALVINGS = 60


class Limits(NamedTuple):
    max_change: float
    # The currency's smallest, and the total a day that is wanted, if not the present one.
    unit: float
    total: float | None = None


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


def choose_moves(standing: Standing, outlook: Outlook, limits: Limits, count: float) -> Moves:
    """`count` is how many clicks, conversions or orders the whole account has shown."""
    current = np.round(standing.spend / limits.unit)
    room = np.floor(current * limits.max_change + 1e-9) * ~(standing.is_shared | standing.is_quiet)
    # A platform takes no budget of zero.
    low = np.maximum(current - room, np.minimum(current, 1))
    high = current + room * ~standing.falls_short
    wanted = current.sum() if limits.total is None else round(limits.total / limits.unit)
    total = float(np.clip(wanted, low.sum(), high.sum()))
    sizes = np.log(np.maximum(current, 1))
    scaled = _rounded(_fill(sizes, low, high, total), total)

    rates, doubt = np.log(outlook.outcome / outlook.spend), np.sqrt(np.log1p(outlook.variance))
    power = 1 / max(1 - outlook.cautious_elasticity, 1e-3)
    thin = (outlook.clicks_seen < _LEAST_CLICKS) | (count < LEAST_COUNT)

    def split(lean: float, held: Flags) -> Floats:
        bounds = np.where(held, scaled, low), np.where(held, scaled, high)
        return _fill(sizes + power * (rates + lean * doubt), *bounds, total)

    now = outlook.at(standing.spend)
    average = np.log(now.sum() / standing.spend.sum())
    thin |= (doubt > _VAGUE) & (np.abs(rates + _LEAN * doubt - average) < _NEAR * doubt)
    held = thin | (np.abs(split(_LEAN, thin) - scaled) < _LEAST_CHANGE * scaled)
    proposed = _rounded(split(_LEAN, held), total)
    gains = outlook.at(proposed * limits.unit) - outlook.at(scaled * limits.unit)
    if gains.sum() < _LEAST_SCORE * np.sqrt(gains**2 @ outlook.variance):
        proposed, thin = scaled, thin | (proposed != scaled)
    current, scaled, proposed = (each * limits.unit for each in (current, scaled, proposed))
    return Moves(current, scaled, proposed, thin, doubt > _VAGUE, merit=np.exp(rates - average))


def budgets_for(standing: Standing, moves: Moves, unit: float) -> Floats:
    """What to type in, for the proposed spend.

    That is more for a campaign that rests on some days. And since a platform can spend more or less
    than a budget, one that would move the wrong way is scaled by the change instead.
    """
    changes = moves.proposed / np.maximum(moves.current, unit)
    budgets = moves.proposed / np.where(standing.share_of_days > 0, standing.share_of_days, 1.0)
    is_wrong = (budgets - standing.budget) * (changes - 1) <= 0
    return np.maximum(np.where(is_wrong, standing.budget * changes, budgets), unit)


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
