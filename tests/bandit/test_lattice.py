import itertools

import numpy as np

from nextarm.bandit.lattice import build_lattice, check_size, count_points
from tests.bandit.instances import example, make_arms


def test_the_lattice_holds_every_affordable_count_and_step():
    counts, steps = build_lattice(make_arms([0.1, 0.3, 0.2]), 0.9)
    points = [
        each for each in itertools.product(range(10), repeat=3) if np.dot(each, [1, 3, 2]) <= 9
    ]
    places = {point: place for place, point in enumerate(points)}
    assert list(map(tuple, counts)) == points
    assert steps.tolist() == [
        [places.get(tuple(point + play), -1) for play in np.eye(3, dtype=int)] for point in counts
    ]


def test_the_size_is_counted_and_limited():
    assert count_points(*example("ipinyou")) == 24_236
    assert check_size(*example("ipinyou")) is None
    assert "100,000 points" in check_size(*example("five-arms"))
