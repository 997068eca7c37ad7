"""The draw that gives a share of the plays to the campaigns' fixed weights."""

from nextarm.bandit.arms import Arms
from nextarm.bandit.compiling import shared
from nextarm.bandit.draws import child_seed, draw_uniform, open_stream
from nextarm.ledger.rules.columns import Records


@shared
def draw(share: float, rows: Records, arms: Arms, seed: int) -> tuple[int, float, float]:
    """The place that the weights choose, or -1 if the policy is to choose; the chance that the play
    had of being held out; and for one that is, the chance of its campaign among the weights.

    If no campaign that competes has a weight, there is nothing to compare the policy with, and the
    play belongs to neither side.
    """
    total = 0.0
    for place in range(len(rows) if share else 0):
        total += rows[place].weight * (arms[place].cap > 0)
    if total <= 0:
        return -1, 0.0, 0.0
    # A stream of its own, so that the side says nothing of what the policy would draw.
    rng = open_stream(child_seed(seed, 1))
    if draw_uniform(rng) >= share:
        return -1, share, 0.0
    left, chosen = draw_uniform(rng) * total, -1
    for place in range(len(rows)):
        if left > 0 and arms[place].cap > 0 and rows[place].weight > 0:
            left, chosen = left - rows[place].weight, place
    return chosen, share, rows[chosen].weight / total
