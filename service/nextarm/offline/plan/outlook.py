"""What the service's beliefs expect of each campaign at any spend, and how surely."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from nextarm.bandit.arms import Floats
from nextarm.beliefs.arms import believe, recall
from nextarm.beliefs.memory import Memory
from nextarm.beliefs.priors import Priors
from nextarm.ledger.money import MICROS
from nextarm.offline.fit.model import Choices, Model

# The ends of an 80% range.
ENDS = np.array([0.1, 0.9])
# Variances, in logs, of how a campaign's rate and a whole account's move from week to week.
CAMPAIGN_DRIFT = 0.2**2
ACCOUNT_DRIFT = 0.25**2
_ELASTICITY_SD = 0.15
_DRAWS = 2000


class Range(NamedTuple):
    """An expectation, and the range that holds the truth four times in five."""

    value: float
    low: float
    high: float


class Forecast(NamedTuple):
    mean: float
    # Over the mean squared, without the account's drift.
    variance: float
    # The same from chance alone, which is about one over the count behind the outcome.
    chance: float

    def range(self, drift: float) -> Range:
        """A Gamma's, except that a small count can well be none."""
        if self.mean <= 0:
            return Range(0.0, 0.0, 0.0)
        variance = self.variance + drift
        low, high = special.gammaincinv(1 / variance, ENDS) * variance * self.mean
        none = (1 + (variance - self.chance) / self.chance) ** (-1 / (variance - self.chance))
        return Range(self.mean, 0.0 if none > ENDS[0] else float(low), float(high))


@dataclass(frozen=True)
class Outlook:
    """A day's spend x on a campaign is expected to bring `outcome` × (x / `spend`)^`elasticity`."""

    spend: Floats
    outcome: Floats
    # Of that expectation, over its square; and an outcome's variance over its mean.
    variance: Floats
    noise: Floats
    clicks_seen: Floats
    # The likely one, and the lower one that moves are chosen by.
    elasticity: float
    cautious_elasticity: float
    # Each campaign's elasticity over the likely one, and how fast that falls as its spend rises.
    steepness: Floats | float = 1.0
    saturation: float = 0.0

    @property
    def elasticities(self) -> Floats:
        return np.broadcast_to(self.elasticity * self.steepness, self.spend.shape)

    def at(self, spend: Floats) -> Floats:
        return self.outcome * (spend / self.spend) ** self.elasticities

    def forecast(self, spend: Floats, lengths: Floats) -> Forecast:
        """The account's outcome from rows of spend a day that last `lengths` days."""
        means = lengths @ self.at(spend)
        if not (total := float(means.sum())):
            return Forecast(0.0, 0.0, 0.0)
        shares = means / total
        logs = np.log(np.where(spend > 0, spend, self.spend) / self.spend)
        stretch = float((lengths @ (self.at(spend) * logs)).sum()) / total
        chance = float(shares @ self.noise) / total
        doubt = (
            float(shares**2 @ (self.variance + CAMPAIGN_DRIFT)) + (stretch * _ELASTICITY_SD) ** 2
        )
        return Forecast(total, chance + doubt, chance)

    def lift(self, proposed: Floats, present: Floats) -> Range:
        """One plan's expected outcome over another's, for rates and a curve that are in doubt."""
        rng, used = np.random.default_rng(0), present > 0
        variance, ratios = self.variance[used] + CAMPAIGN_DRIFT, proposed[used] / present[used]
        now, likely = self.at(present)[used], self.elasticities[used]
        lift = 1 + float(now @ (ratios**likely - 1) / now.sum())
        draws = now * variance * rng.standard_gamma(1 / variance, (_DRAWS, len(now))) + 1e-300
        curves = (likely + rng.normal(0, _ELASTICITY_SD, (_DRAWS, 1))).clip(0.05, 1)
        low, high = np.quantile((draws * ratios**curves).sum(axis=1) / draws.sum(axis=1), ENDS)
        return Range(lift, min(float(low), lift), max(float(high), lift))


def outlook_of(
    model: Model, choices: Choices, priors: Priors, memory: Memory, now: float, spend: Floats
) -> Outlook:
    """Around `spend`, or for a campaign that has none, the usual one."""
    arms, spend = believe(priors, memory, now), np.where(spend > 0, spend, model.reference_spend)
    first_play = arms["alpha"] / arms["beta"] * arms["exposure"]
    return Outlook(
        spend=spend,
        outcome=first_play * (spend * MICROS / arms["price"]) ** model.elasticity,
        variance=1 / arms["alpha"],
        noise=arms["dispersion"],
        clicks_seen=recall(priors, memory, now).funnel_clicks,
        elasticity=choices.elasticity or model.estimated.likely,
        cautious_elasticity=model.elasticity,
    )
