"""Keeping each campaign's `delivery` up to date as its plays are granted and settled."""

from datetime import datetime

from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.decision import Decision
from nextarm.ledger.delivery import LEAST_UNANSWERED


def note_grant(book: Book, campaign: Campaign, decision: Decision) -> None:
    campaign.delivery.granted(decision.number, decision.decided_at.timestamp())
    if campaign.delivery.unanswered >= LEAST_UNANSWERED:
        book.unanswered.add(decision.campaign)


def note_settlement(book: Book, campaign: Campaign, decision: Decision, now: datetime) -> None:
    delivery = campaign.delivery
    if decision.unused:
        delivery.handed_back(decision.number)
        return
    before, seconds = delivery.status, (now - decision.decided_at).total_seconds()
    plays = book.decision_count - decision.number
    delivery.settled(book.decision_count, now.timestamp(), plays, seconds, decision.fill)
    book.unanswered.discard(decision.campaign)
    if delivery.status != before:
        book.changes.deliveries.append((decision.campaign, delivery.status))
    # An ad server that reports only clicks is right to say nothing of a campaign that has none.
    if book.settings.on_expiry == "no-clicks":
        return
    for name in sorted(book.unanswered):
        other = book.campaigns[name]
        is_overdue = other.delivery.is_overdue(decision.number, now.timestamp())
        if is_overdue and other.delivery.probes is None:
            other.delivery.probes = 0
            book.changes.campaigns[name] = other
            book.changes.deliveries.append((name, "silent"))


def note_settings(book: Book) -> None:
    if book.settings.on_expiry != "no-clicks":
        return
    for name, campaign in book.campaigns.items():
        if campaign.delivery.probes is not None:
            campaign.delivery.probes = None
            book.changes.campaigns[name] = campaign
            book.changes.deliveries.append((name, campaign.delivery.status))
