"""From evidence to beliefs: what outcomes teach, how it fades, and the arms that policies see."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import ARM, BINOMIAL, FIXED, GAMMA, POISSON, TWO_POINT, Arms
from nextarm.ledger.models import BinomialReward, GammaCost, TwoPointCost
from nextarm.ledger.money import MICROS
from nextarm.ledger.settings import CampaignSettings


class Evidence(NamedTuple):
    """The sums that update a campaign's priors. They add, so the order of outcomes is free."""

    clicks: float = 0.0
    impressions: float = 0.0
    cost_micros: float = 0.0
    # Only costs that were reported teach the cost models, not those assumed at expiry.
    priced_impressions: float = 0.0
    priced_micros: float = 0.0
    low_costs: float = 0.0
    high_costs: float = 0.0

    def plus(self, other: "Evidence", weight: float = 1.0) -> "Evidence":
        return Evidence(*[mine + weight * theirs for mine, theirs in zip(self, other, strict=True)])

    def times(self, weight: float) -> "Evidence":
        return Evidence(*[weight * value for value in self])


NO_EVIDENCE = Evidence()


def reported_evidence(
    impressions: int,
    clicks: int,
    cost_micros: int,
    *,
    binomial: bool,
    two_point: tuple[int, int, float] | None = None,
) -> Evidence:
    """What an outcome teaches. `two_point` is a play's low and high cost, and how many plays."""
    lows = highs = 0.0
    if two_point is not None:
        low, high, plays = two_point
        highs = min(max((cost_micros - plays * low) / (high - low), 0.0), plays)
        lows = plays - highs
    clicks = min(clicks, impressions) if binomial else clicks
    # A cost for which nothing was delivered, such as a fee, says nothing of a play's price.
    priced_micros = cost_micros if impressions else 0
    return Evidence(clicks, impressions, cost_micros, impressions, priced_micros, lows, highs)


def fade(age_days: float, half_life_days: float | None) -> float:
    """The weight left to evidence of this age."""
    if half_life_days is None or age_days <= 0:
        return 1.0
    return math.exp2(-age_days / half_life_days)


def build_arms(
    campaigns: Sequence[CampaignSettings], evidence: Sequence[Evidence] | None = None
) -> Arms:
    """Each campaign's belief, with money in micros, no pending plays and no caps.

    `evidence` is each campaign's, already faded to the present. Without it the arms are the priors.
    """
    if evidence is None:
        evidence = [NO_EVIDENCE] * len(campaigns)
    # Taking an outcome back out of a sum of floats can leave a trace below zero.
    evidence = [
        seen if min(seen) >= 0 else Evidence(*[max(value, 0.0) for value in seen])
        for seen in evidence
    ]
    pooled = _pooled_cost_per_click(campaigns, evidence)
    records = [
        (
            *_reward_belief(campaign, seen, pooled),
            *_cost_belief(campaign, seen),
            0.0,
            math.inf,
            0.0,
            0.0,
        )
        for campaign, seen in zip(campaigns, evidence, strict=True)
    ]
    return np.array(records, dtype=ARM)


def _pooled_cost_per_click(
    campaigns: Sequence[CampaignSettings], evidence: Sequence[Evidence]
) -> float:
    """One mean slice and one click are added, so that there is a rate before any outcome."""
    mean_slice = sum(campaign.cost.price_micros for campaign in campaigns) / max(len(campaigns), 1)
    cost = sum(seen.cost_micros for seen in evidence)
    return (cost + mean_slice) / (sum(seen.clicks for seen in evidence) + 1)


def _reward_belief(campaign: CampaignSettings, seen: Evidence, pooled: float) -> tuple[float, ...]:
    reward, dispersion = campaign.reward, campaign.dispersion
    if isinstance(reward, BinomialReward):
        alpha = reward.alpha + seen.clicks / dispersion
        beta = reward.beta + max(seen.impressions - seen.clicks, 0.0) / dispersion
        return BINOMIAL, alpha, beta, reward.impressions, dispersion
    shape = (reward.shape or 1.0) + seen.clicks / dispersion
    rate = (reward.rate * MICROS if reward.rate else pooled) + seen.cost_micros / dispersion
    return POISSON, shape, rate, campaign.cost.price_micros, dispersion


def _cost_belief(campaign: CampaignSettings, seen: Evidence) -> tuple[float, ...]:
    cost, reward = campaign.cost, campaign.reward
    if isinstance(cost, TwoPointCost):
        alpha, beta = cost.alpha + seen.high_costs, cost.beta + seen.low_costs
        return TWO_POINT, cost.price_micros, cost.low_micros, 0.0, alpha, beta
    if isinstance(cost, GammaCost) and isinstance(reward, BinomialReward):
        # These make the expected cost the average of the guess and the reports, weighted by plays.
        shape = cost.cv**-2
        alpha = 1 + shape * (cost.strength + seen.priced_impressions / reward.impressions)
        beta = cost.strength * cost.mean_micros + seen.priced_micros
        return GAMMA, cost.price_micros, 0.0, shape, alpha, beta
    return FIXED, cost.price_micros, 0.0, 0.0, 0.0, 0.0
