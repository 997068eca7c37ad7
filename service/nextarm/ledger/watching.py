"""Keeping each campaign's `delivery` up to date as its plays are granted and settled."""

from datetime import datetime

from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.decision import Decision
from nextarm.ledger.rules import delivery


def note_grant(book: Book, campaign: Campaign, number: int, seconds: float) -> None:
    delivery.note_grant(campaign.delivery, number, seconds)
    if campaign.delivery.unanswered >= delivery.LEAST_UNANSWERED:
        book.unanswered.add(campaign.settings.id)


def note_settlement(book: Book, campaign: Campaign, decision: Decision, now: datetime) -> None:
    own = campaign.delivery
    if decision.unused:
        own.handed_back(decision.number)
        return
    before, waited = own.status, (now - decision.decided_at).total_seconds()
    plays, seconds = book.decision_count - decision.number, now.timestamp()
    own.settled(book.decision_count, seconds, plays, waited, decision.fill)
    book.unanswered.discard(decision.campaign)
    if own.status != before:
        book.changes.deliveries.append((decision.campaign, own.status))
    # An ad server that reports only clicks is right to say nothing of a campaign that has none.
    if book.settings.on_expiry == "no-clicks":
        return
    for name in sorted(book.unanswered):
        other = book.campaigns[name].delivery
        if not other.is_silent and delivery.is_overdue(other, decision.number, seconds):
            _set_silent(book, name, True)


def note_settings(book: Book) -> None:
    if book.settings.on_expiry == "no-clicks":
        for name, campaign in book.campaigns.items():
            if campaign.delivery.is_silent:
                _set_silent(book, name, False)


def _set_silent(book: Book, name: str, is_silent: bool) -> None:
    campaign = book.campaigns[name]
    campaign.delivery.is_silent, campaign.delivery.probes = is_silent, 0
    book.touch(campaign)
    book.changes.deliveries.append((name, campaign.delivery.status))
