"""Replaying a campaign report: day by day if it has dates, and by resampling its rows if not."""

from collections import defaultdict
from functools import partial
from itertools import chain

import numpy as np
import polars as pl
from numpy.typing import NDArray

from nextarm.bandit.arms import Floats
from nextarm.errors import NextarmError
from nextarm.ledger.money import MICROS
from nextarm.offline.fit.history import History
from nextarm.offline.fit.objectives import NOUNS
from nextarm.offline.fit.pace import PLAYS_A_DAY, UNDATED_DAYS, choose_pace
from nextarm.offline.logs.daily import Daily
from nextarm.offline.logs.log import Log
from nextarm.offline.replay.intervals import lift_over_days, lift_over_resamples
from nextarm.offline.replay.market import REFERENCES, Undated, run_market
from nextarm.offline.replay.player import Rules
from nextarm.offline.replay.result import Bought, Replay
from nextarm.offline.replay.settings import ReplaySettings

_LEAST_DAYS = 5
_MOST_INVENTED_DAYS = 90
_DATED_RUNS = (2, 20)
# Runs are fewer where each scores very many arms, and its luck averages out by itself.
_SCORES_FOR_ALL_RUNS = 4_000_000
# Resamples give the interval, so they cannot be few.
_RESAMPLES, _LEAST_RESAMPLES = 100, 20

_MEANINGS = {
    "lift": "{} as a multiple of what the logged mix buys for the same money",
    "logged": "the log's own split of each day's spend, scaled down to the budget",
    "even": "the same money for each campaign that ran that day, as far as it can take it",
    "hindsight": "each day's cheapest {}, known in advance; no policy can reach it",
}


