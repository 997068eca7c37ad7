"""A log summed by day and campaign, as fitting and replay take it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Daily:
    """`clicks` and `cost` have a row for each of `days` and a column for each of `campaigns`.

    Days count from 1970, and only those with spend are here. Clicks that cost nothing are not,
    since no budget could have bought more or fewer of them.
    """

    campaigns: list[str]
    days: NDArray[np.int64]
    clicks: NDArray[np.float64]
    cost: NDArray[np.float64]
    # Like `clicks` and never negative, or None if the log has no such column.
    conversions: NDArray[np.float64] | None = None
    value: NDArray[np.float64] | None = None
    days_a_row: int = 1

    @property
    def days_spent(self) -> float:
        """The days that the spend lasted: a row of a weekly report is seven, and a gap is none."""
        step = float(np.median(np.diff(self.days))) if len(self.days) > 1 else self.days_a_row
        return len(self.days) * step
