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
from nextarm.bandit.rollout import Terms, decision_effort, is_batched, roll_out, score_runs
from nextarm.bandit.summary import expected_cost
from nextarm.errors import NextarmError
from nextarm.ledger.beliefs import build_arms
from nextarm.ledger.money import format_micros
from nextarm.ledger.settings import Portfolio
from nextarm.offline.runs import Chunk, run_jobs, split_runs
from nextarm.offline.simulate.results import Experiment, Point, Score, Simulation

# A run of a billion plays takes 16,000 decisions this way.
_SINGLE_DECISIONS, _GROWTH = 10_000, 0.002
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

    def run(self, chunk: Chunk) -> Regrets:
        totals = roll_out(find_policy(self.policy), self.arms, self.terms, chunk.seeds())
        clicks, best = score_runs(self.arms, totals, self.terms.amount)
        regrets = best - clicks
        return Regrets(len(regrets), regrets.mean(), regrets.var(), is_batched(totals))

    def needs_runs(self) -> bool:
        """Not if nothing can be played, nor if the Bellman equation has the exact answer."""
        is_exact = self.terms.delay == 0 and self.terms.horizon == math.inf
        return len(self.arms) > 0 and not (self.policy == "optimal" and is_exact)

    def effort(self) -> float:
        """Roughly the microseconds of a run."""
        if not self.needs_runs():
            return 0.0
        plays = max(self.terms.amount / expected_cost(self.arms).min(), 1.0)
        decisions = min(plays, _SINGLE_DECISIONS + math.log(plays) / _GROWTH)
        return float(decisions * decision_effort(find_policy(self.policy), self.arms, self.terms))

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
    arms, seed = _prior_arms(portfolio), experiment.seed
    trials = {
        budget: [_trial(name, arms, budget, portfolio, experiment) for name in experiment.policies]
        for budget in sorted(set(experiment.budgets_micros))
    }
    runs = experiment.runs or _usual_runs(trials[max(trials)])

    jobs: list[Callable[[], Any]] = []
    for budget in trials:
        jobs.append(partial(compute_bounds, arms, budget, seed, experiment.bounds_work))
        for trial in trials[budget]:
            jobs += [partial(trial.run, chunk) for chunk in trial.split(runs, seed)]

    results, points = run_jobs(workers, jobs, advance), []
    for budget in trials:
        bounds, scores = next(results), {}
        for trial in trials[budget]:
            chunks = list(islice(results, len(trial.split(runs, seed))))
            scores[trial.policy] = _score(chunks, bounds)
        points.append(Point(budget, scores, bounds, worst_case_gaps(arms, budget)))
    return Simulation(portfolio, experiment, runs, points)


def _prior_arms(portfolio: Portfolio) -> Arms:
    arms = build_arms(portfolio.campaigns)
    arms["cap"] = [
        math.inf if each.budget_micros is None else each.budget_micros
        for each in portfolio.campaigns
    ]
    is_active = [each.status == "active" for each in portfolio.campaigns]
    if not any(is_active):
        raise NextarmError(f"portfolio {portfolio.id} has no active campaign to simulate")
    return arms.compress(is_active)


def _trial(
    policy: str, arms: Arms, budget_micros: int, portfolio: Portfolio, experiment: Experiment
) -> Trial:
    budget, horizon = float(budget_micros), portfolio.horizon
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
        growth=_GROWTH,
    )
    _, positions = select_playable(arms, budget)
    return Trial(policy, arms[positions], terms)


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
