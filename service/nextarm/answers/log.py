"""What has happened: past decisions, totals over time, and what the holdout has shown."""

from datetime import datetime
from typing import Literal

from nextarm.answers.base import Amount, Answer, Figures, Page, State, Totals


class LoggedDecision(Answer):
    decision_id: str
    number: int
    """Its place among the portfolio's decisions, from 1."""
    portfolio: str
    campaign: str
    policy: str
    request_id: str | None
    decided_at: datetime
    expires_at: datetime
    max_spend: Amount
    planned_impressions: int | None
    state: State
    impressions: int | None
    """Like `clicks` and `cost`: what counts in the totals, or null while it is pending."""
    clicks: int | None
    cost: Amount | None
    conversions: float | None
    value: Amount | None
    holdout: bool
    unused: bool
    settlement: Figures | None
    adjustments: Figures | None
    """Their sum."""


class LoggedDecisions(Page):
    decisions: list[LoggedDecision]


class Period(Totals):
    starts_at: datetime
    campaigns: dict[str, Totals]


class History(Answer):
    interval: str
    timezone: str
    since: datetime | None
    """Send it as `until` for the periods before these."""
    periods: list[Period]
    """Oldest first, without those in which nothing happened."""


class Side(Answer):
    """The plays on one side of a holdout that have reported."""

    plays: int
    spent: Amount
    outcome: float


class Sides(Answer):
    policy: Side
    holdout: Side


class Lift(Answer):
    """The policy's outcome for its money over the holdout's, where 1 is no gain."""

    portfolio: str
    objective: Literal["clicks", "conversions", "value"]
    holdout: float
    lift: float | None
    low: float | None
    """With `high`, a 95% interval that stays valid however often it is read."""
    high: float | None
    reason: str | None
    """Why it is too early to say, if it is."""
    lift_if_curve_holds: float | None
    """Under a curve the sides share their campaigns' returns, so `lift` can err either way. This
    is what all the plays brought over what the fixed weights alone would have, by the curve. It is
    an estimate and no measurement."""
    sides: Sides
