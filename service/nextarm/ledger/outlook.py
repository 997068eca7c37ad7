"""What lies ahead of a portfolio: the input to bounds, forecasts and plans."""

from dataclasses import dataclass
from datetime import datetime

from nextarm.bandit.arms import Arms
from nextarm.ledger.book import Book
from nextarm.ledger.contest import serving_policy
from nextarm.ledger.limits import Limits


@dataclass(frozen=True, slots=True)
class Outlook:
    """A copy that stays true to one version while the book moves on."""

    portfolio: str
    created_at: datetime
    taken_at: datetime
    version: int
    settings_version: int
    campaigns: list[str]
    # Campaigns that are not active have a cap of zero.
    arms: Arms
    remaining_micros: int
    # The part of what remains that can be spent before the flight ends.
    reach_micros: int
    policy: str
    horizon: float


def outlook(book: Book, now: datetime) -> Outlook:
    limits = Limits(book, now)
    arms = book.beliefs(now)
    arms["cap"] = [
        max(limits.campaign_room(each).reach_micros, 0) if each.settings.status == "active" else 0
        for each in book.campaigns.values()
    ]
    has_ended = book.settings.ends_at is not None and book.settings.ends_at <= now
    reach = 0 if has_ended else int(max(limits.portfolio_room().reach_micros, 0))
    horizon = book.settings.horizon
    return Outlook(
        portfolio=book.settings.id,
        created_at=book.created_at,
        taken_at=now,
        version=book.version,
        settings_version=book.settings_version,
        campaigns=list(book.campaigns),
        arms=arms,
        remaining_micros=book.remaining_micros,
        reach_micros=reach,
        policy=serving_policy(book.settings.policy, arms, float(reach), horizon),
        horizon=horizon,
    )
