"""A log as outside spend, and sending it so that the latest figures for a day stand."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from http import HTTPStatus
from typing import Any

import numpy as np

from nextarm.client import Client
from nextarm.ledger.fields import MAX_BATCH
from nextarm.ledger.money import MICROS, format_micros
from nextarm.offline.fit.history import as_date, day_number, row_spans
from nextarm.offline.fit.pace import UNDATED_DAYS
from nextarm.offline.logs.log import Log

Outcome = dict[str, Any]

NOON = time(12, tzinfo=UTC)
_COUNTS, _AMOUNTS = ("impressions", "clicks"), ("cost", "conversions", "value")
# Three are enough unless another load is revising the same days.
_MOST_ROUNDS = 8


@dataclass
class Sent:
    """Days of history, one campaign's each."""

    counts: Counter[str] = field(default_factory=Counter)
    rejected: list[str] = field(default_factory=list)


def dated_rows(log: Log, ids: Mapping[str, str], today: date) -> Iterator[list[Outcome]]:
    """Each row as its days, under ids that any log of those days would give.

    The service takes an outcome as one day's spend, so a week or a month is spread evenly.
    """
    rows = log.by_day().drop_nulls("day")
    starts = np.array([day_number(day) for day in rows["day"].unique().sort()])
    periods = {
        as_date(start): [as_date(first + n) for n in range(length)]
        for start, first, length in np.transpose([starts, *row_spans(log, starts, today)]).tolist()
    }
    for row in rows.iter_rows(named=True):
        if campaign := ids.get(row["campaign"]):
            yield spread(row, campaign, {str(day): day for day in periods[row["day"]]})


def undated_rows(
    log: Log, ids: Mapping[str, str], spread_before: Mapping[str, date]
) -> Iterator[list[Outcome]]:
    """Each row as it is, or, for the campaigns in `spread_before`, as the days before that day.

    Those are as many as the log's period has, or a month. There are never fewer parts than a month
    has days, so that a load with a shorter period restates all of an earlier one.
    """
    length = (log.period[1] - log.period[0]).days + 1 if log.period else UNDATED_DAYS
    names = ["undated", *(f"undated:{n}" for n in range(1, max(length, UNDATED_DAYS)))]
    ages = {name: timedelta(1 + n * length // len(names)) for n, name in enumerate(names)}
    for row in log.by_day().iter_rows(named=True):
        if campaign := ids.get(row["campaign"]):
            days: dict[str, date | None] = {"undated": None}
            if end := spread_before.get(campaign):
                days = {name: end - age for name, age in ages.items()}
            yield spread(row, campaign, days)


def spread(row: dict[str, Any], campaign: str, days: Mapping[str, date | None]) -> list[Outcome]:
    """Equal days that add up to exactly the row."""
    totals = {name: int(row.get(name, 0)) for name in _COUNTS}
    totals |= {name: round(max(row[name], 0) * MICROS) for name in _AMOUNTS if name in row}
    outcomes = []
    for n, (label, day) in enumerate(days.items()):
        parts = {
            name: total * (n + 1) // len(days) - total * n // len(days)
            for name, total in totals.items()
        }
        if any(parts.values()):
            amounts = {name: format_micros(parts[name]) for name in _AMOUNTS if name in parts}
            when = {"occurred_at": datetime.combine(day, NOON)} if day else {}
            names = {"campaign": campaign, "event_id": f"history:{campaign}:{label}"}
            outcomes.append(names | parts | amounts | when | {"charge": False})
    return outcomes


def send(
    client: Client,
    portfolio_id: str,
    rows: list[list[Outcome]],
    advance: Callable[[float, float], None],
) -> Sent:
    """Counts the days that were `recorded`, `restated` and `duplicate`."""
    sent, batch, done, total = Sent(), list[Outcome](), 0, sum(map(len, rows))
    for row, following in zip(rows, [*rows[1:], None], strict=False):
        batch += [outcome | {"portfolio": portfolio_id} for outcome in row]
        # A row's days go together, so that a load which is cut short leaves no part of one.
        if following is None or len(batch) + len(following) > MAX_BATCH:
            _settle(client, batch, sent)
            done, batch = done + len(batch), []
            advance(done, total)
    return sent


def _settle(client: Client, batch: list[Outcome], sent: Sent) -> None:
    """Find the revision that stands for each day, and go one higher where its figures differ."""
    for _ in range(_MOST_ROUNDS):
        if not batch:
            return
        again = []
        for outcome, result in zip(batch, client.observe_batch(batch).results, strict=True):
            revision = outcome.get("revision", 0)
            if result.problem is None and (result.revision or 0) > revision:
                again.append(outcome | {"revision": result.revision})
            elif result.problem is None:
                is_restated = revision and result.status == "recorded"
                sent.counts["restated" if is_restated else result.status] += 1
            elif result.problem.status == HTTPStatus.CONFLICT and _is_figure(result.problem.field):
                again.append(outcome | {"revision": revision + 1})
            else:
                sent.rejected.append(f"{outcome['event_id']}: {result.problem.detail}")
        batch = again
    sent.rejected += [f"{each['event_id']}: something else keeps revising it" for each in batch]


def _is_figure(name: str | None) -> bool:
    """Any other conflict means that the id belongs to an event that is not this history."""
    return name in (*_COUNTS, *_AMOUNTS, "occurred_at")
