"""A policy with its beliefs, built and asked exactly as the service does it."""

from dataclasses import dataclass

import numpy as np

from nextarm.bandit.arms import Arms, Floats, Integers
from nextarm.bandit.policies import find_policy, tally
from nextarm.beliefs.arms import believe, recall
from nextarm.beliefs.memory import DAY_SECONDS, Memory
from nextarm.errors import NextarmError
from nextarm.ledger.beliefs import priors_of
from nextarm.ledger.money import MICROS, format_micros
from nextarm.ledger.refusals import parse
from nextarm.ledger.settings import Portfolio


@dataclass(frozen=True)
class Rules:
    """The settings of the portfolio that is replayed. All its campaigns are in the short form."""

    play_micros: int
    horizon_plays: float
    half_life_days: float
    dispersion: float


class Player:
    def __init__(self, policy: str, campaigns: int, rules: Rules, rng: np.random.Generator) -> None:
        self._name, self._policy, self._rules, self._rng = policy, find_policy(policy), rules, rng
        cost = format_micros(rules.play_micros)
        campaign = {"id": "any", "cost": cost, "dispersion": rules.dispersion}
        portfolio = parse(Portfolio, {"id": "replay", "budget": 0, "campaigns": [campaign]})
        self._priors = priors_of(portfolio, portfolio.campaigns * campaigns)
        self._memory, self._now = Memory(campaigns, rules.half_life_days), 0.0

    def learn(self, clicks: Floats, cost: Floats) -> None:
        rows = np.flatnonzero(clicks + cost)
        evidence = np.column_stack([clicks, np.zeros_like(cost), cost * MICROS])
        self._memory.add_rows(rows, evidence[rows], self._now)

    def wait(self, days: float) -> None:
        self._now += days * DAY_SECONDS

    def arms(self, offered: Integers) -> Arms:
        """The beliefs about the campaigns on offer."""
        arms = believe(self._priors, self._memory, self._now)[offered]
        if self._policy.reads_tallies:
            seen = recall(self._priors, self._memory, self._now)
            clicks, cost = seen.clicks[offered], seen.cost_micros[offered]
            return tally(arms, cost / self._rules.play_micros, clicks, cost)
        return arms

    def choose(self, arms: Arms, budget: float) -> int:
        """The place in `arms` of the next play, with `budget` left in all."""
        # A remainder smaller than a play would cut the arms down, and the caller does that itself.
        micros = max(budget * MICROS, self._rules.play_micros)
        seed = self._rng.bit_generator.random_raw() >> 1
        try:
            return self._policy.choose(arms, micros, self._rules.horizon_plays, seed)
        except NextarmError as error:
            raise NextarmError(f"{self._name} cannot replay this log: {error}") from None
