"""How requests fall over the week: counting them, and the forecast that pacing follows."""

from collections import OrderedDict, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.ledger.days import day_start

HOURS_A_WEEK = 168
REMEMBERED = timedelta(weeks=4)

_PERIOD_SECONDS, _HOUR_SECONDS = 900, 3600
_MOST_IDS = 20_000
# Fewer requests than this say nothing of a shape.
_LEAST_REQUESTS = 24
# An hour needs this many seconds without retries for those alone to give its rate.
_LEAST_CLEAR_SECONDS = 600
# What chance passes one time in twenty: Kolmogorov's distance, and a normal deviation.
_ALIKE_SHAPES, _ALIKE_LEVELS = 1.36, 1.96


class Forecast(NamedTuple):
    """A weight for each local hour from Monday's first, as known when `day` began."""

    day: date
    weights: tuple[float, ...] | None

    @classmethod
    def read(cls, stored: Sequence[Any]) -> "Forecast":
        day, weights = stored
        return cls(date.fromisoformat(day), weights and tuple(weights))

    def stored(self) -> Sequence[Any]:
        return self.day.isoformat(), self.weights


class Call(NamedTuple):
    """A request for plays, and what it was told."""

    at: float
    request_id: str | None
    plays: int
    funded: bool
    retry_after_seconds: int | None


class Count(NamedTuple):
    """A quarter-hour's plays asked for, outside and inside the seconds when retries were due."""

    starts_at: int
    clear: float
    doubtful: float
    doubtful_seconds: float


class Meter:
    """Counts calls, so that retries do not pass for traffic.

    A refused `request_id` counts once. Other retries cannot be told from new calls, but they come
    when they were told to, so those seconds are counted apart.
    """

    def __init__(self) -> None:
        self._counts: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
        self._refused: OrderedDict[int, None] = OrderedDict()
        self._promised: set[int] = set()

    def note(self, call: Call) -> None:
        second = int(call.at)
        if call.retry_after_seconds is not None:
            self._promise(second, second + call.retry_after_seconds)
        if call.request_id is not None:
            if (key := hash(call.request_id)) in self._refused:
                self._refused.move_to_end(key)
                return
            if not call.funded:
                self._refused[key] = None
                if len(self._refused) > _MOST_IDS:
                    self._refused.popitem(last=False)
        self._counts[second - second % _PERIOD_SECONDS][second in self._promised] += call.plays

    def take(self) -> list[Count]:
        counts = [Count(start, *sums) for start, sums in self._counts.items()]
        self._counts.clear()
        return counts

    def _promise(self, now: int, due: int) -> None:
        if new := {second for second in (due, due + 1) if second not in self._promised}:
            self._promised = {second for second in self._promised if second >= now} | new
            for second in new:
                self._counts[second - second % _PERIOD_SECONDS][2] += 1


def forecast(counts: Iterable[Count], today: date, timezone: str) -> Forecast:
    """From the whole hours before `today`. It has no weights until each hour of a day was seen."""
    midnight, zone = int(day_start(today, timezone).timestamp()), ZoneInfo(timezone)
    past = [count for count in counts if count.starts_at < midnight]
    ago = np.array([(midnight - 1 - count.starts_at) // _HOUR_SECONDS for count in past], int)
    sums = np.zeros((ago.max(initial=0) + 1, 3))
    np.add.at(sums, ago, np.array([count[1:] for count in past]).reshape(-1, 3))
    # The first hour was seen only in part.
    clear, doubtful, doubtful_seconds = sums[:-1].T
    clear_seconds = _HOUR_SECONDS - doubtful_seconds
    scaled = clear * _HOUR_SECONDS / np.maximum(clear_seconds, 1)
    plays = np.where(clear_seconds >= _LEAST_CLEAR_SECONDS, scaled, clear + doubtful)

    totals, times = np.zeros((2, 7, 24))
    for hours, amount in enumerate(plays.tolist(), 1):
        local = datetime.fromtimestamp(midnight - hours * _HOUR_SECONDS, zone)
        totals[local.weekday(), local.hour] += amount
        times[local.weekday(), local.hour] += 1
    if not times.any(axis=0).all() or totals.sum() < _LEAST_REQUESTS:
        return Forecast(today, None)
    return Forecast(today, tuple(float(f"{each:.4g}") for each in _week(totals, times).flat))


def _week(totals: Floats, times: Floats) -> Floats:
    """Each weekday takes its shape and its level from the days that chance cannot tell from it."""
    usual = totals.sum(axis=0) / times.sum(axis=0)
    # One request keeps a day that had none from having no shape.
    requests = totals.sum(axis=1) + 1
    levels = requests / (times @ usual + 1)
    own = np.divide(totals, times, out=np.outer(levels, usual), where=times > 0)
    own += usual / usual.sum()
    shapes = own / own.sum(axis=1, keepdims=True)
    noise = np.sqrt(np.add.outer(1 / requests, 1 / requests))

    def pooled(values: Floats, differences: Floats, alike: float) -> Floats:
        weights = np.exp(-((differences / noise / alike) ** 4)) * requests
        return np.asarray(weights @ values / weights.sum(axis=1, keepdims=True))

    curves, logs = shapes.cumsum(axis=1), np.log(levels)
    distances = np.abs(curves[:, np.newaxis] - curves).max(axis=2)
    level = pooled(levels[:, np.newaxis], np.subtract.outer(logs, logs), _ALIKE_LEVELS)
    return pooled(shapes, distances, _ALIKE_SHAPES) * level
