"""Choosing how to replay a log, or saying why it supports no claim."""

from dataclasses import replace

from nextarm.bandit.policies import find_policy
from nextarm.errors import NextarmError
from nextarm.offline.logs.daily import Daily
from nextarm.offline.logs.log import Log
from nextarm.offline.replay.plays import replay_plays
from nextarm.offline.replay.reports import replay_report
from nextarm.offline.replay.result import LEAST_CLICKS, Bought, Replay
from nextarm.offline.replay.settings import ReplaySettings

# A report's policy chooses within what was logged, so it needs less money than the log spent.
_DEFAULT_SHARES = {"report": 0.25, "plays": 1.0}
_CLICKS_ONLY = "Only clicks are counted. A cheap click is not always a valuable one."


def replay_log(log: Log, settings: ReplaySettings) -> Replay:
    settings = replace(settings, policies=list(dict.fromkeys(settings.policies)))
    for policy in settings.policies:
        find_policy(policy)
    daily = log.daily()
    logged = float(daily.cost.sum())
    if reason := _lack_of_support(log, daily):
        policies = dict.fromkeys(settings.policies, Bought(unsupported=reason))
        return Replay(log, "none", settings.budget or 0.0, policies)

    share = _choose_share(settings, logged, _DEFAULT_SHARES[log.kind])
    if log.kind == "plays":
        replay = replay_plays(log, share, settings)
    else:
        replay = replay_report(log, daily, share, settings)
    return replace(replay, caveats=[*replay.caveats, _CLICKS_ONLY]) if replay.caveats else replay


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


def _lack_of_support(log: Log, daily: Daily) -> str | None:
    spending, clicks = int(daily.cost.any(axis=0).sum()), float(daily.clicks.sum())
    if spending == 0:
        return "nothing was spent"
    if spending == 1:
        return "only one campaign spent anything (--campaign can split it by another column)"
    if clicks < LEAST_CLICKS:
        return f"it has {clicks:.0f} paid clicks, and a comparison needs at least {LEAST_CLICKS}"
    return None
