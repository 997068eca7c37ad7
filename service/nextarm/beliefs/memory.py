"""Every campaign's evidence, added up and fading: a sum is Σ amount · 2^(−age / half-life).

Each row is kept as of its own latest play, so an outcome touches one row, and bringing all of them
to the present is one multiplication.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats, Integers
from nextarm.bandit.compiling import kernel
from nextarm.beliefs import delays
from nextarm.beliefs.evidence import FUNNEL_START, Evidence

DAY_SECONDS = 86_400
# Conversions are rarer than clicks, and their rate moves more slowly than the price of a click.
FUNNEL_HALF_LIVES = 4

# The columns of a row, in the order in which they are stored.
EVIDENCE = slice(0, len(Evidence._fields))
CURVE = slice(EVIDENCE.stop, EVIDENCE.stop + 2)
TIMING = slice(CURVE.stop, CURVE.stop + len(delays.DECAYS))
WIDTH = TIMING.stop
ARRIVALS = slice(TIMING.start + delays.ARRIVALS.start, WIDTH)

# A row that is dated further ahead than this was written by a clock that has since been put right.
_MOST_SKEW_SECONDS = 3600
_MOST_EXPONENT = 200.0


class Seen(NamedTuple):
    """`Evidence` at one moment, with a column for each field, and then the sums of `curve`."""

    clicks: Floats
    impressions: Floats
    cost_micros: Floats
    priced_impressions: Floats
    priced_micros: Floats
    low_costs: Floats
    high_costs: Floats
    funnel_exposure: Floats
    funnel_clicks: Floats
    conversions: Floats
    orders: Floats
    value: Floats
    value_squares: Floats
    log_values: Floats
    log_squares: Floats
    straight: Floats
    curved: Floats


# Taking an outcome back out of a sum of floats can leave a trace below zero.
_LEAST = np.array([-math.inf if name == "log_values" else 0.0 for name in Seen._fields])


def fade(age_days: float, half_life_days: float | None) -> float:
    """The weight left to evidence of this age."""
    if half_life_days is None or age_days <= 0:
        return 1.0
    return math.exp2(-age_days / half_life_days)


def decay(half_life_days: float | None) -> float:
    """The same as a rate: the weight is exp(−decay · seconds)."""
    return math.log(2) / (half_life_days * DAY_SECONDS) if half_life_days else 0.0


@lru_cache(maxsize=256)
def decays(half_life_days: float | None) -> Floats:
    """Each column's."""
    rates = np.empty(WIDTH)
    rates[:FUNNEL_START] = decay(half_life_days)
    rates[FUNNEL_START : EVIDENCE.stop] = decay(half_life_days) / FUNNEL_HALF_LIVES
    # These are dated by the day, so they cannot fade by the hour.
    rates[CURVE] = decay(half_life_days and max(half_life_days, 1.0))
    rates[TIMING] = delays.DECAYS
    rates.flags.writeable = False
    return rates


@kernel
def _add(
    sums: Floats,
    dates: Floats,
    rates: Floats,
    row: int,
    first: int,
    amounts: Floats,
    at: float,
    now: float,
) -> None:
    date = now if dates[row] > now + _MOST_SKEW_SECONDS else dates[row]
    later = min(at, now)
    if later > date:
        for column, rate in enumerate(rates):
            if sums[row, column]:
                sums[row, column] *= math.exp(rate * (date - later))
        date = later
    dates[row] = date
    for column, amount in enumerate(amounts, first):
        if amount:
            sums[row, column] += amount * math.exp(min(rates[column] * (at - date), _MOST_EXPONENT))


class Memory:
    def __init__(self, campaigns: int, half_life_days: float | None) -> None:
        self.half_life_days = half_life_days
        self.sums = np.zeros((campaigns, WIDTH))
        # The time to which each row is faded. Zero for a row that has had no evidence.
        self.dates = np.zeros(campaigns)
        self.has_late_outcomes = False

    def grow_to(self, campaigns: int) -> None:
        if more := campaigns - len(self.dates):
            self.sums = np.vstack([self.sums, np.zeros((more, WIDTH))])
            self.dates = np.append(self.dates, np.zeros(more))

    def copy(self) -> "Memory":
        other = Memory(0, self.half_life_days)
        other.sums, other.dates = self.sums.copy(), self.dates.copy()
        other.has_late_outcomes = self.has_late_outcomes
        return other

    def stored(self, row: int) -> list[float]:
        """A row without the zeros at its end, which are most of it until an outcome is late."""
        used = self.sums[row].nonzero()[0]
        length = max(used[-1] + 1 if len(used) else 0, FUNNEL_START)
        return self.sums[row, :length].tolist()  # type: ignore[no-any-return]

    def restore(self, row: int, sums: Sequence[float], date: float) -> None:
        self.sums[row, len(sums) :] = 0.0
        self.sums[row, : len(sums)], self.dates[row] = sums, date
        self.has_late_outcomes |= any(sums[ARRIVALS][delays.KINDS :])

    def check_for_late_outcomes(self) -> None:
        """After `restore`, which may have replaced the only row that had any."""
        if self.has_late_outcomes:
            self.has_late_outcomes = bool(self.sums[:, ARRIVALS][:, delays.KINDS :].any())

    def add(
        self, row: int, columns: slice, amounts: Sequence[float] | Floats, at: float, now: float
    ) -> None:
        """Add what happened at `at` to some columns of one row."""
        rates, added = decays(self.half_life_days), np.asarray(amounts, np.float64)
        _add(self.sums, self.dates, rates, row, columns.start, added, float(at), float(now))

    def add_arrival(
        self, row: int, exposure: float, evidence: Evidence, delay: float, at: float, now: float
    ) -> None:
        """Note that a play made at `at` reported this much more, `delay` seconds after it."""
        self.add(row, TIMING, delays.arrival_sums(exposure, evidence, delay), at, now)
        if delay and not self.has_late_outcomes:
            self.has_late_outcomes = bool(self.sums[row, ARRIVALS][delays.KINDS :].any())

    def add_rows(self, rows: Integers | slice, amounts: Floats, at: float) -> None:
        """Add the first columns of several rows at once. `at` is not before their dates."""
        self.sums[rows] *= np.exp(np.outer(self.dates[rows] - at, decays(self.half_life_days)))
        self.sums[rows, : amounts.shape[1]] += amounts
        self.dates[rows] = at

    def as_of(
        self,
        now: float,
        columns: slice = slice(0, CURVE.stop),
        rows: Integers | slice = slice(None),
    ) -> Floats:
        if self.half_life_days is None and columns.stop <= CURVE.stop:
            return self.sums[rows, columns]
        ages = np.maximum(now - self.dates[rows], 0.0)[:, np.newaxis]
        return self.sums[rows, columns] * np.exp(-ages * decays(self.half_life_days)[columns])

    def totals(self, now: float, columns: Sequence[int]) -> list[float]:
        """Over all the rows, of columns that fade at the half-life itself."""
        weights = np.exp(np.minimum(self.dates - now, 0.0) * decay(self.half_life_days))
        return [max(float((self.sums[:, column] * weights).sum()), 0.0) for column in columns]


def as_seen(sums: Floats) -> Seen:
    return Seen(*np.maximum(sums, _LEAST).T)
