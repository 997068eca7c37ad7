"""A portfolio file at one budget, as the arms and the days that a simulation plays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from nextarm.bandit.arms import Arms, Integers
from nextarm.bandit.curves import is_curved
from nextarm.bandit.rounds import ONE_ROUND, Rounds
from nextarm.errors import NextarmError
from nextarm.ledger.beliefs import build_arms, priors_of
from nextarm.ledger.days import day_start, local_day
from nextarm.ledger.lasting import MOST_DAYS, expected_pace, rounds_of
from nextarm.ledger.settings import Portfolio
from nextarm.offline.simulate.flights import Flight
from nextarm.offline.simulate.lateness import read_lateness
from nextarm.offline.simulate.results import Experiment


@dataclass(frozen=True, slots=True)
class Instance:
    portfolio: Portfolio
    budget_micros: int
    # The start of the first day.
    start: datetime
    # Of the active campaigns.
    arms: Arms
    rounds: Rounds
    # None where nothing depends on them.
    days: float | None

    def flight(self, late: Sequence[str], positions: Integers) -> Flight:
        """The arms at `positions` on a clock, with the delays that `--late` gives."""
        portfolio, campaigns = self.portfolio, self.portfolio.campaigns
        return Flight(
            priors=priors_of(portfolio, campaigns),
            lateness=read_lateness(late, [each.id for each in campaigns]),
            half_life_days=portfolio.half_life_days,
            start=self.start.timestamp(),
            arms=self.arms[positions],
            rows=np.flatnonzero([each.is_active for each in campaigns])[positions],
            rounds=self.rounds.of(positions),
            budget=float(self.budget_micros),
            horizon=portfolio.horizon,
        )


def instance_of(portfolio: Portfolio, budget_micros: int, experiment: Experiment) -> Instance:
    active = [each for each in portfolio.campaigns if each.is_active]
    if not active:
        raise NextarmError(f"portfolio {portfolio.id} has no active campaign to simulate")
    # A head start fades with its age, as it would if the file were loaded today.
    start = portfolio.starts_at or datetime.now(UTC)
    start = day_start(local_day(start, portfolio.timezone), portfolio.timezone)
    arms = build_arms(portfolio.campaigns, portfolio, start.timestamp())
    arms = arms.compress([each.is_active for each in portfolio.campaigns])
    arms["cap"] = [
        math.inf if each.budget_micros is None else each.budget_micros for each in active
    ]

    days = experiment.days
    if days is not None and not 0 < days <= MOST_DAYS:
        raise NextarmError(f"--days {days:g}: must be above zero and at most {MOST_DAYS:,}")
    if days is None and (is_curved(arms) or experiment.late):
        pace = expected_pace(portfolio, active, budget_micros, start)
        days = pace.days_for(budget_micros)
    if days is None:
        return Instance(portfolio, budget_micros, start, arms, ONE_ROUND, None)
    rounds = rounds_of(active)._replace(number=days)
    return Instance(portfolio, budget_micros, start, rounds.within_caps(arms), rounds, days)
