"""What a policy can be expected to do with a budget, found by rolling it forward."""

import math
from dataclasses import dataclass, replace

import numpy as np

from nextarm.bandit import bounds, summary
from nextarm.bandit.arms import Arms, Floats, uniform_arms
from nextarm.bandit.draws import child_seed
from nextarm.bandit.estimates import Estimate, control_slope, controlled_mean, is_typical
from nextarm.bandit.hindsight import draw_ratios, expected_hindsight, fill_budget
from nextarm.bandit.policies import Policy, find_policy
from nextarm.bandit.policies.base import select_playable
from nextarm.bandit.rollout import Terms, Totals, decision_effort, is_batched, roll_out, score_runs

# Work is counted by `Policy.effort`. A forecast takes the usual time, or longer to get enough runs.
_USUAL_MICROSECONDS, _MOST_MICROSECONDS = 0.6e6, 2e6
_FEWEST_RUNS, _ENOUGH_RUNS, _MOST_RUNS = 8, 32, 20_000
_MOST_DRAWS = 400_000
_FINEST_GROWTH, _COARSEST_GROWTH = 0.01, 0.25


@dataclass(frozen=True, slots=True)
class Forecast:
    """The clicks to expect, and each arm's share of the money, plays and clicks."""

    value: float
    stderr: float
    # Whether the policy was rolled forward in batches of plays, or a like policy stood in for it.
    approximate: bool
    spend: Floats
    plays: Floats
    clicks: Floats


def forecast(
    policy_name: str, arms: Arms, budget: float, horizon: float, seed: int
) -> Forecast | None:
    """The outcome of the whole budget, or None if the runs that can be afforded would mislead."""
    result = plan(policy_name, arms, budget, budget, horizon, seed)
    if policy_name == "optimal" and result and result.value > 0 and horizon == math.inf:
        exact = bounds.optimal_value(arms, budget)
        if isinstance(exact, Estimate):
            clicks = _scale_to(result.clicks, exact.value)
            return replace(result, value=exact.value, stderr=0.0, clicks=clicks)
    return result


def plan(
    policy_name: str, arms: Arms, budget: float, amount: float, horizon: float, seed: int
) -> Forecast | None:
    """The same for the next `amount` of the budget. Outcomes are taken to be reported at once."""
    policy, amount = find_policy(policy_name), float(min(amount, budget))
    _, positions = select_playable(np.ascontiguousarray(arms), amount)
    shares = np.zeros((3, len(arms)))
    if len(positions) == 0:
        return Forecast(0.0, 0.0, False, *shares)
    arms, terms = arms[positions], Terms(float(budget), amount, float(horizon))
    if policy.limit(arms, budget, horizon):
        return None

    totals = _roll_forward(policy, arms, terms, seed)
    # One decision of `optimal` can take all the time there is, and `gittins` plays much like it.
    if stands_in := (totals is None and policy_name == "optimal"):
        totals = _roll_forward(find_policy("gittins"), arms, terms, seed)
    if totals is None:
        return None
    ceiling = expected_hindsight(arms, amount, seed)
    clicks, best = score_runs(arms, totals, amount)
    if not is_typical(best, ceiling):
        return None
    value, stderr = controlled_mean(clicks, best, ceiling)
    value = min(value, ceiling.value)
    shares[:, positions] = _split(arms, totals, amount, value, seed)
    return Forecast(value, stderr, stands_in or is_batched(totals), *shares)


def _roll_forward(policy: Policy, arms: Arms, terms: Terms, seed: int) -> Totals | None:
    """Play by play if enough runs can be afforded, and otherwise in the finest batches that can."""
    effort = decision_effort(policy, arms, terms)
    affordable = _MOST_MICROSECONDS / effort / _ENOUGH_RUNS
    costs = summary.expected_cost(arms)
    decisions = max(terms.amount / costs.min(), 1.0)
    # A run that cannot try each arm, or else make each play, is not worth starting.
    if min(len(arms), terms.amount / costs.max()) * _FEWEST_RUNS * effort > _MOST_MICROSECONDS:
        return None
    if decisions <= affordable:
        # Random costs may buy far more plays than expected.
        terms = terms._replace(single_decisions=4 * affordable, growth=_FINEST_GROWTH)
    else:
        growth = max(math.log(decisions) / affordable, _FINEST_GROWTH)
        terms = terms._replace(single_decisions=0, growth=min(growth, _COARSEST_GROWTH))
        # Each arm also takes some decisions to work up to whole batches.
        decisions = min(decisions, math.log(decisions) * (1 / terms.growth + len(arms)))

    in_all = np.clip(_ENOUGH_RUNS * decisions * effort, _USUAL_MICROSECONDS, _MOST_MICROSECONDS)
    runs = min(_MOST_RUNS, _MOST_DRAWS // len(arms))
    seeds = np.array([child_seed(seed, run) for run in range(runs)], np.int64)
    totals = roll_out(policy, arms, terms, seeds, in_all / effort)
    return totals if len(totals) >= _FEWEST_RUNS else None


def _split(arms: Arms, totals: Totals, amount: float, value: float, seed: int) -> Floats:
    """Each arm's expected spend, plays and clicks.

    In a long run the best arm takes nearly everything, so a few runs say little about the split.
    Hindsight's split is cheap to average over many worlds, and corrects for which ones were drawn.
    """
    ratios, _ = draw_ratios(arms, _MOST_DRAWS // len(arms), seed)
    usual, drawn = fill_budget(arms, ratios, amount), fill_budget(arms, totals["ratio"], amount)
    spend = _correct(totals["spend"], drawn, usual.mean(axis=0))
    spend = np.minimum(_scale_to(spend, totals["spend"].sum(axis=1).mean()), arms["cap"])
    clicks = _correct(totals["clicks"], drawn * totals["ratio"], np.mean(usual * ratios, axis=0))
    # A random cost is lower than expected in the worlds where its arm is played most.
    played = totals["plays"].sum(axis=0)
    costs = np.divide(
        totals["spend"].sum(axis=0), played, out=summary.expected_cost(arms), where=played > 0
    )
    return np.array([spend, spend / costs, _scale_to(clicks, value)])


def _correct(samples: Floats, controls: Floats, control_means: Floats) -> Floats:
    luck = controls.mean(axis=0) - control_means
    corrected: Floats = samples.mean(axis=0) - control_slope(samples, controls) * luck
    return np.maximum(corrected, 0.0)


def _scale_to(shares: Floats, total: float) -> Floats:
    return shares * (total / shares.sum()) if shares.sum() > 0 else shares


def warm_up() -> None:
    """Compile or load the kernels of forecasts, bounds and `chance_best`.

    A policy's own kernels are loaded when it is first rolled forward, or by `policies.warm_up`.
    """
    bounds.warm_up()
    summary.warm_up()
    forecast("bts", uniform_arms(1, 1), 2, math.inf, 0)
