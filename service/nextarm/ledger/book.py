"""A portfolio's state in memory."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nextarm.bandit.arms import Arms, Integers
from nextarm.bandit.curves import crowd_all
from nextarm.beliefs.arms import believe, believe_some, stand_alone
from nextarm.beliefs.evidence import Evidence
from nextarm.beliefs.memory import Memory
from nextarm.beliefs.priors import Priors
from nextarm.ledger.beliefs import priors_of
from nextarm.ledger.campaign import Campaign, Mark
from nextarm.ledger.days import local_day
from nextarm.ledger.decision import FORMAT, Decision, number_in
from nextarm.ledger.log import Changes, Event, EventKind, Recalled
from nextarm.ledger.refusals import NotFoundError
from nextarm.ledger.rules.delivery import LEAST_UNANSWERED
from nextarm.ledger.settings import PortfolioSettings
from nextarm.ledger.standing import Standing
from nextarm.ledger.totals import Totals
from nextarm.ledger.traffic import Forecast

if TYPE_CHECKING:
    from nextarm.ledger.contest import Contest

_MOST_DAYS_HELD = 20_000
# A request for under one campaign in this many gets only their arms worked out.
_FEW = 16


class Taught(NamedTuple):
    """What one campaign's outcomes have reported for one local day."""

    impressions: float = 0.0
    cost_micros: float = 0.0

    def plus(self, evidence: Evidence) -> "Taught":
        return Taught(self[0] + evidence.impressions, self[1] + evidence.cost_micros)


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
    # The sums of earlier days have been dropped.
    days_from: date = date.min
    pace_from: Mark | None = None
    # The forecast under which the latest play was granted.
    traffic: Forecast | None = None
    memory: Memory = field(default_factory=lambda: Memory(0, None))

    # The most that one outcome has added to `value_squares`, which bounds their rounding error.
    largest_square: float = 0.0

    # What its rows are stored under: the portfolio's id, unless it is a checkpoint.
    key: str = ""
    # The rules to apply. Only a book that is rebuilt from an old log has earlier ones.
    format: int = FORMAT
    # The campaigns that may be found silent.
    unanswered: set[str] = field(default_factory=set)
    # Today's forecast, until a grant puts it in the log.
    fresh_traffic: Forecast | None = None
    # For campaigns under a curve. A book that was read from the database has only the days that
    # were asked for, in a plain dictionary.
    taught: dict[tuple[str, date], Taught] = field(default_factory=lambda: defaultdict(Taught))
    recalled: Recalled = field(default_factory=Recalled)
    changes: Changes = field(default_factory=Changes)
    # The one that made the latest event, which the next request may go on with.
    contest: "Contest | None" = None
    _priors: Priors | None = None
    _standing: Standing | None = None
    _arms: tuple[datetime, Arms] | None = None

    def __post_init__(self) -> None:
        self.key = self.key or self.settings.id
        self.memory.half_life_days = self.settings.half_life_days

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
        number = number_in(decision_id) or 0
        decision = self.recalled.decisions.get(number)
        if decision is None and 0 < number <= self.decision_count:
            message = "was finished and has been pruned, or is another portfolio's; nothing counts"
            raise NotFoundError("decision_id", message)
        if decision is None or decision.id != decision_id:
            message = f"{self.settings.id} has no such decision; send the id that /next-arm gave"
            raise NotFoundError("decision_id", message)
        return decision

    @property
    def priors(self) -> Priors:
        if self._priors is None:
            campaigns = [campaign.settings for campaign in self.campaigns.values()]
            self._priors = priors_of(self.settings, campaigns)
        return self._priors

    def fresh_arms(self, now: datetime, positions: Integers) -> Arms:
        """A new array of these arms, as if nothing were pending and the day had just begun."""
        moves = self.settings.half_life_days is not None or self.memory.has_late_outcomes
        if self._arms is None or (moves and self._arms[0] != now):
            is_few = len(self.campaigns) > _FEW * max(len(positions), _FEW)
            if is_few and stand_alone(self.priors, self.memory):
                return believe_some(self.priors, self.memory, now.timestamp(), positions)
            self._arms = now, believe(self.priors, self.memory, now.timestamp())
        return self._arms[1].take(positions)

    def beliefs(self, now: datetime) -> Arms:
        """A new array of the arms for every campaign's next play, in order of position."""
        rows = self.standing(local_day(now, self.settings.timezone)).rows
        arms = self.fresh_arms(now, np.arange(len(rows)))
        arms["pending"] += rows["pending"]
        crowd_all(arms, rows["today"].astype(float))
        return arms

    def standing(self, today: date) -> Standing:
        if self._standing is None or self._standing.today != today:
            self._standing = Standing(self.campaigns.values(), today)
        self._standing.refresh()
        return self._standing

    def touch(self, campaign: Campaign) -> None:
        """Note that the campaign is changing, so that it is stored and its row written again."""
        self.changes.campaigns[campaign.settings.id] = campaign
        if self._standing is not None:
            self._standing.stale.add(campaign.position)

    def put(self, campaign: Campaign) -> None:
        """Take in a stored campaign: a new one, or one whose settings are still the same."""
        name = campaign.settings.id
        if before := self.campaigns.get(name):
            self.days.subtract({day: n for day, n in before.days.items() if day >= self.days_from})
        self.days.update(campaign.days)
        self.campaigns[name], self._arms = campaign, None
        self.unanswered.discard(name)
        if campaign.delivery.unanswered >= LEAST_UNANSWERED:
            self.unanswered.add(name)
        if self._standing is not None:
            self._standing.campaigns[campaign.position] = campaign
            self._standing.stale.add(campaign.position)

    def evidence_changed(self) -> None:
        self._arms = None

    def settings_changed(self) -> None:
        self._priors = self._standing = self._arms = None

    def traffic_on(self, day: date) -> Forecast | None:
        """The newest forecast. The one in the log stands for the rest of its day."""
        is_logged = self.traffic is not None and self.traffic.day == day
        is_fresh = self.fresh_traffic is not None and self.fresh_traffic.day == day
        return self.fresh_traffic if is_fresh and not is_logged else self.traffic

    def log(self, kind: EventKind, key: str | None, data: dict[str, Any], now: datetime) -> Event:
        self.version += 1
        self.updated_at, self.contest = now, None
        data["format"] = self.format
        event = Event(self.version, now, kind, key, data)
        self.changes.events.append(event)
        if key is not None:
            self.recalled.events[key] = event
        return event

    def forget_taught(self) -> None:
        """For the store, which can read them again."""
        if len(self.taught) > _MOST_DAYS_HELD:
            self.taught = {}

    def take_changes(self) -> Changes:
        """Hand over the changes, and let go of the part of the log that they needed."""
        changes, self.changes, self.recalled = self.changes, Changes(), Recalled()
        self.contest = None
        return changes

    def draft(self) -> "Book":
        """A copy on which to try out a change of settings."""
        campaigns = {
            name: replace(
                each, totals=replace(each.totals), days=+each.days, delivery=replace(each.delivery)
            )
            for name, each in self.campaigns.items()
        }
        return replace(
            self,
            totals=replace(self.totals),
            campaigns=campaigns,
            days=+self.days,
            unanswered=set(self.unanswered),
            memory=self.memory.copy(),
            contest=None,
            _standing=None,
            recalled=Recalled(),
            changes=Changes(),
        )
