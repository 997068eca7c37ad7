"""The log as a book meets it: what must be read, what has been, and what is yet to be written."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, NamedTuple

from nextarm.ledger.campaign import Campaign
from nextarm.ledger.decision import Decision
from nextarm.ledger.rules.delivery import Status
from nextarm.ledger.totals import Period
from nextarm.ledger.traffic import Call

EventKind = Literal["settings", "top-up", "grant", "settlement", "adjustment", "outside", "expiry"]


@dataclass(slots=True)
class Event:
    """One entry in the append-only log. No two of a portfolio's events share a `key`."""

    version: int
    at: datetime
    kind: EventKind
    key: str | None
    data: dict[str, Any]


class Needs(NamedTuple):
    """What must be read from the log before a request can be applied."""

    key: str | None = None
    decision: int | None = None
    # The campaign and time of outside spend.
    spend: tuple[str, datetime | None] | None = None
    # A change of settings for which the periods may have to be added up anew, and the campaign
    # whose settings they are.
    recount: Mapping[str, Any] | None = None
    recounted: str | None = None
    # It asks for plays, so it needs the traffic's forecast, and its key is nearly always new.
    decides: bool = False
    # Another key under which the same request may have been logged.
    other_key: str | None = None


NO_NEEDS = Needs()


@dataclass(slots=True)
class Recalled:
    """The part of the log that is in memory."""

    # By key. Outside spend that was revised is here under its first key, as it now stands.
    events: dict[str, Event] = field(default_factory=dict)
    decisions: dict[int, Decision] = field(default_factory=dict)
    # The stored periods, or fewer that add up to the same days and the same faded evidence.
    periods: list[Period] = field(default_factory=list)
    # The same for each day's unfaded evidence.
    taught: list[Period] = field(default_factory=list)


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
    # Whether the pace or the traffic has changed, which are written only with the settings.
    has_new_terms: bool = False
    # These two are not written with the rest. They go to the log lines and to the traffic's meter.
    deliveries: list[tuple[str, Status]] = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)
