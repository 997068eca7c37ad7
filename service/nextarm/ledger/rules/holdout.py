"""The draw that gives a share of the plays to the campaigns' fixed weights."""

from nextarm.bandit.arms import Arm, Arms
from nextarm.bandit.compiling import shared
from nextarm.bandit.draws import child_seed, draw_uniform, open_stream
from nextarm.bandit.models import mean_cost
from nextarm.ledger.rules.columns import Records, Row


@shared
def draw(share: float, rows: Records, arms: Arms, seed: int) -> tuple[int, float, float]:
    """The place that the weights choose, or -1 if the policy is to choose; the chance that the play
    had of being held out; and for one that is, the chance of its campaign among the weights.

    If no campaign that competes has a weight, there is nothing to compare the policy with, and the
    play belongs to neither side.
    """
    total = 0.0
    for place in range(len(rows) if share else 0):
        total += _plays(rows[place], arms[place])
    if total <= 0:
        return -1, 0.0, 0.0
    # A stream of its own, so that the side says nothing of what the policy would draw.
    rng = open_stream(child_seed(seed, 1))
    if draw_uniform(rng) >= share:
        return -1, share, 0.0
    left, chosen = draw_uniform(rng) * total, -1
    for place in range(len(rows)):
        plays = _plays(rows[place], arms[place])
        if left > 0 and plays > 0:
            left, chosen = left - plays, place
    return chosen, share, _plays(rows[chosen], arms[chosen]) / total


@shared
def _plays(row: Row, arm: Arm) -> float:
    """Weights are shares of money, so dearer plays need fewer."""
    return row.weight / mean_cost(arm) if arm.cap > 0 else 0.0
