"""W^V-EMax: as W^V-Zero, but the player is also charged for foreseeing how beliefs will move.

Blocks of plays would not leave it a bound, so it is skipped when the lattice is too large.

With random costs the player is told each true mean cost. The policy's Γ uses the expected costs
instead, and so rises on average as they are learned. Charging for that rise would put the result
below what real policies get.
"""

import math

import numpy as np

from nextarm.bandit.arms import FIXED, Arms, Floats
from nextarm.bandit.bounds.sampling import Sample, TooLargeError, sample_worlds
from nextarm.bandit.draws import Stream
from nextarm.bandit.hindsight import expected_best_ratio
from nextarm.bandit.lattice import build_lattice, check_size
from nextarm.bandit.policies.irs_v_emax import IRS_V_EMAX, sample_futures, solve_inner

_SECONDS = 0.7
_QUADRATURE_MICROSECONDS = 2_000


def sample(arms: Arms, budget: float, seed: int, work: float) -> Sample:
    if reason := check_size(arms, budget):
        raise TooLargeError(reason)
    counts, steps = build_lattice(arms, budget)
    first_plays, are_random = np.empty(len(arms)), bool(np.any(arms["cost_model"] != FIXED))

    def solve(arms: Arms, rates: Floats, costs: Floats, rng: Stream) -> float:
        futures, starts = sample_futures(arms, rates, costs, counts, rng)
        futures["cost"] = np.repeat(costs, np.diff(starts))
        value = solve_inner(arms, futures, starts, counts, steps, budget, first_plays)
        return value + (budget * _luck_with_rates(arms, rates, costs) if are_random else 0.0)

    effort = IRS_V_EMAX.effort(arms, budget, math.inf) + are_random * _QUADRATURE_MICROSECONDS
    return sample_worlds(solve, arms, seed, effort, work * _SECONDS)


def _luck_with_rates(arms: Arms, rates: Floats, costs: Floats) -> float:
    """The best ratio less its mean at these costs, which averages zero.

    The penalty takes this luck out of a value and leaves the luck with costs. Hindsight holds both,
    so it cancels the noise only once this is put back.
    """
    priced = arms.copy()
    priced["cost_model"], priced["price"] = FIXED, costs
    return float(np.max(rates * arms["exposure"] / costs)) - expected_best_ratio(priced)
