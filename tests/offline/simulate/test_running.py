import math

import distributed
import numpy as np
import pytest
from scipy import stats

from nextarm.bandit.policies import POLICIES
from nextarm.bandit.rollout import Terms, roll_out, score_runs
from nextarm.errors import NextarmError
from nextarm.ledger.money import MICROS
from nextarm.ledger.refusals import parse
from nextarm.ledger.settings import Portfolio
from nextarm.offline.runs import open_workers, split_runs
from nextarm.offline.simulate import running
from nextarm.offline.simulate.instances import instance_of
from nextarm.offline.simulate.results import Experiment
from nextarm.store.portfolio_file import read_portfolio
from tests.bandit.instances import EXAMPLES, example


def simulate(portfolio, policies, runs, budgets=None, scheduler=None, cores=2, **options):
    if isinstance(portfolio, str):
        portfolio = read_portfolio(EXAMPLES / f"{portfolio}.yaml")
    micros = tuple(each * MICROS for each in budgets) if budgets else (portfolio.budget_micros,)
    experiment = Experiment(tuple(policies), micros, runs, bounds_work=0.01, **options)
    with open_workers(scheduler, cores=cores) as workers:
        return running.simulate(portfolio, experiment, workers)


def portfolio_of(*campaigns, **settings):
    named = [
        {"id": f"c{n}", "reward": {"model": "binomial"}, **each} for n, each in enumerate(campaigns)
    ]
    return parse(Portfolio, {"id": "test", "budget": 20, "campaigns": named, **settings})


# Regrets and standard errors that an independent implementation of the paper found.
@pytest.mark.parametrize(
    ("instance", "policy", "is_paper_rule", "runs", "regret", "stderr"),
    [
        ("ipinyou", "bts", True, 5_000, 117.0, 0.4),
        ("ipinyou", "bts", False, 5_000, 98.5, 0.4),
        ("ipinyou", "irs-fh", True, 5_000, 105.1, 0.4),
        ("ipinyou", "irs-v-zero", False, 1_500, 76.0, 0.3),
        ("ipinyou", "irs-index", False, 3_000, 57.7, 0.3),
        ("ipinyou", "gittins", False, 5_000, 55.0, 0.3),
        ("two-arms", "gittins", False, 5_000, 1.274, 0.014),
        ("random-cost", "bts", True, 5_000, 3.590, 0.014),
        ("random-cost", "irs-index", True, 1_000, 2.36, 0.07),
    ],
)
def test_regret_on_the_papers_instances(instance, policy, is_paper_rule, runs, regret, stderr):
    (point,) = simulate(instance, [policy], runs, stops_at_overrun=is_paper_rule).points
    score = point.scores[policy]
    assert score.regret == pytest.approx(regret, abs=3.5 * math.hypot(score.stderr, stderr))
    assert score.stderr < regret / 15
    assert score.value + score.regret == pytest.approx(point.bounds.values["bts"].value)


def test_chunks_add_up_to_the_mean_and_error_of_all_the_runs(monkeypatch):
    monkeypatch.setattr(running, "_MOST_TOTALS_A_JOB", 40)
    score = simulate("ipinyou", ["bts"], 100, seed=5).points[0].scores["bts"]
    arms, budget = example("ipinyou")
    totals = roll_out(
        POLICIES["bts"], arms, Terms(budget, budget), split_runs(100, 5, 100)[0].seeds()
    )
    regrets = np.subtract(*score_runs(arms, totals, budget)[::-1])
    assert (score.regret, score.stderr) == pytest.approx((regrets.mean(), stats.sem(regrets)))


@pytest.mark.slow
def test_a_seed_gives_one_result_on_any_cores_and_on_a_dask_cluster(monkeypatch):
    monkeypatch.setattr(running, "_MOST_TOTALS_A_JOB", 100)

    def result(**where):
        return simulate("random-cost", ["bts", "irs-index"], 200, [60, 100], **where).describe()

    local = result(cores=1)
    assert result(cores=3) == local != result(cores=1, seed=1)
    cluster = distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster:
        assert result(scheduler=cluster.scheduler_address) == local
        assert cluster.scheduler.n_tasks == 18


def test_optimal_is_exact_unless_outcomes_are_late():
    portfolio = portfolio_of({"cost": 2}, {"cost": 2})
    exact, late = (
        simulate(portfolio, ["optimal"], 500, delay=n).points[0].scores["optimal"] for n in (0, 5)
    )
    assert (exact.value, exact.stderr) == (pytest.approx(6.021786), 0)
    assert late.value < exact.value - 3 * late.stderr


