"""How much of a budget each kind of pacing delivers, and how closely it follows the traffic.

Requests arrive at random along a weekly shape, and go through the ledger and its meter.
"""

import heapq
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from benchmarks.sample_logs import REAL
from nextarm.ledger import managing
from nextarm.ledger.deciding import DecisionRequest, decide
from nextarm.ledger.settings import Portfolio
from nextarm.ledger.traffic import Count, Meter, forecast

MONDAY = datetime(2026, 6, 1, tzinfo=UTC)
_OFFICE = np.array([0.02] * 9 + [1.0] * 8 + [0.02] * 7)
OFFICE_HOURS = np.concatenate([_OFFICE] * 5 + [np.full(24, 0.05)] * 2)
AVITO = REAL / "avito_traffic_share.csv"


class Result(NamedTuple):
    delivered: float
    # The furthest that a day's spend was from its traffic's curve, over the mean day's budget.
    gap: float


def avito() -> np.ndarray:
    shares = pl.read_csv(AVITO).group_by("dow", "hour").agg(pl.mean("traffic_share"))
    return shares.sort("dow", "hour")["traffic_share"].to_numpy()


def run(
    week: np.ndarray,
    surplus: float,
    days: range,
    *,
    plays_a_day: int = 1000,
    flight: bool = False,
    retry: str | None = None,
    seed: int = 0,
    **settings: Any,
) -> Result:
    """Judge `days`, counted from a Monday on which the portfolio was made.

    With a daily budget, even the quietest day has `surplus` times the requests that it needs. With
    a `flight`, the judged days have it together. A refused caller may `retry` until it is funded,
    three times at most, under the "same" request id or a "new" one.
    """
    by_day = np.resize(week, (days.stop, 24))
    needed = by_day[days.start :].sum(axis=1)
    rates = by_day * surplus * plays_a_day / (needed.mean() if flight else needed.min())
    terms = {"id": "p", "budget": 10**9, "daily_budget": plays_a_day, "pacing": "traffic"}
    campaigns = [{"id": "a", "cost": 1}]
    book = managing.create(Portfolio(**terms | settings, campaigns=campaigns), MONDAY)
    meter, counts, funded = Meter(), list[Count](), np.zeros_like(rates)
    rng = np.random.default_rng(seed)
    for day in range(days.stop):
        morning = MONDAY + timedelta(days=day)
        if flight and day == days.start:
            budget = book.totals.committed_micros // 10**6 + plays_a_day * len(days)
            ends_at = MONDAY + timedelta(days=days.stop)
            patch = {"budget": budget, "daily_budget": None, "ends_at": ends_at}
            managing.change_portfolio(book, patch, morning)
        counts += meter.take()
        book.fresh_traffic = forecast(counts, morning.date(), "UTC")
        calls = [(at, f"{day}-{at}", 0) for at in _arrivals(rates[day], rng)]
        while calls and calls[0][0] < 86_400:
            at, request_id, tries = heapq.heappop(calls)
            request = DecisionRequest(portfolio="p", request_id=request_id)
            answer = decide(book, request, morning + timedelta(seconds=at), 0)
            funded[day, int(at // 3600)] += len(answer.grants)
            if retry and tries < 3 and answer.shortfall and answer.shortfall.reason == "paced":
                later = at + answer.shortfall.retry_after_seconds + 0.05
                heapq.heappush(calls, (later, request_id + "+" * (retry == "new"), tries + 1))
            for call in book.take_changes().calls:
                meter.note(call)

    funded, rates = funded[days.start :], rates[days.start :]
    curve = rates.cumsum(axis=1) / rates.sum(axis=1, keepdims=True)
    due = rates.sum(axis=1) / rates.sum(axis=1).mean() if flight else np.ones(len(days))
    gaps = funded.cumsum(axis=1) / plays_a_day - curve * due[:, np.newaxis]
    return Result(funded.sum() / plays_a_day / len(days), float(np.abs(gaps).max()))


def _arrivals(rates: np.ndarray, rng: np.random.Generator) -> list[float]:
    hours = np.repeat(np.arange(24), rng.poisson(rates))
    return np.sort(3600 * (hours + rng.random(len(hours)))).tolist()


def _rows() -> Iterator[str]:
    shapes = {"office hours": OFFICE_HOURS} | ({"Avito": avito()} if AVITO.exists() else {})
    for (name, week), surplus in product(shapes.items(), (1.5, 3)):
        week_two, weekdays = range(7, 14), range(7, 12) if week is OFFICE_HOURS else range(7, 14)
        results = [
            run(week, surplus, weekdays, pacing="even"),
            run(week, surplus, range(2, 3)),
            run(week, surplus, weekdays),
            run(week, surplus, weekdays, retry="new"),
            run(week, surplus, week_two, flight=True),
            run(week, surplus, range(7), flight=True, traffic_curve=week.tolist()),
        ]
        cells = [f"{each.delivered:.1%}, {each.gap:.1%}" for each in results]
        yield " | ".join(["", f"{name}, {surplus} times", *cells, ""]).strip()


if __name__ == "__main__":
    columns = "`even` | third day | second week | with retries | a flight | a given curve"
    print(f"| Delivered, and gap | {columns} |")
    print("| --- " * 7 + "|")
    for row in _rows():
        print(row, flush=True)
