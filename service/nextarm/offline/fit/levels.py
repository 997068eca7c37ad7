"""Each campaign's long-run level, as the centre of a weak prior that never fades.

Once recent evidence has faded, a campaign is believed to be much as it was, and no longer surely.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.beliefs.memory import FUNNEL_HALF_LIVES, as_seen
from nextarm.beliefs.orders import order_value
from nextarm.beliefs.priors import Objective
from nextarm.ledger.beliefs import priors_of
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit import estimates
from nextarm.offline.fit.history import History, noon, remember
from nextarm.offline.logs.daily import Daily

# The half-life of the evidence behind a level.
LONG_RUN_DAYS = 180.0
# What a level is worth, in clicks and in conversions.
CLICK_STRENGTH = 5.0
_CONVERSION_STRENGTHS = (2.0, 10.0)
# Advertisers pay more for clicks that convert more, but not in full proportion.
_PRICE_POWER = 0.5
# Offers and what is counted as a conversion change, so an old difference is kept to this power.
_LASTING_POWER = 0.5


class FunnelLevels(NamedTuple):
    # The portfolio's.
    strength: float
    dispersion: float
    conversions_per_click: float
    value_per_conversion: float | None
    # Each campaign's.
    conversion_rates: Floats
    order_values: Floats | None


def click_levels(exposed: Daily, dispersion: Floats) -> Floats:
    """Each campaign's clicks per unit of money, shrunk by the prior that the campaigns share."""
    clicks, cost = estimates.weigh_evidence(exposed, LONG_RUN_DAYS, dispersion)
    shared = estimates.likeliest_prior(clicks, cost)
    return (shared.shape + clicks) / (shared.rate + cost)


def funnel_counts(history: History, objective: Objective) -> Floats:
    """What the funnel's first step leads to. For revenue, only conversions that had a value."""
    has_count = history.conversions.any()
    return history.conversions if has_count and objective != "value" else history.orders


def funnel_levels(history: History, objective: Objective) -> FunnelLevels | None:
    per_click = Daily(
        history.campaigns, history.days, funnel_counts(history, objective), history.clicks
    )
    dispersion = np.median(estimates.estimate_dispersion(per_click), keepdims=True)
    counts, clicks = estimates.weigh_evidence(per_click, LONG_RUN_DAYS, dispersion)
    if not counts.any() or not clicks.any():
        return None
    # Days that stand in for orders are alike in every campaign, which says nothing of revenue.
    shape = estimates.likeliest_prior(counts, clicks).shape if history.conversions.any() else 0.0
    strength = float(np.clip(shape, *_CONVERSION_STRENGTHS))

    _, cost = estimates.weigh_evidence(
        replace(per_click, cost=history.cost), LONG_RUN_DAYS, dispersion
    )
    dearness = (cost * clicks.sum() / cost.sum() + CLICK_STRENGTH) / (clicks + CLICK_STRENGTH)
    usual = float((counts.sum() + 1) / (clicks.sum() + 1))
    centre = usual * dearness**_PRICE_POWER
    rates = centre * ((strength + counts) / (strength + centre * clicks)) ** _LASTING_POWER
    mean, values = _order_values(history, strength)
    return FunnelLevels(strength, float(dispersion[0]), usual, mean, rates, values)


def _order_values(history: History, strength: float) -> tuple[float, Floats] | tuple[None, None]:
    """The mean order, and each campaign's, with the service's guard against one huge order."""
    memory = remember(history, LONG_RUN_DAYS / FUNNEL_HALF_LIVES, 1.0)
    seen = as_seen(memory.as_of(noon(history.last_day)))
    if not seen.orders.any():
        return None, None
    campaign = {"id": "any", "cost": 1, "funnel": {"value_strength": strength}}
    plain = Portfolio.model_validate({"id": "plain", "budget": 0, "campaigns": [campaign]})
    priors = priors_of(plain, plain.campaigns * len(seen.orders))
    values = order_value(replace(priors, play_value=float(history.cost.max())), seen).mean
    mean = float(np.average(values, weights=seen.orders))
    return mean, mean * (values / mean) ** _LASTING_POWER
