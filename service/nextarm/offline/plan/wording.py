"""A plan's reasons and warnings."""

from datetime import date

import numpy as np

from nextarm.beliefs.priors import Objective
from nextarm.offline.fit.history import WEEK_DAYS, History, day_number
from nextarm.offline.fit.objectives import BUY_REVENUE, LEAST_COUNT
from nextarm.offline.fit.pace import UNDATED_DAYS
from nextarm.offline.logs.log import Log
from nextarm.offline.plan.moves import Limits, Moves
from nextarm.offline.plan.standing import QUIET_DAYS, Standing

# Most platforms count a conversion for this long after its click, and file it under the click.
_CONVERSION_WINDOW_DAYS = 30


def reason(standing: Standing, moves: Moves, place: int) -> str:
    current, scaled, proposed = moves.current[place], moves.scaled[place], moves.proposed[place]
    merit = f"{moves.merit[place]:,.2f} times the average return"
    if proposed != current:
        verb = "raise" if proposed > current else "cut"
        if proposed == scaled:
            return f"{verb}: in step with the total"
        if moves.is_little_known[place]:
            return f"{verb}: {merit}, and little known"
        if (proposed > scaled) != (moves.merit[place] > 1):
            others = "worse" if proposed > scaled else "better"
            return f"{verb}: {merit}, but others that can move do {others}"
        return f"{verb}: {merit}"
    if standing.is_shared[place]:
        return "leave it: its budget is shared"
    if standing.is_quiet[place]:
        return f"leave it: no spend in the last {QUIET_DAYS} days"
    if standing.falls_short[place] and moves.merit[place] >= 1:
        return "leave it: it does not reach its budget"
    if moves.is_thin[place]:
        return "leave it: too little evidence"
    return "leave it: no better use for the money is in reach"


def of_the_report(
    log: Log, history: History, objective: Objective, days: int | None, today: date
) -> list[str]:
    warnings, age = [], day_number(today) - history.last_day
    if not log.has("time"):
        span = "" if days else f"is taken to cover {UNDATED_DAYS} days (--days), and "
        warnings.append(f"the report has no dates, so it {span}shows no trend; download it by day")
    elif age > WEEK_DAYS:
        warnings.append(
            f"the report is stale: it ended {age:,} days ago, and the plan is for the week after "
            "that; download a new one"
        )
    # Meta files a conversion under its own day, so its last days are whole.
    is_open = log.has("time") and age <= _CONVERSION_WINDOW_DAYS and log.platform != "meta"
    if objective != "clicks" and is_open:
        warnings.append(
            "conversions from the report's most recent days are still to come, so a campaign whose "
            "buyers take longer looks worse than it is"
        )
    if objective == "clicks" and history.value.any():
        few = history.count("value").sum() < LEAST_COUNT
        remedy = f"The report has under {LEAST_COUNT} orders to go by." if few else BUY_REVENUE
        warnings.append(f"the plan buys clicks, and cheap ones may bring less revenue. {remedy}")
    if log.campaign_is_stand_in:
        warnings.append("the report has no column of campaigns, so these may have no budgets")
    return warnings


def of_the_moves(standing: Standing, moves: Moves, limits: Limits) -> list[str]:
    warnings, total, running = [], moves.proposed.sum(), moves.current > 0
    if limits.total is not None and abs(total - limits.total) > limits.unit / 2:
        is_rise = limits.total > total
        fixed = standing.is_shared | standing.is_quiet | (standing.falls_short & is_rise)
        free, gap = moves.current[~fixed].sum(), limits.total - moves.current.sum()
        remedy = "the campaigns that can move cannot make up the difference"
        if free > max(-gap, 0):
            remedy = f"it needs --max-change {np.ceil(100 * abs(gap) / free + 1e-6) / 100:g}"
        warnings.append(
            f"--daily-budget {limits.total:,.2f} conflicts with --max-change "
            f"{limits.max_change:g}, so the plan stops at {total:,.2f} a day; {remedy}"
        )
    if standing.falls_short[running].all():
        warnings.append(
            "no campaign reaches its budget, so none can be given more; a lower --daily-budget "
            "says where to cut, and --budget-column none ignores the budgets"
        )
    return warnings
