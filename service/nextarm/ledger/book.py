"""A portfolio's state in memory, what has been read from its log, and what is yet to be written."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any, Literal

from nextarm.bandit.arms import Arms
from nextarm.ledger.days import ONE_DAY
from nextarm.ledger.decision import Decision, number_in
from nextarm.ledger.evidence import NO_EVIDENCE, Evidence, build_arms, fade
from nextarm.ledger.refusals import NotFoundError
from nextarm.ledger.settings import CampaignSettings, PortfolioSettings
from nextarm.ledger.totals import Figures, Period, Totals

EventKind = Literal["settings", "top-up", "grant", "settlement", "adjustment", "outside", "expiry"]


@dataclass(slots=True)
class Event:
    """One entry in the append-only log. No two of a portfolio's events share a `key`."""

    version: int
    at: datetime
    kind: EventKind
    key: str | None
    data: dict[str, Any]


@dataclass(slots=True)
class Campaign:
    settings: CampaignSettings
    position: int
    used: bool = False
    totals: Totals = field(default_factory=Totals)
    history: Figures = field(default_factory=Figures)
    # Faded to `evidence_at`, the time of the latest play in it.
    evidence: Evidence = NO_EVIDENCE
    evidence_at: datetime | None = None
    # Money spent or reserved on each local day, from yesterday on.
    days: Counter[date] = field(default_factory=Counter)

    def evidence_as_of(self, now: datetime, half_life_days: float | None) -> Evidence:
        if half_life_days is None or self.evidence_at is None:
            return self.evidence
        return self.evidence.times(fade((now - self.evidence_at) / ONE_DAY, half_life_days))


@dataclass(frozen=True, slots=True)
class Needs:
    """What must be read from the log before a request can be applied."""

    key: str | None = None
    decision: int | None = None
    # A change of settings for which the periods may have to be added up anew.
    recount: Mapping[str, Any] | None = None


NO_NEEDS = Needs()


@dataclass(slots=True)
class Recalled:
    """The part of the log that is in memory."""

    events: dict[str, Event] = field(default_factory=dict)
    decisions: dict[int, Decision] = field(default_factory=dict)
    # The stored periods, or fewer that add up to the same days and the same faded evidence.
    periods: list[Period] = field(default_factory=list)


@dataclass(slots=True)
class Changes:
    """What must be written for the database to match the book."""

    events: list[Event] = field(default_factory=list)
    granted: list[Decision] = field(default_factory=list)
    revised: dict[int, Decision] = field(default_factory=dict)
    campaigns: dict[str, Campaign] = field(default_factory=dict)
    # Amounts to add to the stored periods, by campaign and start.
    periods: dict[tuple[str, datetime], Period] = field(default_factory=dict)
    overrun_micros: int = 0


@dataclass(slots=True)
class Book:
    settings: PortfolioSettings
    created_at: datetime
    updated_at: datetime
    version: int = 0
    settings_version: int = 0
    decision_count: int = 0
    totals: Totals = field(default_factory=Totals)
    deferred_micros: int = 0
    # No pending decision expires before this.
    next_expiry: datetime | None = None
    # When the half-life last changed. Plays up to then count from the start of their period.
    refaded_at: datetime | None = None
    campaigns: dict[str, Campaign] = field(default_factory=dict)
    days: Counter[date] = field(default_factory=Counter)

    recalled: Recalled = field(default_factory=Recalled)
    changes: Changes = field(default_factory=Changes)
    _arms: tuple[datetime, Arms] | None = None

    @property
    def remaining_micros(self) -> int:
        return self.settings.budget_micros - self.totals.committed_micros

    def may_have_expiries(self, now: datetime) -> bool:
        return self.next_expiry is not None and self.next_expiry <= now

    def campaign(self, campaign_id: str) -> Campaign:
        if campaign_id not in self.campaigns:
            raise NotFoundError("campaign", f"{self.settings.id} has no campaign {campaign_id}")
        return self.campaigns[campaign_id]

    def decision(self, decision_id: str) -> Decision:
        decision = self.recalled.decisions.get(number_in(decision_id) or 0)
        if decision is None or decision.id != decision_id:
            message = f"{self.settings.id} has no such decision; send the id that /next-arm gave"
            raise NotFoundError("decision_id", message)
        return decision

    def beliefs(self, now: datetime) -> Arms:
        """A fresh array of every campaign's belief and pending plays, in order of position."""
        half_life = self.settings.half_life_days
        campaigns = self.campaigns.values()
        if self._arms is None or (half_life is not None and self._arms[0] != now):
            evidence = [campaign.evidence_as_of(now, half_life) for campaign in campaigns]
            self._arms = now, build_arms([campaign.settings for campaign in campaigns], evidence)
        arms = self._arms[1].copy()
        arms["pending"] = [campaign.totals.pending for campaign in campaigns]
        return arms

    def beliefs_changed(self) -> None:
        self._arms = None

    def log(self, kind: EventKind, key: str | None, data: dict[str, Any], now: datetime) -> None:
        self.version += 1
        self.updated_at = now
        event = Event(self.version, now, kind, key, data)
        self.changes.events.append(event)
        if key is not None:
            self.recalled.events[key] = event

    def take_changes(self) -> Changes:
        """Hand over the changes, and let go of the part of the log that they needed."""
        changes, self.changes, self.recalled = self.changes, Changes(), Recalled()
        return changes

    def draft(self) -> "Book":
        """A copy on which to try things out."""
        campaigns = {
            campaign_id: replace(campaign, totals=replace(campaign.totals), days=+campaign.days)
            for campaign_id, campaign in self.campaigns.items()
        }
        return replace(
            self,
            totals=replace(self.totals),
            campaigns=campaigns,
            days=+self.days,
            recalled=Recalled(),
            changes=Changes(),
        )
