"""What the rules read: a record for each campaign, and one for the portfolio at one moment.

Money is in whole micros, so no comparison of it is rounded. Times are seconds since 1970.
"""

from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Records: TypeAlias = NDArray[Any]

# Above any amount, with room below 2^63 to add the largest.
UNLIMITED = 2**62
NO_END = -1


@dataclass(slots=True)
class Purse:
    # What the budget leaves, the daily budget, and what today has spent or reserved.
    total: int
    daily: int
    today: int


@dataclass(slots=True)
class Row(Purse):
    price: int
    # The smallest grant: a poisson play can be cut down to whatever is left.
    least: int
    minimum: int
    pending: int
    # When its pace last started afresh, and the day's money by then.
    marked_at: float
    marked: int
    # Its `baseline_weight`.
    weight: float


@dataclass(slots=True)
class Terms(Purse):
    reserved: int
    # What all the campaigns lack of today's minimums.
    owed: int
    # The days of the flight after this one.
    later_days: int
    # A clock so far behind is wrong, and what its day has had is no longer known.
    is_forgotten: bool
    # The number of the next decision.
    number: int
    now: float
    horizon: float
    holdout: float
    seeks_witnesses: bool = False
    is_paced: bool = False
    paces_campaigns: bool = False
    # As in `pace.Clock`, and then the portfolio's own stretch.
    follows_traffic: bool = False
    opens: float = 0.0
    closes: float = 0.0
    pace_start: float = 0.0
    pace_spent: int = 0
    pace_allowance: float = 0.0


def record_of(kind: Any) -> np.dtype[Any]:
    """The dtype whose records have a dataclass's fields, so that one function can read either."""
    kinds = {int: np.int64, float: np.float64, bool: np.bool_}
    return np.dtype([(each.name, kinds[each.type]) for each in fields(kind)], align=True)  # type: ignore[index]


ROW, TERMS = record_of(Row), record_of(Terms)
