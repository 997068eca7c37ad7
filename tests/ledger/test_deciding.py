import random

import numpy as np
import pytest

from nextarm.ledger.deciding import BatchRequest, decide
from nextarm.ledger.refusals import ConflictError, NotFoundError
from tests.support.api import BLOCK, SLICES
from tests.support.ledger import NOON, Ledger


def test_a_whole_play_must_fit_but_a_slice_takes_what_is_left():
    blocks, slices = Ledger(budget=25), Ledger(budget=25, campaigns=SLICES)
    assert [each.grant_micros for each in blocks.grant_all()] == [10_000_000] * 2
    assert [each.grant_micros for each in slices.grant_all()] == [10_000_000] * 2 + [5_000_000]


@pytest.mark.parametrize(
    ("cost", "reserved"),
    [
        ({"model": "two-point", "low": 1, "high": 7}, "7"),
        ({"model": "gamma", "mean": 2, "cv": 0.5, "strength": 1, "max": 9}, "9"),
    ],
)
def test_a_random_cost_reserves_its_most(cost, reserved):
    ledger = Ledger(campaigns=[{**BLOCK, "cost": cost}])
    ledger.grant()
    assert ledger.balance[1] == reserved


def test_money_is_compared_exactly_where_floats_would_round():
    ledger = Ledger(budget="999999999999.999999", campaigns=[{**BLOCK, "cost": 10**12}])
    assert ledger.ask().shortfall.reason == "budget_exhausted"


def test_only_named_active_campaigns_compete():
    ledger = Ledger(campaigns=[*SLICES, {"id": "c", "cost": 10, "status": "paused"}])
    assert {each.campaign for each in ledger.grant_all(campaign=["b", "c"])} == {"b"}
    with pytest.raises(NotFoundError, match="campaign: p has no campaign d"):
        ledger.ask(campaign=["d"])


def test_a_retry_gets_the_same_batch_in_its_present_state():
    ledger = Ledger()
    first = [each for each, _ in ledger.ask(count=3, request_id="r").grants]
    ledger.observe(first[0], clicks=1)
    again = [each for each, _ in ledger.ask(count=3, request_id="r").grants]
    assert [each.id for each in again] == [each.id for each in first]
    assert [each.state for each in again] == ["settled", "pending", "pending"]
    assert ledger.balance == ("10", "20", "70")


@pytest.mark.parametrize("other", [{"count": 2}, {"campaign": ["a"]}])
def test_a_request_id_with_other_parameters_conflicts(other):
    ledger = Ledger()
    ledger.grant(request_id="r")
    with pytest.raises(ConflictError, match="request_id"):
        ledger.ask(request_id="r", **other)


def test_an_answer_that_funded_nothing_is_not_remembered():
    ledger = Ledger(budget=0)
    assert not ledger.ask(request_id="r").grants
    ledger.top_up(10, "more")
    assert ledger.grant(request_id="r").campaign == "a"


def test_a_dry_run_honours_the_budget_and_changes_nothing():
    ledger = Ledger(budget=30)
    assert len(ledger.grant_all(dry_run=True, request_id="r")) == 3
    assert (ledger.balance, ledger.book.version) == (("0", "0", "30"), 1)
    assert not ledger.book.days


@pytest.mark.parametrize("policy", ["bts", "irs-fh", "irs-v-zero", "irs-index", "gittins"])
def test_the_explained_winner_has_the_top_score(policy):
    ledger = Ledger(policy=policy, campaigns=[*SLICES, {"id": "c", "cost": 1, "status": "paused"}])
    answer = ledger.ask(count=8, explain=True)
    for (decision, _), scores in zip(answer.grants, answer.scores, strict=True):
        assert scores["c"] is None
        assert scores[decision.campaign] == max(scores["a"], scores["b"])


def test_a_batch_that_runs_out_of_time_keeps_its_grants():
    ledger = Ledger()
    request = BatchRequest(portfolio="p", count=5)
    answer = decide(ledger.book, request, ledger.now, 1, out_of_time=lambda: True)
    assert (len(answer.grants), answer.shortfall.reason) == (1, "time_limit")


def test_a_refund_past_the_policys_limit_hands_over_to_irs_index():
    arms = [{"id": name, "reward": {"model": "binomial"}, "cost": 1} for name in "abc"]
    ledger = Ledger(budget=10, policy="optimal", campaigns=arms)
    decision = ledger.grant()
    ledger.observe(decision, clicks=0, cost=10**6)
    ledger.patch(budget=10**6 + 10)
    assert ledger.grant().policy == "optimal"
    ledger.observe(decision, event_id="refund", cost=-(10**6))
    assert ledger.grant().policy == "irs-index"


@pytest.mark.parametrize("half_life_days", [None, 0.5])
def test_a_few_of_many_campaigns_have_the_arms_that_they_have_among_all(half_life_days):
    campaigns = [{"id": f"c{number}", "cost": 1 + number % 3} for number in range(400)]
    campaigns[7]["head_start"] = {"as_of": NOON, "clicks": 40, "cost": 9}
    ledger = Ledger(budget=10**6, campaigns=campaigns, half_life_days=half_life_days)
    for number in range(0, 400, 7):
        ledger.observe(campaign=f"c{number}", event_id=str(number), clicks=number % 11, cost=5)
        ledger.wait(hours=1)
    few = ledger.book.fresh_arms(ledger.now, np.array([7, 8, 399]))
    among_all = ledger.book.beliefs(ledger.now)[[7, 8, 399]]
    assert np.array(few.tolist()) == pytest.approx(np.array(among_all.tolist()), rel=1e-12)


def test_a_batch_grants_what_the_same_seeds_would_one_at_a_time():
    campaigns = [
        {"id": "a", "cost": 7, "daily_budget": 100, "baseline_weight": 3},
        {"id": "b", "cost": 5, "daily_minimum": 33},
        {**BLOCK, "id": "c", "budget": 55},
    ]
    settings = {"budget": 1000, "daily_budget": 333, "holdout": 0.3, "elasticity": 0.6}
    together, apart = (Ledger(campaigns=campaigns, **settings) for _ in range(2))
    batch = decide(together.book, BatchRequest(portfolio="p", count=100), NOON, 5)
    singles = [
        decide(apart.book, BatchRequest(portfolio="p", count=1), NOON, 5 + n) for n in range(100)
    ]
    assert batch.grants == [grant for each in singles for grant in each.grants]
    assert (together.balance[1], batch.shortfall) == ("333", singles[-1].shortfall)


@pytest.mark.parametrize("pacing", ["asap", "even"])
def test_requests_that_wait_together_get_what_they_would_one_by_one(pacing):
    campaigns = [
        {"id": "a", "cost": 1, "daily_budget": 40},
        {"id": "b", "cost": 2, "daily_minimum": 30},
        {"id": "c", "cost": 1},
    ]
    settings = {"budget": 900, "daily_budget": 600, "elasticity": 0.7, "holdout": 0.2}
    found = []
    for shares in (True, False):
        ledger = Ledger(campaigns=campaigns, pacing=pacing, **settings)
        rng, answers = random.Random(0), []
        for _ in range(600):
            if not shares:
                ledger.book.contest = None
            fields = rng.choice([{}] * 8 + [{"campaign": ["c"]}, {"dry_run": True}, {"count": 3}])
            answers.append(ledger.ask(**fields))
            if rng.random() < 0.2 and answers[-1].grants and "dry_run" not in fields:
                ledger.observe(answers[-1].grants[0][0], clicks=rng.randrange(3))
            if rng.random() < 0.05:
                ledger.wait(minutes=10)
        found.append(answers)
    assert found[0] == found[1]
