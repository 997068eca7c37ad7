"""Upper limits on the clicks that any policy can expect from a budget.

Each is what a player could expect who sees some of the future, and is named for the policy that
imitates that player. The less is seen for free, the tighter the limit:

    bts ≥ irs-fh ≥ irs-v-zero ≥ optimal        bts ≥ irs-v-emax ≥ optimal

The Lagrangian ones stand beside it, and may be above `bts`. Under a curve only `bts` holds.
All are conditional on the present beliefs, and on rates that do not drift.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from nextarm.bandit.arms import FIXED, POISSON, Arms, uniform_arms
from nextarm.bandit.bounds import irs_fh, irs_v_emax, irs_v_zero, lagrangian, periods
from nextarm.bandit.bounds.sampling import Sample, TooLargeError
from nextarm.bandit.curves import is_curved
from nextarm.bandit.draws import child_seed
from nextarm.bandit.estimates import Estimate, controlled_mean, is_typical
from nextarm.bandit.hindsight import expected_hindsight, hindsight_clicks
from nextarm.bandit.policies.base import select_playable
from nextarm.bandit.policies.optimal import OPTIMAL

__all__ = ["Bound", "Bounds", "compute_bounds", "optimal_value", "warm_up"]

NAMES = ("bts", "irs-fh", "irs-v-zero", "irs-v-emax", "optimal", "lagrangian")
_STRAIGHT_ONLY = "it is limited to an elasticity of 1"

# Each sampled bound, and the looser one that it is proved not to pass.
_SAMPLED = (
    ("irs-fh", irs_fh.sample, "bts"),
    ("irs-v-zero", irs_v_zero.sample, "irs-fh"),
    ("irs-v-emax", irs_v_emax.sample, "bts"),
)


@dataclass(frozen=True, slots=True)
class Bound:
    value: float
    stderr: float
    # Whether it is proved to be a limit. With random costs only `bts` is.
    certified: bool


@dataclass(frozen=True, slots=True)
class Bounds:
    values: dict[str, Bound] = field(default_factory=dict)
    # Why each of the others was not computed.
    skipped: dict[str, str] = field(default_factory=dict)
    # `bts` and `irs-fh` again with whole plays only, where that can make a difference.
    integer_forms: dict[str, Bound] = field(default_factory=dict)


def compute_bounds(
    arms: Arms, budget: float, seed: int, work: float = 1.0, rounds: int = 1
) -> Bounds:
    """Every bound that fits in about `work` seconds, counted in steps and not by a clock.

    Under a curve the budget may be spread at will over `rounds`, of which the present is the first.
    """
    budget, given = float(budget), np.ascontiguousarray(arms)
    arms, positions = select_playable(given, budget)
    if len(arms) == 0:
        return Bounds(dict.fromkeys(NAMES, Bound(0.0, 0.0, certified=True)))
    if is_curved(arms):
        # A play that is cut down to fit is taken as straight, so the curve needs the whole ones.
        ceiling = expected_hindsight(given[positions], budget, seed, rounds)
        skipped = dict.fromkeys(NAMES[1:], _STRAIGHT_ONLY)
        return Bounds({"bts": Bound(*ceiling, certified=True)}, skipped)

    ceiling = expected_hindsight(arms, budget, seed)
    are_fixed = bool(np.all(arms["cost_model"] == FIXED))
    bounds = Bounds({"bts": Bound(*ceiling, certified=True)})

    def settle(sample: Sample, looser: Bound) -> Bound:
        controls = hindsight_clicks(arms, sample.ratios, budget)
        value, stderr = controlled_mean(sample.values, controls, ceiling)
        # The looser bound stands if noise or an approximation upward has carried this one past it,
        # or if these worlds would mislead.
        if value > looser.value or not is_typical(controls, ceiling):
            value, stderr = looser.value, looser.stderr
        return Bound(value, stderr, are_fixed)

    for number, (name, sample, looser) in enumerate(_SAMPLED):
        try:
            drawn = sample(arms, budget, child_seed(seed, number), work)
            bounds.values[name] = settle(drawn, bounds.values[looser])
        except TooLargeError as reason:
            bounds.skipped[name] = str(reason)

    if are_fixed and not np.any(arms["reward_model"] == POISSON):
        for name, drawn in irs_fh.sample_integer_forms(arms, budget, seed, work).items():
            bounds.integer_forms[name] = settle(drawn, bounds.values[name])

    if isinstance(best := optimal_value(arms, budget), str):
        bounds.skipped["optimal"] = best
    else:
        bounds.values["optimal"] = Bound(*best, certified=True)

    if are_fixed:
        least = lagrangian.bound(arms, budget, ceiling.value, work)
        bounds.values["lagrangian"] = Bound(least, 0.0, certified=True)
    else:
        bounds.skipped["lagrangian"] = "it is limited to fixed costs"
    # Few portfolios can have this one, so it is not listed among the skipped.
    if (tighter := periods.bound(arms, budget, ceiling.value, work)) is not None:
        bounds.values["lagrangian-periods"] = Bound(tighter, 0.0, certified=True)
    return bounds


def optimal_value(arms: Arms, budget: float) -> Estimate | str:
    """V*, which is exact, or why it cannot be had."""
    if refusal := OPTIMAL.limit(arms, budget, math.inf):
        return refusal
    if np.any(arms["pending"][arms["cap"] > 0] > 0):
        return "it cannot count on what pending plays will teach"
    return Estimate(float(np.nanmax(OPTIMAL.scores(arms, budget, math.inf, 0), initial=0)))


def warm_up() -> None:
    """Compile or load every kernel of the bounds."""
    arms = uniform_arms(1, 1)
    compute_bounds(arms, 2, 0, work=0.01)
    # A cap leads down the other paths.
    arms["cap"] = 1
    compute_bounds(arms, 2, 0, work=0.01)
