"""What weekly plans would have done over the report's own past, each made from the days before.

A week's logged spends are multiplied by the plan's changes and scaled to the same total. Each then
brings its logged outcome times its change to the power of the market's elasticity.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.ledger.beliefs import priors_of
from nextarm.offline.fit.history import WEEK_DAYS, History, learn, noon, remember
from nextarm.offline.fit.model import Choices
from nextarm.offline.fit.stages import fit_stages
from nextarm.offline.plan.moves import Limits, Splitter
from nextarm.offline.plan.outlook import ACCOUNT_DRIFT, Forecast, Outlook, Range, outlook_of
from nextarm.offline.plan.saturation import with_recent_moves
from nextarm.offline.plan.standing import Standing, standing_at
from nextarm.offline.plan.timeline import Timeline
from nextarm.offline.replay.thinning import part_of
from nextarm.offline.replay.whole import ELASTICITIES

# The usual drift is worth this many of an account's own weeks, of which only the latest count.
_BORROWED_WEEKS = 4
_RECENT_WEEKS = 26
_MOST_MISS = 10.0


class Week(NamedTuple):
    outcome: float
    # With the plan's changes, in each of `ELASTICITIES`.
    planned: Floats
    # Both for the spend that the week really had.
    forecast: Forecast
    at_last_weeks_rate: float
    expected: Range


@dataclass(frozen=True)
class Record:
    weeks: list[Week]

    @property
    def lifts(self) -> dict[float, float]:
        """By the market's elasticity. Empty if the weeks had no outcome."""
        if not (logged := sum(week.outcome for week in self.weeks)):
            return {}
        planned = np.sum([week.planned for week in self.weeks], axis=0)
        return dict(zip(ELASTICITIES, (planned / logged).tolist(), strict=True))

    @property
    def held(self) -> int:
        """The weeks whose outcome was within the range given for it."""
        return sum(week.expected.low <= week.outcome <= week.expected.high for week in self.weeks)

    @property
    def drift(self) -> float:
        """How much more the outcome has varied about its forecast than was allowed for."""
        told = [week for week in self.weeks[-_RECENT_WEEKS:] if week.forecast.mean > 0]
        ratios = np.array([week.outcome / week.forecast.mean for week in told])
        allowed = np.array([week.forecast.variance for week in told])
        # A Gamma's deviance, bounded so that one week of sales does not widen half a year's ranges.
        ratios = ratios.clip(1 / _MOST_MISS, _MOST_MISS)
        excess = 2 * (ratios - 1 - np.log(ratios)) - allowed
        # Weeks with few conversions say little of it.
        weights = (2 * ACCOUNT_DRIFT / (ACCOUNT_DRIFT + np.maximum(allowed, ACCOUNT_DRIFT))) ** 2
        own = weights @ excess + _BORROWED_WEEKS * ACCOUNT_DRIFT
        return max(float(own / (weights.sum() + _BORROWED_WEEKS)), 1e-3)


def keep_record(timeline: Timeline, choices: Choices, limits: Limits) -> Record:
    record = Record([])
    for past, week, standing, outlook in _past_weeks(timeline, choices):
        count = past.count(choices.objective).sum()
        moves = Splitter(standing, outlook, limits, count).split()
        changes = part_of(moves.proposed, moves.current, otherwise=1.0)
        cost, outcome = week.cost.sum(axis=0), week.outcome(choices.objective).sum(axis=0)
        changes *= cost.sum() / (cost @ changes)
        last = past.last(WEEK_DAYS)
        forecast = outlook.forecast(week.a_day, week.lengths.astype(float))
        record.weeks.append(
            Week(
                float(outcome.sum()),
                np.array([outcome @ changes**e for e in ELASTICITIES]),
                forecast,
                float(last.outcome(choices.objective).sum() / last.cost.sum() * cost.sum()),
                forecast.range(record.drift),
            )
        )
    return record


def _past_weeks(
    timeline: Timeline, choices: Choices
) -> Iterator[tuple[History, History, Standing, Outlook]]:
    """The days before each week, the week, and what was known at its start."""
    history = timeline.history
    numbers = (history.last_day - history.days) // WEEK_DAYS
    edges = [*np.flatnonzero(np.diff(numbers, prepend=-1)).tolist(), len(numbers)]
    elapsed = np.cumsum(history.lengths)
    weeks = [pair for pair in pairwise(edges) if pair[0] and elapsed[pair[0] - 1] >= WEEK_DAYS]
    for stage in fit_stages(history, choices, weeks[0][0]) if weeks else ():
        model, priors = stage.model, priors_of(stage.portfolio, stage.portfolio.campaigns)
        known = stage.start
        memory = remember(history.rows(0, known), model.half_life_days, model.elasticity)
        for start, stop in weeks:
            if stage.start <= start < stage.stop:
                if start > known:
                    learn(memory, history.rows(known, start), model.elasticity)
                past, known = history.rows(0, start), start
                standing, now = standing_at(timeline, start), noon(past.last_day)
                outlook = outlook_of(model, choices, priors, memory, now, standing.spend)
                if choices.elasticity is None:
                    outlook = with_recent_moves(outlook, standing)
                yield past, history.rows(start, stop), standing, outlook
