"""What a policy can be expected to do with a budget, found by rolling it forward."""

import math
from dataclasses import dataclass, replace

import numpy as np

from nextarm.bandit import bounds, summary
from nextarm.bandit.arms import Arms, Floats, uniform_arms
from nextarm.bandit.curves import is_curved
from nextarm.bandit.draws import child_seed
from nextarm.bandit.estimates import Estimate, control_slope, controlled_mean, is_typical
from nextarm.bandit.hindsight import draw_ratios, earn, expected_hindsight, fill_budget
from nextarm.bandit.policies import Policy, find_policy
from nextarm.bandit.policies.base import select_playable
from nextarm.bandit.ranges import draw_outcomes
from nextarm.bandit.rollout import (
    Terms,
    Totals,
    decision_effort,
    decisions_in_rounds,
    is_batched,
    roll_out,
    score_runs,
)
from nextarm.bandit.rounds import ONE_ROUND, Rounds
from nextarm.bandit.waves import run_in_waves

# Work is counted by `Policy.effort`. A forecast takes the usual time, or longer to get enough runs.
_USUAL_MICROSECONDS, _MOST_MICROSECONDS = 0.6e6, 2e6
_FEWEST_RUNS, _ENOUGH_RUNS, _MOST_RUNS = 8, 32, 20_000
_MOST_DRAWS = 400_000
_FINEST_GROWTH, _COARSEST_GROWTH = 0.01, 0.25
# A batch of more than this part of an arm's even share of a round would blur the split.
_COARSEST_PART = 0.05
# A world under a curve takes a search, which costs about this many plain draws.
_CURVED_DRAWS = 8
_FEWEST_WAVES, _MOST_WAVES = 32, 200
# Of a wave, and of each arm in it.
_WAVE_MICROSECONDS, _ARM_MICROSECONDS = 700, 1.0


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
    # Draws of the clicks that will really come, if rates stay as they are.
    outcomes: Floats


def forecast(
    policy_name: str,
    arms: Arms,
    budget: float,
    horizon: float,
    seed: int,
    rounds: Rounds = ONE_ROUND,
) -> Forecast | None:
    """The outcome of the whole budget, or None past the policy's limit or if the runs mislead."""
    result = plan(policy_name, arms, budget, budget, horizon, seed, rounds)
    is_plain = horizon == math.inf and not rounds.matter(arms, budget)
    if policy_name == "optimal" and result and result.value > 0 and is_plain:
        exact = bounds.optimal_value(arms, budget)
        if isinstance(exact, Estimate):
            clicks = _scale_to(result.clicks, exact.value)
            return replace(result, value=exact.value, stderr=0.0, clicks=clicks)
    return result


def plan(
    policy_name: str,
    arms: Arms,
    budget: float,
    amount: float,
    horizon: float,
    seed: int,
    rounds: Rounds = ONE_ROUND,
) -> Forecast | None:
    """The same for the next `amount` of the budget. Outcomes are taken to be reported at once."""
    policy, amount = find_policy(policy_name), float(min(amount, budget))
    capped = rounds.within_caps(arms) if rounds.matter(arms, amount) else arms
    _, positions = select_playable(np.ascontiguousarray(capped), amount)
    shares = np.zeros((3, len(arms)))
    if len(positions) == 0:
        return Forecast(0.0, 0.0, False, shares[0], shares[1], shares[2], np.zeros(1))
    arms, capped, rounds = arms[positions], capped[positions], rounds.of(positions)
    terms = Terms(float(budget), amount, float(horizon))
    if not rounds.matter(arms, amount):
        rounds = ONE_ROUND
    if policy.limit(arms, budget, horizon):
        return None

    totals = _roll_forward(policy, arms, terms, rounds, seed)
    is_exact = totals is not None and not is_batched(totals)
    like = find_policy(policy.stand_in or policy_name)
    if totals is None and like is not policy:
        totals = _roll_forward(like, arms, terms, rounds, seed)
    if totals is None:
        totals = _roll_in_waves(like, arms, terms, rounds, seed)
    ceiling = expected_hindsight(capped, amount, seed, rounds.begun)
    clicks, best = score_runs(capped, totals, amount, rounds.begun)
    if not is_typical(best, ceiling):
        return None
    value, stderr = controlled_mean(clicks, best, ceiling)
    value = min(value, ceiling.value)
    shares[:, positions] = _split(capped, totals, amount, value, rounds.begun, seed)
    outcomes = draw_outcomes(arms, totals, clicks, value, seed)
    return Forecast(value, stderr, not is_exact, shares[0], shares[1], shares[2], outcomes)


