"""Taking outcomes, each exactly once: settlements, adjustments, outside spend and expiries."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any, Literal

from pydantic import Field

from nextarm.ledger import posting
from nextarm.ledger.book import Book, EventKind, Needs
from nextarm.ledger.decision import Decision, number_in
from nextarm.ledger.fields import Id, Input, Moment, SignedCount, Token
from nextarm.ledger.models import BinomialReward, FixedCost
from nextarm.ledger.money import MAX_MICROS, SignedMoney
from nextarm.ledger.refusals import ConflictError, InvalidError
from nextarm.ledger.totals import Figures

Status = Literal["recorded", "duplicate"]

# Further ahead than any clock or time zone can be wrong by.
_MOST_IN_FUTURE = timedelta(days=2)
# Running totals of impressions and clicks must fit the database's 64-bit integers.
_MAX_TOTAL_COUNT = 10**18
_FIGURE_FIELDS = ("impressions", "clicks", "cost")


class Outcome(Input):
    """One of three forms, told apart by their ids.

    A settlement has `decision_id`. An adjustment has `decision_id` and `event_id`, and its figures
    are signed changes. Outside spend has `campaign` and `event_id`.
    """

    portfolio: Id
    decision_id: Token | None = None
    campaign: Id | None = None
    event_id: Token | None = None
    impressions: SignedCount | None = Field(None, description="A settlement's default: as planned.")
    clicks: SignedCount | None = None
    cost_micros: SignedMoney | None = Field(
        None, alias="cost", description="A settlement's default: the grant, if the cost is fixed."
    )
    occurred_at: Moment | None = Field(None, description="Outside spend only. Default: now.")
    charge: bool | None = Field(
        None, description="Outside spend only. False records history that only teaches."
    )

    @property
    def needs(self) -> Needs:
        return Needs(
            key=event_key(self.event_id) if self.event_id else None,
            decision=number_in(self.decision_id) if self.decision_id else None,
        )

    @property
    def figures(self) -> Figures:
        return Figures(self.impressions or 0, self.clicks or 0, self.cost_micros or 0)


def event_key(event_id: str) -> str:
    return f"event:{event_id}"


def observe(book: Book, outcome: Outcome, now: datetime) -> Status:
    if outcome.decision_id is None:
        return _take_outside_spend(book, outcome, now)
    for name in ("campaign", "occurred_at", "charge"):
        if getattr(outcome, name) is not None:
            raise InvalidError(name, "is for outside spend; leave it out beside a decision_id")
    decision = book.decision(outcome.decision_id)
    if outcome.event_id is None:
        return _settle(book, decision, outcome, now)
    return _adjust(book, decision, outcome, event_key(outcome.event_id), now)


def expire(book: Book, due: Iterable[int], now: datetime) -> None:
    rule, numbers = book.settings.on_expiry, list(due)
    for number in numbers:
        posting.post_revision(book, posting.expired(book.recalled.decisions[number], rule), now)
    if numbers:
        book.log("expiry", None, {"decisions": numbers, "rule": rule}, now)


def is_duplicate(book: Book, kind: EventKind, key: str, data: dict[str, Any]) -> bool:
    """Whether this event is in the log already. Another event under its id is refused."""
    earlier = book.recalled.events.get(key)
    if earlier is None:
        return False
    if earlier.kind != kind:
        raise ConflictError("event_id", "was already used for another kind of event")
    for name, value in data.items():
        # None stands for a time that the server supplied.
        if None not in (value, earlier.data[name]) and value != earlier.data[name]:
            field = {"decision": "decision_id"}.get(name, name.removesuffix("_micros"))
            raise ConflictError(field, "differs from what this event_id was first sent with")
    return True


def _settle(book: Book, decision: Decision, outcome: Outcome, now: datetime) -> Status:
    figures = _settlement_figures(decision, outcome)
    if decision.settlement is not None:
        for name, first, again in zip(_FIGURE_FIELDS, decision.settlement, figures, strict=True):
            if first != again:
                message = "differs from this decision's settlement; send an adjustment instead"
                raise ConflictError(name, message)
        return "duplicate"
    _revise(book, decision, posting.settled(decision, figures), now)
    data = {"decision": decision.number, **figures._asdict(), "late": decision.state == "expired"}
    book.log("settlement", f"settlement:{decision.number}", data, now)
    return "recorded"


def _settlement_figures(decision: Decision, outcome: Outcome) -> Figures:
    _refuse_negative(outcome)
    planned, impressions, cost = (
        decision.planned_impressions,
        outcome.impressions,
        outcome.cost_micros,
    )
    if outcome.clicks is None:
        raise InvalidError("clicks", "is required in a settlement")
    if cost is None and not decision.cost_is_fixed:
        raise InvalidError("cost", "is required, because this campaign's cost is not fixed")
    if impressions is None:
        if planned is not None and cost == 0:
            raise InvalidError(
                "impressions", "is required when cost is 0; send 0 to cancel the play"
            )
        impressions = planned or 0
    if planned is not None and outcome.clicks > impressions:
        raise InvalidError("clicks", f"must not be more than the {impressions} impressions")
    return Figures(impressions, outcome.clicks, decision.grant_micros if cost is None else cost)


def _adjust(book: Book, decision: Decision, outcome: Outcome, key: str, now: datetime) -> Status:
    _require_a_figure(outcome)
    data = {"decision": decision.number, **outcome.figures._asdict()}
    if is_duplicate(book, "adjustment", key, data):
        return "duplicate"
    revised = posting.adjusted(decision, outcome.figures)
    _refuse_overflow(Figures(*map(abs, revised.adjustments or ())))
    _revise(book, decision, revised, now)
    book.log("adjustment", key, data, now)
    return "recorded"


def _revise(book: Book, before: Decision, after: Decision, now: datetime) -> None:
    old, new = before.figures(), after.figures()
    cost = new.cost_micros + after.deferred_micros - old.cost_micros - before.deferred_micros
    _refuse_too_much(book, Figures(new[0] - old[0], new[1] - old[1], cost))
    posting.post_revision(book, after, now)


def _take_outside_spend(book: Book, outcome: Outcome, now: datetime) -> Status:
    if outcome.campaign is None:
        raise InvalidError("decision_id", "is required, or campaign and event_id for outside spend")
    if outcome.event_id is None:
        raise InvalidError("event_id", "is required for outside spend, so that a retry counts once")
    campaign = book.campaign(outcome.campaign)
    _refuse_negative(outcome)
    _require_a_figure(outcome)
    binomial = isinstance(campaign.settings.reward, BinomialReward)
    if outcome.clicks and (outcome.impressions if binomial else outcome.cost_micros) is None:
        exposure = "impressions" if binomial else "cost"
        raise InvalidError(exposure, "is required beside clicks, to learn this campaign's rate")
    cost_is_learned = not isinstance(campaign.settings.cost, FixedCost)
    if cost_is_learned and outcome.impressions and outcome.cost_micros is None:
        raise InvalidError("cost", "is required beside impressions, or they would seem free")
    at = outcome.occurred_at
    if at is not None and at > now + _MOST_IN_FUTURE:
        raise InvalidError("occurred_at", "must not be more than two days in the future")

    key, figures, charge = event_key(outcome.event_id), outcome.figures, outcome.charge is not False
    data = {
        "campaign": outcome.campaign,
        **figures._asdict(),
        "occurred_at": at and at.isoformat(),
        "charge": charge,
    }
    if is_duplicate(book, "outside", key, data):
        return "duplicate"
    if charge:
        _refuse_too_much(book, figures)
    else:
        _refuse_overflow(campaign.history.plus(figures))
    posting.post_outside(book, campaign, figures, charge, at or now, now)
    book.log("outside", key, data, now)
    return "recorded"


def _require_a_figure(outcome: Outcome) -> None:
    if outcome.impressions is None and outcome.clicks is None and outcome.cost_micros is None:
        raise InvalidError("clicks", "give at least one of clicks, impressions and cost")


def _refuse_negative(outcome: Outcome) -> None:
    for name, value in zip(_FIGURE_FIELDS, outcome.figures, strict=True):
        if value < 0:
            raise InvalidError(name, "must not be negative, except in an adjustment")


def _refuse_too_much(book: Book, change: Figures) -> None:
    totals = book.totals
    # Expiries are never refused, so spend may be past the limit; refunds must still get through.
    spent = totals.spent_micros + book.deferred_micros if change.cost_micros > 0 else 0
    _refuse_overflow(change.plus(Figures(totals.impressions, totals.clicks, spent)))


def _refuse_overflow(total: Figures) -> None:
    if total.cost_micros > MAX_MICROS:
        raise InvalidError("cost", "would take the total spend past 10^12")
    if max(total.impressions, total.clicks) > _MAX_TOTAL_COUNT:
        name = "impressions" if total.impressions > total.clicks else "clicks"
        raise InvalidError(name, "would take the total past 10^18")
