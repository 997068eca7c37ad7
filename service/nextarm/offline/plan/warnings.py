"""What a user should know before relying on a plan."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from nextarm.beliefs.priors import Objective
from nextarm.offline.fit.history import WEEK_DAYS, as_date, day_number
from nextarm.offline.fit.objectives import BUY_REVENUE, LEAST_COUNT
from nextarm.offline.fit.pace import UNDATED_DAYS
from nextarm.offline.logs.log import Log
from nextarm.offline.logs.notes import quote_some
from nextarm.offline.plan.accounts import Account, Reports
from nextarm.offline.plan.demand import Flags
from nextarm.offline.plan.lines import Decided
from nextarm.offline.plan.memory import Memory
from nextarm.offline.plan.platforms import dates_conversions_by_click
from nextarm.offline.plan.settings import PlanSettings
from nextarm.offline.plan.totals import Total

# Most platforms count a conversion for this long after its click.
_CONVERSION_WINDOW_DAYS = 30
# Spend that is this far from the intended total was probably moved by someone else.
_FAR_FROM_TOTAL = 0.15
_NAMES_SHOWN = 3


def of_reading(logs: Sequence[Log]) -> list[str]:
    return [
        f"{log.path.name}: {warning}" if len(logs) > 1 else warning
        for log in logs
        for warning in log.notes.warnings
    ]


def of_the_reports(
    reports: Reports, decided: Decided, objective: Objective, today: date
) -> Iterator[str]:
    accounts, history = reports.accounts, decided.timeline.history
    by_warning: dict[str, list[str]] = {}
    for account in accounts:
        missing = decided.standing.missing_days[decided.timeline.accounts == account.number].max()
        for warning in _of_an_account(account, reports, int(missing), objective, today):
            by_warning.setdefault(warning, []).append(reports.title(account))
    for warning, titles in by_warning.items():
        yield f"{', '.join(titles)}: {warning}" if len(titles) < len(accounts) else warning

    if objective == "clicks" and history.value.any():
        few = history.count("value").sum() < LEAST_COUNT
        remedy = f"The report has under {LEAST_COUNT} orders to go by." if few else BUY_REVENUE
        if all("value" in each.figures for each in accounts):
            yield f"the plan buys clicks, and cheap ones may bring less revenue. {remedy}"
    lacking = [reports.title(each) for each in accounts if "value" not in each.figures]
    if lacking and history.value.any():
        yield f"the plan buys {objective}, since the report of {lacking[0]} has no revenue"
    if objective != "clicks" and len({each.platform or each.number for each in accounts}) > 1:
        yield (
            "platforms can each claim the same sale, and count sales by different rules, so the "
            "sum overstates your own and a move between platforms is less sure than one within"
        )
    if len(known := {each.currency for each in accounts}) > 1 and None in known:
        yield "a report that names no currency is taken to be in the plan's"


def _of_an_account(
    account: Account, reports: Reports, missing: int, objective: Objective, today: date
) -> Iterator[str]:
    age = day_number(today) - account.last_day
    if not account.is_by_date:
        span = f"is taken to cover {UNDATED_DAYS} days (--days), and " * (not account.knows_length)
        yield f"the report has no dates, so it {span}shows no trend; download it by day"
    if account.knows_last_day and age > WEEK_DAYS:
        yield (
            f"the report is stale: it ended {age:,} days ago, and the plan is for the week after "
            "that; download a new one"
        )
    elif reports.last_day - account.last_day > WEEK_DAYS / 2:
        yield f"its report ends earlier, on {as_date(account.last_day)}, and is planned from there"
    if missing:
        yield (
            f"{missing} of the last {WEEK_DAYS} days are missing for all campaigns, so the present "
            "spend is that of the other days"
        )
    is_open = account.is_by_date and age <= _CONVERSION_WINDOW_DAYS
    if objective != "clicks" and is_open and dates_conversions_by_click(account.platform):
        yield (
            "conversions from the report's most recent days are still to come, so a campaign whose "
            "buyers take longer looks worse than it is"
        )
    if account.has_stand_ins:
        yield "the report has no column of campaigns, so these may have no budgets"
    if account.partial:
        yield f"the amounts are too low and no budget is given, since {account.partial}"


def of_the_budgets(reports: Reports, decided: Decided, remembers: bool) -> Iterator[str]:
    standing, moves, campaigns = decided.standing, decided.moves, reports.campaigns
    spends = moves.current > 0

    def some(flags: Flags) -> str:
        return quote_some([campaigns[place].name for place in np.flatnonzero(flags)], _NAMES_SHOWN)

    is_unknown = spends & ~standing.is_fixed & np.isnan(standing.budget)
    if is_unknown.any() and not remembers:
        whose = "the budgets" if is_unknown[spends].all() else f"the budgets of {some(is_unknown)}"
        yield (
            f"{whose} are unknown, so a raise may go unspent and shrink next week's total; add the "
            "budget column to the report, keep the total with --daily-budget, or use --portfolio, "
            "which checks each raise a week later"
        )
    if (is_absent := spends & decided.timeline.is_left_out).any():
        yield (
            f"the latest report leaves out {some(is_absent)}, which had spent on its days; that "
            "money is set aside. Download all campaigns, with removed ones"
        )
    if (is_total := spends & [each.budget_is_total for each in campaigns]).any():
        yield f"left {some(is_total)} alone, since a lifetime or total budget is not a day's"
    if (is_stopped := decided.has_line & decided.timeline.is_stopped).any():
        yield f"left out {some(is_stopped)}, as paused or removed"
    if (is_foreign := spends & [bool(each.budget_currency) for each in campaigns]).any():
        yield (
            f"the amounts of {some(is_foreign)} are in the report's converted currency, and not in "
            "that of the budgets; download the report without converting"
        )
    if (has_jumped := spends & standing.has_jumped).any():
        yield (
            f"the spend of {some(has_jumped)} has jumped in the last days, as after a change of "
            "budget, so the week's mean is not what is spent now; it is left for a week"
        )
    slack = decided.limits.unit / 2
    is_outside = moves.proposed < decided.limits.least - slack
    if (is_outside := is_outside | (moves.proposed > decided.limits.most + slack)).any():
        yield (
            f"--min or --max is not met for {some(is_outside)}, which is left alone, or limited "
            "by its demand or its platform"
        )
    if standing.falls_short[spends].all() and not np.isnan(standing.budget[spends]).any():
        yield (
            "no campaign reaches its budget, so none can be given more; a lower --daily-budget "
            "says where to cut, and --budget-column none ignores the budgets"
        )


def of_the_total(
    decided: Decided, total: Total, settings: PlanSettings, memory: Memory
) -> Iterator[str]:
    moves, unit = decided.moves, decided.limits.unit
    now, planned = moves.current.sum(), moves.proposed.sum()
    if total.added:
        yield (
            f"the intended total grows by {total.added:,.2f} a day, for accounts that are new or "
            "campaigns that have resumed"
        )
    if total.source == "remembered" and memory.plans[0].had_target:
        yield "the last plan had a target and this one has none, so it keeps that plan's total"
    if total.source == "remembered" and abs(now - total.intended) > _FAR_FROM_TOTAL * now:
        yield (
            f"spend is {now:,.2f} a day and the intended total {total.intended:,.2f}, so the plan "
            "moves toward that; --daily-budget sets another"
        )
    is_ceiling = total.source == "target"
    wanted = min(settings.daily_budget or planned, planned) if is_ceiling else total.wanted
    if abs(planned - wanted) <= unit / 2:
        return
    if settings.daily_budget is None:
        yield (
            f"the plan comes to {planned:,.2f} a day and not {wanted:,.2f}, since the campaigns "
            "that can move cannot make up the difference this week"
        )
        return
    standing, gap = decided.standing, wanted - now
    free = moves.current @ (~standing.is_fixed * (standing.uptake if gap > 0 else 1.0))
    needed = np.ceil(100 * abs(gap) / free + 1e-6) / 100 if free > max(-gap, 0) else 0.0
    remedy = "the campaigns that can move cannot make up the difference"
    if needed > settings.max_change:
        remedy = f"it needs --max-change {needed:g}"
    yield (
        f"--daily-budget {wanted:,.2f} conflicts with --max-change {settings.max_change:g}, so the "
        f"plan stops at {planned:,.2f} a day; {remedy}"
    )
