"""The gate of a paced portfolio: a play may start whenever spending is on or behind the pace.

So plays keep their size, and spending leads by one play at most. `day` has two rows: rising moments
of the local day from its start to its end, and the traffic that has come by each.
"""

from typing import Protocol

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.bandit.compiling import shared
from nextarm.ledger.rules.columns import UNLIMITED, Row, Terms

# Traffic may end sooner than forecast. So late in the day spending runs up to this far ahead,
# until what is left of the money needs only a quarter of what is left of the traffic.
_LEAD, _LAST_STRETCH = 0.025, 4


class Clock(Protocol):
    now: float
    follows_traffic: bool
    # The part of today that is within the flight.
    opens: float
    closes: float


@shared
def between(x: float, xs: Floats, ys: Floats) -> float:
    """As `numpy.interp`, which in compiled code makes arrays."""
    if x >= xs[-1] or x <= xs[0]:
        return float(ys[-1] if x >= xs[-1] else ys[0])
    low = np.searchsorted(xs, x) - 1
    return float((ys[low + 1] - ys[low]) / (xs[low + 1] - xs[low]) * (x - xs[low]) + ys[low])


@shared
def start_of(clock: Clock, day: Floats, marked_at: float, marked: int) -> tuple[float, int]:
    """When the present stretch began, and the day's money by then. Only today's mark counts."""
    if not day[0, 0] <= marked_at < day[0, -1]:
        return clock.opens, 0
    return max(min(marked_at, clock.now), clock.opens), marked


@shared
def wait(clock: Clock, day: Floats, start: float, spent: int, allowance: float) -> float:
    """Seconds until a stretch may have another play; zero or less when it may."""
    if spent <= 0 or start >= clock.closes:
        return 0.0
    share = spent / allowance if spent < allowance else 1.0
    if clock.follows_traffic:
        share = max(share - _LEAD * share**4, 1 - _LAST_STRETCH * (1 - share))
    times, traffic = day[0], day[1]
    first, last = between(start, times, traffic), between(clock.closes, times, traffic)
    return round(between(first + (last - first) * share, traffic, times) - clock.now, 6)


@shared
def portfolio_wait(terms: Terms, day: Floats) -> float:
    if not terms.is_paced:
        return 0.0
    return wait(terms, day, terms.pace_start, terms.pace_spent, terms.pace_allowance)


@shared
def own_wait(row: Row, terms: Terms, day: Floats, daily: int) -> float:
    """For a campaign that is to be given `daily` over the day: its cap or its minimum."""
    if not terms.paces_campaigns or daily == UNLIMITED:
        return 0.0
    start, before = start_of(terms, day, row.marked_at, row.marked)
    return wait(terms, day, start, row.today - before, float(daily - before))
