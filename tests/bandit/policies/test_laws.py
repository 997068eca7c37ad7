"""What every policy must do, served or baseline."""

import math

import numpy as np
import pytest
from scipy import stats

from nextarm.bandit.arms import GAMMA, POISSON
from nextarm.bandit.policies import BASELINES, KERNELS_VERSION, POLICIES, find_policy, tally
from nextarm.errors import NextarmError
from tests.bandit.instances import extreme_arms, extreme_budget, in_any_unit, make_arms, mixed_arms

every_policy = pytest.mark.parametrize("name", [*POLICIES, *BASELINES])


def contest(name):
    """Close rivals, of every model that the policy serves."""
    if name == "optimal":
        return make_arms([3, 4, 5], alpha=[1, 2, 3], beta=[2, 2, 2])
    if find_policy(name).reads_tallies:
        return tally(mixed_arms(), [3, 2, 4, 3], [2, 1, 2, 3], [9, 8, 14, 11])
    return mixed_arms()


def choices(name, arms, budget, seeds):
    return [find_policy(name).choose(arms, budget, math.inf, seed) for seed in seeds]


def is_playable(arms, budget):
    room = np.minimum(arms["cap"], budget)
    return (arms["price"] <= room) | ((arms["reward_model"] == POISSON) & (room > 0))


@every_policy
@pytest.mark.parametrize("is_plain", [True, False])
def test_a_playable_arm_is_chosen_whenever_there_is_one_and_no_other_ever(name, is_plain):
    policy, served = find_policy(name), 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        arms = extreme_arms(rng, rng.choice([1, 2, 5, 20]))
        budget, horizon = extreme_budget(rng, arms), rng.choice([1, 10, math.inf])
        if name == "optimal":
            arms[["reward_model", "exposure", "dispersion", "cost_model"]] = (0, 1, 1, 0)
        if not is_plain:
            arms = in_any_unit(rng, arms)
            arms["bend"] *= name != "optimal"
            arms["exposure"] = arms["dispersion"] if name == "optimal" else arms["exposure"]
        if policy.limit(arms, budget, horizon) or policy.effort(arms, budget, horizon) > 5_000:
            continue
        playable, served = is_playable(arms, budget), served + 1
        scores = policy.scores(arms, budget, horizon, seed)
        chosen = policy.choose(arms, budget, horizon, seed)
        assert np.array_equal(
            np.isfinite(scores) if name in POLICIES else scores >= -np.inf, playable
        )
        assert scores[chosen] == np.nanmax(scores) if playable.any() else chosen == -1
    assert served >= 50


@pytest.mark.parametrize("name", [name for name in POLICIES if POLICIES[name].refusal is None])
def test_ten_thousand_arms_are_served(name):
    arms = extreme_arms(np.random.default_rng(1), 10_000)
    assert is_playable(arms, 1e15)[POLICIES[name].choose(arms, 1e15, math.inf, 0)]


@pytest.mark.parametrize("name", ["bts", "irs-fh", "irs-v-zero", "irs-index", "gittins"])
def test_a_billion_plays_at_prices_with_no_common_divisor_go_to_the_clear_leader(name):
    arms = make_arms([1_237, 2_111], alpha=[1_000, 3_000], beta=1e6)
    assert set(choices(name, arms, 1.237e12, range(20))) == {1}


@every_policy
def test_one_arm_no_arm_and_no_money(name):
    arms = contest(name)
    assert choices(name, arms[:1], 24, [0]) == [0]
    assert choices(name, arms[:0], 24, [0]) == [-1]
    assert choices(name, arms, 0, [0]) == choices(name, arms, -24, [0]) == [-1]


@every_policy
def test_the_same_seed_gives_the_same_arm_and_leaves_the_arms_alone(name):
    arms = contest(name)
    assert choices(name, arms, 24, range(50)) == choices(name, arms, 24, range(50))
    assert np.array_equal(arms, contest(name))


