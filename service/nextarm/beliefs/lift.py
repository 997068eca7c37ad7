"""What a holdout shows: the policy's outcome for its money, over the fixed weights'.

A play counts 1/p times, where p was its chance of falling on its side, so both sides stand for the
same plays however the share has changed. A campaign's reported plays stand for its pending ones,
and its outcomes on each side are scaled up for those still on their way.

The interval is a normal-mixture confidence sequence on the logarithm (Waudby-Smith, Arbour, Sinha,
Kennedy and Ramdas, arXiv:2103.06476). With standard error s and r = ρ/s², its half-width is

    s·√(2(r + 1)/r · ln(√(r + 1)/α))

so it may be read as often as one likes. It is asymptotic, and is withheld until both sides have
had enough outcomes.
"""

import math
from typing import NamedTuple, get_args

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.beliefs.priors import Objective

OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
LEAST_HITS = 30

_ALPHA = 0.05
# The interval is tightest at the standard error at which a lift of 10% begins to show.
_BEST_AT = 0.03
_RHO = (-2 * math.log(_ALPHA) + math.log(1 - 2 * math.log(_ALPHA))) * _BEST_AT**2
# A side's campaigns must have reported this much of its plays, and of their outcomes.
_LEAST_REPORTED = 0.5
# Half of what allowing for missing outcomes does to the lift is added to the interval.
_DOUBT = 0.5

# One side's sums for one campaign. Its outcomes follow, as one `_Outcomes` for each objective.
_GRANTED, _REPORTED, _PLAYS, _SPENT, _COST, _COST_SQUARES = range(6)
_FIRST_OUTCOME = 6


class _Outcomes(NamedTuple):
    total: Floats
    hits: Floats
    weighted: Floats
    squares: Floats
    by_cost: Floats


SIDE_WIDTH = _FIRST_OUTCOME + len(OBJECTIVES) * len(_Outcomes._fields)
# The policy's side, and then the holdout's.
WIDTH = 2 * SIDE_WIDTH
_SIDE_SQUARES = [
    _COST_SQUARES,
    *range(_FIRST_OUTCOME + _Outcomes._fields.index("squares"), SIDE_WIDTH, len(_Outcomes._fields)),
]
# The columns in which one huge figure leaves a float no digits for the others.
SQUARES = [*_SIDE_SQUARES, *[SIDE_WIDTH + each for each in _SIDE_SQUARES]]


class Side(NamedTuple):
    """What has been reported."""

    plays: int
    spent: float
    outcome: float


class Lift(NamedTuple):
    sides: tuple[Side, Side]
    value: float | None = None
    low: float | None = None
    high: float | None = None
    reason: str | None = None
    # Only under a curve; see `_if_curve_holds`.
    if_curve_holds: float | None = None


def play_weight(share: float, is_held_out: bool) -> float:
    return 1 / (share if is_held_out else 1 - share)


def play_sums(
    share: float, is_held_out: bool, cost: float | None, outcomes: tuple[float, ...]
) -> list[float]:
    """What one play adds. `cost` is None until it is known what the play brought."""
    weight = play_weight(share, is_held_out)
    sums = [weight]
    if cost is not None:
        sums += [weight, 1.0, cost, weight * cost, (weight * cost) ** 2]
        for each in outcomes:
            weighted = weight * each
            sums += [each, float(each > 0), weighted, weighted**2, weighted * weight * cost]
    before = SIDE_WIDTH * is_held_out
    return [0.0] * before + sums + [0.0] * (WIDTH - before - len(sums))


