from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from distributed import LocalCluster

from benchmarks.sample_logs import as_log, daily_log, play_log, with_sales
from nextarm.bandit.policies import BASELINES
from nextarm.errors import NextarmError
from nextarm.offline.fit.model import Choices
from nextarm.offline.logs.reading import read_log
from nextarm.offline.replay.evaluate import replay_log
from nextarm.offline.replay.intervals import lift_over_days
from nextarm.offline.replay.player import Player, Rules
from nextarm.offline.replay.settings import ReplaySettings
from tests.offline.samples import real

STEADY = np.tile([1.0, 0.5, 0.3], (20, 1))


def replay(log, policy="irs-index", runs=2, **settings):
    return replay_log(log, ReplaySettings([policy], runs=runs, whole_budget=False, **settings))


def test_the_references_buy_what_arithmetic_says():
    found = replay(daily_log(STEADY, spend=[20, 100, 280]), "even").references
    # A day has 100 to spend, and the logged mix buys a quarter of its 154 clicks.
    clicks = {name: each.clicks[0] for name, each in found.items()}
    assert clicks == pytest.approx({"logged": 38.5, "even": 20 + 20 + 12, "hindsight": 20 + 40})
    assert found["hindsight"].lift.value == pytest.approx(60 / 38.5)


@pytest.mark.parametrize("policy", ["bts", "irs-index", "gittins", *BASELINES])
def test_a_policy_spends_each_days_budget_within_what_was_on_offer(policy):
    offers = np.random.default_rng(0).choice([0, 0.3, 40, 200], STEADY.shape)
    offers[:, 0] += 1
    spend = replay(daily_log(STEADY, spend=offers, seed=1), policy).policies[policy].spend
    assert spend.sum(axis=1) == pytest.approx(offers.sum(axis=1) / 4)
    assert np.all(spend <= offers + 1e-9)


def test_no_decision_depends_on_clicks_of_its_own_day_or_later():
    swapped = np.vstack([STEADY[:10], STEADY[10:, ::-1]])
    ours, theirs = (
        replay(daily_log(each)).policies["irs-index"].spend for each in (STEADY, swapped)
    )
    assert np.array_equal(ours[:11], theirs[:11])
    assert not np.array_equal(ours[11:], theirs[11:])


def test_fading_lets_a_policy_follow_a_swap():
    log = daily_log(np.vstack([STEADY, STEADY, STEADY, STEADY[:, ::-1]]))
    quick, slow = (
        replay(log, runs=4, choices=Choices(half_life_days=d)).policies["irs-index"]
        for d in (3, 1000)
    )
    assert quick.clicks[-5:].sum() > 1.5 * slow.clicks[-5:].sum()


def test_a_player_holds_the_beliefs_that_the_service_would():
    player = Player("bts", 3, Rules(2_000_000, 200, 7, 3), np.random.default_rng(0))
    player.learn(np.array([8.0, 4, 30]), np.array([10.0, 20, 6]))
    player.wait(7)
    arms = player.arms(np.array([0, 1]))
    # Half of the evidence is left, and the prior is one click at the rate of all three campaigns.
    pooled = (18e6 + 2e6) / (21 + 1)
    assert arms["alpha"] == pytest.approx([1 + 4 / 3, 1 + 2 / 3])
    assert arms["beta"] == pytest.approx([pooled + 5e6 / 3, pooled + 1e7 / 3])


def test_intervals_cover_the_truth_about_as_often_as_they_say():
    rng = np.random.default_rng(0)
    clicks = 5 * rng.poisson(20, (1000, 84, 2))
    # Spending on the first of two equal campaigns gains nothing.
    lifts = [lift_over_days(each[np.newaxis, :, 0], each.mean(axis=1)) for each in clicks]
    assert 0.93 < np.mean([lift.low < 1 < lift.high for lift in lifts]) < 0.975


def test_a_policys_own_luck_widens_the_interval():
    logged = np.full(70, 100.0)
    lift = lift_over_days(np.outer([1.1, 1.2, 1.3], logged), logged)
    assert (lift.value, lift.high - lift.low) == pytest.approx((1.2, 2 * 2.447 * 0.1), rel=1e-3)


@pytest.mark.parametrize(("clicks", "is_clear"), [([900, 300], True), ([21, 19], False)])
def test_an_undated_report_is_resampled_and_says_so(clicks, is_clear):
    found = replay(as_log({"campaign": ["a", "b"], "clicks": clicks, "cost": [500, 500]}), "bts")
    assert found.method == "resampled"
    assert "simulation" in found.caveats[0]
    assert (found.policies["bts"].lift.low > 1) == is_clear
    assert found.policies["bts"].lift.value < 2 * clicks[0] / sum(clicks) + 0.05


