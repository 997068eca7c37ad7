import pytest

from nextarm.bandit.bounds import compute_bounds, optimal_value, periods
from nextarm.bandit.hindsight import expected_best_ratio
from tests.bandit.instances import make_arms, poisson_arms


def bound(arms, budget):
    return periods.bound(arms, float(budget), budget * expected_best_ratio(arms), 1.0)


@pytest.mark.parametrize(("count", "plays", "best"), [(20, 100, 21.27), (100, 400, 117.3)])
def test_it_comes_near_a_free_price_for_every_period(count, plays, best):
    assert best * 0.998 <= bound(make_arms([1] * count, beta=9), plays) <= best * 1.01


@pytest.mark.parametrize("plays", [1, 2, 7, 20])
@pytest.mark.parametrize("worth", [1, [1, 3, 0.5]])
def test_it_lies_just_above_the_optimum(plays, worth):
    arms = make_arms([2.5] * 3, alpha=[1, 2, 1], beta=[1, 9, 2], exposure=worth, dispersion=worth)
    best = optimal_value(arms, 2.5 * plays).value
    assert best * (1 - 1e-9) <= bound(arms, 2.5 * plays) <= best * 1.06


def test_it_is_given_only_where_it_holds():
    assert "lagrangian-periods" in compute_bounds(make_arms([1, 1]), 9, 0, 0.1).values
    others = make_arms([1, 2]), poisson_arms([1, 1]), make_arms([1, 1], pending=1)
    assert [bound(arms, 9) for arms in others] == [None] * 3
    assert bound(make_arms([1, 1]), 1000) is None
