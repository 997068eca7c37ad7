import numpy as np
import pytest
from scipy import optimize

from nextarm.bandit.bounds.irs_v_zero import solve_dual, trace_earnings
from nextarm.bandit.draws import open_stream
from nextarm.bandit.futures import COARSE
from tests.bandit.instances import make_arms
from tests.bandit.twins import future_of


def test_the_dual_has_the_value_of_the_linear_programme():
    rng = np.random.default_rng(0)
    for budget in (0.5, 3.0, 8.0, 100.0):
        spent, earned = np.cumsum(rng.random((2, 4, 6)), axis=2)
        limits = np.vstack([spent.ravel(), np.kron(np.eye(4), np.ones(6))])
        best = optimize.linprog(-earned.ravel(), limits, [budget, 1, 1, 1, 1])
        assert solve_dual(spent, earned, budget) == pytest.approx(-best.fun)


def test_a_single_play_pays_the_belief_before_it_and_a_block_the_belief_after_it():
    arm = make_arms([2], exposure=100)[0]
    future = future_of(arm, 0.9, 2.0, 18, COARSE, open_stream(0))
    spent, earned = np.zeros((2, len(future)))
    trace_earnings(arm, future, 18.0, 0.0, spent, earned)
    assert spent.tolist() == [0, 2, 4, 6, 8, 12, 18]
    assert np.diff(earned) == pytest.approx(
        future["clicks"][[0, 1, 2, 3, 5, 6]] * [1, 1, 1, 1, 2, 3]
    )