def replay_report(
    log: Log, daily: Daily, history: History, share: float, settings: ReplaySettings
) -> Replay:
    objective = settings.choices.objective
    budget = share * float(daily.cost.sum())
    is_dated = len(daily.days) >= _LEAST_DAYS
    method = "daily" if is_dated else "resampled"
    has_choice = (daily.cost > 0).sum(axis=1) > 1
    if has_choice.sum() < (_LEAST_DAYS if is_dated else 1):
        reason = f"its campaigns ran side by side on {has_choice.sum()} days, too few to choose on"
        return Replay(
            log, method, budget, dict.fromkeys(settings.policies, Bought(unsupported=reason))
        )

    days = _days_spent(log, daily, history) if is_dated else _invented_days(log)
    if budget * MICROS < days * PLAYS_A_DAY:
        raise NextarmError(f"the budget is too small to make {PLAYS_A_DAY} plays a day")
    pace = choose_pace(budget, days, settings.half_life_days)
    rules = Rules(*pace, settings.half_life_days, settings.dispersion, objective)
    scores = days * PLAYS_A_DAY * np.count_nonzero(daily.cost) / len(daily.days)
    if is_dated:
        runs = settings.runs or int(np.clip(_SCORES_FOR_ALL_RUNS // scores, *_DATED_RUNS))
    else:
        runs = max(settings.runs or _RESAMPLES, _LEAST_RESAMPLES)
    bought = _run(history if is_dated else _undated(log), share, rules, runs, scores, settings)
    return Replay(
        log,
        method,
        budget,
        policies={name: bought[name] for name in settings.policies},
        references={name: bought[name] for name in REFERENCES},
        periods=(
            daily.days.astype("datetime64[D]").astype(str).tolist()
            if is_dated
            else list(range(1, _invented_days(log) + 1))
        ),
        settings={
            "budget_share": share,
            "play": pace.play_micros / MICROS,
            "half_life_days": settings.half_life_days,
            "horizon_plays": pace.horizon_plays,
            "dispersion": settings.dispersion,
            "runs": runs,
            "seed": settings.seed,
        },
        meanings={name: text.format(NOUNS[objective]) for name, text in _MEANINGS.items()},
        caveats=_caveats(log, daily, share, is_dated, has_choice),
    )


def _days_spent(log: Log, daily: Daily, history: History) -> float:
    """The report's period may cut its first and last week short."""
    return float(history.lengths.sum()) if log.period and log.days_a_row > 1 else daily.days_spent


def _invented_days(log: Log) -> int:
    """As many as an undated report says it covers, within what is worth simulating."""
    if log.has("time") or not log.period:
        return UNDATED_DAYS
    return min(max((log.period[1] - log.period[0]).days + 1, _LEAST_DAYS), _MOST_INVENTED_DAYS)


def _undated(log: Log) -> Undated:
    funnel = [
        (pl.col(name).clip(0) if log.has(name) else pl.lit(0.0)).alias(name)
        for name in ("conversions", "value")
    ]
    priced = log.priced().filter(pl.col("cost") > 0).select("campaign", "cost", "clicks", *funnel)
    paid = priced.sort("cost", "clicks", "conversions", "value").collect()
    parts = paid.partition_by("campaign", as_dict=True)
    rows = [parts.get((name,), paid.clear()) for name in log.campaigns]
    figures = [each.drop("campaign").to_numpy().T for each in rows]
    return Undated(log.campaigns, figures, _invented_days(log))


def _run(
    report: History | Undated,
    share: float,
    rules: Rules,
    runs: int,
    scores: float,
    settings: ReplaySettings,
) -> dict[str, Bought]:
    play = partial(run_market, report, share, rules)
    learners = [policy for policy in settings.policies if policy not in REFERENCES]
    if isinstance(report, History):
        # On the same days, a reference does the same in every run.
        results = [(name, play(name, 0)) for name in REFERENCES]
    else:
        results, learners = [], [*learners, *REFERENCES]
    clicks: dict[str, list[Floats]] = defaultdict(list)
    outcomes: dict[str, list[Floats]] = defaultdict(list)
    logged: dict[str, list[Floats]] = defaultdict(list)
    spend: dict[str, Floats] = {}
    for name, run in chain(results, settings.run_all(play, learners, runs, scores)):
        clicks[name].append(run.clicks)
        outcomes[name].append(run.outcome)
        logged[name].append(run.logged_outcome)
        spend[name] = spend.get(name, 0) + run.spend

    def summarise(name: str) -> Bought:
        ours, theirs = np.array(outcomes[name]), np.array(logged[name])
        if isinstance(report, History):
            lift = lift_over_days(ours, theirs[0])
        else:
            lift = lift_over_resamples(ours, theirs)
        return Bought(lift, np.mean(clicks[name], axis=0), spend[name] / len(ours))

    return {name: summarise(name) for name in clicks}


def _caveats(
    log: Log, daily: Daily, share: float, is_dated: bool, has_choice: NDArray[np.bool_]
) -> list[str]:
    caveats = [
        f"With {share:.0%} of the logged spend, a policy can buy no more from a campaign in a day "
        "than the log did, so that lift shrinks to nothing as the budget nears the whole. A live "
        "portfolio has no such limit.",
        "There, a part of a campaign's spend is taken to bring the same part of its outcome. In "
        "an auction, prices move when budgets do.",
    ]
    if is_dated:
        caveats.append(
            "With a part of the budget, a policy starts knowing nothing. It always sees each "
            "day's outcomes the next morning. An interval covers the noise from week to week and "
            "the policy's own luck, but not a future unlike this log."
        )
        if (step := daily.days_spent / len(daily.days)) >= 2:
            caveats.append(
                f"The report's dates are {step:.0f} days apart, so a day here stands for that "
                "long, and a policy learns only that often. A report by day gives a better answer."
            )
        alone = daily.cost[~has_choice].sum() / daily.cost.sum()
        if alone >= 0.05:
            caveats.append(f"{alone:.0%} of the spend fell on days with only one campaign to fund.")
    else:
        lack = f"fewer than {_LEAST_DAYS} days" if log.has("time") else "no dates"
        caveats.insert(
            0,
            f"This is a simulation and not a history. The report has {lack}, so its rows were "
            f"resampled into {_invented_days(log)} invented days on which every campaign runs. "
            "Rates that were luck are taken as true and never drift, which flatters every policy. "
            "A report by day gives a far better answer.",
        )
    paid = daily.clicks.sum() if is_dated else _paid_clicks(log)
    if free := float(log.rows["clicks"].sum()) - paid:
        caveats.append(f"{free:,.0f} clicks that cost nothing are left out of every figure.")
    return caveats


def _paid_clicks(log: Log) -> float:
    return float(log.priced().filter(pl.col("cost") > 0).select(pl.sum("clicks")).collect().item())
