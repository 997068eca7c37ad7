import itertools
import math

import numpy as np
import pytest
from scipy import stats

from nextarm.bandit.bounds import NAMES, Bound, compute_bounds
from nextarm.bandit.policies import BASELINES, POLICIES, find_policy
from nextarm.bandit.rollout import Terms, roll_out, score_runs
from tests.bandit.instances import (
    example,
    extreme_arms,
    extreme_budget,
    in_any_unit,
    make_arms,
    poisson_arms,
)


def bounds_of(arms, budget, work=0.2):
    return compute_bounds(arms, budget, 0, work)


def earnings(name, arms, budget, ceiling, runs):
    totals = roll_out(find_policy(name), arms, Terms(budget, budget), np.arange(runs))
    clicks, best = score_runs(arms, totals, budget)
    return ceiling.value - np.mean(best - clicks), math.hypot(
        stats.sem(best - clicks), ceiling.stderr
    )


def is_at(bound, value, stderr=0.0):
    return abs(bound.value - value) <= 4 * math.hypot(bound.stderr, stderr) + 1e-6 * value


def test_the_ad_example_has_its_known_ladder():
    bounds = bounds_of(*example("ipinyou"), work=0.6)
    for name, value in zip(NAMES, (704.395, 701.5, 674.1, 658.0), strict=False):
        assert is_at(bounds.values[name], value, 0.2 * (name != "bts")), name
        assert bounds.values[name].stderr < 1
        assert bounds.values[name].certified
    assert list(bounds.skipped) == ["optimal"]


@pytest.mark.parametrize("plays", [1, 2, 10])
def test_the_finite_horizon_bound_of_two_uniform_arms_has_its_closed_form(plays):
    assert is_at(bounds_of(make_arms([1, 1]), plays, 0.05).values["irs-fh"], 2 * plays / 3 - 1 / 6)


def test_the_bounds_fall_in_order_to_the_optimum_which_no_policy_passes():
    arms = make_arms([2, 3, 4], alpha=[1, 2, 3], beta=[2, 2, 1])
    bounds = bounds_of(arms, 25)
    for ladder in (["bts", "irs-fh", "irs-v-zero", "optimal"], ["bts", "irs-v-emax", "optimal"]):
        for upper, lower in itertools.pairwise(bounds.values[name] for name in ladder):
            assert upper.value - lower.value > 3 * math.hypot(upper.stderr, lower.stderr)
    for name in [*POLICIES, *BASELINES]:
        value, stderr = earnings(name, arms, 25, bounds.values["bts"], 1_000)
        assert value < bounds.values["optimal"].value + 3 * stderr, name
        assert name != "optimal" or is_at(bounds.values["optimal"], value, stderr)


def test_with_caps_the_bounds_stay_above_the_optimum():
    values = bounds_of(make_arms([1, 1], alpha=[3, 1], cap=[4, np.inf]), 20).values
    assert values["optimal"].value < min(values[name].value for name in NAMES[:4])
    assert values["irs-v-zero"].value <= values["irs-fh"].value < values["bts"].value < 12


def test_prices_with_no_common_divisor_get_a_looser_v_zero_that_still_beats_fh():
    exact, relaxed = (
        bounds_of(make_arms([price, 20]), 1_000.001).values for price in (10, 10.000_001)
    )
    gap = relaxed["irs-v-zero"].value - exact["irs-v-zero"].value
    assert gap > -3 * math.hypot(relaxed["irs-v-zero"].stderr, exact["irs-v-zero"].stderr)
    assert relaxed["irs-v-zero"].value < relaxed["irs-fh"].value


def test_the_last_part_of_a_divisible_play_is_counted():
    values = bounds_of(poisson_arms([50], alpha=3, beta=100), 125).values
    assert [is_at(values[name], 3.75) for name in NAMES[:4]] == [True] * 4


