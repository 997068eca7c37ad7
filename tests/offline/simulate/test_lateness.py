import numpy as np
import pytest

from nextarm.errors import NextarmError
from nextarm.offline.simulate.lateness import AT_ONCE, Lateness, read_lateness


def test_a_campaigns_own_delay_overrides_the_one_for_all():
    read = read_lateness(["b=mean:1.5h", "2d", "c:1=0"], ["a", "b", "c:1"])
    assert read == [Lateness("fixed", 172_800), Lateness("mean", 5_400), AT_ONCE]


def test_delays_are_drawn_with_their_mean_or_criteos_shares():
    rng = np.random.default_rng(0)
    assert Lateness("mean", 60).draw(20_000, rng).mean() == pytest.approx(60, rel=0.03)
    days = Lateness("criteo").draw(20_000, rng) / 86_400
    come = [np.mean(days <= each) for each in (1 / 24, 1, 7, 30)]
    assert come == pytest.approx([0.39, 0.52, 0.74, 1], abs=0.015)


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["x=1d"], "no campaign x"),
        (["a=5"], "such as 90s"),
        (["-1d"], "such as 90s"),
        (["a=1d", "a=2d"], "a already has a delay"),
    ],
)
def test_a_bad_delay_is_refused_with_the_cause(texts, cause):
    with pytest.raises(NextarmError, match=cause):
        read_lateness(texts, ["a"])
