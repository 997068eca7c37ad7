import numpy as np
import pytest
from scipy import stats

from nextarm.bandit import draws

SIZE = 20_000
# A true distribution passes this gap between cumulative chances once in 3,000 samples.
MOST_GAP = 2.1 / SIZE**0.5


def sample(draw, *parameters):
    rng = draws.open_stream(1)
    return np.array([draw(*map(float, parameters), rng) for _ in range(SIZE)])


@pytest.mark.parametrize(
    ("draw", "parameters", "truth"),
    [
        (draws.draw_uniform, (), stats.uniform()),
        (draws.draw_normal, (), stats.norm()),
        (draws.draw_gamma, (0.05,), stats.gamma(0.05)),
        (draws.draw_gamma, (1,), stats.gamma(1)),
        (draws.draw_gamma, (7.5,), stats.gamma(7.5)),
        (draws.draw_gamma, (1e15,), stats.norm(1e15, 1e15**0.5)),
        (draws.draw_beta, (0.3, 2), stats.beta(0.3, 2)),
        (draws.draw_beta, (12, 14_153), stats.beta(12, 14_153)),
    ],
)
def test_continuous_draws_follow_their_distribution(draw, parameters, truth):
    assert stats.kstest(sample(draw, *parameters), truth.cdf).statistic < MOST_GAP


@pytest.mark.parametrize(
    ("draw", "parameters", "truth"),
    [
        (draws.draw_poisson, (0.2,), stats.poisson(0.2)),
        (draws.draw_poisson, (19.9,), stats.poisson(19.9)),
        (draws.draw_poisson, (20,), stats.poisson(20)),
        (draws.draw_poisson, (1e22,), stats.norm(1e22, 1e11)),
        (draws.draw_binomial, (1, 0.3), stats.binom(1, 0.3)),
        (draws.draw_binomial, (12, 0.8), stats.binom(12, 0.8)),
        (draws.draw_binomial, (50, 0.45), stats.binom(50, 0.45)),
        (draws.draw_binomial, (30_204, 0.00085), stats.binom(30_204, 0.00085)),
        (draws.draw_binomial, (1e21, 1e-21), stats.poisson(1)),
    ],
)
def test_counts_follow_their_distribution(draw, parameters, truth):
    values, repeats = np.unique(sample(draw, *parameters), return_counts=True)
    assert np.abs(np.cumsum(repeats) / SIZE - truth.cdf(values)).max() < MOST_GAP


def test_a_beta_of_tiny_counts_falls_at_either_end_in_proportion():
    assert sample(draws.draw_beta, 0.001, 0.003).mean() == pytest.approx(0.25, abs=0.012)


def test_neighbouring_seeds_give_unrelated_numbers():
    streams = [draws.open_stream(seed) for seed in range(SIZE)]
    first, second = ([draws.draw_uniform(rng) for rng in streams] for _ in range(2))
    assert stats.kstest(first, "uniform").statistic < MOST_GAP
    for earlier in (first, second):
        assert abs(stats.pearsonr(earlier[:-1], first[1:]).statistic) < 4 / SIZE**0.5
