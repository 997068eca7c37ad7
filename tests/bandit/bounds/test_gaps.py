import pytest

from nextarm.bandit.bounds.gaps import worst_case_gaps
from tests.bandit.instances import example, make_arms


def test_the_gaps_of_the_papers_two_arms():
    # Theorem 2 with L = 1/2, ν = 2, K = 2 and T = 201.
    expected = {"bts": 192.2, "irs-fh": 176.8, "irs-v-zero": 88.4}
    assert worst_case_gaps(*example("two-arms")) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("arms", "budget"),
    [
        example("ipinyou"),
        example("random-cost"),
        (make_arms([10, 20]), 39),
        (make_arms([10, 20], cap=50), 100),
        (make_arms([]), 100),
    ],
)
def test_there_are_no_gaps_where_the_theorem_does_not_apply(arms, budget):
    assert worst_case_gaps(arms, budget) == {}
