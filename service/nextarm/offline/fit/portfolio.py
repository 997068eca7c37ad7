"""A portfolio fitted to a log."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nextarm.errors import NextarmError
from nextarm.ledger.fields import MAX_CAMPAIGNS
from nextarm.ledger.money import format_micros
from nextarm.ledger.refusals import parse
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit import estimates
from nextarm.offline.fit.estimates import Prior
from nextarm.offline.fit.ids import campaign_id, slug
from nextarm.offline.fit.pace import UNDATED_DAYS, choose_pace
from nextarm.offline.logs.log import Log

# ISO 4217's code for no currency, in which an impression costs 1.
NO_CURRENCY = "XXX"
# A campaign that spent nothing in a log's last days has most likely ended.
IDLE_DAYS = 14
_LONGEST_NAME = 1000


@dataclass(frozen=True)
class Fit:
    log: Log
    # The body of `POST /portfolios`, with a campaign for each of the log's, in their order.
    portfolio: dict[str, Any]
    shared_prior: Prior
    days: float


def fit_portfolio(
    log: Log,
    budget: str,
    *,
    portfolio_id: str | None = None,
    days: float | None = None,
    half_life_days: float | None = None,
) -> Fit:
    """Fit a portfolio that spends `budget` over `days`, by default as many as the log took."""
    settings = {
        "id": portfolio_id or slug(log.path.name.split(".")[0]) or "fitted",
        "budget": budget,
    }
    budget_micros = parse(Portfolio, settings).budget_micros
    if budget_micros == 0:
        raise NextarmError("--budget must be above zero")
    if (count := len(log.campaigns)) > MAX_CAMPAIGNS:
        raise NextarmError(
            f"the log has {count:,} campaigns and a portfolio holds {MAX_CAMPAIGNS:,}; "
            "choose a coarser column with --campaign"
        )
    daily = log.daily()
    if not len(daily.days):
        raise NextarmError("nothing was spent in the log, so there is nothing to fit")

    dispersion = estimates.estimate_dispersion(daily)
    half_life_days = half_life_days or estimates.estimate_half_life(daily, dispersion)
    clicks, cost = estimates.weigh_evidence(daily, half_life_days, dispersion)
    shared = estimates.estimate_shared_prior(daily, half_life_days, dispersion)
    days = days or (daily.days_spent if len(daily.days) > 1 else UNDATED_DAYS)
    pace = choose_pace(float(budget), days, half_life_days)
    running = np.any(daily.cost[daily.days > daily.days[-1] - IDLE_DAYS], axis=0)

    campaigns = [
        {
            "id": campaign_id(name),
            **({} if campaign_id(name) == name else {"name": name[:_LONGEST_NAME]}),
            **({} if running[place] else {"status": "paused"}),
            "reward": as_reward(Prior(shared.shape + clicks[place], shared.rate + cost[place])),
            "cost": format_micros(pace.play_micros),
            "dispersion": float(dispersion[place]),
        }
        for place, name in enumerate(daily.campaigns)
    ]
    portfolio = {
        "id": settings["id"],
        "budget": format_micros(budget_micros),
        "currency": (log.currency or "USD") if log.has("cost") else NO_CURRENCY,
        "policy": "irs-index",
        "half_life_days": half_life_days,
        "horizon_plays": pace.horizon_plays,
        "campaigns": campaigns,
    }
    parse(Portfolio, portfolio)
    return Fit(log, portfolio, shared, days)


def as_reward(prior: Prior) -> dict[str, Any]:
    shape, rate = (float(f"{value:.5g}") for value in prior)
    return {"model": "poisson", "shape": shape, "rate": rate}
