"""How steep each campaign's curve is where plans have taken it.

One power curve is fair for one step. Followed for months it leads too far, because it never levels
off: money piles on the campaign with the best average return long after its last unit has stopped
paying. So a campaign's elasticity is taken to fall as its spend rises from where it began, and each
change that was followed is a small trial of whether it is steeper or flatter than the others'.
"""

from dataclasses import replace

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.offline.fit.elasticity import full_weeks
from nextarm.offline.fit.history import WEEK_DAYS, History
from nextarm.offline.plan.memory import Response
from nextarm.offline.plan.outlook import Outlook
from nextarm.offline.plan.review import Review, Verdict
from nextarm.offline.plan.standing import Standing

# An elasticity goes as spend to the power of minus this, as it does on curves that level off.
SATURATION = 0.6
_ELASTICITIES = (0.1, 0.95)
# Standard deviations, as shares of the assumed elasticity: of one campaign's, and of all together.
_OWN_SD, _SHARED_SD = 0.35, 0.2
# A smaller change of spend, in logs, is no trial. What a trial showed fades by this much a plan.
_LEAST_TRIAL, _FADING = 0.08, 0.98
# The variance of a week's change in log clicks that spend and chance do not explain: at least, and
# as it is in real accounts, which counts for this many of an account's own.
_LEAST_NOISE, _USUAL_NOISE, _BORROWED_WEEKS = 0.05**2, 0.2**2, 1
_RECENT_DAYS = 12 * WEEK_DAYS


def responses_after(review: Review | None, history: History, outlook: Outlook) -> list[Response]:
    """Each campaign's, with what the reviewed plan's changes brought."""
    week = history.last(WEEK_DAYS)
    cost, clicks = week.cost.sum(axis=0), week.clicks.sum(axis=0)
    responses = [
        Response(float(spend) if paid else None, float(paid), float(count))
        for spend, paid, count in zip(outlook.spend, cost, clicks, strict=True)
    ]
    if review is None:
        return responses
    followed = {line.place for line in review.lines if line.verdict == Verdict.FOLLOWED}
    noise = _noise(history.last(_RECENT_DAYS), outlook.elasticity)
    for place, line in enumerate(review.plan.lines):
        old, new = line.response, responses[place]
        weight, excess = _FADING * old.weight, _FADING * old.excess
        if place in followed and old.first_spend and old.clicks and new.clicks:
            spend = float(outlook.spend[place])
            change, middle = np.log(spend / line.current), np.sqrt(spend * line.current)
            expected = change * _assumed(outlook.elasticity, middle / old.first_spend)
            seen = change + np.log(new.clicks / new.cost * old.cost / old.clicks)
            precision = (abs(change) > _LEAST_TRIAL) / (noise + 1 / old.clicks + 1 / new.clicks)
            weight += float(precision * expected**2)
            excess += float(precision * expected * (seen - expected))
        first_spend = old.first_spend or new.first_spend
        responses[place] = replace(new, first_spend=first_spend, weight=weight, excess=excess)
    return responses


def with_saturation(outlook: Outlook, responses: list[Response]) -> Outlook:
    """Only differences between campaigns are believed, since more clicks may be worse clicks."""
    first, weight, excess = np.array(
        [(each.first_spend, each.weight, each.excess) for each in responses], float
    ).T
    say = 1 / (1 + _OWN_SD**2 * weight)
    shared = say @ excess / (say @ weight + 1 / _SHARED_SD**2)
    own = (excess - shared * weight) / (weight + 1 / _OWN_SD**2)
    assumed = _assumed(outlook.elasticity, np.nan_to_num(outlook.spend / first, nan=1.0))
    elasticities = np.clip(assumed * (1 + own), *_ELASTICITIES)
    return replace(outlook, steepness=elasticities / outlook.elasticity, saturation=SATURATION)


def with_recent_moves(outlook: Outlook, standing: Standing) -> Outlook:
    """With no earlier plan, a campaign is taken to have begun where it was some weeks ago."""
    began = np.where(standing.spend > 0, standing.earlier_spend, outlook.spend)
    growth = outlook.spend / began
    steepness = _assumed(outlook.elasticity, growth) / outlook.elasticity
    # A step that ignored the flattening would overshoot, and be taken back the week after.
    has_moved = np.abs(np.log(growth)) @ standing.spend > _LEAST_TRIAL * standing.spend.sum()
    return replace(outlook, steepness=steepness, saturation=SATURATION * has_moved)


def _assumed(elasticity: float, growth: Floats) -> Floats:
    assumed: Floats = np.clip(elasticity * growth**-SATURATION, *_ELASTICITIES)
    return assumed


def _noise(history: History, elasticity: float) -> float:
    cost, clicks = full_weeks(history)
    known = (cost > 0) & (clicks > 0)
    pairs = known[1:] & known[:-1]
    cost, clicks = np.where(known, cost, 1.0), np.where(known, clicks, 1.0)
    misses = np.diff(np.log(clicks) - elasticity * np.log(cost), axis=0)
    chance = 1 / clicks[1:] + 1 / clicks[:-1]
    # A campaign with few clicks says little of what is not chance.
    weights = pairs * _USUAL_NOISE / (_USUAL_NOISE + chance)
    total = (weights * (misses**2 - chance)).sum() + _BORROWED_WEEKS * _USUAL_NOISE
    return max(float(total / (weights.sum() + _BORROWED_WEEKS)), _LEAST_NOISE)
