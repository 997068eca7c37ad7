"""Whole runs of a policy in sampled worlds, through the same `decide` that serves requests.

A run's seed fixes its world and each arm's sequence of outcomes, so every policy meets the same
luck. A play is credited with the clicks that its world expects of it, not with those drawn.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.arms import FIXED, Arms, Floats, Integers
from nextarm.bandit.compiling import kernel
from nextarm.bandit.curves import fresh
from nextarm.bandit.draws import child_seed, open_stream
from nextarm.bandit.grants import (
    CURVE_STEP,
    GRANT,
    batch_in_round,
    play_grant,
    settle_grant,
    size_grant,
)
from nextarm.bandit.hindsight import hindsight_clicks
from nextarm.bandit.models import draw_spend, draw_world, learn_pending
from nextarm.bandit.policies import Policy, tally
from nextarm.bandit.policies.base import decide
from nextarm.bandit.rounds import (
    ONE_ROUND,
    Allowances,
    Rounds,
    Schedule,
    has_played,
    round_at,
    show_round,
)
from nextarm.bandit.summary import expected_cost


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
    # Where rounds matter, it is `growth` times a round's money.
    single_decisions: float = math.inf
    growth: float = 0.0


# What one arm did in one run. `overspend` is what its plays cost beyond their true mean cost.
TOTAL = np.dtype(
    [(name, np.float64) for name in ("ratio", "decisions", "plays", "spend", "clicks", "overspend")]
)
Totals: TypeAlias = NDArray[Any]


class _Setting(NamedTuple):
    """What every run of a job shares. `truths` are the priors before a round's first play."""

    address: int
    samples_costs: bool
    truths: Arms
    terms: Terms
    has_rounds: bool
    schedule: Schedule


def roll_out(
    policy: Policy,
    arms: Arms,
    terms: Terms,
    seeds: Integers,
    most_decisions: float = math.inf,
    rounds: Rounds = ONE_ROUND,
) -> Totals:
    """A row of totals for each seed, or for as many as `most_decisions` in all are enough for."""
    beliefs = truths = fresh(arms)
    if policy.reads_tallies:
        # These rules count plays and clicks, and know of no curve.
        beliefs = tally(truths, 0, 0, 0)
        beliefs["bend"] = 0.0
    # Other types than these would each compile another copy.
    kinds = Terms.__annotations__.values()
    terms = Terms(*[kind(term) for kind, term in zip(kinds, terms, strict=True)])
    totals = np.zeros((len(seeds), len(arms)), TOTAL)
    has_rounds = rounds.matter(arms, terms.amount)
    schedule = (rounds if has_rounds else ONE_ROUND).schedule(terms.amount)
    setting = _Setting(policy.address, policy.samples_costs, truths, terms, has_rounds, schedule)
    allowances = rounds.allowances(arms)
    finished = _play_runs(setting, beliefs, allowances, seeds, float(most_decisions), totals)
    totals["ratio"] *= arms["exposure"] / truths["exposure"]
    return totals[:finished]


def score_runs(arms: Arms, totals: Totals, amount: float, rounds: int = 1) -> tuple[Floats, Floats]:
    """Each run's clicks, and the most that hindsight would have got from its world.

    Luck with random costs is priced out of the clicks. It averages zero, so only noise is lost.
    """
    best = hindsight_clicks(arms, totals["ratio"], amount, rounds)
    return totals["clicks"].sum(axis=1) + totals["overspend"].sum(axis=1) * best / amount, best


def decision_effort(policy: Policy, arms: Arms, terms: Terms) -> float:
    """Roughly the microseconds of an average decision in a run."""
    budgets = [terms.budget - terms.amount * share for share in (0.1, 0.5, 0.9)]
    return 0.3 + sum(policy.effort(arms, left, terms.horizon) for left in budgets) / len(budgets)


