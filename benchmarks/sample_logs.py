"""Logs to measure and test with: where the real ones are, and synthetic ones with a known truth."""

import os
import sys
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from nextarm.offline.logs.log import Log
from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.options import Kind, ReadOptions
from nextarm.offline.logs.reading import read_log

REAL = Path(os.environ.get("NEXTARM_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
# Four real daily reports with revenue, and the columns that the reader must be told of.
ACCOUNTS = {
    "google_au_daily": {},
    "bing_api_daily": {},
    "meta_api_daily": {"value": "conversion", "conversions": "none"},
    "amazon_sp_daily": {},
}


def real_accounts() -> Iterator[tuple[str, Log]]:
    for name, columns in ACCOUNTS.items():
        if (path := REAL / f"{name}.csv").exists():
            yield name, read_log(path, ReadOptions(columns=columns))
        else:
            print(f"skipped {name}; NEXTARM_TEST_DATA names its folder", file=sys.stderr)


def as_log(rows: pl.DataFrame | dict[str, ArrayLike], kind: Kind = "report") -> Log:
    frame = pl.DataFrame(rows).with_columns(
        pl.col("campaign").cast(pl.Categorical), pl.selectors.numeric().cast(pl.Float64)
    )
    return Log(Path("synthetic.csv"), kind, frame, {}, None, Notes())


def daily_log(
    rates: ArrayLike,
    *,
    spend: ArrayLike = 100.0,
    dispersion: int = 1,
    seed: int | None = None,
    start: date = date(2026, 1, 1),
) -> Log:
    """A report from `rates`, in clicks per unit of money by day and campaign.

    With no seed, every day has exactly its expected clicks.
    """
    cost = np.broadcast_to(spend, np.shape(rates))
    clicks = np.round(np.multiply(rates, cost))
    if seed is not None:
        clicks = dispersion * np.random.default_rng(seed).poisson(rates * cost / dispersion)
    days, campaigns = np.indices(cost.shape).reshape(2, -1)
    rows = {
        "campaign": [f"c{number:02}" for number in campaigns],
        "time": np.datetime64(start, "us") + days * np.timedelta64(1, "D"),
        "clicks": clicks.ravel(),
        "cost": cost.ravel(),
    }
    return as_log(rows)


def with_columns(log: Log, **grids: ArrayLike) -> Log:
    """A `daily_log` with more figures, each by day and campaign, or by campaign alone."""
    shape = (len(log.rows) // len(log.campaigns), len(log.campaigns))
    columns = {
        name: np.broadcast_to(grid, shape).astype(float).ravel() for name, grid in grids.items()
    }
    return replace(log, rows=log.rows.with_columns(**columns))


def with_sales(log: Log, per_click: ArrayLike, order: ArrayLike = 50.0) -> Log:
    """A `daily_log` with exactly its expected conversions, and their value."""
    conversions = log.rows["clicks"].to_numpy().reshape(-1, len(log.campaigns)) * per_click
    return with_columns(log, conversions=conversions, value=conversions * order)


def account_log(
    seed: int, campaigns: int, days: int, orders: float, size_spread: float = 1.0
) -> Log:
    """An account of elasticity 0.7 whose spends and rates drift, and whose campaigns come and go.

    Its advertiser pays about what a click is worth, but is out by a factor of e^0.5 either way.
    """
    rng, shape = np.random.default_rng(seed), (days, campaigns)

    def drift(daily: float, noise: float = 0.0) -> np.ndarray:
        return rng.normal(0, daily, shape).cumsum(axis=0) + rng.normal(0, noise, shape)

    size, price = np.exp(rng.normal([[4], [0]], [[size_spread], [0.7]], (2, campaigns)))
    places, changes = np.arange(campaigns), rng.integers(days, size=campaigns)
    is_on = (np.arange(days)[:, np.newaxis] > changes) ^ (places % 2 == 0)
    is_on |= places >= campaigns // 3
    pace = np.exp(drift(0.03, 0.25)) * is_on
    clicks = size / price * pace**0.7 * np.exp(drift(0.02, 0.15))
    order = 80 * np.exp(rng.normal(0, 0.3, campaigns))
    expected = clicks * price / order * np.exp(rng.normal(0, 0.5, campaigns) + drift(0.015))
    conversions = rng.poisson(expected * orders / expected.sum())
    return with_columns(
        daily_log(np.zeros(shape), spend=(size * pace).round(2)),
        clicks=rng.poisson(clicks),
        conversions=conversions,
        value=(rng.gamma(conversions) * order).round(2),
    )


def play_log(click_rates: list[float], chances: list[float], rows: int, seed: int) -> Log:
    """Impressions, a second apart, that went to each campaign with the given chance."""
    rng = np.random.default_rng(seed)
    chosen = rng.choice(len(chances), rows, p=chances)
    plays = {
        "campaign": pl.Series([f"c{number:02}" for number in range(len(chances))])[chosen],
        "time": np.datetime64("2026-01-01", "us") + np.arange(rows) * np.timedelta64(1, "s"),
        "impressions": np.ones(rows),
        "clicks": (rng.random(rows) < np.asarray(click_rates)[chosen]).astype(float),
        "propensity": np.asarray(chances)[chosen],
    }
    return as_log(plays, "plays")
