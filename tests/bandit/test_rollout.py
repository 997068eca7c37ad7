import math

import numpy as np
import pytest

from nextarm.bandit.draws import child_seed, open_stream
from nextarm.bandit.models import draw_evidence, draw_spend, draw_world, learn_cost
from nextarm.bandit.policies import find_policy
from nextarm.bandit.rollout import Terms, is_batched, roll_out, score_runs
from tests.bandit.instances import example, make_arms, mixed_arms, poisson_arms, two_point_arms
from tests.bandit.twins import is_near


def run(name, arms, budget, runs=200, **terms):
    return roll_out(find_policy(name), arms, Terms(budget, budget, **terms), np.arange(runs))


def regrets(name, arms, budget, runs, **terms):
    clicks, best = score_runs(arms, run(name, arms, budget, runs, **terms), budget)
    return best - clicks


def serve(policy, arms, budget, delay, seed):
    """Each arm's spend, when a plain loop asks the policy as the service does."""
    rates, costs = draw_world(arms, open_stream(seed))
    streams = [open_stream(child_seed(seed, -1 - a)) for a in range(len(arms))]
    arms, spent, waiting, made = arms.copy(), np.zeros(len(arms)), [], 0
    while True:
        left = budget - spent.sum() - arms["price"] @ arms["pending"]
        a = policy.choose(arms, left, math.inf, child_seed(seed, made))
        if a >= 0:
            arms["pending"][a] += 1
            waiting.append(a)
            made += 1
        elif not waiting:
            return spent
        if a < 0 or len(waiting) > delay:
            a = waiting.pop(0)
            cost = draw_spend(arms[a], costs[a], 1.0, streams[a])
            clicks, misses = draw_evidence(arms[a], rates[a], 1.0, streams[a])
            arms[a]["alpha"] += clicks
            arms[a]["beta"] += misses
            arms[a]["pending"] -= 1
            learn_cost(arms[a], 1.0, cost)
            spent[a] += cost


@pytest.mark.parametrize("name", ["bts", "irs-index", "gittins"])
@pytest.mark.parametrize(
    ("arms", "delay"),
    [(make_arms([2, 3, 4]), 0), (make_arms([2, 3, 4]), 5), (two_point_arms([1, 2], [4, 3]), 0)],
)
def test_a_run_makes_the_decisions_that_the_service_would(name, arms, delay):
    served = [serve(find_policy(name), arms, 61, delay, seed) for seed in range(20)]
    assert np.array_equal(run(name, arms, 61, 20, delay=delay)["spend"], served)


def test_every_policy_meets_the_same_worlds():
    ratios = [run(name, mixed_arms(), 40)["ratio"] for name in ("bts", "even")]
    assert np.array_equal(*ratios)


@pytest.mark.parametrize("terms", [{}, {"delay": 7}, {"single_decisions": 0, "growth": 0.2}])
def test_a_run_spends_the_budget_and_passes_no_limit(terms):
    arms = np.concatenate([make_arms([3, 7], cap=[100, np.inf]), poisson_arms([8], beta=12)])
    spend = run("bts", arms, 1_001, **terms)["spend"]
    assert spend.sum(axis=1) == pytest.approx(1_001)
    assert spend[:, 0].max() == 99


def test_reservations_keep_late_random_costs_within_the_budget():
    spend = run("bts", *example("random-cost"), delay=30)["spend"].sum(axis=1)
    assert set(spend) == {1_990e6, 2_000e6}


def test_the_papers_stop_rule_strands_money():
    arms = make_arms([1, 6], alpha=[1, 1e6], beta=[1e6, 1])
    assert run("bts", arms, 10, 1)["spend"].tolist() == [[4, 6]]
    assert run("bts", arms, 10, 1, stops_at_overrun=True)["spend"].tolist() == [[0, 6]]


def test_outcomes_that_arrive_after_the_end_teach_nothing():
    assert is_near(regrets("bts", make_arms([1, 1]), 30, 2_000, delay=30), 30 * (2 / 3 - 1 / 2))


@pytest.mark.parametrize("stops_at_overrun", [False, True])
def test_pricing_out_luck_with_costs_removes_noise_and_adds_no_bias(stops_at_overrun):
    arms = two_point_arms([1], [9], alpha=1e6, beta=1e6)
    totals = run("bts", arms, 60, 4_000, stops_at_overrun=stops_at_overrun)
    clicks, best = score_runs(arms, totals, 60)
    raw = totals["clicks"].sum(axis=1)
    assert is_near(clicks - raw, 0)
    assert np.std(best - clicks) < np.std(best - raw) / 2


def test_batches_lose_little_against_single_plays():
    arms, batches = make_arms([1, 1, 1], beta=20), {"single_decisions": 0, "growth": 0.01}
    single, batched = (regrets("bts", arms, 3_000, 600, **terms) for terms in ({}, batches))
    assert batched.mean() == pytest.approx(single.mean(), rel=0.1)
    assert not is_batched(run("bts", arms, 3_000, 1))

    vast = run("bts", arms, 1e15, 1, **batches)
    assert is_batched(vast)
    assert vast["decisions"].sum() < 5_000


def test_only_finished_runs_are_returned_when_the_decisions_run_out():
    totals = roll_out(find_policy("bts"), make_arms([1, 1]), Terms(10, 10), np.arange(9), 35)
    assert totals["plays"].sum(axis=1).tolist() == [10, 10, 10]
