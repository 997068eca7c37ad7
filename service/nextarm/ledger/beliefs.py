"""A portfolio's settings as the columns that `nextarm.beliefs` takes."""

import math
from collections.abc import Sequence

import numpy as np

from nextarm.bandit.arms import ARM, BINOMIAL, FIXED, GAMMA, POISSON, TWO_POINT, Arms
from nextarm.beliefs import curve
from nextarm.beliefs.arms import believe
from nextarm.beliefs.evidence import Evidence, order_sums
from nextarm.beliefs.memory import Memory
from nextarm.beliefs.priors import FunnelPriors, Priors
from nextarm.ledger.models import BinomialReward, Funnel, GammaCost, HeadStart, TwoPointCost
from nextarm.ledger.money import MICROS
from nextarm.ledger.settings import CampaignSettings, PortfolioSettings

_PLAIN = PortfolioSettings.model_validate({"id": "plain", "budget": 0})
_USUAL_FUNNEL = (math.nan, 3.0, math.nan, 5.0, 1.0)
# Below this every play but a day's first is worth nothing that a float can hold.
_LEAST_ELASTICITY = 1e-3


def priors_of(portfolio: PortfolioSettings, campaigns: Sequence[CampaignSettings]) -> Priors:
    """With money in micros, and value in the currency's own unit."""
    play = sum(each.cost.price_micros for each in campaigns) / len(campaigns) if campaigns else 1.0
    reference = portfolio.reference_micros or play
    records = [(*_reward(each), *_cost(each), 0.0, math.inf, 0.0, 0.0) for each in campaigns]
    shared = _funnel(portfolio.funnel, _USUAL_FUNNEL)
    funnels = np.array([_funnel(each.funnel, shared) for each in campaigns])
    head_start = None
    if any(each.head_start for each in campaigns):
        head_start = Memory(len(campaigns), portfolio.half_life_days)
        for row, campaign in enumerate(campaigns):
            if start := campaign.head_start:
                sums = _head_start(start, campaign, elasticity_of(portfolio, campaign), reference)
                head_start.restore(row, sums, start.as_of.timestamp())
    return Priors(
        arms=np.array(records, dtype=ARM),
        objective=portfolio.objective,
        funnel=FunnelPriors(*funnels.reshape(-1, len(shared)).T),
        elasticity=np.array([elasticity_of(portfolio, each) for each in campaigns]),
        reference_micros=reference,
        play_micros=play,
        play_value=play / MICROS,
        head_start=head_start,
    )


def build_arms(
    campaigns: Sequence[CampaignSettings], portfolio: PortfolioSettings = _PLAIN, now: float = 0.0
) -> Arms:
    """The arms of a portfolio that has had no outcome. `now` fades only the head starts."""
    memory = Memory(len(campaigns), portfolio.half_life_days)
    return believe(priors_of(portfolio, campaigns), memory, now)


def elasticity_of(portfolio: PortfolioSettings, campaign: CampaignSettings) -> float:
    return max(campaign.elasticity or portfolio.elasticity, _LEAST_ELASTICITY)


def _reward(campaign: CampaignSettings) -> tuple[float, ...]:
    reward, dispersion = campaign.reward, campaign.dispersion
    if isinstance(reward, BinomialReward):
        return BINOMIAL, reward.alpha, reward.beta, reward.impressions, dispersion
    rate = reward.rate * MICROS if reward.rate else math.nan
    return POISSON, reward.shape or 1.0, rate, campaign.cost.price_micros, dispersion


def _cost(campaign: CampaignSettings) -> tuple[float, ...]:
    cost = campaign.cost
    if isinstance(cost, TwoPointCost):
        return TWO_POINT, cost.price_micros, cost.low_micros, 0.0, cost.alpha, cost.beta
    if isinstance(cost, GammaCost):
        shape = cost.cv**-2
        alpha, beta = 1 + shape * cost.strength, cost.strength * cost.mean_micros
        return GAMMA, cost.price_micros, 0.0, shape, alpha, beta
    return FIXED, cost.price_micros, 0.0, 0.0, 0.0, 0.0


def _funnel(funnel: Funnel | None, otherwise: tuple[float, ...]) -> tuple[float, ...]:
    if funnel is None:
        return otherwise
    names = FunnelPriors._fields
    return tuple(
        getattr(funnel, name) or usual for name, usual in zip(names, otherwise, strict=True)
    )


def _head_start(
    start: HeadStart, campaign: CampaignSettings, elasticity: float, reference_micros: float
) -> list[float]:
    cost, funnel_exposure = start.cost * MICROS, start.funnel_cost * MICROS
    exposure = cost
    if isinstance(campaign.reward, BinomialReward):
        exposure = start.impressions
        funnel_exposure *= start.impressions / cost if cost else 0.0
    evidence = Evidence(
        *(start.clicks, start.impressions, cost, 0.0, 0.0, 0.0, 0.0),
        *(funnel_exposure, start.funnel_clicks, start.conversions),
        *order_sums(round(start.conversions, 6), start.value),
    )
    a_day = start.daily_spend * MICROS if start.daily_spend else reference_micros
    return [*evidence, *curve.day_sums(exposure, a_day, elasticity)]
