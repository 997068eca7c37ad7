"""The sums that are kept for a portfolio, for a campaign, and for a campaign's quarter-hour."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from nextarm.ledger.evidence import NO_EVIDENCE, Evidence


class Figures(NamedTuple):
    """What an outcome reports. In an adjustment, any of them may be negative."""

    impressions: int = 0
    clicks: int = 0
    cost_micros: int = 0

    def plus(self, other: "Figures") -> "Figures":
        return Figures(self[0] + other[0], self[1] + other[1], self[2] + other[2])

    def at_least_zero(self) -> "Figures":
        return Figures(max(self[0], 0), max(self[1], 0), max(self[2], 0))


@dataclass(slots=True)
class Totals:
    plays: int = 0
    pending: int = 0
    impressions: int = 0
    clicks: int = 0
    spent_micros: int = 0
    reserved_micros: int = 0
    overrun_micros: int = 0

    @property
    def committed_micros(self) -> int:
        """What counts against a budget."""
        return self.spent_micros + self.reserved_micros

    def add(self, other: "Totals", sign: int = 1) -> None:
        self.plays += sign * other.plays
        self.pending += sign * other.pending
        self.impressions += sign * other.impressions
        self.clicks += sign * other.clicks
        self.spent_micros += sign * other.spent_micros
        self.reserved_micros += sign * other.reserved_micros
        self.overrun_micros += sign * other.overrun_micros


@dataclass(slots=True)
class Period:
    """One campaign's plays in one quarter of an hour, with their evidence unfaded.

    Local days begin on a quarter-hour in every time zone, so periods add up to any zone's days.
    """

    campaign: str
    starts_at: datetime
    totals: Totals = field(default_factory=Totals)
    evidence: Evidence = NO_EVIDENCE
