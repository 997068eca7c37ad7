"""Prometheus metrics. With several workers, each writes to a shared folder and any one reports."""

import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from nextarm.ledger.money import MICROS
from nextarm.store.desk import Commit
from nextarm.store.rows import AnyRow

_OWN = CollectorRegistry()


def _counter(name: str, meaning: str, *labels: str) -> Counter:
    return Counter(f"nextarm_{name}", meaning, labels, registry=_OWN)


def _latest(name: str, meaning: str) -> Gauge:
    labels = ["portfolio"]
    return Gauge(f"nextarm_{name}", meaning, labels, registry=_OWN, multiprocess_mode="mostrecent")


_LATENCY = Histogram(
    "nextarm_request_duration_seconds",
    "Time from a request's arrival to its answer.",
    ["method", "route", "status"],
    buckets=[0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10],
    registry=_OWN,
)
_GROUP_SIZE = Histogram(
    "nextarm_group_size",
    "Requests and batch items that were committed together.",
    buckets=[1, 2, 4, 8, 16, 32, 64, 128, 256, 1024],
    registry=_OWN,
)
_DECISIONS = _counter("decisions", "Plays funded or repeated, and answers of nothing.", "reason")
_OUTCOMES = _counter("outcomes", "Outcomes recorded, duplicate or rejected.", "status")
_LATE = _counter("late_outcomes", "Settlements that came after their reservation expired.")
_EXPIRIES = _counter("expiries", "Reservations that expired.")
_OVERRUN = _counter("overrun", "Money by which costs exceeded their grants.", "currency")
_RECOVERED = _counter("recovered_faults", "Commits that worked only when tried a second time.")
_BOUND = _latest("bound_clicks", "The tightest certified bound that was last computed.")
_FORECAST = _latest("forecast_clicks", "The forecast that was last computed.")

_BALANCES = {
    **{
        name: f"The portfolio's {name} amount, in its currency."
        for name in ("budget", "spent", "reserved")
    },
    "conversions": "The conversions that the portfolio's spend has brought.",
    "value": "The revenue that the portfolio's spend has brought, in its currency.",
}

# Finding a labelled series costs more than counting in it.
latency = cache(_LATENCY.labels)
decisions = cache(_DECISIONS.labels)
outcomes = cache(_OUTCOMES.labels)

# A series that first appears at 1 shows no increase.
for _reason in ("funded", "repeated"):
    decisions(_reason)
for _status in ("recorded", "duplicate", "rejected"):
    outcomes(_status)


def count_commit(commit: Commit) -> None:
    if commit.followed_a_fault:
        _RECOVERED.inc()
    if not commit.changes.events:
        return
    _GROUP_SIZE.observe(len(commit.results))
    if commit.changes.overrun_micros:
        _OVERRUN.labels(commit.currency).inc(commit.changes.overrun_micros / MICROS)
    for event in commit.changes.events:
        if event.kind == "expiry":
            _EXPIRIES.inc(len(event.data["decisions"]))
        elif event.kind == "settlement" and event.data["late"]:
            _LATE.inc()


def note_bounds(view: Mapping[str, Any]) -> None:
    if certified := [each["value"] for each in view["bounds"].values() if each["certified"]]:
        # A ceiling on another objective is none on clicks.
        is_clicks = view["objective"] == "clicks"
        _BOUND.labels(view["portfolio"]).set(min(certified) if is_clicks else float("nan"))
    if view["forecast"]:
        _FORECAST.labels(view["portfolio"]).set(view["forecast"]["clicks"])


class _Balances(Collector):
    """Read from the database at each scrape, so that every replica reports the same."""

    def __init__(self, rows: Sequence[AnyRow], unwell: Sequence[AnyRow]) -> None:
        self._rows, self._unwell = rows, unwell

    def collect(self) -> Iterator[GaugeMetricFamily]:
        for name, meaning in _BALANCES.items():
            family = GaugeMetricFamily(f"nextarm_{name}", meaning, labels=["portfolio"])
            for row in self._rows:
                family.add_metric([row.id], int(getattr(row, f"{name}_micros")) / MICROS)
            yield family
        meaning = "1 for each active campaign that is silent or does not fill its grants."
        labels = ["portfolio", "campaign", "delivery"]
        family = GaugeMetricFamily("nextarm_campaign_delivery", meaning, labels=labels)
        for row in self._unwell:
            family.add_metric(list(row), 1)
        yield family


def render(balances: Sequence[AnyRow], unwell: Sequence[AnyRow]) -> bytes:
    shared = os.environ.get("PROMETHEUS_MULTIPROC_DIR")
    workers = MultiProcessCollector(None, shared) if shared else _OWN  # type: ignore[no-untyped-call]
    return generate_latest(workers) + generate_latest(_Balances(balances, unwell))
