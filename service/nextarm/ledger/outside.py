"""Spend that was not decided here, and later revisions of it."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

from nextarm.beliefs.evidence import Evidence
from nextarm.ledger import pacing, posting
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.decision import FIRST_FORMAT
from nextarm.ledger.log import Event
from nextarm.ledger.models import BinomialReward, FixedCost, TwoPointCost
from nextarm.ledger.outcomes import (
    Outcome,
    Status,
    earlier_event,
    event_key,
    is_duplicate,
    refuse_negative,
    refuse_overflow,
    refuse_too_much,
    require_a_figure,
)
from nextarm.ledger.refusals import InvalidError
from nextarm.ledger.totals import Figures

# Further ahead than any clock or time zone can be wrong by.
_MOST_IN_FUTURE = timedelta(days=2)


class Spend(NamedTuple):
    """What an event of outside spend did, with all that is needed to take it back."""

    campaign: str
    figures: Figures
    charge: bool
    at: datetime
    logged_at: datetime
    format: int
    # A play's low and high cost at the time, where the cost had two points.
    costs: tuple[int, int, float] | None

    @classmethod
    def read(cls, book: Book, data: dict[str, Any], logged_at: datetime) -> "Spend":
        figures, given = Figures.read(data), data["occurred_at"] or data.get("dated")
        at = datetime.fromisoformat(given) if given else logged_at
        costs = data.get("costs") or _costs(book.campaigns[data["campaign"]], figures)
        format_ = data.get("format", FIRST_FORMAT)
        if format_ != FIRST_FORMAT and "costs" not in data:
            costs = None
        return cls(data["campaign"], figures, data["charge"], at, logged_at, format_, costs)

    def evidence(self, campaign: Campaign) -> Evidence:
        binomial = isinstance(campaign.settings.reward, BinomialReward)
        evidence = self.figures.evidence(binomial, self.costs)
        return evidence.without_funnel() if self.format == FIRST_FORMAT else evidence


def revision_key(key: str, revision: int) -> str:
    """The first to arrive of an event's revisions has the plain key. These sort as numbers do."""
    return f"revision:{len(key)}:{key}:{revision:013d}"


def standing_revision(book: Book, outcome: Outcome) -> int:
    event = book.recalled.events.get(event_key(outcome.event_id)) if outcome.event_id else None
    return int(event.data.get("revision", 0)) if event else 0


def take(book: Book, outcome: Outcome, now: datetime) -> Status:
    if outcome.campaign is None:
        raise InvalidError("decision_id", "is required, or campaign and event_id for outside spend")
    if outcome.event_id is None:
        raise InvalidError("event_id", "is required for outside spend, so that a retry counts once")
    campaign, figures = book.campaign(outcome.campaign), outcome.figures
    _check(campaign, outcome, now)
    key, revision = event_key(outcome.event_id), outcome.revision or 0
    data: dict[str, Any] = {
        "campaign": outcome.campaign,
        **figures._asdict(),
        "occurred_at": outcome.occurred_at and outcome.occurred_at.isoformat(),
        "charge": outcome.charge is not False,
    }
    earlier, standing = earlier_event(book, "outside", key), standing_revision(book, outcome)
    if revision < standing or (revision == standing and is_duplicate(book, "outside", key, data)):
        return "duplicate"

    data |= {"revision": revision, "format": book.format}
    if costs := _costs(campaign, figures):
        data["costs"] = costs
    if earlier is not None:
        data |= _replacing(book, earlier, keeps_time=outcome.occurred_at is None)
    _refuse_too_much(book, data, now)
    post(book, data, now)
    event = book.log("outside", revision_key(key, revision) if earlier else key, data, now)
    book.recalled.events[key] = event
    return "recorded"


def post(book: Book, data: dict[str, Any], now: datetime) -> None:
    changes, before = changes_in(book, data, now), book.totals.spent_micros
    for sign, spend in changes:
        campaign = book.campaigns[spend.campaign]
        figures, evidence = spend.figures.times(sign), spend.evidence(campaign).times(sign)
        posting.post_outside(
            book, campaign, figures, evidence, spend.charge, spend.at, spend.logged_at, now
        )
    if book.totals.spent_micros < before:
        replaced = changes[0][1]
        pacing.note_refund(book, book.campaigns[replaced.campaign], replaced.at, now)


def changes_in(book: Book, data: dict[str, Any], now: datetime) -> list[tuple[int, Spend]]:
    changes = [(1, Spend.read(book, data, now))]
    if old := data.get("replaces"):
        changes.insert(0, (-1, Spend.read(book, old, datetime.fromisoformat(old["logged_at"]))))
    return changes


def _replacing(book: Book, earlier: Event, keeps_time: bool) -> dict[str, Any]:
    """The event carries what it replaces, so the log can be read again without looking back."""
    old = {name: value for name, value in earlier.data.items() if name != "replaces"}
    more: dict[str, Any] = {"replaces": {**old, "logged_at": earlier.at.isoformat()}}
    if keeps_time:
        more["dated"] = Spend.read(book, earlier.data, earlier.at).at.isoformat()
    return more


def _costs(campaign: Campaign, figures: Figures) -> tuple[int, int, float] | None:
    reward, cost = campaign.settings.reward, campaign.settings.cost
    if isinstance(reward, BinomialReward) and isinstance(cost, TwoPointCost):
        return cost.low_micros, cost.price_micros, figures.impressions / reward.impressions
    return None


def _check(campaign: Campaign, outcome: Outcome, now: datetime) -> None:
    if outcome.unused:
        raise InvalidError("unused", "is for a settlement; leave it out of outside spend")
    refuse_negative(outcome.figures)
    require_a_figure(outcome)
    binomial = isinstance(campaign.settings.reward, BinomialReward)
    if outcome.clicks and (outcome.impressions if binomial else outcome.cost_micros) is None:
        exposure = "impressions" if binomial else "cost"
        raise InvalidError(exposure, "is required beside clicks, to learn this campaign's rate")
    cost_is_learned = not isinstance(campaign.settings.cost, FixedCost)
    if cost_is_learned and outcome.impressions and outcome.cost_micros is None:
        raise InvalidError("cost", "is required beside impressions, or they would seem free")
    if outcome.occurred_at is not None and outcome.occurred_at > now + _MOST_IN_FUTURE:
        raise InvalidError("occurred_at", "must not be more than two days in the future")


def _refuse_too_much(book: Book, data: dict[str, Any], now: datetime) -> None:
    charged, history = Figures(), book.campaigns[data["campaign"]].history
    for sign, spend in changes_in(book, data, now):
        if spend.charge:
            charged = charged.plus(spend.figures.times(sign))
        elif spend.campaign == data["campaign"]:
            history = history.plus(spend.figures.times(sign))
    refuse_too_much(book, *charged[:3])
    refuse_overflow(history)
