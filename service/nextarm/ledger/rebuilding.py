"""Rebuilding a book from its log, one event at a time."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from nextarm.ledger import managing, outside, posting
from nextarm.ledger.book import Book
from nextarm.ledger.contest import Contest, Play
from nextarm.ledger.deciding import granted_numbers
from nextarm.ledger.decision import FIRST_FORMAT
from nextarm.ledger.log import Event
from nextarm.ledger.settings import CampaignSettings, PortfolioSettings
from nextarm.ledger.totals import Figures
from nextarm.ledger.traffic import Forecast


class LoggedGrant(NamedTuple):
    """All that is needed, beside the book as it then stood, to make a decision again."""

    number: int
    at: datetime
    seed: int
    kernels: int
    eligible: list[str] | None
    is_first: bool
    play: Play

    def contest(self, book: Book) -> Contest:
        return Contest(book, self.eligible, self.at, self.is_first)


Witness = Callable[[Book, LoggedGrant], None]


def blank_book(first_event: Event) -> Book:
    settings = PortfolioSettings.model_validate(first_event.data["portfolio"])
    return Book(settings, created_at=first_event.at, updated_at=first_event.at)


def decisions_needed(event: Event) -> list[int]:
    if event.kind == "expiry":
        return list(event.data["decisions"])
    return [event.data["decision"]] if "decision" in event.data else []


def plays_in(book: Book, event: Event) -> list[tuple[str, datetime]]:
    """The campaign and time of each play or outside spend that the event brings or takes back."""
    if event.kind == "outside":
        return [
            (each.campaign, each.at) for _, each in outside.changes_in(book, event.data, event.at)
        ]
    return [(name, event.at) for name in {grant[0] for grant in event.data.get("grants", ())}]


def needs_periods(book: Book, event: Event) -> bool:
    """Whether the event sets another time zone, half-life or elasticity than the book has."""
    return event.kind == "settings" and managing.needs_recount(book, *settings_in(event))


def apply(book: Book, event: Event, witness: Witness) -> None:
    """Apply a logged event. `witness` sees the book just before each grant."""
    data, now, decisions = event.data, event.at, book.recalled.decisions
    book.format = data.get("format", FIRST_FORMAT)
    match event.kind:
        case "settings":
            managing.post_settings(book, *settings_in(event), now)
        case "top-up":
            settings = managing.topped_up(book.settings, data["amount_micros"])
            managing.post_settings(book, settings, [], now)
        case "grant":
            _apply_grants(book, event, witness)
        case "settlement":
            settled = decisions[data["decision"]].settled(Figures.read(data), "unused" in data)
            posting.post_revision(book, settled, now)
        case "adjustment":
            posting.post_revision(
                book, decisions[data["decision"]].adjusted(Figures.read(data)), now
            )
        case "expiry":
            for number in data["decisions"]:
                posting.post_revision(book, decisions[number].expired(data["rule"]), now)
        case "outside":
            outside.post(book, data, now)
    book.version += 1
    book.updated_at = now


def _apply_grants(book: Book, event: Event, witness: Witness) -> None:
    data = event.data
    request_id = event.key and event.key.partition(":")[2]
    if "traffic" in data:
        book.traffic = Forecast.read(data["traffic"])
    for offset, number in enumerate(granted_numbers(event)):
        seed = data["seed"] + offset
        asked = data["kernels"], data["campaign"], offset == 0
        name, *granted = data["grants"][offset]
        play = Play(book.campaigns[name], *granted)
        witness(book, LoggedGrant(number, event.at, seed, *asked, play))
        posting.post_grants(book, posting.decisions_for(book, [play], seed, request_id, event.at))


def settings_in(event: Event) -> tuple[PortfolioSettings, list[CampaignSettings]]:
    campaigns = [CampaignSettings.model_validate(each) for each in event.data["campaigns"]]
    return PortfolioSettings.model_validate(event.data["portfolio"]), campaigns
