"""The portfolios that `fit` would have written as a report went on, each from the days before."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nextarm.ledger.refusals import parse
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit.history import WEEK_DAYS, History
from nextarm.offline.fit.model import Choices, Model, fit_model

# A fit lasts for half as long as the days that it has seen, but at least a week, and at most four
# weeks or a tenth of those days.
_LASTS = (WEEK_DAYS, 4 * WEEK_DAYS)


class Stage(NamedTuple):
    """The rows from `start` to before `stop`, and what was fitted to all those before them."""

    start: int
    stop: int
    model: Model
    portfolio: Portfolio


def fit_stages(history: History, choices: Choices, start: int) -> Iterator[Stage]:
    elapsed = np.cumsum(history.lengths)
    while start < len(elapsed):
        seen = int(elapsed[start - 1])
        lasts = max(np.clip(seen / 2, *_LASTS), seen / 10)
        stop = min(int(np.searchsorted(elapsed, seen + lasts)) + 1, len(elapsed))
        model = fit_model(history.rows(0, start), choices)
        yield Stage(start, stop, model, as_portfolio(model))
        start = stop


def as_portfolio(model: Model) -> Portfolio:
    """For the log's own pace, with no head starts, and with campaigns named by their places."""
    settings = model.settings(model.daily_spend)
    for place, campaign in enumerate(settings["campaigns"]):
        campaign["id"] = str(place)
    return parse(Portfolio, {"id": "fitted", "budget": 0, **settings})
