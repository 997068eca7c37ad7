import numpy as np
import pytest
from scipy import integrate

from nextarm.bandit.hindsight import expected_best_ratio, expected_hindsight, fill_budget
from tests.bandit.instances import example, make_arms, poisson_arms, two_point_arms


@pytest.mark.parametrize(
    ("name", "clicks", "precision"),
    [("two-arms", 13 / 240 * 2_000, 1e-6), ("five-arms", 575.14, 0.01), ("ipinyou", 704.39, 0.01)],
)
def test_the_papers_instances_have_their_known_benchmarks(name, clicks, precision):
    assert expected_hindsight(*example(name), 0) == (pytest.approx(clicks, abs=precision), 0)


@pytest.mark.parametrize(
    ("arms", "ratio"),
    [
        (make_arms([1] * 5_000), 5_000 / 5_001),
        (make_arms([1], alpha=0.001, beta=1e15), 1e-18),
        (make_arms([1, 1], alpha=[1, 1e15], beta=[1, 1e15]), 5 / 8),
        (poisson_arms([7, 9], beta=4), 3 / 8),
        (poisson_arms([7], alpha=0.001, beta=1e21), 1e-24),
    ],
)
def test_the_quadrature_holds_for_beliefs_of_any_width(arms, ratio):
    assert expected_best_ratio(arms) / ratio == pytest.approx(1, abs=1e-5)


def test_money_goes_to_the_best_ratios_up_to_their_caps():
    arms = make_arms([1, 1, 1], cap=[3, np.inf, 4])
    spend = fill_budget(arms, np.array([[3.0, 1, 2], [1, 3, 2], [2, 1, 3]]), 6.0)
    assert spend.tolist() == [[3, 0, 3], [0, 6, 0], [2, 0, 4]]


def test_a_cap_lowers_the_benchmark():
    value, stderr = expected_hindsight(make_arms([1, 1], cap=[30, np.inf]), 100.0, 0)
    assert value == pytest.approx(30 * 2 / 3 + 70 / 2, abs=4 * stderr)
    assert stderr < 0.05


def test_a_random_cost_counts_by_its_reciprocal():
    value, stderr = expected_hindsight(two_point_arms([10], [20]), 1_000.0, 0)
    exact, _ = integrate.quad(lambda chance: 500 / (10 + 10 * chance), 0, 1)
    assert value == pytest.approx(exact, abs=4 * stderr)
    assert stderr < 0.02
