"""Why none of the candidates can be funded, and how long to wait."""

import math

from nextarm.bandit.arms import Floats
from nextarm.bandit.compiling import kernel, shared
from nextarm.ledger.rules import delivery, pace
from nextarm.ledger.rules.budgets import grant_for, left_today
from nextarm.ledger.rules.columns import UNLIMITED, Records, Terms
from nextarm.ledger.rules.screening import may_start

REASONS = (
    "budget_exhausted",
    "budget_reserved",
    "daily_budget_reached",
    "paced",
    "no_eligible_campaign",
)
_EXHAUSTED, _RESERVED, _DAILY, _PACED, _NONE_ELIGIBLE = range(len(REASONS))
# Nobody knows when a pending decision will return money, so callers are told to look again soon.
_RESERVED_RETRY_SECONDS = 5.0


@kernel
def explain(
    rows: Records, deliveries: Records, all_terms: Records, day: Floats
) -> tuple[int, float]:
    """The place in `REASONS` of the first that applies, and seconds: infinite if no wait helps.

    It goes by the limits of the campaigns that report, and by when a silent one may be probed.
    """
    terms, reporting = all_terms[0], rows.copy()
    count, probe = 0, math.inf
    for row, each in zip(rows, deliveries):  # noqa: B905 - numba has no `strict`
        if not each.is_silent:
            reporting[count], count = row, count + 1
        elif may_start(row, terms, day):
            probe = min(probe, max(delivery.probe_in(each, terms.now), 1.0))
    reason, seconds = _by_limits(reporting[:count] if count else rows, terms, day)
    return reason, probe if reason == _NONE_ELIGIBLE else seconds


@shared
def _by_limits(rows: Records, terms: Terms, day: Floats) -> tuple[int, float]:
    least = UNLIMITED if len(rows) else 1
    fits_another_day = fits_in_a_day = False
    own_wait = math.inf
    for row in rows:
        least = min(least, row.least)
        fits_another_day |= min(terms.total, row.total) >= row.least
        fits_in_a_day |= min(terms.daily, row.daily) >= row.least
        if grant_for(row, terms):
            own_wait = min(own_wait, pace.own_wait(row, terms, day, row.daily))
    any_fits = own_wait < math.inf

    if terms.total + terms.reserved < least:
        return _EXHAUSTED, math.inf
    if terms.total < least:
        return _RESERVED, _RESERVED_RETRY_SECONDS
    if left_today(terms, terms) < least or (fits_another_day and not any_fits):
        helps = terms.later_days != 0 and fits_in_a_day
        return _DAILY, day[0, -1] - terms.now if helps else math.inf
    ahead = max(pace.portfolio_wait(terms, day), own_wait if any_fits else 0.0)
    return (_PACED, ahead) if ahead > 0 else (_NONE_ELIGIBLE, math.inf)
