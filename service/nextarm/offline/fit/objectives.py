"""Which objectives a log can bear, and what buying clicks would do to its revenue."""

from typing import get_args

import numpy as np
from scipy import special

from nextarm.beliefs.priors import Objective
from nextarm.errors import NextarmError
from nextarm.offline.fit.history import History
from nextarm.offline.fit.model import RECENT_DAYS

OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
NOUNS = {"clicks": "clicks", "conversions": "conversions", "value": "revenue"}
# With a smaller count than this, a 95% interval spans a factor of two or more.
LEAST_COUNT = 30
BUY_REVENUE = "Pass --objective value to buy revenue."


def shown(history: History) -> list[Objective]:
    """The objectives of which the log has any at all."""
    return [each for each in OBJECTIVES if each == "clicks" or history.outcome(each).any()]


def check_objective(history: History, objective: Objective) -> None:
    if objective not in (others := shown(history)):
        raise NextarmError(
            f"the log shows no {NOUNS[objective]} for its spend, so it can bear only --objective "
            f"{' or '.join(others)}; if it has such a column, name it with --{objective}"
        )


def furthest_objective(history: History) -> Objective:
    """The furthest down the funnel that the log has enough of."""
    enough = [each for each in OBJECTIVES if history.count(each).sum() >= LEAST_COUNT]
    return enough[-1] if enough else "clicks"


def revenue_warning(history: History, elasticity: float) -> str | None:
    """What the split with the most clicks would do to revenue, at the log's latest rates."""
    if not history.value.any():
        return None
    recent = history.last(RECENT_DAYS)
    figures = (recent if recent.value.any() else history).figures
    totals = np.array([each.sum(axis=0) for each in figures])
    cost, clicks, _, value = totals[:, totals[0] > 0]
    # Clicks for the last unit of money are equal where spend goes as rate^(1/(1 − e)).
    logs = np.log(cost) + np.log((clicks + 1e-9) / cost) / max(1 - elasticity, 1e-3)
    spend = cost.sum() * special.softmax(logs)
    change = value @ (spend / cost) ** elasticity / value.sum() - 1
    return (
        "The objective is clicks, though the log has revenue. At its latest rates, the split that "
        f"buys the most clicks changes revenue by {change:+z.0%}. {BUY_REVENUE}"
    )
