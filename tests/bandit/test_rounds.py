"""Runs through rounds, both decision by decision and in waves."""

import math

import numpy as np
import pytest

from nextarm.bandit.curves import crowd_all
from nextarm.bandit.draws import child_seed, open_stream
from nextarm.bandit.models import draw_evidence, draw_world
from nextarm.bandit.policies import find_policy
from nextarm.bandit.rollout import Terms, roll_out, score_runs
from nextarm.bandit.rounds import Rounds
from nextarm.bandit.waves import run_in_waves
from tests.bandit.instances import make_arms, mixed_arms, poisson_arms


def singly(name, arms, budget, rounds, runs=1):
    return roll_out(find_policy(name), arms, Terms(budget, budget), np.arange(runs), rounds=rounds)


def in_batches(name, arms, budget, rounds, runs=1):
    terms = Terms(budget, budget, single_decisions=0, growth=0.05)
    return roll_out(find_policy(name), arms, terms, np.arange(runs), rounds=rounds)


def in_waves(name, arms, budget, rounds, runs=1):
    policy, terms = find_policy(name), Terms(budget, budget)
    return np.array([run_in_waves(policy, arms, terms, rounds, 40, seed) for seed in range(runs)])


every_way = pytest.mark.parametrize("run", [singly, in_batches, in_waves])


def known(rates, **fields):
    return poisson_arms([1] * len(rates), alpha=np.multiply(rates, 1e12), beta=1e12, **fields)


@pytest.mark.parametrize("name", ["bts", "irs-index", "gittins"])
def test_a_run_under_a_curve_makes_the_decisions_that_the_service_would(name):
    priors = poisson_arms([1, 1, 1], alpha=2, beta=1, bend=[0.5, 0.25, 0])
    for seed, totals in enumerate(singly(name, priors, 36, Rounds(3), 10)):
        rates, _ = draw_world(priors, open_stream(seed))
        streams = [open_stream(child_seed(seed, -1 - a)) for a in range(3)]
        arms, days = priors.copy(), np.zeros((3, 3))
        for play in range(36):
            shown = arms.copy()
            crowd_all(shown, days[play // 12])
            a = find_policy(name).choose(shown, 36 - play, math.inf, child_seed(seed, play))
            clicks, exposure = draw_evidence(shown[a], rates[a], 1.0, streams[a])
            arms[a]["alpha"] += clicks
            arms[a]["beta"] += exposure
            days[play // 12, a] += 1
        assert totals["spend"].tolist() == days.sum(axis=0).tolist()
        assert totals["clicks"] == pytest.approx(rates * (days ** (1 - arms["bend"])).sum(axis=0))


@every_way
def test_what_the_present_round_has_had_counts_against_it(run):
    arms = known([2, 1], bend=0.5)
    crowd_all(arms, np.array([380.0, 0]))
    totals = run("gittins", arms, 870, Rounds(2.5, spent=380))[0]
    assert totals["spend"] == pytest.approx([20 + 400 + 200, 100 + 100 + 50], abs=12)
    earned = 2 * math.sqrt(2_500) + math.sqrt(1_250) - 2 * math.sqrt(380)
    assert totals["clicks"].sum() == pytest.approx(earned, rel=2e-3)


@every_way
def test_each_round_keeps_its_caps_and_pays_its_minimums(run):
    arms = known([3, 2, 1], crowding=[15, 0, 0])
    rounds = Rounds(20, 15, np.array([40.5, np.inf, np.inf]), np.array([0, 0, 10]))
    assert run("bts", arms, 1_985, rounds)["spend"][0] == pytest.approx([795, 990, 200], abs=1)


@every_way
def test_money_that_the_caps_keep_out_of_every_round_is_left(run):
    rounds = Rounds(3, caps=np.array([10, 5]))
    assert run("bts", make_arms([3, 2]), 1_000, rounds)["spend"].tolist() == [[27, 12]]


@every_way
def test_no_run_of_fixed_costs_passes_its_own_hindsight_or_the_amount(run):
    arms = mixed_arms()[:2]
    arms["bend"], arms["cap"] = [0.3, 0.999], [50, np.inf]
    totals = run("gittins", arms, 203, Rounds(4.2), 10)
    clicks, best = score_runs(arms, totals, 203, 5)
    assert np.all(clicks <= best)
    assert totals["spend"].sum(axis=1) == pytest.approx(203)
    assert totals["spend"][:, 0].max() <= 50


@pytest.mark.parametrize(
    ("arms", "budget", "days", "runs"),
    [
        (poisson_arms([1] * 30, alpha=2, beta=np.linspace(1, 4, 30), bend=0.4), 1_000, 10, 15),
        pytest.param(make_arms([1] * 50, beta=9), 400, 1, 100, marks=pytest.mark.slow),
        pytest.param(np.tile(mixed_arms(), 5), 2_000, 1, 30, marks=pytest.mark.slow),
    ],
)
def test_waves_earn_about_what_single_plays_do_in_the_same_worlds(arms, budget, days, runs):
    single, waves = (
        run("gittins", arms, budget, Rounds(days), runs)["clicks"].sum(axis=1).mean()
        for run in (singly, in_waves)
    )
    assert waves == pytest.approx(single, rel=0.01 if days > 1 else 0.1)
