"""What one outcome teaches."""

import math
from operator import add
from typing import NamedTuple


class Evidence(NamedTuple):
    """The sums that update a campaign's priors. They add, so the order of outcomes is free.

    The order of the fields is stored. New ones go at the end.
    """

    clicks: float = 0.0
    impressions: float = 0.0
    cost_micros: float = 0.0
    # Only costs that were reported teach the cost models, not those assumed at expiry.
    priced_impressions: float = 0.0
    priced_micros: float = 0.0
    low_costs: float = 0.0
    high_costs: float = 0.0
    # The funnel, which fades more slowly, and so has its own copy of what the plays bought.
    funnel_exposure: float = 0.0
    funnel_clicks: float = 0.0
    conversions: float = 0.0
    # Conversions that had a value, and over them the sums of v, v², ln v and (ln v)².
    orders: float = 0.0
    value: float = 0.0
    value_squares: float = 0.0
    log_values: float = 0.0
    log_squares: float = 0.0

    def plus(self, other: "Evidence") -> "Evidence":
        return Evidence(*map(add, self, other))

    def times(self, weight: float) -> "Evidence":
        return Evidence(*[weight * value for value in self])

    def without_prices(self) -> "Evidence":
        return self._replace(priced_impressions=0, priced_micros=0, low_costs=0, high_costs=0)

    def without_funnel(self) -> "Evidence":
        return Evidence(*self[:FUNNEL_START])


NO_EVIDENCE = Evidence()
FUNNEL_START = Evidence._fields.index("funnel_exposure")


def reported_evidence(
    impressions: float,
    clicks: float,
    cost_micros: float,
    conversions: float = 0.0,
    value: float = 0.0,
    *,
    binomial: bool = False,
    two_point: tuple[int, int, float] | None = None,
) -> Evidence:
    """What an outcome teaches. `two_point` is a play's low and high cost, and how many plays."""
    lows = highs = 0.0
    if two_point is not None:
        low, high, plays = two_point
        highs = min(max((cost_micros - plays * low) / (high - low), 0.0), plays)
        lows = plays - highs
    clicks = min(clicks, impressions) if binomial else clicks
    # A cost for which nothing was delivered, such as a fee, says nothing of a play's price.
    priced_micros = cost_micros if impressions else 0
    return Evidence(
        *(clicks, impressions, cost_micros, impressions, priced_micros, lows, highs),
        *(impressions if binomial else cost_micros, clicks, conversions),
        *order_sums(conversions, value),
    )


def order_sums(conversions: float, value: float) -> tuple[float, ...]:
    """The last fields of `Evidence`. Value that comes without a count is taken as one order."""
    if value <= 0:
        return ()
    orders = conversions or 1.0
    each = value / orders
    log = math.log(each)
    return orders, value, value * each, orders * log, orders * log * log
