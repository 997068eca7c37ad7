from itertools import count

import pytest

from nextarm.offline.logs.reading import read_log
from nextarm.offline.plan.planning import make_plan
from nextarm.offline.plan.settings import PlanSettings
from tests.offline.plan.reports import Weeks, write


@pytest.fixture
def report(tmp_path):
    """Writes a report, and returns its path."""
    numbers = count(1)
    return lambda spend, **shape: write(tmp_path / f"report{next(numbers)}.csv", spend, **shape)


@pytest.fixture
def plan():
    """Plans from files, with no memory."""

    def make(*paths, today=None, **settings):
        return make_plan([read_log(path) for path in paths], PlanSettings(**settings), today)

    return make


@pytest.fixture
def weeks(tmp_path):
    return Weeks(tmp_path)