@every_policy
@pytest.mark.parametrize("unit", [0.001237, 1e9])
def test_the_unit_of_money_does_not_matter(name, unit):
    arms, scaled = contest(name), contest(name)
    for field in ("price", "cost_low", "cap"):
        scaled[field] *= unit
    scaled["cost_beta"][arms["cost_model"] == GAMMA] *= unit
    for field in ("beta", "exposure"):
        scaled[field][arms["reward_model"] == POISSON] *= unit
    assert choices(name, scaled, 24 * unit, range(100)) == choices(name, arms, 24, range(100))


@pytest.mark.parametrize("name", [*POLICIES, "greedy"])
@pytest.mark.parametrize("worth", [2.0**-40, 2.0**40])
def test_the_unit_of_the_objective_does_not_matter(name, worth):
    scaled = contest(name)
    scaled["exposure"] *= worth
    scaled["dispersion"] *= worth
    assert choices(name, scaled, 24, range(100)) == choices(name, contest(name), 24, range(100))


@every_policy
def test_the_order_of_the_arms_does_not_matter(name):
    arms = contest(name)
    forward = np.bincount(choices(name, arms, 24, range(800)), minlength=len(arms))
    backward = np.bincount(choices(name, arms[::-1], 24, range(800, 1_600)), minlength=len(arms))
    assert np.all(np.abs(forward - backward[::-1]) <= 4 * np.sqrt(forward + backward[::-1]))


@pytest.mark.parametrize("name", POLICIES)
def test_equal_arms_are_chosen_evenly_and_independently_by_consecutive_seeds(name):
    chosen = np.array(choices(name, contest(name)[[0, 0, 0]], 18, range(900)))
    pairs = np.bincount(3 * chosen[::2] + chosen[1::2], minlength=9)
    assert stats.chisquare(pairs).pvalue > 1e-4


@pytest.mark.parametrize("name", [name for name in POLICIES if name != "irs-v-emax"])
def test_a_batch_is_not_all_given_to_the_least_known_arm(name):
    arms = make_arms([1, 1], alpha=[1, 620], beta=[1, 380])
    for seed in range(30):
        arms["pending"][POLICIES[name].choose(arms, 60 - seed, math.inf, seed)] += 1
    assert arms["pending"][1] >= 10


@pytest.mark.parametrize("name", ["irs-v-emax", "optimal"])
def test_a_policy_past_its_limit_says_which(name):
    with pytest.raises(NextarmError, match="limit of 100,000 points"):
        POLICIES[name].choose(make_arms([1, 1]), 1e9, math.inf, 0)
    assert POLICIES[name].choose(make_arms([1, 1]), 1e9, 20, 0) >= 0


def test_an_unknown_policy_is_refused_with_the_known_ones():
    with pytest.raises(NextarmError, match=r"'ucb'.*irs-index"):
        find_policy("ucb")


@pytest.mark.parametrize("name", POLICIES)
def test_a_policy_does_not_take_a_baselines_name(name):
    assert name not in BASELINES, f"the baseline {name} would be tested and simulated in its place"


RECORDED_VERSION = 1
RECORDED = {
    "bts": "110102300002030211130103 110102300002030211130103",
    "irs-fh": "120311110302313013232203 130302210032023322230331",
    "irs-v-zero": "033123202303331313103311 333301002303201310233330",
    "irs-v-emax": "030133332100101130300300",
    "irs-index": "303333303130101313313333 111111111111111111111111",
    "gittins": "333333333333333333333333 111111111111111111111111",
    "optimal": "000000000000000000000000",
    "irs-v-zero-s": "110002300002220333100133 110102300002030211130103",
    "irs-index-s": "000333031301203330232330 111111111111111111111111",
}


@pytest.mark.parametrize("name", sorted({*POLICIES, *RECORDED}))
def test_decisions_change_only_with_the_version_of_the_kernels(name):
    """The audit recomputes stored decisions. If these must change, raise `KERNELS_VERSION`."""
    budgets = [24] if POLICIES[name].refusal else [24, 1e9]
    decisions = " ".join(
        "".join(map(str, choices(name, contest(name), budget, range(24)))) for budget in budgets
    )
    assert name in RECORDED, f'a new policy needs a line in RECORDED: "{name}": "{decisions}",'
    assert (KERNELS_VERSION, decisions) == (RECORDED_VERSION, RECORDED[name])
