import numpy as np
import pytest

from benchmarks.sample_logs import as_log, daily_log, play_log
from nextarm.errors import NextarmError
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit.ids import campaign_id
from nextarm.offline.fit.portfolio import fit_portfolio
from nextarm.offline.fit.writing import as_yaml
from nextarm.offline.replay.evaluate import replay_log
from nextarm.offline.replay.settings import ReplaySettings
from nextarm.store.portfolio_file import read_portfolio


def test_priors_lie_between_a_campaigns_own_rate_and_the_others():
    log = daily_log(np.tile([2.0, 1.0, 1.0, 0.2], (5, 1)), spend=[1, 100, 100, 100])
    rewards = [each["reward"] for each in fit_portfolio(log, "500").portfolio["campaigns"]]
    thin, _, _, poor = (reward["shape"] / reward["rate"] for reward in rewards)
    assert 1.2 < thin < 1.9
    assert 0.2 < poor < 0.22


def test_fit_writes_the_settings_that_replay_uses():
    log = daily_log(np.tile([1.0, 0.5], (10, 1)))
    fitted = fit_portfolio(log, "500").portfolio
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
