from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest

from benchmarks.sample_logs import (
    account_log,
    as_log,
    daily_log,
    play_log,
    with_columns,
    with_sales,
)
from nextarm.beliefs.arms import believe
from nextarm.errors import NextarmError
from nextarm.ledger.beliefs import build_arms, priors_of
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit.history import history_of, noon, remember
from nextarm.offline.fit.ids import campaign_id
from nextarm.offline.fit.model import Choices
from nextarm.offline.fit.portfolio import fit_portfolio
from nextarm.offline.fit.writing import as_yaml
from nextarm.offline.replay.evaluate import replay_log
from nextarm.offline.replay.settings import ReplaySettings
from nextarm.store.portfolio_file import read_portfolio

STRAIGHT = Choices(elasticity=1.0)


def believed(fit, age_days=0):
    """What each campaign's first play brings for its money, this long after the log."""
    portfolio = Portfolio.model_validate(fit.portfolio)
    now = noon(history_of(fit.log).last_day + age_days)
    return build_arms(portfolio.campaigns, portfolio, now)


def means(arms):
    return arms["alpha"] / arms["beta"] * arms["exposure"] / arms["price"] * 1e6


def test_priors_lie_between_a_campaigns_own_rate_and_the_others():
    log = daily_log(np.tile([2.0, 1.0, 1.0, 0.2], (5, 1)), spend=[1, 100, 100, 100])
    campaigns = fit_portfolio(log, "500", STRAIGHT).portfolio["campaigns"]
    rewards = [each["reward"] for each in campaigns]
    thin, _, _, poor = (reward["shape"] / reward["rate"] for reward in rewards)
    assert 1.2 < thin < 1.9
    assert 0.2 < poor < 0.22


def test_without_a_curve_fit_writes_the_settings_that_a_replay_of_a_part_uses():
    log = daily_log(np.tile([1.0, 0.5], (10, 1)))
    fitted = fit_portfolio(log, "500", STRAIGHT).portfolio
    used = replay_log(log, ReplaySettings(["even"], budget=500)).settings
    assert float(fitted["campaigns"][0]["cost"]) == used["play"] == 500 / 10 / 20
    assert fitted["horizon_plays"] == used["horizon_plays"] == 202
    assert fitted["half_life_days"] == used["half_life_days"] == 7


def test_a_campaign_that_has_ended_is_paused():
    spend = np.full((30, 2), 100.0)
    spend[10:, 0] = 0
    campaigns = fit_portfolio(daily_log(np.ones((30, 2)), spend=spend), "9").portfolio["campaigns"]
    assert [each.get("status") for each in campaigns] == ["paused", None]


def test_a_log_without_costs_prices_an_impression_at_one():
    fitted = fit_portfolio(play_log([0.2, 0.1], [0.5, 0.5], 4000, 0), "6000").portfolio
    reward = fitted["campaigns"][0]["reward"]
    assert fitted["currency"] == "XXX"
    assert reward["shape"] / reward["rate"] == pytest.approx(0.2, rel=0.1)


def test_any_name_comes_back_from_the_file_unchanged(tmp_path):
    names = [
        "no",
        "010",
        "1e3",
        "a: b # c",
        '"[x]"\u2028budget: 1',
        "春",
        "夏",
        "a b",
        "a  b",
        "x" * 200,
    ]
    log = as_log({"campaign": names, "clicks": range(10), "cost": [1e-3] * 10})
    fitted, path = fit_portfolio(log, "100.50"), tmp_path / "fitted.yaml"
    path.write_text(as_yaml(fitted), encoding="utf-8")
    portfolio = read_portfolio(path)
    assert portfolio == Portfolio.model_validate(fitted.portfolio)
    assert {each.name or each.id: each.id for each in portfolio.campaigns} == {
        name: campaign_id(name) for name in names
    }


@pytest.mark.parametrize("budget", ["0", "-5", "nan", "1,000"])
def test_a_bad_budget_is_refused(budget):
    with pytest.raises(NextarmError, match="budget"):
        fit_portfolio(daily_log([[1.0, 2.0]]), budget)


def test_an_old_report_keeps_its_levels_and_loses_its_certainty():
    log = daily_log(np.tile([1.0, 0.25], (30, 1)))
    fit = fit_portfolio(log, "6000", replace(STRAIGHT, half_life_days=7))
    fresh, old = believed(fit), believed(fit, age_days=180)
    assert fresh["alpha"].min() > 200
    assert old["alpha"] == pytest.approx(5, rel=0.01)
    assert means(old) == pytest.approx([1.0, 0.25], rel=0.01)


@pytest.mark.parametrize("objective", ["clicks", "conversions", "value"])
def test_head_starts_give_the_beliefs_that_the_history_would(objective):
    fit = fit_portfolio(account_log(0, 6, 60, 900), "9000", Choices(objective))
    portfolio, history = Portfolio.model_validate(fit.portfolio), history_of(fit.log)
    priors = replace(priors_of(portfolio, portfolio.campaigns), head_start=None)
    memory = remember(history, portfolio.half_life_days, portfolio.elasticity)
    taught = believe(priors, memory, noon(history.last_day))
    assert means(believed(fit)) == pytest.approx(means(taught), rel=0.02)
    assert believed(fit)["alpha"] == pytest.approx(taught["alpha"], rel=0.01)


