"""Logs for tests: real ones, where they are at hand, and synthetic ones with a known truth."""

import os
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from nextarm.offline.logs.log import Log
from nextarm.offline.logs.notes import Notes

REAL = Path(os.environ.get("NEXTARM_TEST_DATA", Path(__file__).parents[3] / "shared" / "data"))


def real(name):
    if not (REAL / name).exists():
        pytest.skip(f"the real report {name} is not here; NEXTARM_TEST_DATA names its folder")
    return REAL / name


def as_log(rows, kind="report"):
    rows = pl.DataFrame(rows).with_columns(
        pl.col("campaign").cast(pl.Categorical), pl.selectors.numeric().cast(pl.Float64)
    )
    return Log(Path("synthetic.csv"), kind, rows, {}, None, Notes())


def daily_log(rates, *, spend=100.0, dispersion=1, seed=None, start=date(2026, 1, 1)):
    """A report from `rates`, in clicks per unit of money by day and campaign.

    With no seed, every day has exactly its expected clicks.
    """
    rates = np.asarray(rates, float)
    cost = np.broadcast_to(spend, rates.shape)
    clicks = rates * cost
    if seed is not None:
        clicks = dispersion * np.random.default_rng(seed).poisson(clicks / dispersion)
    days, campaigns = np.indices(rates.shape).reshape(2, -1)
    midnight = datetime.combine(start, datetime.min.time())
    rows = {
        "campaign": [f"c{number}" for number in campaigns],
        "time": [midnight + timedelta(int(day)) for day in days],
        "clicks": clicks.ravel(),
        "cost": cost.ravel(),
    }
    return as_log(rows)


def play_log(click_rates, chances, rows, seed):
    """Impressions, a second apart, that went to each campaign with the given chance."""
    rng = np.random.default_rng(seed)
    chosen = rng.choice(len(chances), rows, p=chances)
    plays = {
        "campaign": np.array([f"c{number}" for number in range(len(chances))])[chosen],
        "time": np.datetime64("2026-01-01", "us") + np.arange(rows) * np.timedelta64(1, "s"),
        "impressions": np.ones(rows),
        "clicks": (rng.random(rows) < np.asarray(click_rates)[chosen]).astype(float),
        "propensity": np.asarray(chances)[chosen],
    }
    return as_log(plays, "plays")
