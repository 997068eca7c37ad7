from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from benchmarks.sample_logs import play_log
from nextarm.offline.logs.reading import read_log
from nextarm.offline.replay import weighting
from nextarm.offline.replay.evaluate import replay_log
from nextarm.offline.replay.settings import ReplaySettings
from nextarm.offline.replay.walks import Plays
from tests.offline.samples import real

RATES, CHANCES = np.array([0.05, 0.1, 0.3]), np.array([0.7, 0.2, 0.1])


def judge(log, policy="even", **settings):
    return replay_log(log, ReplaySettings([policy], runs=1, **settings)).policies[policy]


def changed(log, **columns):
    return replace(log, rows=log.rows.with_columns(**columns))


def test_the_open_bandit_log_gives_the_known_figures():
    found = judge(read_log(real("obd_bts_men.csv"))).describe()
    assert found["ips"]["value"] == pytest.approx(0.003009, abs=5e-7)
    assert found["snips"]["value"] == pytest.approx(0.003189, abs=5e-7)
    assert round(found["effective_sample_size"]) == 656


def test_each_estimator_is_centred_on_the_truth_and_covers_it_95_times_in_100():
    rng, rows, chances = np.random.default_rng(0), 1000, np.tile([0.2, 0.3, 0.5], (4, 1))
    costs, found = np.array([1.0, 2.0, 4.0]), []
    for _ in range(1000):
        arm = rng.choice(3, rows, p=CHANCES)
        clicks = (rng.random(rows) < RATES[arm]).astype(float)
        plays = Plays(3, arm, clicks, costs[arm], CHANCES[arm], np.arange(5) * 250, np.zeros(4))
        weights = chances[0, arm] / CHANCES[arm]
        by_play = [weighting.ips(plays, weights), weighting.snips(plays, weights)]
        robust = weighting.doubly_robust(plays, weights, chances)
        found.append([*by_play, robust, weighting.lift(plays, weights)])
    rate = chances[0] @ RATES
    truth = [rate, rate, rate, rate / (chances[0] @ costs) / (CHANCES @ RATES / (CHANCES @ costs))]
    value, low, high = np.transpose(found, (2, 0, 1))
    assert value.mean(axis=0) == pytest.approx(truth, rel=0.015)
    assert ((low < truth) & (truth < high)).mean(axis=0) == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize("has_propensities", [True, False])
def test_a_learning_policy_is_credited_with_the_best_campaigns_rate(has_propensities):
    log = play_log(RATES, CHANCES, 20_000, 0)
    found = judge(
        log if has_propensities else replace(log, rows=log.rows.drop("propensity")), "bts"
    )
    assert ("dr" in found.estimates) == has_propensities
    for estimate in found.estimates.values():
        assert estimate.value == pytest.approx(0.29, abs=0.025)
    assert found.lift.value == pytest.approx(0.29 / (CHANCES @ RATES), rel=0.1)


def test_a_policy_gains_nothing_where_there_is_nothing_to_learn():
    # Learning from a stretch before being judged on it would show here as a lift.
    logs = [play_log([0.2] * 20, [0.05] * 20, 400, seed) for seed in range(30)]
    values = [judge(log, "greedy").estimates["ips"].value for log in logs]
    assert np.mean(values) == pytest.approx(0.2, abs=0.04)


def test_rejection_keeps_one_row_in_as_many_as_there_are_campaigns():
    found = judge(play_log(RATES, [1 / 3] * 3, 30_000, 0), "bts")
    assert found.weights["rejection_plays"] == pytest.approx(10_000, rel=0.05)


def test_clipping_is_shown_and_lowers_the_estimate():
    log = play_log(RATES, CHANCES, 2000, 0)
    free, clipped = judge(log), judge(log, clip=2)
    assert clipped.weights["clipped"] == (log.rows["campaign"] == "c02").sum()
    assert (free.weights["clipped"], clipped.weights["max_weight"]) == (0, pytest.approx(10 / 3))
    assert clipped.estimates["ips"].value < 0.8 * free.estimates["ips"].value


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({"propensity": pl.lit(1.0)}, "hardly tried"),
        ({"propensity": pl.col("propensity") / 100}, "too small to be true"),
        ({"campaign": pl.col("campaign").sort()}, "one after another"),
    ],
)
def test_a_log_without_overlap_gets_no_lift(columns, reason):
    found = judge(changed(play_log(RATES, CHANCES, 2000, 0), **columns))
    assert found.lift is None
    assert reason in found.unsupported
