"""A portfolio's limits at one moment, in the form that the rules take."""

import math
from datetime import datetime, timedelta
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.days import local_day
from nextarm.ledger.decision import FIRST_FORMAT
from nextarm.ledger.pacing import Pace
from nextarm.ledger.rules import budgets
from nextarm.ledger.rules.columns import NO_END, TERMS, UNLIMITED, Terms
from nextarm.ledger.shapes import shape_of

_term_values = attrgetter(*TERMS.names or ())


class Shortfall(NamedTuple):
    reason: str
    retry_after_seconds: int | None = None


class Limits:
    """It holds until the book changes. `is_first` is false in the middle of a batch."""

    def __init__(self, book: Book, now: datetime, is_first: bool = True) -> None:
        settings = book.settings
        self._settings, self._now = settings, now
        self.today = today = local_day(now, settings.timezone)
        self.standing = book.standing(today)
        daily, later_days = settings.daily_budget_micros, NO_END
        if settings.ends_at is not None:
            last_day = local_day(settings.ends_at - timedelta(microseconds=1), settings.timezone)
            later_days = max((last_day - today).days, 0)
        self._terms = terms = Terms(
            total=book.remaining_micros,
            daily=UNLIMITED if daily is None else daily,
            today=book.days.get(today, 0),
            reserved=book.totals.reserved_micros,
            owed=self.standing.owed(),
            later_days=later_days,
            is_forgotten=today < book.days_from,
            number=book.decision_count + 1,
            now=now.timestamp(),
            horizon=settings.horizon,
            holdout=settings.holdout,
            seeks_witnesses=is_first and settings.on_expiry != "no-clicks",
        )
        self.day = shape_of(today, settings.timezone, None).knots
        if settings.pacing != "asap":
            pace = Pace(book, now, book.traffic_on(today))
            self.day, terms.follows_traffic = pace.day, pace.follows_traffic
            terms.is_paced, terms.paces_campaigns = True, book.format != FIRST_FORMAT
            terms.opens, terms.closes = pace.opens, pace.closes
            terms.pace_start, terms.pace_spent, terms.pace_allowance = pace.of_portfolio()
        self.terms = np.array([_term_values(terms)], TERMS)

    def reach_micros(self) -> int:
        """What the portfolio can still spend before its flight ends."""
        return budgets.reach(self._terms, self._terms)

    def caps(self) -> Floats:
        """The same for each campaign: infinite without a limit, and zero if it is not active."""
        active, caps = self.standing.active, np.zeros(len(self.standing.rows))
        caps[active] = budgets.caps_of(self.standing.rows.take(active), self.terms)
        return caps

    def grant_for(self, campaign: Campaign) -> int:
        """What a play of this campaign would reserve, or zero if the budgets allow it none."""
        if self.closed() or not campaign.settings.is_active:
            return 0
        return budgets.grant_at(self.standing.rows, campaign.position, self.terms)

    def closed(self) -> Shortfall | None:
        """Why the portfolio funds nothing, whatever money it has."""
        settings, now = self._settings, self._now
        if settings.status == "paused":
            return Shortfall("paused")
        if settings.starts_at is not None and now < settings.starts_at:
            seconds = (settings.starts_at - now).total_seconds()
            return Shortfall("outside_flight", math.ceil(seconds))
        if settings.ends_at is not None and now >= settings.ends_at:
            return Shortfall("outside_flight")
        return None
