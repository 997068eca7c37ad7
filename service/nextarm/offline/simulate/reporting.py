"""An ad server that settles each play's cost at once, and sends its outcomes as they come.

They go into the service's own `Memory`, as the ledger would put them there. Under an objective
other than clicks, that is what comes late, and clicks come at once at their prior mean.
"""

import heapq
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nextarm.bandit.arms import POISSON, TWO_POINT, Arms
from nextarm.beliefs import curve
from nextarm.beliefs.arms import believe, clicks_per_outcome
from nextarm.beliefs.evidence import Evidence, reported_evidence
from nextarm.beliefs.memory import CURVE, EVIDENCE, Memory
from nextarm.beliefs.priors import Priors
from nextarm.offline.simulate.lateness import Lateness

# A play's outcomes arrive in at most this many parts, each with a delay of its own.
_MOST_PARTS = 4


class Reporter:
    def __init__(
        self,
        priors: Priors,
        half_life_days: float | None,
        lateness: Sequence[Lateness],
        start: float,
        seed: int,
        tells_delays: bool = True,
    ) -> None:
        """Without `tells_delays` the beliefs do not learn when outcomes came, for comparison."""
        self._priors, self._lateness, self._tells_delays = priors, lateness, tells_delays
        self._memory, self._rng = Memory(len(lateness), half_life_days), np.random.default_rng(seed)
        self._clicks_each = clicks_per_outcome(priors, self._memory, start)
        converting = replace(priors, objective="conversions")
        self._conversions_each = self._clicks_each / clicks_per_outcome(
            converting, self._memory, start
        )
        # When each part is due, its campaign, its size and the time of its play.
        self._waiting: list[tuple[float, int, float, float]] = []
        # Each campaign's exposure and cost today, and all of the objective that it has reported.
        self._today, self._day_start = np.zeros((len(lateness), 2)), start
        self.reported = np.zeros(len(lateness))

    def arms(self, now: float) -> Arms:
        return believe(self._priors, self._memory, now)

    def begin_day(self, start: float) -> None:
        self._today[:], self._day_start = 0.0, start

    def settle(self, row: int, plays: float, cost: float, usual: float, now: float) -> None:
        """`usual` is what these plays would bring of the objective at the prior's mean."""
        arm = self._priors.arms[row]
        is_binomial = bool(arm["reward_model"] != POISSON)
        is_two_point = arm["cost_model"] == TWO_POINT
        evidence = reported_evidence(
            plays * arm["exposure"] * is_binomial,
            usual * self._clicks_each[row] * (self._priors.objective != "clicks"),
            cost,
            binomial=is_binomial,
            two_point=(arm["cost_low"], arm["price"], plays) if is_two_point else None,
        )
        self._learn(row, evidence, now, now)
        if (elasticity := self._priors.elasticity[row]) < 1:
            before = curve.day_sums(self._today[row, 0], self._today[row, 1], elasticity)
            self._today[row] += evidence.funnel_exposure, cost
            after = curve.day_sums(self._today[row, 0], self._today[row, 1], elasticity)
            self._memory.add(row, CURVE, after - before, self._day_start, now)

    def send(self, row: int, count: float, worth: float, now: float) -> None:
        """Queue the `count` outcomes of a play, each worth so much of the objective."""
        if parts := int(min(count, _MOST_PARTS)):
            for delay in self._lateness[row].draw(parts, self._rng).tolist():
                heapq.heappush(self._waiting, (now + delay, row, count * worth / parts, now))

    def deliver(self, now: float) -> None:
        while self._waiting and self._waiting[0][0] <= now:
            due, row, outcome, played_at = heapq.heappop(self._waiting)
            self.reported[row] += outcome
            if self._priors.objective == "clicks":
                evidence = reported_evidence(0, outcome, 0)
            else:
                value = outcome if self._priors.objective == "value" else 0.0
                evidence = reported_evidence(0, 0, 0, outcome * self._conversions_each[row], value)
            self._learn(row, evidence, played_at, due)

    def _learn(self, row: int, evidence: Evidence, played_at: float, now: float) -> None:
        self._memory.add(row, EVIDENCE, evidence, played_at, now)
        if self._tells_delays:
            exposure = evidence.funnel_exposure
            self._memory.add_arrival(row, exposure, evidence, now - played_at, played_at, now)
