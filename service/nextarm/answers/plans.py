"""Stored weekly plans, as `nextarm plan --json` prints them. Money and outcomes are for a day."""

from datetime import date, datetime
from typing import Any

from nextarm.answers.base import Answer, Page
from nextarm.answers.reports import PlannedCampaign


class Range(Answer):
    """An expectation, and the ends of its 80% range."""

    value: float
    low: float
    high: float


class WeeklyCampaign(PlannedCampaign):
    id: str | None
    """The platform's."""
    platform: str | None
    account: str | None
    outcome_now: float
    outcome: float
    roas: float | None
    """Like `cpa`, as the reports show it for the last four weeks."""
    cpa: float | None
    marginal_return: float
    """How much of the objective one more unit of money is expected to bring."""
    buys_nearly_nothing: bool
    currency: str | None
    """Of `budget` and `new_budget`. Other amounts are in the plan's."""
    budget: float | None
    """As the report gave it."""
    new_budget: float | None
    """What to set it to, or null to leave it."""


class PlanTotal(Answer):
    """What the best split of a total is expected to bring."""

    total: float
    outcome: float
    roas: float | None
    cpa: float | None


class PlanTarget(Answer):
    roas: float | None
    cpa: float | None
    met: bool


class ReviewedCampaign(Answer):
    name: str
    platform: str | None
    account: str | None
    before: float
    planned: float
    actual: float
    verdict: str
    """One of unchanged, followed, full, not applied, stopped, unclear and too early."""


class PlanReview(Answer):
    """What became of an earlier plan. It is no controlled test."""

    summary: str
    last_day: date
    days: int
    applied: bool | None
    """Null if it was applied in part, or nothing shows it."""
    before: float
    planned: float
    actual: float
    objective: str
    forecast: Range
    """Like `outcome`, for all of `days`."""
    outcome: float
    campaigns: list[ReviewedCampaign]
    changes: list[str]


class WeeklyPlan(Answer):
    made_at: datetime
    last_day: date | None
    """Of its reports. It is for the week after that."""
    summary: str
    objective: str
    currency: str | None
    elasticity: float
    current: float
    proposed: float
    intended_total: float
    target: PlanTarget | None
    lift: float
    """Modelled, over the present budgets. `low` and `high` end its 80% range."""
    low: float
    high: float
    lift_of_split: Range
    next_week: Range
    """The outcome of all seven days."""
    campaigns: list[WeeklyCampaign]
    totals: list[PlanTotal]
    review: PlanReview | None
    record: dict[str, Any]
    """Modelled: what such plans would have done in past weeks."""
    warnings: list[str]


class WeeklyPlans(Page):
    plans: list[WeeklyPlan]
