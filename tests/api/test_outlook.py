import math
from pathlib import Path

import pytest
import yaml

from tests.support.api import ok, refused
from tests.support.servers import wait_until

pytestmark = pytest.mark.slow

IPINYOU = yaml.safe_load((Path(__file__).parents[2] / "examples" / "ipinyou.yaml").read_text())


@pytest.fixture
def ipinyou(live):
    return live(budget=IPINYOU["budget"], campaigns=IPINYOU["campaigns"])


def test_a_new_ipinyou_portfolio_has_the_known_bounds_and_is_cached(ipinyou, http):
    first, again = ipinyou.read("/bounds"), ipinyou.read("/bounds")
    known = {"bts": 704.4, "irs-fh": 701.5, "irs-v-zero": 674.1, "irs-v-emax": 658.0}
    for name, value in known.items():
        bound = first["bounds"][name]
        assert bound["certified"]
        assert bound["value"] == pytest.approx(value, abs=3 * bound["stderr"] + 0.5)
    assert (first["remaining"], first["stale"], list(first["skipped"])) == (
        "75000",
        False,
        ["optimal"],
    )
    assert again["computed_at"] == first["computed_at"]

    forecast, headroom = first["forecast"]["value"], first["headroom"]
    assert 630 < forecast < 658
    assert headroom["bound"] == "irs-v-emax"
    assert headroom["clicks"] == pytest.approx(first["bounds"]["irs-v-emax"]["value"] - forecast)
    assert float(headroom["money"]) == pytest.approx(
        headroom["clicks"] * 75000 / forecast, rel=0.03
    )
    assert (
        f'nextarm_forecast_clicks{{portfolio="{ipinyou.id}"}} {forecast}'
        in http.get("/metrics").text
    )


def test_a_busy_portfolio_gets_a_recent_result_and_new_settings_a_new_one(live):
    portfolio = live(budget=100)
    first = portfolio.read("/bounds")
    portfolio.settle(portfolio.decide(), clicks=5)
    recent = portfolio.read("/bounds")
    assert (recent["version"], recent["stale"]) == (first["version"], True)
    wait_until(lambda: portfolio.read("/bounds")["remaining"] == "90", seconds=120)

    ok(portfolio.patch(budget=5))
    spent = portfolio.read("/bounds")
    assert (spent["remaining"], spent["stale"]) == ("-5", False)
    assert {bound["value"] for bound in spent["bounds"].values()} == {0}


def test_a_short_flight_of_untried_campaigns_is_bounded_by_a_price_for_each_period(live):
    reward = {"model": "binomial", "alpha": 1, "beta": 9}
    campaigns = [{"id": f"c{n}", "reward": reward, "cost": 1} for n in range(20)]
    portfolio = live(campaigns=campaigns, budget=100, policy="gittins")
    assert portfolio.read("/bounds")["headroom"]["bound"] == "lagrangian-periods"


def test_a_portfolio_without_campaigns_has_nothing_ahead(live):
    portfolio = live(campaigns=[])
    assert {bound["value"] for bound in portfolio.read("/bounds")["bounds"].values()} == {0}
    assert portfolio.read("/plan")["campaigns"] == []


def test_a_plan_splits_the_amount_and_reserves_nothing(live):
    known = [
        {"id": name, "cost": 10, "reward": {"shape": n, "rate": 5000}}
        for name, n in [("good", 900), ("poor", 300)]
    ]
    portfolio = live(campaigns=[*known, {"id": "off", "cost": 1, "status": "paused"}])
    plan = portfolio.read("/plan", amount=200)
    assert [(each["spend"], each["chance_best"]) for each in plan["campaigns"]] == [
        ("200", 1),
        ("0", 0),
        ("0", 0),
    ]
    assert plan["forecast"]["value"] == pytest.approx(200 * 900 / 5000, rel=0.02)
    assert portfolio.read("/plan", amount=5000)["amount"] == "1000"
    assert portfolio.read()["version"] == 1


def known(name, clicks_a_unit, **settings):
    reward = {"shape": 1e6 * clicks_a_unit, "rate": 1e6}
    return {"id": name, "cost": 1, "reward": reward, **settings}


def spends(plan):
    return [float(each["spend"]) for each in plan["campaigns"]]


def test_under_a_curve_a_plan_splits_a_day_as_the_service_does_and_counts_what_today_had(live):
    portfolio = live(
        budget=400, daily_budget=100, elasticity=0.5, campaigns=[known("a", 2), known("b", 1)]
    )
    bounds = portfolio.read("/bounds")
    assert (bounds["days"], list(bounds["bounds"])) == (4, ["bts"])
    assert bounds["bounds"]["bts"]["value"] == pytest.approx(4 * math.sqrt(500), rel=1e-3)
    assert spends(bounds) == pytest.approx([320, 80], abs=1)

    portfolio.decide_many(60, campaign=["a"])
    plan = portfolio.read("/plan", amount=40, days=1)
    granted = [each["campaign"] for each in portfolio.decide_many(40)["decisions"]]
    assert spends(plan) == pytest.approx([granted.count("a"), granted.count("b")], abs=0.5)
    assert spends(plan) == pytest.approx([20, 20], abs=0.5)
    assert [each["chance_best"] for each in plan["campaigns"]] == [1, 0]


def test_under_an_objective_fields_and_gauges_named_for_clicks_stay_clicks(live, http):
    funnel = {"conversions_per_click": 0.1, "value_per_conversion": 50}
    campaigns = [known("a", 2), known("b", 2)]
    portfolio = live(budget=20, objective="value", funnel=funnel, campaigns=campaigns)
    bounds = portfolio.read("/bounds")
    forecast, headroom = bounds["forecast"], bounds["headroom"]
    assert (bounds["objective"], forecast["value"] > 20 * 2 * 0.1 * 50) == ("value", True)
    assert sum(each["outcome"] for each in bounds["campaigns"]) == pytest.approx(forecast["value"])
    assert sum(each["clicks"] for each in bounds["campaigns"]) == pytest.approx(40, rel=0.01)
    assert headroom["clicks"] / headroom["value"] == pytest.approx(40 / forecast["value"], rel=0.01)
    metrics = http.get("/metrics").text
    assert f'nextarm_forecast_clicks{{portfolio="{portfolio.id}"}} {forecast["clicks"]}' in metrics
    assert f'nextarm_bound_clicks{{portfolio="{portfolio.id}"}} NaN' in metrics


@pytest.mark.parametrize("days", [0, -1, "nan", 1e9])
def test_a_plan_over_impossible_days_is_refused(live, http, days):
    refused(http.get(live().path + "/plan", params={"days": days}), 422, "days")
