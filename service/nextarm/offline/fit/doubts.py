"""What a user should know before trusting a fitted portfolio with money."""

from datetime import date

import numpy as np
from scipy import special

from nextarm.beliefs.memory import fade
from nextarm.ledger.beliefs import build_arms
from nextarm.ledger.money import MICROS
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit.history import History, day_number, noon
from nextarm.offline.fit.model import Model
from nextarm.offline.fit.objectives import LEAST_COUNT
from nextarm.offline.logs.log import Log
from nextarm.offline.logs.notes import quote

# The weight below which evidence is said to have faded.
FADED = 0.1
# As a multiple of the log's own spend, beyond which it says little.
_FAR = 2.0
# Of the budget. A campaign with less cannot waste much.
_TELLING_SHARE = 0.2


def of_the_log(
    log: Log, history: History, model: Model, budget: float, days: float, today: date
) -> list[str]:
    warnings = []
    if log.has("cost") and log.currency is None:
        warnings.append("the log names no currency, so USD is assumed; --currency sets it")
    if log.has("time") and not 1 / _FAR <= budget / days / model.daily_spend <= _FAR:
        warnings.append(
            f"the budget is {budget / days:,.2f} a day for {days:g} days, and the log lately spent "
            f"{model.daily_spend:,.2f} a day, so it says little of such a pace; at its own, the "
            f"budget lasts --days {budget / model.daily_spend:.3g}"
        )
    if fade(age := day_number(today) - history.last_day, model.half_life_days) < FADED:
        warnings.append(
            f"the log ended {age:,} days ago, so its evidence has faded and little more than "
            "each campaign's long-run level is left"
        )
    if model.objective != "clicks" and history.count(model.objective).sum() < LEAST_COUNT:
        warnings.append(
            f"the log has under {LEAST_COUNT} conversions, so the portfolio will lean "
            "on clicks and their price until it has seen more"
        )
    return warnings


def of_the_split(history: History, portfolio: Portfolio, days: float, today: date) -> list[str]:
    """The campaigns that would start with far more than the log ever showed that they can take."""
    arms = build_arms(portfolio.campaigns, portfolio, noon(day_number(today)))
    rates = arms["alpha"] / arms["beta"] * arms["exposure"] / arms["price"]
    # The last play brings the same everywhere where plays go as rate^(1/(1 − e)).
    logs = np.log(arms["price"]) + np.log(rates) / max(1 - portfolio.elasticity, 1e-3)
    is_active = [campaign.status == "active" for campaign in portfolio.campaigns]
    shares, most = special.softmax(np.where(is_active, logs, -np.inf)), history.a_day.max(axis=0)
    spend = shares * portfolio.budget_micros / MICROS / days
    return [
        f"{quote(history.campaigns[place])} would start with about {spend[place]:,.2f} a day, and "
        f"never spent over {most[place]:,.2f} in the log; give it a daily_budget if it cannot take "
        "that much"
        for place in np.flatnonzero((shares > _TELLING_SHARE) & (spend > _FAR * most)).tolist()
    ]
