"""A policy with its beliefs, built and asked exactly as the service does it."""

from dataclasses import dataclass

import numpy as np

from nextarm.bandit.arms import Arms, Floats, Integers
from nextarm.bandit.policies import find_policy, tally
from nextarm.errors import NextarmError
from nextarm.ledger.evidence import Evidence, build_arms, fade
from nextarm.ledger.money import MICROS, format_micros
from nextarm.ledger.refusals import parse
from nextarm.ledger.settings import CampaignSettings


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
        self._campaign = parse(
            CampaignSettings, {"id": "any", "cost": cost, "dispersion": rules.dispersion}
        )
        # Each campaign's clicks and cost in micros.
        self._seen = np.zeros((2, campaigns))

    def learn(self, clicks: Floats, cost: Floats) -> None:
        self._seen += (clicks, cost * MICROS)

    def wait(self, days: float) -> None:
        self._seen *= fade(days, self._rules.half_life_days)

    def arms(self, offered: Integers) -> Arms:
        """The beliefs about the campaigns on offer."""
        seen = self._seen[:, offered]
        # The others matter only to the pooled prior, so one arm stands for them all.
        others = self._seen.sum(axis=1) - seen.sum(axis=1)
        evidence = [Evidence(clicks, 0.0, cost) for clicks, cost in (*seen.T.tolist(), others)]
        arms = build_arms([self._campaign] * len(evidence), evidence)[:-1]
        if self._policy.reads_tallies:
            return tally(arms, seen[1] / self._rules.play_micros, *seen)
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
