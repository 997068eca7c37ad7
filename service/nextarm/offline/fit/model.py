"""Everything that a history says about a portfolio's settings."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.arms import Floats
from nextarm.beliefs.priors import Objective
from nextarm.ledger.money import MICROS, format_micros
from nextarm.offline.fit import estimates, levels, pace
from nextarm.offline.fit.elasticity import Elasticity, estimate_elasticity
from nextarm.offline.fit.estimates import Prior
from nextarm.offline.fit.history import History
from nextarm.offline.fit.levels import FunnelLevels

# The days over which a log shows what is spent now.
RECENT_DAYS = 28


@dataclass(frozen=True)
class Choices:
    """What a user has said. What is None is estimated."""

    objective: Objective = "clicks"
    elasticity: float | None = None
    half_life_days: float | None = None


@dataclass(frozen=True)
class Model:
    objective: Objective
    elasticity: float
    estimated: Elasticity
    reference_spend: float
    half_life_days: float
    # Each of these has a figure for every campaign.
    dispersion: Floats
    clicks_per_cost: Floats
    # A day's, on the recent days that it ran.
    usual_spend: Floats
    has_spent: NDArray[np.bool_]
    funnel: FunnelLevels | None
    # The account's, on a recent day.
    daily_spend: float

    def settings(self, daily_budget: float) -> dict[str, Any]:
        """A portfolio's settings, with `campaigns` that lack only their ids."""
        if self.elasticity < 1:
            shares = np.where(self.has_spent, self.usual_spend / self.daily_spend, np.nan)
            prices = pace.choose_curved_plays(daily_budget, shares)
            horizon = pace.CURVED_HORIZON_PLAYS
        else:
            price, horizon = pace.choose_pace(daily_budget, 1, self.half_life_days)
            prices = [price] * len(self.dispersion)
        return {
            "objective": self.objective,
            "elasticity": self.elasticity,
            "reference_spend": format_micros(round(self.reference_spend * MICROS)),
            **self._shared_funnel(),
            "half_life_days": self.half_life_days,
            "horizon_plays": horizon,
            "campaigns": [self._campaign(place, price) for place, price in enumerate(prices)],
        }

    def _shared_funnel(self) -> dict[str, Any]:
        if not (funnel := self.funnel):
            return {}
        shared = {
            "conversions_per_click": funnel.conversions_per_click,
            "conversion_strength": funnel.strength,
            "value_per_conversion": funnel.value_per_conversion,
            # Equal strengths make the two priors one, on value per click, whatever an order is.
            "value_strength": funnel.value_per_conversion and funnel.strength,
            "dispersion": funnel.dispersion,
        }
        return {"funnel": {name: rounded(each) for name, each in shared.items() if each}}

    def _campaign(self, place: int, price_micros: int) -> dict[str, Any]:
        dispersion = float(self.dispersion[place])
        settings = {"cost": format_micros(price_micros), "dispersion": dispersion}
        if not self.has_spent[place]:
            return settings
        strength = levels.CLICK_STRENGTH
        reward = as_reward(Prior(strength, strength / self.clicks_per_cost[place]))
        if not self.funnel:
            return {"reward": reward, **settings}
        funnel = {"conversions_per_click": rounded(self.funnel.conversion_rates[place])}
        if self.funnel.order_values is not None:
            funnel["value_per_conversion"] = rounded(self.funnel.order_values[place])
        return {"reward": reward, **settings, "funnel": funnel}


def fit_model(history: History, choices: Choices) -> Model:
    estimated = estimate_elasticity(history)
    elasticity = choices.elasticity or estimated.cautious
    a_day = history.a_day
    reference = max(float(f"{np.median(a_day[a_day > 0]):.3g}"), 1 / MICROS)
    exposed = history.exposed(elasticity, reference)
    dispersion = estimates.estimate_dispersion(exposed)
    recent = history.last(RECENT_DAYS)
    return Model(
        objective=choices.objective,
        elasticity=elasticity,
        estimated=estimated,
        reference_spend=reference,
        half_life_days=choices.half_life_days or estimates.estimate_half_life(exposed, dispersion),
        dispersion=dispersion,
        clicks_per_cost=levels.click_levels(exposed, dispersion),
        usual_spend=np.where(recent.cost.any(axis=0), _usual(recent), _usual(history)),
        has_spent=history.cost.sum(axis=0) > 0,
        funnel=levels.funnel_levels(history, choices.objective),
        daily_spend=float(recent.cost.sum() / recent.lengths.sum()),
    )


def _usual(history: History) -> Floats:
    usual: Floats = history.cost.sum(axis=0) / np.maximum(history.lengths @ (history.cost > 0), 1)
    return usual


def rounded(figure: float) -> float:
    """To five figures, within what a setting can hold."""
    return min(max(float(f"{figure:.5g}"), 1e-9), 1e12)


def as_reward(prior: Prior) -> dict[str, Any]:
    return {"model": "poisson", "shape": rounded(prior.shape), "rate": rounded(prior.rate)}
