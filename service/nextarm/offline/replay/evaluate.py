"""Choosing how to replay a log, or saying why it supports no claim."""

import math
from dataclasses import replace

from nextarm.bandit.policies import find_policy
from nextarm.beliefs.priors import Objective
from nextarm.errors import NextarmError
from nextarm.offline.fit.elasticity import estimate_elasticity
from nextarm.offline.fit.history import History, history_of
from nextarm.offline.fit.objectives import LEAST_COUNT, check_objective, revenue_warning
from nextarm.offline.logs.log import Log
from nextarm.offline.replay.plays import replay_plays
from nextarm.offline.replay.reports import replay_report
from nextarm.offline.replay.result import Bought, Replay
from nextarm.offline.replay.settings import ReplaySettings
from nextarm.offline.replay.whole import replay_whole_budget

# A report's policy chooses within what was logged, so it needs less money than the log spent.
_DEFAULT_SHARES = {"report": 0.25, "plays": 1.0}
_CLICKS_ONLY = "The money buys clicks, and a cheap click is not always a valuable one."


def replay_log(log: Log, settings: ReplaySettings) -> Replay:
    settings = replace(settings, policies=list(dict.fromkeys(settings.policies)))
    for policy in settings.policies:
        find_policy(policy)
    if not 1 <= settings.reach < math.inf:
        raise NextarmError("--reach must be at least 1, or the campaigns could not take the budget")
    daily, history, objective = log.daily(), history_of(log), settings.choices.objective
    check_objective(history, objective)
    if log.kind == "plays" and objective != "clicks":
        raise NextarmError(
            "a log of single plays can bear only --objective clicks; "
            "--kind report replays its sums by day"
        )
    if reason := _lack_of_support(history, objective):
        policies = dict.fromkeys(settings.policies, Bought(unsupported=reason))
        return Replay(log, "none", settings.budget or 0.0, policies, objective=objective)

    share = _choose_share(settings, float(daily.cost.sum()), _DEFAULT_SHARES[log.kind])
    if log.kind == "plays":
        replay = replay_plays(log, share, settings)
    else:
        replay = replay_report(log, daily, history, share, settings)
    if not replay.caveats:
        return replace(replay, objective=objective)

    whole = None
    if replay.method == "daily" and settings.whole_budget:
        whole = replay_whole_budget(log, settings)
    caveats = [*(whole.caveats if whole else []), *replay.caveats]
    if objective == "clicks" and not history.value.any():
        caveats.append(_CLICKS_ONLY)
    warning = None
    if objective == "clicks":
        elasticity = settings.choices.elasticity or estimate_elasticity(history).cautious
        warning = (whole and whole.revenue_warning()) or revenue_warning(history, elasticity)
    return replace(
        replay, objective=objective, whole=whole, revenue_warning=warning, caveats=caveats
    )


def _choose_share(settings: ReplaySettings, logged: float, default: float) -> float:
    if settings.budget is not None and settings.budget_share is not None:
        raise NextarmError("give --budget or --budget-share, not both")
    share = settings.budget / logged if settings.budget else settings.budget_share or default
    # Room for a budget that is the logged spend, rounded.
    if share > 1.0001:
        raise NextarmError(
            f"the budget is more than the {logged:,.2f} that the log spent, and a replay does not "
            "extrapolate; lower --budget or --budget-share"
        )
    return min(share, 1.0)


def _lack_of_support(history: History, objective: Objective) -> str | None:
    spending, count = int(history.cost.any(axis=0).sum()), float(history.count(objective).sum())
    if spending == 0:
        return "nothing was spent"
    if spending == 1:
        return "only one campaign spent anything (--campaign can split it by another column)"
    if count < LEAST_COUNT:
        counted = "paid clicks" if objective == "clicks" else "conversions"
        return f"it has {count:.0f} {counted}, and a comparison needs at least {LEAST_COUNT}"
    return None
