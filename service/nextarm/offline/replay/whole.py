"""Replaying a dated report with its whole budget, in markets whose returns fall with spend."""

from collections import defaultdict
from functools import partial

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.beliefs.priors import Objective
from nextarm.ledger.fields import MAX_CAMPAIGNS
from nextarm.offline.fit import pace
from nextarm.offline.fit.history import WEEK_DAYS, History, as_date
from nextarm.offline.fit.objectives import OBJECTIVES
from nextarm.offline.fit.portfolio import fittable
from nextarm.offline.fit.stages import Stage, fit_stages
from nextarm.offline.logs.log import Log
from nextarm.offline.replay.curved import MOST_ELIGIBLE, Market, run_curved
from nextarm.offline.replay.intervals import lift_over_days
from nextarm.offline.replay.result import Interval, WholeBudget
from nextarm.offline.replay.settings import ReplaySettings

ELASTICITIES = (0.5, 0.7, 0.9)
LEAST_DAYS = 5
_MOST_RUNS = 4
# Runs are fewer where each scores very many arms, and its luck averages out by itself.
_SCORES_FOR_ALL_RUNS = 2_000_000
# Beliefs take about as long each day as scoring this many arms.
_SCORES_A_DAY = 500


def replay_whole_budget(log: Log, settings: ReplaySettings) -> WholeBudget | None:
    """None if the log has too few days, or more campaigns than a portfolio holds."""
    if len(log.campaigns) > MAX_CAMPAIGNS:
        return None
    history, choices = fittable(log, settings.choices)
    first_week = int(np.searchsorted(np.cumsum(history.lengths), WEEK_DAYS)) + 1
    start = min(first_week, len(history.days) - LEAST_DAYS)
    if start < 1:
        return None
    stages = list(fit_stages(history, choices, start))

    running = (history.cost[start:] > 0).sum(axis=1)
    plays = np.maximum(pace.PLAYS_A_CAMPAIGN * running, pace.LEAST_CURVED_PLAYS)
    scores = float(plays @ np.minimum(running, MOST_ELIGIBLE)) + _SCORES_A_DAY * len(running)
    runs = settings.runs or int(np.clip(_SCORES_FOR_ALL_RUNS // scores, 1, _MOST_RUNS))
    trials = [(policy, e) for policy in settings.policies for e in ELASTICITIES]
    play = partial(_run, history, stages, settings.reach)
    found, unsupported = defaultdict(list), {}
    for trial, run in settings.run_all(play, trials, runs, scores):
        if isinstance(run, str):
            unsupported[trial[0]] = run
        else:
            found[trial].append(run)

    lifts = {
        policy: {
            e: {} if policy in unsupported else _lifts(history.rows(start, None), found[policy, e])
            for e in ELASTICITIES
        }
        for policy in settings.policies
    }
    used: dict[str, float | str] = {
        "first_day": as_date(int(history.days[start])).isoformat(),
        "budget": round(float(history.cost[start:].sum()), 6),
        "reach": settings.reach,
        "fits": len(stages),
        "last_elasticity": stages[-1].model.elasticity,
        "runs": runs,
    }
    return WholeBudget(choices.objective, lifts, unsupported, used, _caveats(used))


def _run(
    history: History, stages: list[Stage], reach: float, trial: tuple[str, float], seed: int
) -> Floats | str:
    """Clicks, conversions and value by day, or why there are none."""
    market = Market(trial[1], reach)
    spend = run_curved(history, stages, market, trial[0], seed)
    if isinstance(spend, str):
        return spend
    parts, start = market.parts(spend, history.cost), stages[0].start
    return np.array([(each * parts)[start:].sum(axis=1) for each in history.figures[1:]])


def _lifts(logged: History, runs: list[Floats]) -> dict[Objective, Interval]:
    bought = dict(zip(OBJECTIVES, np.swapaxes(runs, 0, 1), strict=True))
    return {
        figure: lift_over_days(bought[figure], logged.outcome(figure).sum(axis=1))
        for figure in OBJECTIVES
        if logged.outcome(figure).any()
    }


def _caveats(used: dict[str, float | str]) -> list[str]:
    return [
        "With the whole budget, a campaign is assumed to bring what it did that day, times "
        "(spend / logged spend) to the power of the elasticity: at 0.5 twice the money brings 41% "
        f"more, and at 0.9 it brings 87% more. It can take at most {used['reach']:g} times its "
        "logged spend (--reach). The true curve may be none of these; only an experiment shows it.",
        f"The whole budget is replayed from {used['first_day']}, by the portfolio that `fit` would "
        f"have written from the days before, last with an elasticity of {used['last_elasticity']}. "
        "It is told each day's total and which campaigns are running, and nothing else ahead.",
    ]
