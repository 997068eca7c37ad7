"""Budgeted Thompson Sampling (Algorithm 1): play the best ratio under one draw of each belief."""

from nextarm.bandit.arms import Arms, Floats
from nextarm.bandit.draws import Stream
from nextarm.bandit.models import draw_rate
from nextarm.bandit.policies.base import Policy


def _rule(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    for a, arm in enumerate(arms):
        scores[a] = draw_rate(arm, rng) * arm.exposure / arm.price


BTS = Policy(_rule, samples_costs=True, draws_scores=True)
