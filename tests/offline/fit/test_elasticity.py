import numpy as np
import pytest

from benchmarks.sample_logs import daily_log
from nextarm.offline.fit.elasticity import estimate_elasticity
from nextarm.offline.fit.history import history_of


def estimate(truth, weeks):
    spend = 200 * np.exp(np.random.default_rng(0).normal(0, 0.5, (weeks, 6))).repeat(7, axis=0)
    rates = np.linspace(2, 9, 6) * spend ** (truth - 1)
    return estimate_elasticity(history_of(daily_log(rates, spend=spend, seed=1)))


@pytest.mark.parametrize("truth", [0.5, 0.85])
def test_a_long_log_shows_its_elasticity_and_a_lower_one_is_used(truth):
    found = estimate(truth, 60)
    assert (found.measured, found.likely) == pytest.approx((truth, truth), abs=0.02)
    assert found.cautious == pytest.approx(truth - 0.15, abs=0.025)


def test_a_short_log_is_drawn_to_the_usual_figure():
    found = estimate(0.4, 2)
    assert found.measured + 0.05 < found.likely < 0.7


def test_steady_spend_shows_nothing():
    found = estimate_elasticity(history_of(daily_log(np.ones((70, 3)), seed=0)))
    assert (found.measured, found.cautious) == (None, 0.55)
