"""Logs to measure and test with: where the real ones are, and synthetic ones with a known truth."""

import os
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from nextarm.offline.logs.log import Log
from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.options import Kind

REAL = Path(os.environ.get("NEXTARM_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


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