@pytest.mark.parametrize(
    ("log", "reason"),
    [
        (daily_log(STEADY[:, :1]), "only one campaign"),
        (daily_log(STEADY, spend=0), "nothing was spent"),
        (daily_log(STEADY, spend=1), "20 paid clicks"),
        (daily_log(STEADY[:, :2], spend=np.repeat(np.eye(2) * 99, 10, axis=0)), "side by side"),
    ],
)
def test_a_log_that_supports_no_claim_gets_no_lift(log, reason):
    found = replay(log).describe()
    assert found["policies"]["irs-index"]["lift"] is None
    assert reason in found["summary"]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"budget": 6001}, "does not extrapolate"),
        ({"budget": 5, "budget_share": 0.5}, "not both"),
        ({"budget": 1e-5}, "too small"),
        ({"reach": 0.5}, "--reach"),
        ({"choices": Choices("value")}, "can bear only --objective clicks; "),
        ({"policy": "best"}, "no policy 'best'"),
        ({"policy": "optimal"}, "optimal cannot replay"),
    ],
)
def test_what_cannot_be_replayed_is_refused(settings, cause):
    with pytest.raises(NextarmError, match=cause):
        replay(daily_log(STEADY), **settings)


def test_a_cluster_gives_the_result_of_a_local_run_and_another_seed_does_not():
    log = daily_log(STEADY, seed=0)
    local = replay_log(log, settings := ReplaySettings(["irs-index"], runs=5)).describe()
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert (
            replay_log(log, replace(settings, scheduler=cluster.scheduler_address)).describe()
            == local
        )
    assert replay(log, runs=5, seed=1).describe()["policies"] != local["policies"]


def test_a_real_report_gives_the_lifts_of_an_independent_prototype():
    found = replay(read_log(real("google_au_daily.csv")), runs=6)
    assert found.policies["irs-index"].lift.value == pytest.approx(1.19, abs=0.02)
    assert found.references["hindsight"].lift.value == pytest.approx(1.41, abs=0.005)


def test_the_sentence_says_what_part_of_the_spend_it_is_about():
    log = daily_log(STEADY)
    assert "(25% of the logged spend)" in replay(log, "even").sentence()
    assert "logged spend" not in replay(log, "even", budget_share=1).sentence()


def test_a_report_by_week_says_that_its_days_are_weeks():
    log = daily_log(np.tile([1.0, 0.5], (70, 1)))
    weekly = replace(log, rows=log.rows.filter(log.rows["time"].dt.weekday() == 1))
    assert any("7 days apart" in caveat for caveat in replay(weekly, "even").caveats)
    assert not any("days apart" in caveat for caveat in replay(log, "even").caveats)


@pytest.mark.parametrize("is_dated", [True, False])
@pytest.mark.parametrize(("objective", "best"), [("clicks", 0), ("conversions", 1), ("value", 2)])
def test_a_part_of_the_budget_goes_to_the_campaign_that_is_best_at_the_objective(
    objective, best, is_dated
):
    log = with_sales(daily_log(STEADY), [0.05, 0.4, 0.2], [10, 10, 100])
    log = log if is_dated else replace(log, rows=log.rows.drop("time"))
    found = replay(log, "gittins", choices=Choices(objective))
    bought, totals = found.policies["gittins"], log.by_campaign()[objective].to_numpy()
    assert bought.spend.sum(axis=0).argmax() == best
    expected = bought.spend.sum(axis=0) @ totals / 2000 / (totals.sum() / 4)
    assert bought.lift.value == pytest.approx(expected, rel=0.03)
    assert ("--objective value" in found.headlines()[0]) == (objective == "clicks")


def test_a_log_of_plays_says_that_it_bears_only_clicks():
    log = play_log([0.2, 0.1], [0.5, 0.5], 400, 0)
    log = replace(log, rows=log.rows.with_columns(conversions="clicks"))
    with pytest.raises(NextarmError, match="only --objective clicks"):
        replay(log, choices=Choices("conversions"))


def test_an_undated_report_is_resampled_into_the_days_of_its_period():
    log = as_log({"campaign": ["a", "b"], "clicks": [300, 100], "cost": [500, 500]})
    found = replay(replace(log, period=(date(2026, 3, 1), date(2026, 3, 10))), "bts")
    assert "10 invented days" in found.caveats[0]
    assert found.method == "resampled"
