"""How fast a portfolio's money is expected to go, which says over how many days an amount lasts."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.bandit.rounds import Rounds
from nextarm.ledger.days import ONE_DAY, day_start, local_day
from nextarm.ledger.settings import CampaignSettings, PortfolioSettings

MOST_DAYS = 36_500


class Pace(NamedTuple):
    day_micros: float
    # The part of that which today has no more room for.
    gone_micros: float

    def days_for(self, amount_micros: float) -> float:
        """Today counts from its start, so that rounding up gives the local days that are used."""
        days = (amount_micros + self.gone_micros) / self.day_micros if self.day_micros else 1.0
        return min(round(days, 9), MOST_DAYS)


def expected_pace(
    settings: PortfolioSettings,
    active: Sequence[CampaignSettings],
    reach_micros: int,
    now: datetime,
    today_micros: float = 0.0,
    recent_micros: float | None = None,
) -> Pace:
    """From the flight if it is paced, or else the daily budget or the recent spend a day."""
    known = settings.daily_budget_micros or recent_micros
    if settings.ends_at is not None:
        start = max(now, settings.starts_at or now)
        first, last = (
            local_day(each, settings.timezone)
            for each in (start, settings.ends_at - timedelta(microseconds=1))
        )
        gone = _part_of_day(start, settings.timezone)
        last_part = _part_of_day(settings.ends_at, settings.timezone) or 1.0
        days = (last - first).days + last_part
        if days <= gone:
            return Pace(0.0, 0.0)
        if known and settings.pacing == "asap":
            spent = min(today_micros, known)
            return Pace(max(known, (reach_micros + spent) / math.ceil(days)), spent)
        a_day = reach_micros / (days - gone)
        return Pace(a_day, gone * a_day)

    # A new portfolio has no pace yet, but a fitted one says what its campaigns spend a day.
    a_day = known or (settings.reference_micros or 0) * len(active) or reach_micros + today_micros
    a_day = min(a_day, float(_daily_caps(active).sum()))
    return Pace(a_day, min(today_micros, a_day))


def rounds_of(campaigns: Sequence[CampaignSettings]) -> Rounds:
    """One day, with each campaign's daily limits."""
    minimums = np.array([each.daily_minimum_micros or 0 for each in campaigns], float)
    return Rounds(caps=_daily_caps(campaigns), minimums=minimums)


def _daily_caps(campaigns: Sequence[CampaignSettings]) -> Floats:
    caps = [each.daily_budget_micros for each in campaigns]
    return np.array([math.inf if cap is None else cap for cap in caps], float)


def _part_of_day(moment: datetime, timezone: str) -> float:
    day = local_day(moment, timezone)
    start = day_start(day, timezone)
    return (moment - start) / (day_start(day + ONE_DAY, timezone) - start)
