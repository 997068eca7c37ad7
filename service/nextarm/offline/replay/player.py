"""A policy with its beliefs, built and asked exactly as the service does it."""

from dataclasses import dataclass

import numpy as np

from nextarm.bandit.arms import Arms, Floats, Integers
from nextarm.bandit.policies import Policy, find_policy, tally
from nextarm.beliefs.arms import believe, recall
from nextarm.beliefs.memory import DAY_SECONDS, Memory
from nextarm.beliefs.priors import Objective, Priors
from nextarm.errors import NextarmError
from nextarm.ledger.beliefs import priors_of
from nextarm.ledger.money import MICROS, format_micros
from nextarm.ledger.refusals import parse
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit.history import day_evidence


@dataclass(frozen=True)
class Rules:
    """The settings of the portfolio that is replayed. All its campaigns are in the short form."""

    play_micros: int
    horizon_plays: float
    half_life_days: float
    dispersion: float
    objective: Objective = "clicks"


def arms_for(policy: Policy, priors: Priors, memory: Memory, now: float) -> Arms:
    """The service's beliefs, or for a baseline the plain totals, which know of no curve."""
    if not policy.reads_tallies:
        return believe(priors, memory, now)
    seen = recall(priors, memory, now)
    outcome, cost = seen.clicks, seen.cost_micros
    if priors.objective != "clicks":
        outcome, cost = getattr(seen, priors.objective), seen.funnel_exposure
    return tally(priors.arms, cost / priors.arms["price"], outcome, cost)


class Player:
    def __init__(self, policy: str, campaigns: int, rules: Rules, rng: np.random.Generator) -> None:
        self._name, self._policy, self._rules, self._rng = policy, find_policy(policy), rules, rng
        cost = format_micros(rules.play_micros)
        campaign = {"id": "any", "cost": cost, "dispersion": rules.dispersion}
        settings = {"objective": rules.objective, "campaigns": [campaign]}
        portfolio = parse(Portfolio, {"id": "replay", "budget": 0, **settings})
        self._priors = priors_of(portfolio, portfolio.campaigns * campaigns)
        self._memory, self._now = Memory(campaigns, rules.half_life_days), 0.0

    def learn(self, clicks: Floats, cost: Floats) -> None:
        rows = np.flatnonzero(clicks + cost)
        evidence = np.column_stack([clicks, np.zeros_like(cost), cost * MICROS])
        self._memory.add_rows(rows, evidence[rows], self._now)

    def learn_funnel(self, *figures: Floats) -> None:
        """From a day's cost, clicks, conversions and value."""
        self._memory.add_rows(slice(None), day_evidence(*figures, elasticity=1.0), self._now)

    def wait(self, days: float) -> None:
        self._now += days * DAY_SECONDS

    def arms(self, offered: Integers) -> Arms:
        """The beliefs about the campaigns on offer."""
        return arms_for(self._policy, self._priors, self._memory, self._now)[offered]

    def choose(self, arms: Arms, budget: float) -> int:
        """The place in `arms` of the next play, with `budget` left in all."""
        # A remainder smaller than a play would cut the arms down, and the caller does that itself.
        micros = max(budget * MICROS, self._rules.play_micros)
        seed = self._rng.bit_generator.random_raw() >> 1
        try:
            return self._policy.choose(arms, micros, self._rules.horizon_plays, seed)
        except NextarmError as error:
            raise NextarmError(f"{self._name} cannot replay this log: {error}") from None
