"""Taking outcomes, each exactly once: settlements, adjustments, outside spend and expiries."""

from collections.abc import Iterable
from datetime import datetime

from nextarm.ledger import outside, posting
from nextarm.ledger.book import Book
from nextarm.ledger.decision import Decision
from nextarm.ledger.outcomes import (
    FIGURE_FIELDS,
    Outcome,
    Status,
    event_key,
    is_duplicate,
    refuse_negative,
    refuse_overflow,
    refuse_too_much,
    require_a_figure,
)
from nextarm.ledger.refusals import ConflictError, InvalidError
from nextarm.ledger.totals import Figures


def observe(book: Book, outcome: Outcome, now: datetime) -> Status:
    if outcome.decision_id is None:
        return outside.take(book, outcome, now)
    for name in ("campaign", "occurred_at", "charge", "revision"):
        if getattr(outcome, name) is not None:
            raise InvalidError(name, "is for outside spend; leave it out beside a decision_id")
    decision = book.decision(outcome.decision_id)
    if outcome.event_id is None:
        return _settle(book, decision, outcome, now)
    return _adjust(book, decision, outcome, event_key(outcome.event_id), now)


def expire(book: Book, due: Iterable[int], now: datetime) -> None:
    rule, numbers = book.settings.on_expiry, list(due)
    for number in numbers:
        posting.post_revision(book, book.recalled.decisions[number].expired(rule), now)
    if numbers:
        book.log("expiry", None, {"decisions": numbers, "rule": rule}, now)


def _settle(book: Book, decision: Decision, outcome: Outcome, now: datetime) -> Status:
    unused = bool(outcome.unused)
    figures = _no_figures(outcome) if unused else _settlement_figures(decision, outcome)
    if decision.settlement is not None:
        firsts, agains = (*decision.settlement, decision.unused), (*figures, unused)
        for name, first, again in zip((*FIGURE_FIELDS, "unused"), firsts, agains, strict=True):
            if first != again:
                message = "differs from this decision's settlement; send an adjustment instead"
                raise ConflictError(name, message)
        return "duplicate"
    _revise(book, decision, decision.settled(figures, unused), now)
    data = {"decision": decision.number, **figures._asdict(), "late": decision.state == "expired"}
    if unused:
        data["unused"] = True
    book.log("settlement", f"settlement:{decision.number}", data, now)
    return "recorded"


def _no_figures(outcome: Outcome) -> Figures:
    for name, figure in zip(FIGURE_FIELDS, outcome.figures, strict=True):
        if figure:
            raise InvalidError(name, "must be zero or left out, since an unused play was not tried")
    return Figures()


def _settlement_figures(decision: Decision, outcome: Outcome) -> Figures:
    figures = outcome.figures
    refuse_negative(figures)
    planned, impressions = decision.planned_impressions, outcome.impressions
    cost = outcome.cost_micros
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
    cost = decision.grant_micros if cost is None else cost
    return Figures(impressions, outcome.clicks, cost, *figures[3:])


def _adjust(book: Book, decision: Decision, outcome: Outcome, key: str, now: datetime) -> Status:
    if outcome.unused:
        raise InvalidError("unused", "is for a settlement; leave out the event_id")
    require_a_figure(outcome)
    data = {"decision": decision.number, **outcome.figures._asdict()}
    if is_duplicate(book, "adjustment", key, data):
        return "duplicate"
    revised = decision.adjusted(outcome.figures)
    refuse_overflow(Figures(*map(abs, revised.adjustments or ())))
    _revise(book, decision, revised, now)
    book.log("adjustment", key, data, now)
    return "recorded"


def _revise(book: Book, before: Decision, after: Decision, now: datetime) -> None:
    old, new = before.figures(), after.figures()
    cost = new.cost_micros + after.deferred_micros - old.cost_micros - before.deferred_micros
    refuse_too_much(book, new.impressions - old.impressions, new.clicks - old.clicks, cost)
    posting.post_revision(book, after, now)