def test_the_integer_forms_leave_out_money_that_no_play_fits():
    bounds = bounds_of(make_arms([4, 4]), 11)
    assert is_at(bounds.values["bts"], 11 / 4 * 2 / 3)
    assert is_at(bounds.integer_forms["bts"], 2 * 2 / 3)
    assert is_at(bounds.integer_forms["irs-fh"], 2 * 2 / 3 - 1 / 6)


def test_pending_plays_are_counted_on_to_teach():
    bounds = bounds_of(make_arms([1, 1], pending=9), 1)
    for name in ("irs-fh", "irs-v-zero", "irs-v-emax"):
        assert is_at(bounds.values[name], 2 / 3 - 1 / 60), name
    assert "pending" in bounds.skipped["optimal"]


def test_with_random_costs_only_bts_is_certified_and_the_estimates_are_above_a_good_policy():
    arms, budget = example("random-cost")
    values = bounds_of(arms, budget / 4).values
    assert [bound.certified for bound in values.values()] == [True, False, False, False]
    value, _ = earnings("gittins", arms, budget / 4, values["bts"], 5_000)
    assert value < values["irs-v-emax"].value < values["irs-fh"].value
    assert value < values["irs-v-zero"].value < values["irs-fh"].value


def test_a_billion_plays_keep_three_bounds_that_all_but_meet():
    bounds = bounds_of(make_arms(np.arange(1_237, 1_287), alpha=5, beta=5_000), 1.25e12, work=1)
    values = [bounds.values[name].value for name in NAMES[:3]]
    assert list(bounds.skipped) == ["irs-v-emax", "optimal"]
    assert values == sorted(values, reverse=True)
    assert values[-1] > 0.999 * values[0]


def test_ten_thousand_arms_keep_three_bounds_and_say_why_not_the_rest():
    bounds = bounds_of(make_arms([1] * 10_000), 1e9)
    assert list(bounds.values) == ["bts", "irs-fh", "lagrangian"]
    assert "too many campaigns" in bounds.skipped["irs-v-zero"]


def test_worlds_that_miss_a_rare_high_rate_do_not_lower_a_bound():
    values = bounds_of(make_arms([1], alpha=0.001, beta=1e4), 1e9, work=0.02).values
    assert is_at(values["irs-v-zero"], 100, 0.01)


def test_under_a_curve_only_the_crystal_ball_is_given_and_it_grows_with_the_rounds():
    arms = poisson_arms([1, 1], alpha=[2e9, 1e9], beta=1e9, bend=0.5)
    one, four = (compute_bounds(arms, 500, 0, rounds=rounds) for rounds in (1, 4))
    assert one.values["bts"].value == pytest.approx(2 * 20 + 10)
    assert four.values["bts"].value == pytest.approx(4 * (2 * 10 + 5))
    assert one.skipped == dict.fromkeys(NAMES[1:], "it is limited to an elasticity of 1")


def test_closed_arms_are_left_out():
    with_closed = make_arms([1, 2, 1], cap=[np.inf, np.inf, 0])
    assert bounds_of(with_closed, 9, 0.02) == bounds_of(make_arms([1, 2]), 9, 0.02)


@pytest.mark.parametrize(("prices", "budget"), [([], 10), ([1], 0), ([1], -5), ([3], 2)])
def test_nothing_to_fund_is_bounded_by_zero(prices, budget):
    assert bounds_of(make_arms(prices), budget).values == dict.fromkeys(NAMES, Bound(0, 0, True))


@pytest.mark.filterwarnings("error")
def test_every_bound_is_finite_or_skipped_over_the_whole_range():
    for seed in range(14):
        rng = np.random.default_rng(seed)
        arms = extreme_arms(rng, rng.choice([1, 2, 3, 6, 30]))
        arms = in_any_unit(rng, arms) if seed >= 7 else arms
        bounds = bounds_of(arms, extreme_budget(rng, arms), work=0.02)
        assert sorted([*bounds.values, *bounds.skipped]) == sorted(NAMES)
        assert all(0 <= each.value + each.stderr < math.inf for each in bounds.values.values())