def decisions_in_rounds(arms: Arms, amount: float, rounds: Rounds, growth: float) -> float:
    """Roughly those of a run whose batches are this share of a round's money."""
    plays = amount / rounds.begun / expected_cost(arms).min()
    # Each arm takes some to work up to whole batches.
    climb = (1 + math.log1p(plays * growth * CURVE_STEP)) / CURVE_STEP
    return float(rounds.begun * min(plays, 1 / growth + len(arms) * climb))


def is_batched(totals: Totals) -> bool:
    return bool(np.any(totals["plays"] > totals["decisions"]))


@kernel
def _play_runs(
    setting: _Setting,
    beliefs: Arms,
    allowances: Allowances,
    seeds: Integers,
    decisions_left: float,
    totals: Totals,
) -> int:
    for run, seed in enumerate(seeds):
        arms, allowed = beliefs.copy(), allowances.copy()
        decisions_left -= _play_run(setting, arms, allowed, seed, decisions_left, totals[run])
        if decisions_left < 0:
            return run
    return len(seeds)


@kernel
def _play_run(
    setting: _Setting,
    arms: Arms,
    allowances: Allowances,
    seed: int,
    most_decisions: float,
    totals: Totals,
) -> int:
    """Spend the amount, and return the number of decisions. It gives up past `most_decisions`."""
    address, samples_costs, truths, terms, has_rounds, schedule = setting
    rates, costs = draw_world(truths, open_stream(seed))
    streams = np.empty((len(arms), 1), np.uint64)
    for a, arm in enumerate(arms):
        streams[a, 0] = open_stream(child_seed(seed, -1 - a))[0]
        learn_pending(arm, rates[a], costs[a], streams[a])
        totals[a].ratio = rates[a] * arm.exposure / costs[a]

    # Grants wait in a ring until they are due. `used` is the money spent or reserved.
    waiting, no_scores = np.empty(terms.delay + 1, GRANT), np.empty(0)
    granted, settled, used, played, is_over = 0, 0, 0.0, 0.0, False
    shown, present, due = arms.copy() if has_rounds else arms, 0.0, round_at(schedule, 0.0)
    while granted <= most_decisions:
        if due > present:
            present = due
            for a in range(len(arms)):
                allowances[a].money = 0.0
        left, a = terms.amount - used, -1
        if left > 0 and not is_over:
            allowance = math.inf if terms.stops_at_overrun else left
            budget, draw = terms.budget - used, child_seed(seed, granted)
            if has_rounds:
                show_round(arms, allowances, allowance, shown)
            a = decide(
                address, samples_costs, shown, allowance, budget, terms.horizon, draw, no_scores
            )
        if a >= 0:
            arm, total, grant = arms[a], totals[a], waiting[granted % len(waiting)]
            allowed, batch = allowances[a], terms.growth * used
            if has_rounds:
                batch = batch_in_round(truths[a], allowed, schedule, present, used, terms.growth)
            batch = batch if granted >= terms.single_decisions else 0.0
            room = min(left, arm.cap, allowed.cap - allowed.money if has_rounds else math.inf)
            plays, reserved = size_grant(truths[a], costs[a], total.plays, room, batch)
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
            total.clicks += play_grant(
                truths[a], arm, grant, rates[a], costs[a], allowed.money, streams[a]
            )
            total.decisions, total.plays = total.decisions + 1, total.plays + plays
            total.spend += spend
            allowed.money += reserved if arm.cost_model == FIXED else plays * costs[a]
            due = round_at(schedule, used)
        elif present < schedule.last and has_played(allowances):
            # The limits of this round are reached.
            due = present + 1
        elif settled == granted:
            break
        else:
            # Nothing can be funded until an outcome returns some money.
            played = waiting[settled % len(waiting)].due

        while settled < granted:
            grant = waiting[settled % len(waiting)]
            if grant.due > played:
                break
            used -= settle_grant(arms[grant.arm], grant)
            settled += 1
    return granted
