"""Answers about a report that was sent to be read, fitted, replayed or planned from."""

from typing import Any

from nextarm.answers.base import Answer, Interval


class Inspection(Answer):
    """How a report was read."""

    header: list[str]
    reading: dict[str, Any] | None
    """As `nextarm inspect --json` prints it, or null if it could not be read."""
    refusal: str | None
    """Why it cannot be read or fitted, and what to correct."""
    objectives: list[str]
    """Those that it can bear."""
    objective: str | None
    """The furthest down the funnel of which it has enough."""
    daily_spend: float | None
    """On a recent day."""


class FittedReport(Answer):
    portfolio: dict[str, Any]
    """For `POST /portfolios`. It lacks the evidence that `history` brings."""
    history: list[dict[str, Any]]
    """For `POST /observe/batch`, once each is given its `portfolio`."""
    warnings: list[str]


class ReplayedMarket(Answer):
    elasticity: float
    lifts: dict[str, Interval]
    """By objective. 1.0 equals the logged mix."""


class ReplayedReport(Answer):
    headlines: list[str]
    markets: list[ReplayedMarket]
    """With the whole budget. Empty for a report that has too few days."""
    caveats: list[str]


class PlannedCampaign(Answer):
    name: str
    current: float
    """Like `proposed`, in money a day."""
    proposed: float
    reason: str


class PlannedReport(Answer):
    headlines: list[str]
    currency: str | None
    campaigns: list[PlannedCampaign]
    """Those that spend now, the largest first."""
    warnings: list[str]