def measure(sums: Floats, objective: Objective, arrived: Floats, elasticity: Floats) -> Lift:
    """From each campaign's sums, and for each side the share of its outcomes that has come."""
    both = np.maximum(sums, 0.0).reshape(len(sums), 2, SIDE_WIDTH).transpose(1, 2, 0)
    first = _FIRST_OUTCOME + OBJECTIVES.index(objective) * len(_Outcomes._fields)
    outcomes = [_Outcomes(*side[first : first + len(_Outcomes._fields)]) for side in both]
    policy, holdout = (
        Side(round(side[_PLAYS].sum()), float(side[_SPENT].sum()), float(seen.total.sum()))
        for side, seen in zip(both, outcomes, strict=True)
    )
    sides = list(zip(both, outcomes, arrived, strict=True))
    for name, side in zip(("policy", "holdout"), sides, strict=True):
        if reason := _why_too_early(name, objective, *side):
            return Lift((policy, holdout), reason=reason)

    (ours, our_noise, our_plain), (theirs, their_noise, their_plain) = (
        _log_rate(*side) for side in sides
    )
    centre = ours - theirs
    margin = _half_width(our_noise + their_noise) + _DOUBT * abs(centre - our_plain + their_plain)
    value, low, high = np.exp([centre, centre - margin, centre + margin]).tolist()
    modelled = _if_curve_holds(sides, elasticity) if (elasticity < 1).any() else None
    return Lift((policy, holdout), value, low, high, if_curve_holds=modelled)


def _if_curve_holds(
    sides: list[tuple[Floats, _Outcomes, Floats]], elasticity: Floats
) -> float | None:
    """What both sides brought, over what the holdout's split alone would have with all the money.

    Under a curve each side moves the other's returns, so the measured lift can be far below the
    gain, or above it. This rests on the curve instead.
    """
    spent = sum(side[_SPENT] for side, _, _ in sides)
    brought = sum(seen.total / arrived for _, seen, arrived in sides)
    alone = sides[1][0][_COST] / sides[1][0][_COST].sum() * np.sum(spent)
    growth = np.divide(alone, spent, out=np.ones_like(alone), where=np.greater(spent, 0))
    expected = float(np.sum(brought * growth**elasticity))
    return float(np.sum(brought)) / expected if expected else None


def _why_too_early(
    name: str, objective: Objective, side: Floats, seen: _Outcomes, arrived: Floats
) -> str | None:
    if (hits := round(seen.hits.sum())) < LEAST_HITS:
        wanted = "revenue" if objective == "value" else objective
        return (
            f"the {name} has had {hits} plays that brought {wanted}, "
            f"and each side needs {LEAST_HITS}"
        )
    if side[_COST].sum() <= 0:
        return f"the {name} has spent nothing"
    granted, is_heard = side[_GRANTED], side[_PLAYS] > 0.5
    # A campaign with nothing reported has nothing to stand for it.
    unheard = granted[~is_heard].sum() > granted.sum() / side[_PLAYS].sum() ** 0.5 / 2
    if unheard or side[_REPORTED] @ arrived < _LEAST_REPORTED * granted.sum():
        return f"too many of the {name}'s outcomes are still to come"
    return None


def _log_rate(side: Floats, seen: _Outcomes, arrived: Floats) -> tuple[float, float, float]:
    """ln(outcome/cost), its variance, and the same log from only what has been reported."""
    is_heard = side[_PLAYS] > 0.5
    for_cost = np.divide(side[_GRANTED], side[_REPORTED], out=0 * arrived, where=is_heard)
    for_outcome = for_cost / arrived
    outcome, cost = for_outcome @ seen.weighted, for_cost @ side[_COST]
    by_outcome, by_cost = for_outcome / outcome, for_cost / cost
    variance = by_outcome**2 @ seen.squares + by_cost**2 @ side[_COST_SQUARES]
    variance -= 2 * (by_outcome * by_cost) @ seen.by_cost
    plain = seen.weighted.sum() / side[_COST].sum()
    return math.log(outcome / cost), max(float(variance), 0.0), math.log(plain)


def _half_width(variance: float) -> float:
    if variance < 1e-24:
        return 0.0
    r = _RHO / variance
    return math.sqrt(variance * 2 * (r + 1) / r * math.log(math.sqrt(r + 1) / _ALPHA))
