"""What lies ahead of a portfolio: the input to bounds, forecasts and plans."""

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from nextarm.bandit.arms import Arms, Floats
from nextarm.beliefs.arms import clicks_per_outcome
from nextarm.beliefs.priors import Objective
from nextarm.ledger import delivery
from nextarm.ledger.book import Book
from nextarm.ledger.contest import serving_policy
from nextarm.ledger.days import ONE_DAY
from nextarm.ledger.limits import Limits
from nextarm.ledger.spending import recent_pace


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
    objective: Objective
    # Over how many days the reach is spent. It may be a fraction, or under one.
    days: float
    # The rest are by campaign. The clicks that come with one unit of the objective:
    clicks_per_outcome: Floats
    # In micros, with infinity for no cap.
    daily_caps: Floats
    daily_minimums: Floats
    # The most of the plays that it may have while it is silent or does not fill them.
    play_shares: Floats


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
    settings = [each.settings for each in book.campaigns.values()]
    caps = [each.daily_budget_micros for each in settings]
    active = [each for each in book.campaigns.values() if each.settings.is_active]
    shares = np.ones(len(arms))
    shares[[each.position for each in active]] = delivery.shares([each.delivery for each in active])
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
        objective=book.settings.objective,
        days=_days_to_spend(book, reach, len(active), limits, now),
        clicks_per_outcome=clicks_per_outcome(book.priors, book.memory, now.timestamp()),
        daily_caps=np.array([math.inf if cap is None else cap for cap in caps], float),
        daily_minimums=np.array([each.daily_minimum_micros or 0 for each in settings], float),
        play_shares=shares,
    )


def _days_to_spend(book: Book, reach: int, active: int, limits: Limits, now: datetime) -> float:
    settings, flight = book.settings, math.inf
    if settings.ends_at is not None:
        flight = max((settings.ends_at - max(now, settings.starts_at or now)) / ONE_DAY, 0.0)
        if settings.pacing != "asap":
            return flight
    a_day = settings.daily_budget_micros or recent_pace(book, limits.today)
    if a_day:
        return min(reach / a_day, flight)
    if settings.ends_at is not None:
        return flight
    # A new portfolio has no pace yet, but a fitted one says what its campaigns spend a day.
    return (
        reach / (settings.reference_micros * active)
        if settings.reference_micros and active
        else 1.0
    )
