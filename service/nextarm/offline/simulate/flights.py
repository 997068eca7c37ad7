"""Runs on a clock, whose outcomes come late and are learned by the service's own beliefs.

The money goes evenly over the days. These runs are plain Python, and far slower than `rollout`'s.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nextarm.bandit.arms import Arms, Floats, Integers
from nextarm.bandit.draws import child_seed, open_stream
from nextarm.bandit.grants import GRANT, play_grant, size_grant
from nextarm.bandit.models import ROUNDING, draw_spend, draw_world
from nextarm.bandit.policies import Policy, tally
from nextarm.bandit.rollout import TOTAL, Totals
from nextarm.bandit.rounds import Rounds, show_round
from nextarm.bandit.summary import expected_cost, expected_rate
from nextarm.beliefs.memory import DAY_SECONDS
from nextarm.beliefs.priors import Priors
from nextarm.offline.simulate.lateness import Lateness
from nextarm.offline.simulate.reporting import Reporter

# A longer run is made in batches. Between two looks at the beliefs, plays count as pending.
_MOST_DECISIONS, _MOST_LOOKS = 6_000, 1_500
_DECISION_MICROSECONDS, _LOOK_MICROSECONDS = 80, 300


@dataclass(frozen=True, slots=True)
class Flight:
    priors: Priors
    lateness: Sequence[Lateness]
    half_life_days: float | None
    start: float
    # The arms that are played, and their rows in the above.
    arms: Arms
    rows: Integers
    rounds: Rounds
    budget: float
    horizon: float

    @property
    def decisions(self) -> float:
        return float(min(self.budget / expected_cost(self.arms).min() + 1, _MOST_DECISIONS))

    def effort(self) -> float:
        """Roughly the microseconds of a run, apart from the policy's own."""
        looks = min(self.decisions, _MOST_LOOKS)
        return self.decisions * _DECISION_MICROSECONDS + looks * _LOOK_MICROSECONDS

    def run(
        self, policy: Policy, seed: int, rates: Floats | None = None, tells_delays: bool = True
    ) -> Totals:
        """In the world that `rollout` draws from this seed, or in one with the given `rates`."""
        drawn, costs = draw_world(self.arms, open_stream(seed))
        reporter = Reporter(
            self.priors, self.half_life_days, self.lateness, self.start, seed, tells_delays
        )
        return _Run(self, policy, reporter, drawn if rates is None else rates, costs, seed).play()


class _Run:
    def __init__(
        self,
        flight: Flight,
        policy: Policy,
        reporter: Reporter,
        rates: Floats,
        costs: Floats,
        seed: int,
    ) -> None:
        self._flight, self._policy, self._reporter = flight, policy, reporter
        self._rates, self._costs, self._seed, arms = rates, costs, seed, flight.arms
        self._streams = [open_stream(child_seed(seed, -1 - a)) for a in range(len(arms))]
        self._allowances, self._means = flight.rounds.allowances(arms), expected_rate(arms)
        self._grant, self._totals = np.zeros(1, GRANT)[0], np.zeros(len(arms), TOTAL)
        self._totals["ratio"] = rates * arms["exposure"] / costs

    def play(self) -> Totals:
        flight, used, day, made = self._flight, 0.0, 0, 0
        stride, shown = math.ceil(flight.decisions / _MOST_LOOKS), flight.arms.copy()
        while (left := flight.budget - used) > 0:
            days = max(flight.rounds.number * used / flight.budget, day)
            if (today := min(int(days + ROUNDING), flight.rounds.begun - 1)) > day:
                day = self._begin_day(today)
            now = flight.start + days * DAY_SECONDS
            self._reporter.deliver(now)
            if made % stride == 0:
                arms = self._look(now)
            arms["cap"] = flight.arms["cap"] - self._totals["spend"]
            show_round(arms, self._allowances, left, shown)
            a = self._policy.choose(shown, left, flight.horizon, child_seed(self._seed, made))
            if a >= 0:
                plays, spend = self._fund(a, min(left, arms["cap"][a]), now)
                arms["pending"][a] += plays
                used, made = used + spend, made + 1
            elif day + 1 < flight.rounds.begun and self._allowances["money"].any():
                day = self._begin_day(day + 1)
            else:
                break
        return self._totals

    def _begin_day(self, day: int) -> int:
        self._allowances["money"] = 0.0
        self._reporter.begin_day(self._flight.start + day * DAY_SECONDS)
        return day

    def _look(self, now: float) -> Arms:
        flight, totals = self._flight, self._totals
        if not self._policy.reads_tallies:
            return self._reporter.arms(now)[flight.rows]
        reported = self._reporter.reported[flight.rows]
        tallies = tally(flight.arms, totals["plays"], reported, totals["spend"])
        tallies["bend"] = 0.0
        return tallies

    def _fund(self, a: int, room: float, now: float) -> tuple[float, float]:
        """Make one decision's plays, and return how many they are and what they cost."""
        flight, grant, rng = self._flight, self._grant, self._streams[a]
        truth, total, allowed = flight.arms[a], self._totals[a], self._allowances[a]
        rate, cost, row = self._rates[a], self._costs[a], flight.rows[a]
        room, batch = min(room, allowed["cap"] - allowed["money"]), flight.budget / _MOST_DECISIONS
        plays, spend = size_grant(truth, cost, total["plays"], room, batch)
        if truth["cost_model"]:
            spend = draw_spend(truth, cost, plays, rng)
            total["overspend"] += spend - plays * cost
        grant["plays"] = plays
        clicks = play_grant(truth, truth, grant, rate, cost, allowed["money"], rng)
        self._reporter.settle(row, plays, spend, clicks * self._means[a] / max(rate, 1e-300), now)
        self._reporter.send(row, grant["alpha"], truth["dispersion"], now)
        allowed["money"] += spend
        for name, more in {
            "decisions": 1,
            "plays": plays,
            "spend": spend,
            "clicks": clicks,
        }.items():
            total[name] += more
        return plays, spend