def test_paused_campaigns_and_campaign_budgets_are_honoured():
    portfolio = portfolio_of({"cost": 1, "budget": 6}, {"cost": 1, "status": "paused"})
    assert simulate(portfolio, ["bts"], 10).points[0].scores["bts"].value == pytest.approx(
        3, abs=1e-3
    )


def test_a_budget_too_small_for_any_play_buys_nothing():
    point = simulate("two-arms", ["bts", "optimal"], None, [5]).points[0]
    assert [score.value for score in point.scores.values()] == [0, 0]


def test_a_billion_plays_are_batched_and_what_is_left_out_is_said():
    portfolio = portfolio_of({"cost": "0.001237"}, {"cost": "0.002111"}, half_life_days=7)
    simulation = simulate(portfolio, ["bts"], 5, [1_237_000])
    assert simulation.points[0].scores["bts"].regret < 1_000
    calendar, batches = simulation.caveats()
    assert "half_life_days" in calendar
    assert "batches" in batches


def known(clicks_a_play):
    return {"cost": 1, "reward": {"shape": 1e6 * clicks_a_play, "rate": 1e6}}


def test_under_a_curve_the_days_follow_from_the_daily_budget_and_baselines_play_them_too():
    portfolio = portfolio_of(known(2), known(1), budget=400, daily_budget=100, elasticity=0.5)
    (point,) = simulate(portfolio, ["irs-index", "even"], 5).points
    assert point.days == 4
    assert point.scores["irs-index"].value == pytest.approx(4 * math.sqrt(500), rel=1e-3)
    assert point.scores["even"].value == pytest.approx(4 * 3 * math.sqrt(50), rel=1e-3)
    (slower,) = simulate(portfolio, ["bts"], 5, days=16).points
    assert slower.scores["bts"].value == pytest.approx(16 * math.sqrt(125), rel=1e-3)


def test_with_days_the_daily_limits_of_campaigns_are_kept():
    campaigns = [{**known(3), "daily_budget": 4}, known(2), {**known(1), "daily_minimum": 1}]
    (point,) = simulate(portfolio_of(*campaigns), ["gittins"], 5, days=2).points
    assert point.scores["gittins"].value == pytest.approx(2 * (4 * 3 + 5 * 2 + 1), rel=1e-3)


@pytest.mark.parametrize(
    ("settings", "policy"),
    [
        ({}, "bts"),
        pytest.param({"elasticity": 0.5}, "gittins", marks=pytest.mark.slow),
        pytest.param({"objective": "value"}, "bts", marks=pytest.mark.slow),
        ({}, "omega-ucb"),
    ],
)
def test_outcomes_on_time_earn_as_in_a_plain_run_and_those_after_the_end_teach_nothing(
    settings, policy
):
    vague = {"cost": 1, "reward": {"shape": 1, "rate": 0.1}}
    portfolio = portfolio_of(vague, {**vague, "status": "paused"}, vague, **settings)
    plain, prompt, never = (
        simulate(portfolio, [policy], 25, days=2, cores=1, late=late).points[0].scores[policy]
        for late in ((), ("0",), ("1w",))
    )
    assert prompt.regret == pytest.approx(plain.regret, abs=3 * plain.stderr)
    assert never.regret > 2 * prompt.regret


def test_late_outcomes_keep_budgets_and_daily_limits_with_random_costs():
    cost = {"model": "two-point", "low": 1, "high": 2}
    portfolio = portfolio_of({"cost": cost, "budget": 7}, {"cost": 1, "daily_budget": 3})
    instance = instance_of(portfolio, 20 * MICROS, Experiment((), (), days=3))
    spend = instance.flight(["criteo"], np.arange(2)).run(POLICIES["bts"], 0)["spend"] / MICROS
    assert 6 <= spend[0] <= 7
    assert 3 <= spend[1] <= 9


def test_figures_are_in_the_unit_of_the_objective():
    funnel = {"conversions_per_click": 0.1, "value_per_conversion": 50}
    portfolio = portfolio_of(known(2), objective="value", funnel=funnel)
    result = simulate(portfolio, ["bts"], 5).describe()
    assert result["objective"] == "value"
    assert result["policies"]["bts"]["value"] == pytest.approx(20 * 2 * 0.1 * 50, rel=1e-3)


@pytest.mark.parametrize(
    ("portfolio", "policy", "cause"),
    [
        ("five-arms", "irs-v-emax", "budget of 2000, because its lattice"),
        ("two-arms", "best", "no policy 'best'"),
        (portfolio_of(), "bts", "no active campaign"),
    ],
)
def test_what_cannot_be_simulated_is_refused_with_the_cause(portfolio, policy, cause):
    with pytest.raises(NextarmError, match=cause):
        simulate(portfolio, [policy], 10)
