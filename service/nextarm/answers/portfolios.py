"""Portfolios and their campaigns, as they are read and changed."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from nextarm.answers.base import Amount, Answer, Figures, Interval, Page, Totals
from nextarm.answers.plays import Receipt


class Posterior(Answer):
    """`alpha` and `beta` for a binomial reward; `shape` and `rate` for a poisson one."""

    alpha: float | None = None
    beta: float | None = None
    shape: float | None = None
    rate: float | None = None
    expected_cost: float
    """Of the next play."""
    clicks_per_cost: Interval
    """Like the parameters above, from the clicks reported so far and the money that bought them."""
    next_per_cost: Interval
    """What the policy sees: the objective that the next play should bring for a unit of money,
    allowing for the curve and for late outcomes."""
    reported_share: float
    """The share of the objective, from settled plays, that has had time to be reported."""


class Campaign(Totals):
    id: str
    name: str | None
    status: Literal["active", "paused", "archived"]
    reward: dict[str, str | int | float | None]
    cost: dict[str, str | float]
    budget: Amount | None
    daily_budget: Amount | None
    daily_minimum: Amount | None
    baseline_weight: float
    dispersion: float
    elasticity: float | None
    funnel: dict[str, float | None] | None
    head_start: dict[str, str | float | None] | None
    delivery: Literal["ok", "silent", "no-fill"]
    remaining: Amount | None
    """Null without a budget of its own."""
    committed_today: Amount
    history: Figures
    """Outside spend that was reported with `charge: false`."""
    posterior: Posterior


class Portfolio(Totals):
    id: str
    name: str | None
    status: Literal["active", "paused"]
    budget: Amount
    currency: str
    policy: str
    objective: Literal["clicks", "conversions", "value"]
    elasticity: float
    reference_spend: Amount | None
    funnel: dict[str, float | None] | None
    holdout: float
    half_life_days: float | None
    horizon_plays: int | None
    reservation_ttl_seconds: int
    on_expiry: Literal["charge", "no-clicks", "release"]
    retention_days: float | None
    starts_at: datetime | None
    ends_at: datetime | None
    timezone: str
    daily_budget: Amount | None
    pacing: Literal["asap", "even", "traffic"]
    traffic_curve: list[float] | None
    version: int
    """Rises with every event."""
    etag: str
    """As in the ETag header. It changes only with the settings."""
    created_at: datetime
    updated_at: datetime
    remaining: Amount
    committed_today: Amount
    """Spent and reserved on the present local day."""
    campaign_count: int
    campaigns: list[Campaign] = Field(default_factory=list)


class Campaigns(Page):
    campaigns: list[Campaign]
    version: int
    """The portfolio's, when this page was read."""


class Portfolios(Page):
    portfolios: list[Portfolio]


class TopUpReceipt(Receipt):
    budget: Amount
