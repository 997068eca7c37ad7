"""The sums that are kept for a portfolio, for a campaign, and for a campaign's quarter-hour."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime
from operator import add, attrgetter, sub
from typing import Any, NamedTuple

from nextarm.beliefs.evidence import NO_EVIDENCE, Evidence, reported_evidence
from nextarm.ledger.money import MICROS


class Figures(NamedTuple):
    """What an outcome reports. In an adjustment, any of them may be negative."""

    impressions: int = 0
    clicks: int = 0
    cost_micros: int = 0
    # In millionths, like money, so that fractions add up exactly.
    conversions_micros: int = 0
    value_micros: int = 0

    @classmethod
    def read(cls, data: Mapping[str, Any]) -> "Figures":
        """From an event. Those of the first format have only the first three."""
        first, later = cls._fields[:3], cls._fields[3:]
        return cls(*[data[name] for name in first], *[data.get(name, 0) for name in later])

    def plus(self, other: "Figures") -> "Figures":
        return Figures(*map(add, self, other))

    def times(self, sign: int) -> "Figures":
        return Figures(*[sign * figure for figure in self])

    def at_least_zero(self) -> "Figures":
        return Figures(*[max(figure, 0) for figure in self])

    def evidence(self, binomial: bool, two_point: tuple[int, int, float] | None) -> Evidence:
        impressions, clicks, cost, conversions, value = self
        funnel = conversions / MICROS, value / MICROS
        return reported_evidence(
            impressions, clicks, cost, *funnel, binomial=binomial, two_point=two_point
        )


NO_FIGURES = Figures()


@dataclass(slots=True)
class Totals:
    plays: int = 0
    pending: int = 0
    impressions: int = 0
    clicks: int = 0
    spent_micros: int = 0
    reserved_micros: int = 0
    overrun_micros: int = 0
    conversions_micros: int = 0
    value_micros: int = 0

    @classmethod
    def of(cls, figures: Figures, plays: int = 0, overrun_micros: int = 0) -> "Totals":
        impressions, clicks, cost, conversions, value = figures
        return cls(plays, 0, impressions, clicks, cost, 0, overrun_micros, conversions, value)

    @property
    def committed_micros(self) -> int:
        """What counts against a budget."""
        return self.spent_micros + self.reserved_micros

    def add(self, other: "Totals") -> None:
        self.plays += other.plays
        self.pending += other.pending
        self.impressions += other.impressions
        self.clicks += other.clicks
        self.spent_micros += other.spent_micros
        self.reserved_micros += other.reserved_micros
        self.overrun_micros += other.overrun_micros
        self.conversions_micros += other.conversions_micros
        self.value_micros += other.value_micros

    def minus(self, other: "Totals") -> "Totals":
        return Totals(*map(sub, _sums(self), _sums(other)))


_sums = attrgetter(*[each.name for each in fields(Totals)])


@dataclass(slots=True)
class Period:
    """One campaign's plays in one quarter of an hour, with their evidence unfaded.

    Local days begin on a quarter-hour in every time zone, so periods add up to any zone's days.
    """

    campaign: str
    starts_at: datetime
    totals: Totals = field(default_factory=Totals)
    evidence: Evidence = NO_EVIDENCE
