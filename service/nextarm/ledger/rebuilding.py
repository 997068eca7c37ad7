"""Rebuilding a book from its log, one event at a time."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from nextarm.ledger import managing, posting
from nextarm.ledger.book import Book, Event
from nextarm.ledger.deciding import granted_numbers
from nextarm.ledger.settings import CampaignSettings, PortfolioSettings
from nextarm.ledger.totals import Figures


class LoggedGrant(NamedTuple):
    """All that is needed, beside the book as it then stood, to make a decision again."""

    number: int
    at: datetime
    seed: int
    kernels: int
    eligible: list[str] | None
    campaign: str
    grant_micros: int
    policy: str


Witness = Callable[[Book, LoggedGrant], None]


def blank_book(first_event: Event) -> Book:
    settings = PortfolioSettings.model_validate(first_event.data["portfolio"])
    return Book(settings, created_at=first_event.at, updated_at=first_event.at)


def decisions_needed(event: Event) -> list[int]:
    if event.kind == "expiry":
        return list(event.data["decisions"])
    return [event.data["decision"]] if "decision" in event.data else []


def needs_periods(book: Book, event: Event) -> bool:
    """Whether the event sets another time zone or half-life than the book has."""
    return event.kind == "settings" and any(
        event.data["portfolio"][name] != getattr(book.settings, name)
        for name in managing.RECOUNTING
    )


def apply(book: Book, event: Event, witness: Witness) -> None:
    """Apply a logged event. `witness` sees the book just before each grant."""
    data, now, decisions = event.data, event.at, book.recalled.decisions
    match event.kind:
        case "settings":
            settings = PortfolioSettings.model_validate(data["portfolio"])
            campaigns = [CampaignSettings.model_validate(each) for each in data["campaigns"]]
            managing.post_settings(book, settings, campaigns, now)
        case "top-up":
            settings = managing.topped_up(book.settings, data["amount_micros"])
            managing.post_settings(book, settings, [], now)
        case "grant":
            _apply_grants(book, event, witness)
        case "settlement" | "adjustment":
            revise = posting.settled if event.kind == "settlement" else posting.adjusted
            posting.post_revision(book, revise(decisions[data["decision"]], _figures(event)), now)
        case "expiry":
            for number in data["decisions"]:
                posting.post_revision(book, posting.expired(decisions[number], data["rule"]), now)
        case "outside":
            at = datetime.fromisoformat(data["occurred_at"]) if data["occurred_at"] else now
            campaign = book.campaigns[data["campaign"]]
            posting.post_outside(book, campaign, _figures(event), data["charge"], at, now)
    book.version += 1
    book.updated_at = now


def _apply_grants(book: Book, event: Event, witness: Witness) -> None:
    data = event.data
    request_id = event.key and event.key.partition(":")[2]
    for offset, number in enumerate(granted_numbers(event)):
        seed = data["seed"] + offset
        grant = LoggedGrant(
            number, event.at, seed, data["kernels"], data["campaign"], *data["grants"][offset]
        )
        witness(book, grant)
        campaign = book.campaigns[grant.campaign]
        posting.post_grant(
            book, campaign, grant.grant_micros, grant.policy, seed, request_id, event.at
        )


def _figures(event: Event) -> Figures:
    return Figures(*[event.data[name] for name in Figures._fields])
