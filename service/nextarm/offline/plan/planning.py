"""A plan for next week's daily budgets, as a function of a log."""

import math
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

import numpy as np

from nextarm.beliefs.priors import Objective
from nextarm.errors import NextarmError
from nextarm.ledger.beliefs import priors_of
from nextarm.ledger.fields import MAX_COUNT
from nextarm.offline.fit.history import WEEK_DAYS, History, as_date, day_number, noon, remember
from nextarm.offline.fit.model import Choices, fit_model
from nextarm.offline.fit.objectives import check_objective, furthest_objective
from nextarm.offline.fit.portfolio import fittable
from nextarm.offline.fit.stages import as_portfolio
from nextarm.offline.logs.log import Log
from nextarm.offline.plan import wording
from nextarm.offline.plan.moves import Limits, Moves, budgets_for, choose_moves
from nextarm.offline.plan.outlook import Outlook, outlook_of
from nextarm.offline.plan.record import keep_record
from nextarm.offline.plan.result import CampaignPlan, Plan
from nextarm.offline.plan.standing import Standing, budgets_of, standing_at

# Currencies whose budgets are whole numbers. Any other is planned to a hundredth.
_WHOLE_CURRENCIES = frozenset(
    {"BIF", "CLP", "COP", "DJF", "GNF", "HUF", "IDR", "ISK", "JPY", "KMF", "KRW"}
    | {"PYG", "RWF", "TWD", "UGX", "VND", "VUV", "XAF", "XOF", "XPF"}
)


@dataclass(frozen=True)
class PlanSettings:
    # By default, the furthest down the funnel that the log can bear.
    objective: Objective | None = None
    # By default, what is spent now.
    daily_budget: float | None = None
    max_change: float = 0.3
    elasticity: float | None = None
    # How many an undated report covers.
    days: int | None = None


def make_plan(log: Log, settings: PlanSettings | None = None, today: date | None = None) -> Plan:
    settings, today = settings or PlanSettings(), today or datetime.now(UTC).date()
    places = 0 if log.currency in _WHOLE_CURRENCIES else 2
    limits = Limits(settings.max_change, 10.0**-places, settings.daily_budget)
    _check(log, settings, limits)
    history = _finished_days(log, settings, today)
    objective = settings.objective or furthest_objective(history)
    check_objective(history, objective)
    choices, budgets = Choices(objective, settings.elasticity), budgets_of(log, history)
    standing = standing_at(history, budgets)
    if standing.spend.max() < limits.unit:
        raise NextarmError(f"no campaign has lately spent {limits.unit:g} a day; see --cost-scale")

    model = fit_model(history, choices)
    portfolio = as_portfolio(model)
    memory = remember(history, model.half_life_days, model.elasticity)
    priors, now = priors_of(portfolio, portfolio.campaigns), noon(history.last_day)
    outlook = outlook_of(model, choices, priors, memory, now, standing.spend)
    moves = choose_moves(standing, outlook, limits, history.count(objective).sum())
    record = keep_record(history, budgets, choices, limits)

    week = outlook.forecast(moves.proposed[np.newaxis], np.array([float(WEEK_DAYS)]))
    return Plan(
        log=log,
        objective=objective,
        last_day=as_date(history.last_day) if log.has("time") else None,
        knows_its_days=log.has("time") or settings.days is not None,
        places=places,
        elasticity=outlook.elasticity,
        campaigns=_campaigns(history, standing, outlook, moves, places),
        lift=outlook.lift(moves.proposed, moves.current),
        lift_of_split=outlook.lift(moves.proposed, moves.scaled),
        next_week=week.range(record.drift),
        record=record,
        warnings=[
            *wording.of_the_report(log, history, objective, settings.days, today),
            *wording.of_the_moves(standing, moves, limits),
        ],
    )


def _campaigns(
    history: History, standing: Standing, outlook: Outlook, moves: Moves, places: int
) -> list[CampaignPlan]:
    money = moves.current, moves.proposed, budgets_for(standing, moves, 10.0**-places)
    outcomes = outlook.at(moves.current), outlook.at(moves.proposed)
    campaigns = []
    for place in np.argsort(-moves.current, kind="stable")[: np.count_nonzero(moves.current)]:
        current, proposed, new_budget = (round(float(each[place]), places) for each in money)
        reason, budget = wording.reason(standing, moves, place), float(standing.budget[place])
        if current != proposed != new_budget:
            reason += f"; that takes a budget of {new_budget:,.{places}f}"
        campaigns.append(
            CampaignPlan(
                name=history.campaigns[place],
                current=current,
                proposed=proposed,
                reason=reason,
                outcome_now=float(outcomes[0][place]),
                outcome=float(outcomes[1][place]),
                budget=None if math.isnan(budget) else budget,
                new_budget=None if proposed == current else new_budget,
            )
        )
    return campaigns


def _check(log: Log, settings: PlanSettings, limits: Limits) -> None:
    if not log.has("cost"):
        raise NextarmError("a plan needs each campaign's spend; name its column with --cost")
    if not 0 <= limits.max_change <= MAX_COUNT:
        raise NextarmError("--max-change must be zero or more, such as 0.3 for 30%")
    if limits.total is not None and not limits.unit <= limits.total <= MAX_COUNT:
        raise NextarmError(f"--daily-budget must be between {limits.unit:g} and 10^12")
    if settings.days is not None and log.has("time"):
        raise NextarmError("--days is for a report without dates, and this one has them")


def _finished_days(log: Log, settings: PlanSettings, today: date) -> History:
    history, _ = fittable(log, Choices(), today)
    if days := settings.days:
        return replace(history, days=np.array([day_number(today) - days]), lengths=np.array([days]))
    # Today has had only a part of its spend.
    if len(history.days) > 1 and history.days[-1] == day_number(today):
        return history.rows(0, -1)
    return history
