"""Whole runs of a policy in sampled worlds, through the same `decide` that serves requests.

A run's seed fixes its world and each arm's sequence of outcomes, so every policy meets the same
luck. A play is credited with the clicks that its world expects of it, not with those drawn.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.arms import FIXED, POISSON, Arm, Arms, Floats, Integers
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import child_seed, open_stream
from nextarm.bandit.hindsight import hindsight_clicks
from nextarm.bandit.models import (
    draw_evidence,
    draw_spend,
    draw_world,
    learn_cost,
    learn_pending,
    rate_weight,
    whole,
)
from nextarm.bandit.policies import Policy, tally
from nextarm.bandit.policies.base import decide


class Terms(NamedTuple):
    """The conditions of a run."""

    budget: float
    # The part of the budget to spend. The policy plans for all of it.
    amount: float
    horizon: float = math.inf
    # An outcome is reported after this many more plays.
    delay: int = 0
    # The paper's rule: any arm may be chosen, and the run ends at the first play that overruns.
    stops_at_overrun: bool = False
    # After this many decisions, each buys a batch of up to `growth` times the money used so far.
    single_decisions: float = math.inf
    growth: float = 0.0


# What one arm did in one run. `overspend` is what its plays cost beyond their true mean cost.
TOTAL = np.dtype(
    [(name, np.float64) for name in ("ratio", "decisions", "plays", "spend", "clicks", "overspend")]
)
Totals: TypeAlias = NDArray[Any]

_GRANT = np.dtype(
    [("arm", np.int64)]
    + [(name, np.float64) for name in ("due", "plays", "reserved", "spend", "alpha", "beta")]
)


def roll_out(
    policy: Policy, arms: Arms, terms: Terms, seeds: Integers, most_decisions: float = math.inf
) -> Totals:
    """A row of totals for each seed, or for as many as `most_decisions` in all are enough for."""
    beliefs = tally(arms, 0, 0, 0) if policy.reads_tallies else arms
    # Other types than these would each compile another copy.
    kinds = Terms.__annotations__.values()
    terms = Terms(*[kind(term) for kind, term in zip(kinds, terms, strict=True)])
    totals = np.zeros((len(seeds), len(arms)), TOTAL)
    finished = _play_runs(
        policy.address,
        policy.samples_costs,
        arms,
        beliefs,
        terms,
        seeds,
        float(most_decisions),
        totals,
    )
    return totals[:finished]


def score_runs(arms: Arms, totals: Totals, amount: float) -> tuple[Floats, Floats]:
    """Each run's clicks, and the most that hindsight would have got from its world.

    Luck with random costs is priced out of the clicks. It averages zero, so only noise is lost.
    """
    best = hindsight_clicks(arms, totals["ratio"], amount)
    return totals["clicks"].sum(axis=1) + totals["overspend"].sum(axis=1) * best / amount, best


def decision_effort(policy: Policy, arms: Arms, terms: Terms) -> float:
    """Roughly the microseconds of an average decision in a run."""
    budgets = [terms.budget - terms.amount * share for share in (0.1, 0.5, 0.9)]
    return 0.3 + sum(policy.effort(arms, left, terms.horizon) for left in budgets) / len(budgets)


def is_batched(totals: Totals) -> bool:
    return bool(np.any(totals["plays"] > totals["decisions"]))


@kernel
def _play_runs(
    address: int,
    samples_costs: bool,
    priors: Arms,
    beliefs: Arms,
    terms: Terms,
    seeds: Integers,
    decisions_left: float,
    totals: Totals,
) -> int:
    for run, seed in enumerate(seeds):
        arms = beliefs.copy()
        decisions_left -= _play_run(
            address, samples_costs, priors, arms, terms, seed, decisions_left, totals[run]
        )
        if decisions_left < 0:
            return run
    return len(seeds)


@kernel
def _play_run(
    address: int,
    samples_costs: bool,
    priors: Arms,
    arms: Arms,
    terms: Terms,
    seed: int,
    most_decisions: float,
    totals: Totals,
) -> int:
    """Spend the amount, and return the number of decisions. It gives up past `most_decisions`."""
    rates, costs = draw_world(priors, open_stream(seed))
    streams = np.empty((len(arms), 1), np.uint64)
    for a, arm in enumerate(arms):
        streams[a, 0] = open_stream(child_seed(seed, -1 - a))[0]
        learn_pending(arm, rates[a], costs[a], streams[a])
        totals[a].ratio = rates[a] * arm.exposure / costs[a]

    # Grants wait in a ring until they are due. `used` is the money spent or reserved.
    waiting, no_scores = np.empty(terms.delay + 1, _GRANT), np.empty(0)
    granted, settled, used, played, is_over = 0, 0, 0.0, 0.0, False
    while granted <= most_decisions:
        left, a = terms.amount - used, -1
        if left > 0 and not is_over:
            allowance = math.inf if terms.stops_at_overrun else left
            budget, draw = terms.budget - used, child_seed(seed, granted)
            a = decide(
                address, samples_costs, arms, allowance, budget, terms.horizon, draw, no_scores
            )
        if a >= 0:
            arm, total, grant = arms[a], totals[a], waiting[granted % len(waiting)]
            batch = terms.growth * used if granted >= terms.single_decisions else 0.0
            plays, reserved = _size_grant(
                priors[a], costs[a], total.plays, min(left, arm.cap), batch
            )
            spend = reserved
            if arm.cost_model != FIXED:
                spend = draw_spend(arm, costs[a], plays, streams[a])
                total.overspend += spend - plays * costs[a]
            if terms.stops_at_overrun:
                reserved, is_over = spend, spend > left
                if is_over:
                    continue
            granted, used, played = granted + 1, used + reserved, played + np.ceil(plays)
            arm.cap, arm.pending = arm.cap - reserved, arm.pending + plays
            grant.arm, grant.due = a, played + terms.delay
            grant.plays, grant.reserved, grant.spend = plays, reserved, spend
            grant.alpha, grant.beta = draw_evidence(arm, rates[a], plays, streams[a])
            total.decisions, total.plays = total.decisions + 1, total.plays + plays
            total.spend += spend
            total.clicks += plays * rates[a] * arm.exposure
        elif settled == granted:
            break
        else:
            # Nothing can be funded until an outcome returns some money.
            played = waiting[settled % len(waiting)].due

        while settled < granted:
            grant = waiting[settled % len(waiting)]
            if grant.due > played:
                break
            used -= _settle(arms[grant.arm], grant)
            settled += 1
    return granted


@kernel
def _size_grant(
    prior: Arm, cost: float, plays_made: float, room: float, batch_money: float
) -> tuple[float, float]:
    """The plays of one decision, and the money that they reserve.

    A batch adds at most half to what is known of its arm. Otherwise one look at a poor arm would
    waste a share of the whole budget, where the policy itself would waste a play.
    """
    if prior.reward_model == POISSON and room < prior.price:
        return room / prior.price, room
    # Plays of random cost leave a margin for bad luck.
    more_fit = (room - prior.price) / (cost if prior.cost_model == FIXED else 2 * cost)
    plays = min(batch_money / cost, (rate_weight(prior) + plays_made) / 2, 1 + more_fit)
    plays = max(whole(plays), 1.0)
    return plays, prior.price + (plays - 1) * cost


@kernel
def _settle(arm: Arm, grant: Any) -> float:
    """Learn a grant's outcome, and return the money that it did not need."""
    arm.alpha, arm.beta = arm.alpha + grant.alpha, arm.beta + grant.beta
    learn_cost(arm, grant.plays, grant.spend)
    arm.pending = max(arm.pending - grant.plays, 0.0)
    arm.cap += grant.reserved - grant.spend
    return float(grant.reserved - grant.spend)
