"""IRS.FH (Algorithm 2): play the best ratio under the belief that the budget could still buy.

Each arm is judged by its mean after T − 1 sampled plays, the last belief that a decision could
use. With much budget left this is BTS, and with little it is greedy.
"""

from nextarm.bandit.arms import Arm, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.draws import Stream
from nextarm.bandit.models import draw_evidence, draw_rate, mean_rate, plays_ahead
from nextarm.bandit.policies.base import Policy


@kernel
def final_ratio(arm: Arm, rate: float, plays: float, rng: Stream) -> float:
    """The ratio expected of the last of `plays` plays, when the true rate is `rate`."""
    more_alpha, more_beta = draw_evidence(arm, rate, plays - 1, rng)
    return mean_rate(arm, arm.alpha + more_alpha, arm.beta + more_beta) * arm.exposure / arm.price


def _rule(
    arms: Arms, budget: float, horizon: float, rng: Stream, explain: bool, scores: Floats
) -> None:
    for a, arm in enumerate(arms):
        scores[a] = final_ratio(arm, draw_rate(arm, rng), plays_ahead(arm, budget, horizon), rng)


IRS_FH = Policy(_rule, samples_costs=True, draws_scores=True)
