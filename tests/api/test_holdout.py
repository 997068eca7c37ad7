import csv
import io
from collections import Counter

import pytest

from tests.support.servers import run_nextarm

CLICKS = {"a": 4, "b": 2, "c": 1}
WEIGHTED = [
    {
        "id": name,
        "cost": 1,
        "baseline_weight": weight,
        "reward": {"shape": 1e6 * CLICKS[name], "rate": 1e6},
    }
    for name, weight in zip(CLICKS, (0, 1, 3), strict=True)
]


def spend(portfolio, count, **fields):
    decisions = portfolio.decide_many(count, **fields)["decisions"]
    portfolio.observe_many(
        {"decision_id": each["decision_id"], "clicks": CLICKS[each["campaign"]]}
        for each in decisions
    )
    return Counter((each["holdout"], each["campaign"]) for each in decisions)


def test_a_share_follows_the_weights_and_the_lift_is_measured(timed):
    portfolio = timed(budget=5000, holdout=0.4, campaigns=WEIGHTED)
    early = portfolio.read("/lift")
    assert (early["lift"], early["low"], "each side needs 30" in early["reason"]) == (
        None,
        None,
        True,
    )
    funded = spend(portfolio, 1000) + spend(portfolio, 1000)
    assert funded == pytest.approx(
        {(False, "a"): 1200, (True, "b"): 200, (True, "c"): 600}, abs=100
    )
    read = portfolio.read("/lift")
    assert (read["objective"], read["reason"]) == ("clicks", None)
    assert 2.7 < read["low"] < read["lift"] < read["high"] < 3.8
    assert read["lift"] == pytest.approx(
        4 * (funded[True, "b"] + funded[True, "c"]) / read["sides"]["holdout"]["outcome"]
    )
    assert portfolio.campaign("c")["posterior"]["shape"] == 1e6 + funded[True, "c"]


def test_held_out_plays_keep_every_limit_and_are_exported_with_their_chances(
    timed, clocked_service
):
    campaigns = [*WEIGHTED[:2], {**WEIGHTED[2], "daily_budget": 10}]
    portfolio = timed(budget=100, holdout=1, campaigns=campaigns)
    assert spend(portfolio, 3, campaign=["a"]) == {(False, "a"): 3}
    assert spend(portfolio, 200) == {(True, "b"): 87, (True, "c"): 10}
    assert "no holdout" in portfolio.read("/lift")["reason"]
    url = clocked_service.settings["database_url"]
    export = run_nextarm("export", portfolio.id, "--propensities", database_url=url)
    rows = list(csv.DictReader(io.StringIO(export.stdout)))
    chances = {
        (row["holdout"], row["campaign"], round(float(row["propensity"]), 9)) for row in rows
    }
    assert chances - {("true", "b", 0.25)} == {
        ("false", "a", 1),
        ("true", "b", 1),
        ("true", "c", 0.75),
    }
    assert all(row["holdout_propensity"] == row["propensity"] for row in rows[3:])


def test_the_plan_splits_held_out_money_as_the_grants_do(live):
    campaigns = [{"id": "a", "cost": 10}, {"id": "b", "cost": 40}]
    portfolio = live(budget=10**5, holdout=1, campaigns=campaigns)
    planned = [float(each["spend"]) for each in portfolio.read("/plan", amount=16000)["campaigns"]]
    portfolio.decide_many(1000)
    granted = [float(each["reserved"]) for each in portfolio.read()["campaigns"]]
    assert granted == pytest.approx([8000, 8000], rel=0.2)
    assert planned == pytest.approx([8000, 8000], rel=0.05)