def test_one_huge_order_does_not_become_a_head_start():
    log = with_sales(daily_log(np.ones((30, 3))), 0.02)
    value = np.full((30, 3), 100.0)
    value[-2, 0] = 100_000
    found = means(believed(fit_portfolio(with_columns(log, value=value), "9000", Choices("value"))))
    assert found[0] < 1.5 * found[1]


def test_revenue_without_a_count_is_believed_for_its_money():
    log = with_columns(daily_log(np.tile([1.0, 0.5, 0.2], (40, 1))), value=[100, 300, 600])
    fit = fit_portfolio(log, "9000", Choices("value", elasticity=1.0))
    assert means(believed(fit)) == pytest.approx([1, 3, 6], rel=0.12)


def test_the_unit_of_money_changes_no_belief():
    log = account_log(1, 5, 40, 300)
    cents = replace(log, rows=log.rows.with_columns(pl.col("cost", "value") * 100))
    ours, theirs = (
        believed(fit_portfolio(each, budget, Choices("value")))
        for each, budget in [(log, "9000"), (cents, "900000")]
    )
    assert means(ours) == pytest.approx(means(theirs), rel=1e-3)


def test_under_a_curve_a_play_is_a_small_part_of_its_campaigns_day():
    log = daily_log(np.ones((30, 4)), spend=[8, 16, 176, 800])
    campaigns = fit_portfolio(log, "30000").portfolio["campaigns"]
    assert [float(each["cost"]) for each in campaigns] == [6, 6, 20, 20]


@pytest.mark.parametrize(("budget", "is_far"), [("6000", False), ("600", True), ("60000", True)])
def test_a_long_log_is_fitted_for_a_month_and_a_far_budget_is_warned_of(budget, is_far):
    fit = fit_portfolio(daily_log(np.ones((200, 2))), budget, today=date(2026, 7, 21))
    assert fit.days == 30
    assert "daily_budget" not in fit.portfolio
    assert any(f"--days {int(budget) / 200:g}" in each for each in fit.warnings) == is_far
    assert not any("days ago" in each for each in fit.warnings)


def test_buying_clicks_is_first_said_to_cost_revenue():
    log = with_columns(daily_log(np.tile([3.0, 1.0], (10, 1))), value=[0, 500])
    # At 0.5 the cheap clicks get nine parts in ten, which leaves the other a fifth of its spend.
    fit = fit_portfolio(log, "2000", Choices(elasticity=0.5))
    assert f"revenue by {0.2**0.5 - 1:+.0%}. Pass --objective value" in fit.revenue_warning
    assert as_yaml(fit).startswith("# The objective is clicks")
    assert fit_portfolio(log, "2000", Choices("value")).revenue_warning is None


def test_an_objective_that_the_log_cannot_bear_is_refused_with_those_it_can():
    log = with_columns(daily_log(np.ones((10, 2))), value=[0, 500])
    with pytest.raises(NextarmError, match="only --objective clicks or value"):
        fit_portfolio(log, "2000", Choices("conversions"))


def test_a_campaign_that_would_get_far_more_than_it_ever_had_is_named():
    # At 0.5, ten times the return is worth a hundred times the share: half of the money.
    log = daily_log(np.tile([500.0, 50.0], (30, 1)), spend=[2, 200])
    fit = fit_portfolio(log, "6000", Choices(elasticity=0.5), today=date(2026, 1, 31))
    (warning,) = (each for each in fit.warnings if "daily_budget" in each)
    assert warning.startswith("'c00'")
    assert float(warning.split()[5]) == pytest.approx(100, abs=1)


def test_the_holdout_s_weights_are_the_present_split_of_the_money():
    log = daily_log(np.ones((60, 2)), spend=[[10, 90]] * 32 + [[30, 10]] * 28)
    weights = [each["baseline_weight"] for each in fit_portfolio(log, "100").portfolio["campaigns"]]
    assert weights == [0.75, 0.25]


def test_kinds_of_quote_and_space_do_not_change_an_id():
    assert campaign_id("Men\u2019s\u00a0shoes") == campaign_id("Men's shoes")


@pytest.mark.parametrize(("stopped", "paused"), [(["c01"], 1), (["c00", "c01", "c02"], 3)])
def test_a_campaign_that_the_report_shows_as_stopped_is_paused(stopped, paused):
    log = daily_log(np.ones((20, 3)), seed=1)
    log = replace(log, rows=log.rows.with_columns(is_stopped=pl.col("campaign").is_in(stopped)))
    fit = fit_portfolio(log, "9000")
    assert [each["id"] for each in fit.portfolio["campaigns"] if "status" in each] == stopped
    assert any("every campaign is paused" in each for each in fit.warnings) == (paused == 3)
