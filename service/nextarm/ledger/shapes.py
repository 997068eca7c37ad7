"""How much of a week's traffic falls between two moments, given a weight for each local hour."""

from datetime import date, datetime
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.ledger.days import ONE_DAY, day_start
from nextarm.ledger.traffic import HOURS_A_WEEK

_STEP_SECONDS = 900
# Of the mean weight. Hours without traffic still pass, so that what is left has somewhere to go.
_LEAST_WEIGHT = 1e-6


class Shape:
    """One local day, and the days after it. Times are seconds since 1970."""

    def __init__(self, day: date, timezone: str, weights: tuple[float, ...] | None) -> None:
        self._day, self._zone = day, ZoneInfo(timezone)
        self.opens, self.closes = (day_start(d, timezone).timestamp() for d in (day, day + ONE_DAY))
        self._week: Floats | None = None
        # Moments of the day, and the traffic by each.
        self.knots = np.array([[self.opens, self.closes], [0.0, self.closes - self.opens]])
        if weights is not None:
            week = np.resize(np.array(weights) / max(weights), HOURS_A_WEEK).reshape(7, 24)
            self._week = week = week + _LEAST_WEIGHT * week.mean()
            times = np.arange(self.opens, self.closes + 1, _STEP_SECONDS)
            moments = [datetime.fromtimestamp(each, self._zone) for each in times[:-1]]
            steps = [week[each.weekday(), each.hour] * _STEP_SECONDS for each in moments]
            self.knots = np.array([times, np.cumsum([0.0, *steps])])

    def by(self, moment: float) -> float:
        """The traffic from the day's start until `moment`, in weighted seconds."""
        if self._week is None:
            return moment - self.opens
        if moment <= self.closes:
            return float(np.interp(moment, *self.knots))
        end = datetime.fromtimestamp(moment, self._zone)
        hours = 24 * ((end.date() - self._day).days - 1) + end.hour + end.minute / 60
        later = np.cumsum([0.0, *np.roll(self._week, -1 - self._day.weekday(), axis=0).flat])
        weeks, rest = divmod(hours, HOURS_A_WEEK)
        weighted_hours = weeks * later[-1] + np.interp(rest, np.arange(len(later)), later)
        return float(self.knots[1, -1] + 3600 * weighted_hours)


shape_of = lru_cache(maxsize=1024)(Shape)
