from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from benchmarks.sample_logs import account_log, daily_log, with_columns, with_sales
from nextarm.offline.fit.history import history_of
from nextarm.offline.fit.model import Choices
from nextarm.offline.fit.stages import fit_stages
from nextarm.offline.logs.reading import read_log
from nextarm.offline.replay.curved import Market, run_curved
from nextarm.offline.replay.evaluate import replay_log
from nextarm.offline.replay.settings import ReplaySettings
from nextarm.offline.replay.thinning import thin
from nextarm.offline.replay.whole import replay_whole_budget
from tests.offline.samples import real

TWICE_AS_GOOD = daily_log(np.tile([20.0, 10.0], (30, 1)))


def spend(log, choices, market, policy="irs-index"):
    history = history_of(log)
    return run_curved(history, list(fit_stages(history, choices, 7)), market, policy, 0)


@pytest.mark.parametrize("policy", ["irs-index", "bts", "gittins"])
def test_a_campaign_twice_as_good_gets_four_fifths_at_an_elasticity_of_a_half(policy):
    found = spend(TWICE_AS_GOOD, Choices(elasticity=0.5), Market(0.5, 2), policy)
    assert found[7:].mean(axis=0) == pytest.approx([160, 40], abs=3)


def test_the_lifts_are_those_that_arithmetic_gives():
    log = with_sales(TWICE_AS_GOOD, [0.01, 0.02], [10, 100])
    settings = ReplaySettings(["gittins"], choices=Choices(elasticity=0.5), runs=1)
    found = replay_log(log, settings).describe()
    market, parts = found["whole_budget"]["gittins"]["0.5"], np.sqrt([1.6, 0.4])
    for figure, weights in {"clicks": [2, 1], "conversions": [1, 1], "value": [1, 10]}.items():
        assert market[figure]["lift"] == pytest.approx(np.average(parts, weights=weights), abs=0.02)
    assert market["low"] <= market["lift"] == market["clicks"]["lift"] <= market["high"]
    assert found["summary"].startswith("The objective is clicks")
    assert "assumption" in found["summary"]


@pytest.mark.parametrize("policy", ["irs-index", "even", "greedy"])
def test_each_days_money_is_spent_within_the_reach(policy):
    log = account_log(0, 6, 40, 300)
    # A day of sales, with far more money than the plays were fitted to.
    log = with_columns(log, cost=history_of(log).cost * (1 + 99 * (np.arange(40) == 20))[:, None])
    logged, found = history_of(log).cost, spend(log, Choices("value"), Market(0.7, 1.5), policy)
    assert found.sum(axis=1) == pytest.approx(logged.sum(axis=1))
    assert np.all(found <= 1.5 * logged + 1e-6)


def test_nothing_depends_on_outcomes_of_its_own_day_or_later():
    log = account_log(0, 6, 60, 600)
    is_later = pl.int_range(pl.len()) >= 6 * 31
    figures = [pl.col(name) for name in ("clicks", "conversions", "value")]
    rows = log.rows.with_columns(pl.when(is_later).then(x.reverse()).otherwise(x) for x in figures)
    ours, theirs = (
        spend(each, Choices("value"), Market(0.7, 2)) for each in (log, replace(log, rows=rows))
    )
    assert np.array_equal(ours[:32], theirs[:32])
    assert not np.array_equal(ours[32:], theirs[32:])


def test_a_small_purchase_is_seen_with_the_noise_that_it_would_have():
    history = history_of(with_sales(daily_log(np.ones((1, 4000))), 0.2))
    _, conversions, value = thin(history, 0, np.full(4000, 0.1), np.random.default_rng(0))
    assert (conversions.mean(), conversions.var()) == pytest.approx((2, 1.8), rel=0.06)
    assert value == pytest.approx(50 * conversions)


def test_a_policy_that_cannot_serve_the_portfolio_is_named_and_the_others_are_replayed():
    found = replay_whole_budget(TWICE_AS_GOOD, ReplaySettings(["optimal", "bts"], runs=1))
    lifts = {name: markets["0.7"]["lift"] for name, markets in found.describe().items()}
    assert list(found.unsupported) == ["optimal"]
    assert lifts["optimal"] is None
    assert lifts["bts"] > 1


def test_a_real_account_gains_revenue_in_every_market():
    settings = ReplaySettings(["irs-index"], choices=Choices("value"), runs=2)
    found = replay_whole_budget(read_log(real("amazon_sp_daily.csv")), settings)
    lifts = [each["value"].value for each in found.lifts["irs-index"].values()]
    assert lifts == pytest.approx([1.24, 1.37, 1.52], abs=0.03)