def _roll_forward(
    policy: Policy, arms: Arms, terms: Terms, rounds: Rounds, seed: int
) -> Totals | None:
    """Play by play if enough runs can be afforded, and otherwise in the finest batches that can."""
    effort = decision_effort(policy, arms, terms)
    if has_rounds := rounds.matter(arms, terms.amount):
        effort += 0.1 * len(arms)
    affordable = _MOST_MICROSECONDS / effort / _ENOUGH_RUNS
    costs = summary.expected_cost(arms)
    decisions = max(terms.amount / costs.min(), 1.0)
    # A run that cannot try each arm, or else make each play, is not worth starting.
    if min(len(arms), terms.amount / costs.max()) * _FEWEST_RUNS * effort > _MOST_MICROSECONDS:
        return None
    if decisions <= affordable:
        # Random costs may buy far more plays than expected.
        terms = terms._replace(single_decisions=4 * affordable, growth=_FINEST_GROWTH)
    elif has_rounds:
        growth = min(2 * rounds.begun / affordable, _COARSEST_PART / len(arms))
        terms = terms._replace(single_decisions=0, growth=growth)
        decisions = decisions_in_rounds(arms, terms.amount, rounds, growth)
        if decisions * effort * _FEWEST_RUNS > _MOST_MICROSECONDS:
            return None
    else:
        growth = max(math.log(decisions) / affordable, _FINEST_GROWTH)
        terms = terms._replace(single_decisions=0, growth=min(growth, _COARSEST_GROWTH))
        # Each arm also takes some decisions to work up to whole batches.
        decisions = min(decisions, math.log(decisions) * (1 / terms.growth + len(arms)))

    in_all = np.clip(_ENOUGH_RUNS * decisions * effort, _USUAL_MICROSECONDS, _MOST_MICROSECONDS)
    runs = min(_MOST_RUNS, _count_worlds(arms))
    seeds = np.array([child_seed(seed, run) for run in range(runs)], np.int64)
    # Where there may not be time for enough runs, one shows that sooner than all of them would.
    is_doubtful = decisions * effort * _FEWEST_RUNS > in_all
    allowed = 1.5 * in_all / effort / _FEWEST_RUNS
    if is_doubtful and len(roll_out(policy, arms, terms, seeds[:1], allowed, rounds)) == 0:
        return None
    totals = roll_out(policy, arms, terms, seeds, in_all / effort, rounds)
    return totals if len(totals) >= _FEWEST_RUNS else None


def _roll_in_waves(policy: Policy, arms: Arms, terms: Terms, rounds: Rounds, seed: int) -> Totals:
    affordable = _MOST_MICROSECONDS / (_WAVE_MICROSECONDS + _ARM_MICROSECONDS * len(arms))
    waves = int(np.clip(affordable / _ENOUGH_RUNS, _FEWEST_WAVES, _MOST_WAVES))
    seeds = [child_seed(seed, run) for run in range(max(int(affordable / waves), _FEWEST_RUNS))]
    return np.array([run_in_waves(policy, arms, terms, rounds, waves, each) for each in seeds])


def _count_worlds(arms: Arms) -> int:
    return max(_MOST_DRAWS // (_CURVED_DRAWS if is_curved(arms) else 1) // len(arms), _FEWEST_RUNS)


def _split(
    arms: Arms, totals: Totals, amount: float, value: float, rounds: int, seed: int
) -> Floats:
    """Each arm's expected spend, plays and clicks.

    In a long run the best arm takes nearly everything, so a few runs say little about the split.
    Hindsight's split is cheap to average over many worlds, and corrects for which ones were drawn.
    """
    ratios, _ = draw_ratios(arms, max(_count_worlds(arms), 4 * _FEWEST_RUNS), seed)
    usual, drawn = (fill_budget(arms, each, amount, rounds) for each in (ratios, totals["ratio"]))
    spend = _correct(totals["spend"], drawn, usual.mean(axis=0))
    spend = np.minimum(_scale_to(spend, totals["spend"].sum(axis=1).mean()), arms["cap"])
    earned = earn(arms, ratios, usual, rounds).mean(axis=0)
    clicks = _correct(totals["clicks"], earn(arms, totals["ratio"], drawn, rounds), earned)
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
    run_in_waves(find_policy("bts"), uniform_arms(1, 1), Terms(2, 2), ONE_ROUND, 1, 0)
