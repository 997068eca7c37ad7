import math
from functools import cache

import numpy as np
import pytest

from nextarm.bandit.policies import POLICIES
from tests.bandit.instances import example, make_arms, mixed_arms

OPTIMAL = POLICIES["optimal"]


@pytest.mark.parametrize(
    ("plays", "value"), [(10, 6.021786), (60, 38.562343), (100, 64.918421), (200, 131.094081)]
)
def test_two_uniform_arms_have_their_published_values(plays, value):
    scores = OPTIMAL.scores(make_arms([1, 1]), plays, math.inf, 0)
    assert scores == pytest.approx([value, value], abs=1e-6)


def test_the_least_regret_on_the_papers_two_arms():
    value = OPTIMAL.scores(*example("two-arms"), math.inf, 0).max()
    assert 13 / 240 * 2_000 - value == pytest.approx(1.25451, abs=1e-5)


def test_scores_are_those_of_the_plain_bellman_equation():
    arms = make_arms([2, 3, 4], alpha=[0.5, 2, 3], beta=[1, 3, 0.7], cap=[np.inf, np.inf, 9])

    @cache
    def value(state, a):
        (plays, clicks), spend = state[a], arms["price"] * [n for n, _ in state]
        if spend.sum() + arms["price"][a] > 17 or spend[a] + arms["price"][a] > arms["cap"][a]:
            return 0
        chance = (arms["alpha"][a] + clicks) / (arms["alpha"][a] + arms["beta"][a] + plays)
        missed, clicked = (
            max(value((*state[:a], (plays + 1, total), *state[a + 1 :]), b) for b in range(3))
            for total in (clicks, clicks + 1)
        )
        return chance * (1 + clicked) + (1 - chance) * missed

    expected = [value(((0, 0),) * 3, a) for a in range(3)]
    assert OPTIMAL.scores(arms, 17, math.inf, 0) == pytest.approx(expected)


def test_other_models_and_too_many_states_are_refused():
    assert "one impression a play" in OPTIMAL.limit(mixed_arms(), 10, math.inf)
    assert "states" in OPTIMAL.limit(make_arms([1, 1]), 300, math.inf)
