import numpy as np
import pytest

from benchmarks.sample_logs import daily_log
from nextarm.offline.fit import estimates


@pytest.mark.parametrize("dispersion", [1, 4, 12])
def test_dispersion_is_recovered_through_drift_and_uneven_spend(dispersion):
    rng = np.random.default_rng(0)
    rates = np.linspace(1, 3, 400)[:, np.newaxis] * [0.5, 1, 2]
    log = daily_log(rates, spend=rng.uniform(50, 300, rates.shape), dispersion=dispersion, seed=1)
    assert estimates.estimate_dispersion(log.daily()).mean() == pytest.approx(dispersion, rel=0.15)


@pytest.mark.parametrize(("drift", "is_longer"), [(0, True), (0.1, False)])
def test_memory_is_lengthened_only_where_rates_hold_still(drift, is_longer):
    wander = np.random.default_rng(0).normal(0, drift, (300, 8)).cumsum(axis=0)
    daily = daily_log(np.linspace(0.5, 2, 8) * np.exp(wander), seed=1).daily()
    assert (estimates.estimate_half_life(daily, np.ones(8)) > 7) == is_longer


def test_the_shared_prior_is_the_one_that_the_campaigns_were_drawn_from():
    rates = np.random.default_rng(0).gamma(4, 1 / 80, (1, 3000))
    # So few clicks each that the spread of the observed rates is nearly twice the true one.
    daily = daily_log(rates, seed=1).daily()
    prior = estimates.estimate_shared_prior(daily, 7, np.ones(3000))
    assert prior == pytest.approx((4, 80), rel=0.1)


def test_evidence_fades_by_the_day_and_is_divided_by_dispersion():
    daily = daily_log([[0.8], [0.4], [0.2]]).daily()
    clicks, cost = estimates.weigh_evidence(daily, 1, np.array([2.0]))
    assert (clicks[0], cost[0]) == ((20 + 20 + 20) / 2, (25 + 50 + 100) / 2)
