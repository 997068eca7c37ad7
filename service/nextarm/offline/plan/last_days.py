"""Whether the end of an account's report can be taken as it stands.

A report does not say when it was downloaded, nor mostly in which time zone, so its spend has to
tell. Each function takes the `day`, `length` and `cost` of the account's rows that have any spend.
"""

from collections.abc import Callable
from datetime import date

import numpy as np
import polars as pl

from nextarm.bandit.arms import Floats, Integers
from nextarm.offline.fit.history import WEEK_DAYS, as_date, day_number
from nextarm.offline.plan.accounts import QUIET_DAYS

# A last row is unfinished if it is this many standard deviations under what is usual, and, in logs,
# at least this far for a day, and between these for a week or a month.
_DEVIATIONS, _DAY_SHORTFALL, _PERIOD_SHORTFALL = 3.5, 0.2, (0.1, 0.35)
# With no weekday to go by, a day must be under this share of any before it.
_SHARE_OF_LOWEST = 0.7
_PERIODS_COMPARED = 4


def finished_rows(
    paid: pl.DataFrame, names_its_period: bool, today: date, warn: Callable[[str], None]
) -> int:
    """How many of the rows were over when the report was downloaded."""
    days, lengths, cost = (paid[name].to_numpy() for name in ("day", "length", "cost"))
    is_stray = (days[1:] > day_number(today) + 1) & (np.diff(days) > lengths[:-1] + WEEK_DAYS)
    count = len(days)
    if is_stray.any():
        count = int(is_stray.argmax()) + 1
        warn(f"left out the days from {as_date(int(days[count]))}, which are still to come")
    days, spend = days[:count], (cost / lengths)[:count]
    if count < 2:
        return count
    if days[-1] >= day_number(today):
        return count - 1
    is_daily = lengths.max() == 1
    if _day_is_short(days, spend) if is_daily else not names_its_period and _period_is_short(spend):
        warn(
            f"left out the report's last {'day,' if is_daily else 'period, from'} "
            f"{as_date(int(days[-1]))}, which looks incomplete: it has {spend[-1]:,.2f} a day, far "
            "less than those before it"
        )
        return count - 1
    return count


def _day_is_short(days: Integers, spend: Floats) -> bool:
    if days[-1] - WEEK_DAYS not in days:
        return bool(spend[-1] < _SHARE_OF_LOWEST * spend[-WEEK_DAYS:-1].min())
    has_pair = np.isin(days - WEEK_DAYS, days)
    week_before = spend[np.searchsorted(days, days[has_pair] - WEEK_DAYS)]
    *earlier, last = np.log(spend[has_pair] / week_before)[-WEEK_DAYS:]
    usual, spread = (np.median(earlier), np.std(earlier)) if earlier else (0.0, 0.0)
    return bool(usual - last > max(_DAY_SHORTFALL, _DEVIATIONS * spread))


def _period_is_short(spend: Floats) -> bool:
    """The first may be cut short too, so it is compared with only if there is no other."""
    earlier = np.log(spend[1:-1] if len(spend) > 2 else spend[:1])[-_PERIODS_COMPARED:]
    least = np.clip(_DEVIATIONS * np.std(earlier), *_PERIOD_SHORTFALL)
    return bool(min(np.median(earlier), earlier[-1]) - np.log(spend[-1]) > least)


def has_gone_quiet(paid: pl.DataFrame, last_row: int) -> bool:
    """Whether the report ends in days without spend, more of them than the account ever rests."""
    days = paid["day"].to_numpy()
    longest_rest = np.diff(days[-2 * WEEK_DAYS :]).max(initial=1) - 1
    return bool(last_row - days[-1] >= max(QUIET_DAYS, longest_rest + 1))
