"""Handing evidence to the book's memory, with the times and the days that it belongs to."""

from collections import defaultdict
from datetime import date, datetime

import numpy as np

from nextarm.beliefs import curve
from nextarm.beliefs.evidence import Evidence
from nextarm.beliefs.memory import CURVE, EVIDENCE
from nextarm.ledger.beliefs import elasticity_of
from nextarm.ledger.book import Book, Taught
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.days import day_start, local_day, period_start
from nextarm.ledger.models import BinomialReward


def learn(
    book: Book,
    campaign: Campaign,
    evidence: Evidence,
    played_at: datetime,
    known_at: datetime,
    now: datetime,
) -> None:
    """`known_at` is when the play was first logged. A play dated after that fades from then."""
    if is_curved(book, campaign):
        day = local_day(played_at, book.settings.timezone)
        before = book.taught[campaign.settings.id, day]
        after = book.taught[campaign.settings.id, day] = before.plus(evidence)
        _bend(book, campaign, day, before, after, now)
    if book.refaded_at is not None and min(played_at, known_at) <= book.refaded_at:
        played_at, known_at = period_start(played_at), max(known_at, book.refaded_at)
    _add(book, campaign, evidence, min(played_at, known_at, now), now)


def is_curved(book: Book, campaign: Campaign) -> bool:
    return elasticity_of(book.settings, campaign.settings) < 1


def refade(book: Book, now: datetime) -> None:
    """Derive the evidence again from the periods, for a new half-life."""
    book.refaded_at = now
    book.memory.half_life_days = book.settings.half_life_days
    book.memory.sums[:, EVIDENCE] = 0.0
    for period in [*book.recalled.periods, *book.changes.periods.values()]:
        if any(period.evidence):
            campaign = book.campaigns[period.campaign]
            _add(book, campaign, period.evidence, min(period.starts_at, now), now)


def rebend(book: Book, now: datetime) -> None:
    """Derive the curve's sums again from the periods, for a new elasticity, zone or half-life."""
    book.memory.sums[:, CURVE] = 0.0
    book.taught = defaultdict(Taught)
    curved = {name for name, campaign in book.campaigns.items() if is_curved(book, campaign)}
    for period in [*book.recalled.taught, *book.changes.periods.values()]:
        if period.campaign in curved:
            key = period.campaign, local_day(period.starts_at, book.settings.timezone)
            book.taught[key] = book.taught[key].plus(period.evidence)
    for (name, day), taught in book.taught.items():
        if any(taught):
            _bend(book, book.campaigns[name], day, Taught(), taught, now)


def _add(book: Book, campaign: Campaign, evidence: Evidence, at: datetime, now: datetime) -> None:
    book.memory.add(campaign.position, EVIDENCE, evidence, at.timestamp(), now.timestamp())
    book.largest_square = max(book.largest_square, evidence.value_squares)
    book.evidence_changed()


def _bend(
    book: Book, campaign: Campaign, day: date, before: Taught, after: Taught, now: datetime
) -> None:
    impressions, costs = np.array([before, after]).T
    exposures = impressions if isinstance(campaign.settings.reward, BinomialReward) else costs
    old, new = curve.day_sums(exposures, costs, elasticity_of(book.settings, campaign.settings))
    at = day_start(day, book.settings.timezone).timestamp()
    book.memory.add(campaign.position, CURVE, new - old, at, now.timestamp())
