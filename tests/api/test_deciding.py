import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from nextarm.bandit.policies import POLICIES
from tests.support.api import BLOCK, ok, refused
from tests.support.servers import environment, wait_until

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_a_decision_reserves_its_money_and_is_never_cached(live):
    portfolio = live(budget="100.5", campaigns=[BLOCK])
    response = portfolio.ask()
    decision = ok(response)
    assert response.headers["cache-control"] == "no-store"
    assert decision | {"decision_id": "", "expires_at": ""} == {
        "decision_id": "",
        "portfolio": portfolio.id,
        "campaign": "a",
        "max_spend": "10",
        "impressions": 100,
        "expires_at": "",
        "remaining": "90.5",
        "policy": "irs-index",
        "state": "pending",
        "holdout": False,
        "reason": None,
        "retry_after_seconds": None,
    }
    assert portfolio.read()["reserved"] == "10"


def test_having_nothing_to_fund_is_a_normal_answer(live):
    portfolio = live(budget=10, campaigns=[BLOCK])
    portfolio.decide()
    nothing = portfolio.decide()
    assert (nothing["campaign"], nothing["decision_id"]) == (None, None)
    assert (nothing["reason"], nothing["retry_after_seconds"]) == ("budget_reserved", 5)


def test_head_and_dry_runs_reserve_nothing(live, http):
    portfolio = live()
    assert http.head("/next-arm", params={"portfolio": portfolio.id}).status_code == 200
    trial = portfolio.decide(dry_run=True, explain=True, campaign=["b"])
    assert (trial["campaign"], trial["decision_id"], trial["scores"]["a"]) == ("b", None, None)
    assert portfolio.read()["version"] == 1


def test_a_request_id_means_the_same_in_a_query_a_body_and_a_header(live, http):
    portfolio, request_id = live(), "é 1&=\"'; --"
    first = portfolio.decide(request_id=request_id)
    portfolio.settle(first)
    body = {"portfolio": portfolio.id}
    again = [
        ok(http.post("/next-arm", json={**body, "request_id": request_id})),
        ok(http.post("/next-arm", json=body, headers={"Idempotency-Key": request_id.encode()})),
    ]
    assert {(each["decision_id"], each["state"]) for each in again} == {
        (first["decision_id"], "settled")
    }
    refused(portfolio.ask(request_id=request_id, campaign="a"), 409, "request_id")
    clash = http.post(
        "/next-arm", json={**body, "request_id": "1"}, headers={"Idempotency-Key": "2"}
    )
    refused(clash, 422, "request_id")


def test_a_batch_says_why_it_is_short_and_is_repeated_whole(live):
    portfolio = live(budget=35, campaigns=[BLOCK])
    first, again = (portfolio.decide_many(5, request_id="r") for _ in range(2))
    assert [each["remaining"] for each in first["decisions"]] == ["25", "15", "5"]
    assert first["reason"] == again["reason"] == "budget_reserved"
    assert [each["decision_id"] for each in first["decisions"]] == [
        each["decision_id"] for each in again["decisions"]
    ]


def test_reservations_expire_with_no_request_to_prompt_them(live):
    portfolio = live(budget=10**5, reservation_ttl_seconds=1, on_expiry="release")
    decisions = [each for _ in range(3) for each in portfolio.decide_many(1000)["decisions"]]
    # The log is read straight from the tables, so reading it expires nothing.
    wait_until(lambda: not portfolio.read("/decisions", state="pending")["decisions"])
    assert portfolio.read()["remaining"] == "100000"
    assert portfolio.settle(decisions[0], cost=4)["remaining"] == "99996"


@pytest.mark.parametrize("policy", ["bts", "irs-fh", "irs-v-zero", "irs-index", "gittins"])
def test_a_budget_of_a_billion_plays_is_served(live, policy):
    prices = {"a": "0.001237", "b": "0.002111"}
    campaigns = [{"id": k, "reward": {"model": "binomial"}, "cost": v} for k, v in prices.items()]
    batch = live(budget=2 * 10**6, policy=policy, campaigns=campaigns).decide_many(50)
    assert [prices[each["campaign"]] for each in batch["decisions"]] == [
        each["max_spend"] for each in batch["decisions"]
    ]
    assert {each["policy"] for each in batch["decisions"]} == {policy}


@pytest.mark.parametrize("policy", sorted(set(POLICIES) - {"optimal"}))
def test_random_costs_are_served_and_learned(live, policy):
    cost = {"model": "two-point", "low": 1, "high": 2}
    campaigns = [{"id": name, "reward": {"model": "binomial"}, "cost": cost} for name in "ab"]
    portfolio = live(budget=12, policy=policy, campaigns=campaigns)
    while (decision := portfolio.decide())["campaign"]:
        assert (decision["policy"], decision["max_spend"]) == (policy, "2")
        portfolio.settle(decision, clicks=1, cost=1)
    after = portfolio.read()
    assert (after["plays"], after["remaining"]) == (11, "1")
    assert min(each["posterior"]["expected_cost"] for each in after["campaigns"]) < 1.15


def test_the_example_ad_server_spends_ipinyou_to_the_end_under_four_policies(service):
    done = subprocess.run(
        [sys.executable, EXAMPLES / "ad_server.py"],
        env=environment(url=service.url),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    campaigns = yaml.safe_load((EXAMPLES / "ipinyou.yaml").read_text())["campaigns"]
    cheapest = min(each["cost"] for each in campaigns)
    left = [float(line.split(" left")[0].split()[-1]) for line in done.stdout.splitlines()]
    assert done.stdout.count("(budget_exhausted)") == 4
    assert all(0 <= each < cheapest for each in left)
