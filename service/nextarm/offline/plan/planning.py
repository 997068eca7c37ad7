"""A plan for next week's daily budgets, as a function of reports and of what is remembered."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, date, datetime
from typing import NamedTuple

import numpy as np

from nextarm.errors import NextarmError
from nextarm.ledger.beliefs import priors_of
from nextarm.offline.fit.history import WEEK_DAYS, History, as_date, day_number, noon, remember
from nextarm.offline.fit.model import Choices, Model, fit_model
from nextarm.offline.fit.stages import as_portfolio
from nextarm.offline.logs.log import Log
from nextarm.offline.plan import warnings
from nextarm.offline.plan.accounts import Reports
from nextarm.offline.plan.currencies import Exchange
from nextarm.offline.plan.limits import as_limits, campaign_limits
from nextarm.offline.plan.lines import Decided, campaign_plans, planned_lines
from nextarm.offline.plan.memory import Learned, Memory, PastPlan
from nextarm.offline.plan.merging import merge
from nextarm.offline.plan.moves import Limits, Splitter
from nextarm.offline.plan.outlook import Outlook, outlook_of
from nextarm.offline.plan.platforms import decimal_places
from nextarm.offline.plan.record import keep_record
from nextarm.offline.plan.result import Plan
from nextarm.offline.plan.review import learn, review_last_plan
from nextarm.offline.plan.saturation import responses_after, with_recent_moves, with_saturation
from nextarm.offline.plan.settings import PlanSettings
from nextarm.offline.plan.splitting import split_report
from nextarm.offline.plan.standing import Standing, standing_at
from nextarm.offline.plan.timeline import choose_objective, timeline_of
from nextarm.offline.plan.totals import choose_total, outcomes_in_reach


class Planned(NamedTuple):
    plan: Plan
    # With these reports and this plan.
    memory: Memory
    model: Model


def make_plan(
    logs: Log | Sequence[Log], settings: PlanSettings | None = None, today: date | None = None
) -> Plan:
    """From the reports alone."""
    return plan_week([logs] if isinstance(logs, Log) else logs, settings, None, today).plan


def plan_week(
    logs: Sequence[Log], settings: PlanSettings | None, memory: Memory | None, today: date | None
) -> Planned:
    """`memory` is None if nothing will be remembered, and then no doubtful raise is tried."""
    settings, today = settings or PlanSettings(), today or datetime.now(UTC).date()
    remembers, memory = memory is not None, memory or Memory()
    doubts: list[str] = []
    fresh = list(_accounts_of(logs, settings, today, doubts.append))
    if remembers:
        _refuse_to_remember(fresh, today)
    reports = merge(memory.reports, fresh, doubts.append)
    exchange = _exchange(logs, settings, memory)
    objective = choose_objective(reports, settings.wanted_objective)
    timeline = timeline_of(reports, objective, exchange, settings.platform)
    history, places = timeline.history, decimal_places(exchange.currency)

    standing = reported = standing_at(timeline)
    review, learned = None, [Learned()] * len(reports.campaigns)
    if remembers:
        review = review_last_plan(memory, timeline, reported)
        learned, standing = learn(review, timeline, reported, settings.max_change)
    own_limits = campaign_limits(reports, settings, memory)
    limits = as_limits(own_limits, settings.max_change, 10.0**-places)
    standing = standing._replace(is_fixed=standing.is_fixed | [each.hold for each in own_limits])
    _check_amounts(standing, settings, limits)

    choices = Choices(objective, settings.elasticity)
    model = fit_model(history, choices)
    outlook = _outlook(history, model, choices, standing)
    responses = responses_after(review, history, outlook)
    if settings.elasticity is None:
        outlook = (
            with_saturation(outlook, responses) if review else with_recent_moves(outlook, standing)
        )
    splitter = Splitter(standing, outlook, limits, history.count(objective).sum())
    total = choose_total(settings, memory, timeline, standing, splitter)
    moves = splitter.split(total.wanted)
    decided = Decided(timeline, standing, reported.budget, outlook, limits, own_limits, moves)

    record = keep_record(timeline, choices, Limits(limits.max_change, limits.unit))
    week = outlook.forecast(moves.proposed[np.newaxis], np.array([float(WEEK_DAYS)]))
    plan = Plan(
        reports=reports,
        settings=settings,
        objective=objective,
        exchange=exchange,
        elasticity=outlook.elasticity,
        campaigns=campaign_plans(decided, reports, places),
        has_full_campaigns=bool((decided.is_held_back & ~standing.is_fixed).any()),
        total=total,
        outcomes=outcomes_in_reach(splitter, moves.proposed.sum()),
        lift=outlook.lift(moves.proposed, moves.current),
        lift_of_split=outlook.lift(moves.proposed, moves.scaled),
        next_week=week.range(record.drift),
        record=record,
        review=review,
        reading_warnings=warnings.of_reading(logs),
        warnings=[
            *doubts,
            *warnings.of_the_reports(reports, decided, objective, today),
            *warnings.of_the_budgets(reports, decided, remembers),
            *warnings.of_the_total(decided, total, settings, memory),
        ],
    )
    past = PastPlan(
        last_day=reports.last_day,
        objective=objective,
        currency=exchange.currency,
        total=total.intended,
        total_was_chosen=total.was_chosen,
        had_target=settings.target is not None,
        rates=dict(exchange.rates),
        forecast=plan.next_week,
        lines=planned_lines(decided, learned, responses, total.is_counted),
    )
    plans = [past, *memory.before(reports.last_day)]
    return Planned(plan, Memory(exchange.currency, reports, plans), model)


def _accounts_of(
    logs: Sequence[Log], settings: PlanSettings, today: date, warn: Callable[[str], None]
) -> Iterator[Reports]:
    if settings.days is not None and all(log.has("time") for log in logs):
        raise NextarmError("--days is for a report without dates, and this one has them")
    for log in logs:
        where = f"{log.path.name}: " if len(logs) > 1 else ""
        doubts: list[str] = []
        try:
            yield from split_report(log, settings.days, today, doubts.append)
        except NextarmError as error:
            raise NextarmError(f"{where}{error}") from None
        for doubt in doubts:
            warn(where + doubt)


def _refuse_to_remember(fresh: list[Reports], today: date) -> None:
    for account in (each.accounts[0] for each in fresh):
        if account.partial:
            raise NextarmError(
                f"a portfolio cannot take {account.file}, since {account.partial}; it would "
                "restate whole days with a part of them. Download a whole report by campaign"
            )
        if account.last_day > day_number(today) + 1:
            raise NextarmError(
                f"a portfolio cannot take {account.file}, which ends on "
                f"{as_date(account.last_day)}, a day still to come; see --date-order and --year"
            )
        if not account.knows_length:
            raise NextarmError(
                f"a portfolio cannot tell which days {account.file} covers; download it by day, "
                "or give its length with --days"
            )


def _exchange(logs: Sequence[Log], settings: PlanSettings, memory: Memory) -> Exchange:
    first = next((log.currency for log in logs if log.currency), None)
    known = Exchange(memory.currency or first, memory.plans[0].rates if memory.plans else {})
    return known.with_rates(settings.rates, first)


def _check_amounts(standing: Standing, settings: PlanSettings, limits: Limits) -> None:
    if settings.daily_budget is not None and settings.daily_budget < limits.unit:
        raise NextarmError(f"--daily-budget must be between {limits.unit:g} and 10^12")
    if standing.spend.max() < limits.unit:
        raise NextarmError(f"no campaign has lately spent {limits.unit:g} a day; see --cost-scale")


def _outlook(history: History, model: Model, choices: Choices, standing: Standing) -> Outlook:
    portfolio = as_portfolio(model)
    evidence = remember(history, model.half_life_days, model.elasticity)
    priors, now = priors_of(portfolio, portfolio.campaigns), noon(history.last_day)
    return outlook_of(model, choices, priors, evidence, now, standing.spend)
