"""From an experiment to its results: the jobs that it takes, and how their runs add up."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from nextarm.bandit.arms import Arms
from nextarm.bandit.bounds import Bounds, compute_bounds
from nextarm.bandit.bounds.gaps import worst_case_gaps
from nextarm.bandit.policies import find_policy
from nextarm.bandit.policies.base import select_playable
from nextarm.bandit.rollout import (
    Terms,
    decision_effort,
    decisions_in_rounds,
    is_batched,
    roll_out,
    score_runs,
)
from nextarm.bandit.rounds import Rounds
from nextarm.bandit.summary import expected_cost
from nextarm.errors import NextarmError
from nextarm.ledger.money import format_micros
from nextarm.ledger.settings import Portfolio
from nextarm.offline.runs import Chunk, run_jobs, split_runs
from nextarm.offline.simulate.flights import Flight
from nextarm.offline.simulate.instances import Instance, instance_of
from nextarm.offline.simulate.results import Experiment, Point, Score, Simulation

# A run of a billion plays takes 16,000 decisions this way.
_SINGLE_DECISIONS, _GROWTH = 10_000, 0.002
# Within a day a batch is also at most this part of a campaign's even share.
_PART_OF_A_SHARE = 0.1
# A job is short, so that progress shows and Ctrl-C is heard.
_JOB_MICROSECONDS, _MOST_TOTALS_A_JOB = 250_000, 200_000
_USUAL_MICROSECONDS, _FEWEST_USUAL_RUNS, _MOST_USUAL_RUNS = 30e6, 20, 10_000


class Regrets(NamedTuple):
    """What is kept of a chunk of runs."""

    runs: int
    mean: float
    variance: float
    batched: bool


@dataclass(frozen=True, slots=True)
class Trial:
    """One policy at one budget."""

    policy: str
    arms: Arms
    terms: Terms
    rounds: Rounds
    # Where outcomes are late in time, it makes the runs.
    flight: Flight | None = None

    def run(self, chunk: Chunk) -> Regrets:
        policy, rounds = find_policy(self.policy), self.rounds
        if self.flight:
            totals = np.array([self.flight.run(policy, seed) for seed in chunk.seeds().tolist()])
        else:
            totals = roll_out(policy, self.arms, self.terms, chunk.seeds(), rounds=rounds)
        clicks, best = score_runs(self.arms, totals, self.terms.amount, rounds.begun)
        regrets = best - clicks
        return Regrets(len(regrets), regrets.mean(), regrets.var(), is_batched(totals))

    def needs_runs(self) -> bool:
        """Not if nothing can be played, nor if the Bellman equation has the exact answer."""
        is_exact = self.terms.delay == 0 and self.terms.horizon == math.inf and not self.flight
        is_exact &= not self.rounds.matter(self.arms, self.terms.amount)
        return len(self.arms) > 0 and not (self.policy == "optimal" and is_exact)

    def effort(self) -> float:
        """Roughly the microseconds of a run."""
        if not self.needs_runs():
            return 0.0
        each = decision_effort(find_policy(self.policy), self.arms, self.terms)
        if self.flight:
            return self.flight.effort() + self.flight.decisions * each
        plays = max(self.terms.amount / expected_cost(self.arms).min(), 1.0)
        decisions = min(plays, _SINGLE_DECISIONS + math.log(plays) / _GROWTH)
        if self.rounds.matter(self.arms, self.terms.amount):
            in_rounds = decisions_in_rounds(
                self.arms, self.terms.amount, self.rounds, self.terms.growth
            )
            decisions = max(decisions, in_rounds)
        return float(decisions * each)

    def split(self, runs: int, seed: int) -> list[Chunk]:
        if not self.needs_runs():
            return []
        size = min(_JOB_MICROSECONDS / self.effort(), _MOST_TOTALS_A_JOB / len(self.arms))
        return split_runs(runs, seed, math.ceil(size))


def simulate(
    portfolio: Portfolio,
    experiment: Experiment,
    workers: Executor,
    advance: Callable[[float, float], None] | None = None,
) -> Simulation:
    """Run every policy in the same worlds at each budget, and compute the bounds beside them."""
    if experiment.late and (experiment.delay or experiment.stops_at_overrun):
        raise NextarmError("--late cannot be used with --delay or --stop-rule paper")
    seed, budgets = experiment.seed, sorted(set(experiment.budgets_micros))
    instances = {budget: instance_of(portfolio, budget, experiment) for budget in budgets}
    trials = {
        budget: [_trial(name, instance, experiment) for name in experiment.policies]
        for budget, instance in instances.items()
    }
    runs = experiment.runs or _usual_runs(trials[max(trials)])

    jobs: list[Callable[[], Any]] = []
    for budget, instance in instances.items():
        work, days = experiment.bounds_work, instance.rounds.begun
        jobs.append(partial(compute_bounds, instance.arms, budget, seed, work, days))
        for trial in trials[budget]:
            jobs += [partial(trial.run, chunk) for chunk in trial.split(runs, seed)]

    results, points = run_jobs(workers, jobs, advance), []
    for budget, instance in instances.items():
        bounds, scores = next(results), {}
        for trial in trials[budget]:
            chunks = list(islice(results, len(trial.split(runs, seed))))
            scores[trial.policy] = _score(chunks, bounds)
        gaps = worst_case_gaps(instance.arms, budget)
        points.append(Point(budget, scores, bounds, gaps, instance.days))
    return Simulation(portfolio, experiment, runs, points)


def _trial(policy: str, instance: Instance, experiment: Experiment) -> Trial:
    arms, budget_micros, rounds = instance.arms, instance.budget_micros, instance.rounds
    budget, horizon = float(budget_micros), instance.portfolio.horizon
    if reason := find_policy(policy).limit(arms, budget, horizon):
        raise NextarmError(
            f"{policy} cannot run on a budget of {format_micros(budget_micros)}, because {reason}; "
            "irs-index and gittins have no limit"
        )
    terms = Terms(
        budget=budget,
        amount=budget,
        horizon=horizon,
        delay=experiment.delay,
        stops_at_overrun=experiment.stops_at_overrun,
        single_decisions=_SINGLE_DECISIONS,
        growth=min(_GROWTH, _PART_OF_A_SHARE / len(arms))
        if rounds.matter(arms, budget)
        else _GROWTH,
    )
    _, positions = select_playable(arms, budget)
    flight = instance.flight(experiment.late, positions) if experiment.late else None
    return Trial(policy, arms[positions], terms, rounds.of(positions), flight)


def _usual_runs(trials: Sequence[Trial]) -> int:
    runs = _USUAL_MICROSECONDS / (1 + sum(trial.effort() for trial in trials))
    round_number = float(f"{runs:.1g}")
    return int(min(max(round_number, _FEWEST_USUAL_RUNS), _MOST_USUAL_RUNS))


def _score(chunks: Sequence[Regrets], bounds: Bounds) -> Score:
    ceiling = bounds.values["bts"].value
    if not chunks:
        exact = bounds.values["optimal"].value
        return Score(exact, ceiling - exact, 0.0)
    runs, means, variances, batched = np.array(chunks).T
    regret = float(np.average(means, weights=runs))
    variance = np.average(variances + (means - regret) ** 2, weights=runs)
    stderr = math.sqrt(variance / (runs.sum() - 1))
    return Score(ceiling - regret, regret, stderr, bool(batched.any()))
