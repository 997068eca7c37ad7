"""One decision of a simulated run: how many plays it makes, and what they bring and teach."""

from typing import Any

import numpy as np

from nextarm.bandit.arms import FIXED, POISSON, Arm
from nextarm.bandit.compiling import kernel
from nextarm.bandit.curves import gain
from nextarm.bandit.draws import Stream
from nextarm.bandit.models import draw_evidence, learn_cost, mean_cost, rate_weight, whole
from nextarm.bandit.rounds import Schedule, round_end

GRANT = np.dtype(
    [("arm", np.int64)]
    + [(name, np.float64) for name in ("due", "plays", "reserved", "spend", "alpha", "beta")]
)

# The policy is shown only a batch's first play, so a batch may not go far along a curve.
CURVE_STEP = 0.25


@kernel
def batch_in_round(
    truth: Arm, allowed: Any, schedule: Schedule, present: float, used: float, share: float
) -> float:
    """The most money of one batch: a share of the round's, and none of the next round's."""
    money = min(share * schedule.later, round_end(schedule, present) - used)
    if allowed.money < allowed.minimum:
        return float(min(money, allowed.minimum - allowed.money))
    return float(min(money, CURVE_STEP * allowed.money) if truth.bend > 0 else money)


@kernel
def size_grant(
    truth: Arm, cost: float, plays_made: float, room: float, batch_money: float
) -> tuple[float, float]:
    """The plays of one decision, and the money that they reserve.

    A batch adds at most half to what is known of its arm. Otherwise one look at a poor arm would
    waste a share of the whole budget, where the policy itself would waste a play.
    """
    if truth.reward_model == POISSON and room < truth.price:
        return room / truth.price, room
    # Plays of random cost leave a margin for bad luck.
    more_fit = (room - truth.price) / (cost if truth.cost_model == FIXED else 2 * cost)
    plays = min(batch_money / cost, (rate_weight(truth) + plays_made) / 2, 1 + more_fit)
    plays = max(whole(plays), 1.0)
    return plays, truth.price + (plays - 1) * cost


@kernel
def play_grant(
    truth: Arm, arm: Arm, grant: Any, rate: float, cost: float, had: float, rng: Stream
) -> float:
    """Draw what a grant will teach, and return its expected clicks. The round `had` some money."""
    plays = grant.plays
    if truth.bend > 0:
        unit = mean_cost(truth)
        bought = gain(truth.bend, had / unit, plays * cost / unit) * unit / cost
        if arm.bend == 0:
            # To a policy that knows of no curve, the plays just seem poorer.
            seen = rate * bought / plays
            seen = seen if arm.reward_model == POISSON else min(seen, 1.0)
            grant.alpha, grant.beta = draw_evidence(arm, seen, plays, rng)
            return float(bought * rate * arm.exposure)
        plays = bought
    grant.alpha, grant.beta = draw_evidence(arm, rate, plays, rng)
    return float(plays * rate * arm.exposure)


@kernel
def settle_grant(arm: Arm, grant: Any) -> float:
    """Learn a grant's outcome, and return the money that it did not need."""
    arm.alpha, arm.beta = arm.alpha + grant.alpha, arm.beta + grant.beta
    learn_cost(arm, grant.plays, grant.spend)
    arm.pending = max(arm.pending - grant.plays, 0.0)
    arm.cap += grant.reserved - grant.spend
    return float(grant.reserved - grant.spend)
