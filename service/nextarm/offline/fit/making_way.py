"""Taking out of a portfolio file what its history will put back, so that no click counts twice."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np

from nextarm.beliefs.memory import DAY_SECONDS, fade
from nextarm.ledger.models import PoissonReward
from nextarm.ledger.settings import CampaignSettings, Portfolio
from nextarm.offline.fit.estimates import Prior, estimate_shared_prior
from nextarm.offline.fit.model import as_reward
from nextarm.offline.fit.outcomes import NOON
from nextarm.offline.logs.log import Log

# Changes to campaigns' settings, by id.
Changes = dict[str, dict[str, Any]]


def make_way(
    portfolio: Portfolio, history: Log, taught: dict[str, CampaignSettings], now: datetime
) -> Changes:
    """A file with head starts keeps its evidence there. Any other may have it in its priors."""
    if not any(campaign.head_start for campaign in portfolio.campaigns):
        return _weaker_priors(portfolio, history, taught, now)
    first, last = _span(history, now)
    # A history that ends well before a head start holds little of it.
    slack = timedelta(portfolio.half_life_days or 0)
    return {
        campaign.id: {"head_start": None}
        for campaign in taught.values()
        if (start := campaign.head_start)
        and (not history.has("time") or first <= start.as_of <= last + slack)
    }


def changed_body(portfolio: Portfolio, changes: Changes) -> dict[str, Any]:
    """For `POST /portfolios`."""
    body = portfolio.model_dump(mode="json", exclude_none=True)
    for campaign in body["campaigns"]:
        campaign |= changes.get(campaign["id"], {})
    return body


def weight_left(history: Log, half_life_days: float | None, now: datetime) -> float:
    return fade((now - _span(history, now)[1]).total_seconds() / DAY_SECONDS, half_life_days)


def _span(history: Log, now: datetime) -> tuple[datetime, datetime]:
    if not history.has("time"):
        return now, now
    times = history.rows.select("time")
    first, last = (datetime.combine(end.item().date(), NOON) for end in (times.min(), times.max()))
    # A month may have one day more than stands for it.
    return first, last + timedelta(history.days_a_row if history.days_a_row > 1 else 0)


def _weaker_priors(
    portfolio: Portfolio, history: Log, taught: dict[str, CampaignSettings], now: datetime
) -> Changes:
    """Such a prior is the shared prior plus the log's evidence. As much of that evidence is taken
    out as the history will put back today, so the belief is the same with history or without.
    """
    daily = history.daily()
    if not len(daily.days):
        return {}
    dispersion = np.array([taught[n].dispersion if n in taught else 1.0 for n in daily.campaigns])
    shared = np.array(estimate_shared_prior(daily, portfolio.half_life_days, dispersion))
    weight = weight_left(history, portfolio.half_life_days, now)
    return {
        campaign.id: {
            "reward": as_reward(
                Prior(*(weight * shared + (1 - weight) * np.array([own.shape, own.rate])))
            )
        }
        for campaign in taught.values()
        if isinstance(own := campaign.reward, PoissonReward) and own.shape
    }
