"""One run over a log of single plays.

The log is cut into stretches, in order of time. Before each, the policy is asked for a batch of
decisions, which gives its chance of playing each campaign there. It then learns from the stretch.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats, Integers
from nextarm.ledger.money import MICROS
from nextarm.offline.replay.player import Player, Rules

DRAWS = 32


@dataclass(frozen=True)
class Plays:
    """The rows of a log in order of time, and where and when each stretch starts."""

    campaigns: int
    arm: Integers
    clicks: Floats
    cost: Floats
    propensity: Floats | None
    # The last edge is the end of the log.
    edges: Integers
    days: Floats

    @property
    def stretches(self) -> list[slice]:
        return [slice(*pair) for pair in pairwise(self.edges.tolist())]

    @property
    def stretch(self) -> Integers:
        """Each row's stretch."""
        return np.repeat(np.arange(len(self.days)), np.diff(self.edges))

    def inverse_propensity(self, rows: slice) -> Floats:
        return (
            np.ones(len(self.arm[rows])) if self.propensity is None else 1 / self.propensity[rows]
        )

    def by_arm(self, rows: slice, values: Floats) -> Floats:
        return np.bincount(self.arm[rows], values, self.campaigns).astype(float, copy=False)

    def by_stretch_and_arm(self, values: Floats) -> Floats:
        return np.array([self.by_arm(rows, values[rows]) for rows in self.stretches])


class Walk(NamedTuple):
    """A policy's chances by stretch and campaign."""

    # Having learned only from the plays that rejection let it keep, and how many those were.
    unaided: Floats
    kept: int
    # Having learned from every earlier row. Only a log with propensities can judge these.
    informed: Floats | None


def run_walk(plays: Plays, rules: Rules, policy: str, seed: int) -> Walk:
    rng = np.random.default_rng(seed)
    unaided, kept = _reject(plays, _Chooser(policy, plays, rules, rng), rng)
    if plays.propensity is None:
        return Walk(unaided, kept, None)
    return Walk(unaided, kept, _follow(plays, _Chooser(policy, plays, rules, rng)))


class _Chooser(Player):
    """A player that gives its chances for a whole stretch."""

    def __init__(self, policy: str, plays: Plays, rules: Rules, rng: np.random.Generator) -> None:
        super().__init__(policy, plays.campaigns, rules, rng)
        self._is_even, self._plays, self._play = policy == "even", plays, rules.play_micros / MICROS

    def chances(self, stretch: int, offered: Integers, size: float) -> Floats:
        """Each campaign's part of the next `size` plays, which are pending together."""
        days = self._plays.days
        self.wait(days[stretch] - days[max(stretch - 1, 0)])
        chances = np.zeros(self._plays.campaigns)
        if self._is_even:
            chances[offered] = 1 / len(offered)
            return chances
        arms, budget = self.arms(offered), size * (len(days) - stretch) * self._play
        pending = arms["pending"]
        for _ in range(DRAWS):
            arm = self.choose(arms, budget)
            pending[arm] += size / DRAWS
            chances[offered[arm]] += 1 / DRAWS
        return chances


def _reject(plays: Plays, chooser: _Chooser, rng: np.random.Generator) -> tuple[Floats, int]:
    """Rejection replay (Li et al. 2011), thinned so that any mix of logged campaigns will do.

    Rows are kept at random, so that they fall on the campaigns as the policy's own plays would.
    Of a uniform log's rows over K campaigns it keeps one in K, and of others at most that.
    """
    table, kept = [], 0
    for stretch, rows in enumerate(plays.stretches):
        arm, inverse = plays.arm[rows], plays.inverse_propensity(rows)
        totals = plays.by_arm(rows, inverse)
        offered = np.flatnonzero(totals)
        size = len(arm) / len(offered)
        table.append(chooser.chances(stretch, offered, size))
        parts = table[-1][arm] * inverse / totals[arm]
        keep = rng.random(len(arm)) < parts * min(size, 1 / parts.max())
        chooser.learn(
            *(plays.by_arm(rows, each[rows] * keep) for each in (plays.clicks, plays.cost))
        )
        kept += int(keep.sum())
    return np.array(table), kept


def _follow(plays: Plays, chooser: _Chooser) -> Floats:
    table = []
    for stretch, rows in enumerate(plays.stretches):
        table.append(chooser.chances(stretch, np.arange(plays.campaigns), len(plays.arm[rows])))
        chooser.learn(*(plays.by_arm(rows, each[rows]) for each in (plays.clicks, plays.cost)))
    return np.array(table)
