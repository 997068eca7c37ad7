"""Answers to asking for plays and reporting on them."""

from datetime import datetime
from typing import Literal

from nextarm.answers.base import Amount, Answer, Problem, State


class Decision(Answer):
    """A granted play; or, when `campaign` is null, the `reason` that nothing is funded."""

    decision_id: str | None
    """Null in a dry run."""
    portfolio: str
    campaign: str | None
    max_spend: Amount | None
    """What is reserved for the play."""
    impressions: int | None
    """What the play is planned to buy, where the reward is binomial."""
    expires_at: datetime | None
    remaining: Amount
    policy: str
    state: State | None
    holdout: bool
    """Whether it followed the campaigns' fixed weights, and not the policy."""
    reason: str | None
    """One of paused, outside_flight, budget_exhausted, budget_reserved, daily_budget_reached,
    paced and no_eligible_campaign. Expect others in later releases."""
    retry_after_seconds: int | None
    scores: dict[str, float | None] | None = None
    """With `explain`: each campaign's score, or null if it did not compete. A retry has none."""


class Decisions(Answer):
    decisions: list[Decision]
    reason: str | None
    """Why there are fewer than were asked for: as for one decision, or time_limit."""
    retry_after_seconds: int | None
    remaining: Amount
    ttl_seconds: int | None
    """How long these plays last from their grant. Counted from when the request was first sent,
    it gives a safe expiry on a clock that differs from the service's."""


class Receipt(Answer):
    status: Literal["recorded", "duplicate"]
    remaining: Amount
    revision: int | None = None
    """For outside spend that has been revised: the revision that stands."""


class Result(Answer):
    status: Literal["recorded", "duplicate", "rejected"]
    remaining: Amount | None = None
    revision: int | None = None
    problem: Problem | None = None


class Results(Answer):
    results: list[Result]
