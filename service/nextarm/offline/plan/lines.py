"""Each campaign's line of a plan: its amounts, the budget to type, and the reason."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.offline.fit.history import WEEK_DAYS
from nextarm.offline.fit.model import RECENT_DAYS
from nextarm.offline.plan.accounts import QUIET_DAYS, Campaign, Reports
from nextarm.offline.plan.demand import Flags
from nextarm.offline.plan.memory import CampaignLimits, Learned, PlannedLine, Response
from nextarm.offline.plan.moves import LEAST_CHANGE, Limits, Moves, budgets_for
from nextarm.offline.plan.outlook import Outlook
from nextarm.offline.plan.platforms import decimal_places
from nextarm.offline.plan.result import CampaignPlan
from nextarm.offline.plan.standing import Standing
from nextarm.offline.plan.timeline import Timeline
from nextarm.offline.plan.totals import buys_nearly_nothing


@dataclass(frozen=True)
class Decided:
    """The moves, and all that they were chosen from."""

    timeline: Timeline
    standing: Standing
    reported_budgets: Floats
    outlook: Outlook
    limits: Limits
    own_limits: list[CampaignLimits]
    moves: Moves

    @cached_property
    def new_budgets(self) -> list[float | None]:
        """In each campaign's own currency. None where it stays, or no amount can be trusted."""
        budgets = budgets_for(self.standing, self.moves, self.limits) / self.timeline.rates
        changes = self.moves.proposed != self.moves.current
        return [
            round(float(budget), decimal_places(campaign.account.currency))
            if is_changed and not why_no_budget(campaign)
            else None
            for campaign, budget, is_changed in zip(
                self.timeline.campaigns, budgets, changes, strict=True
            )
        ]

    @cached_property
    def has_line(self) -> Flags:
        """It spends now, or did this week before it was stopped."""
        has_spent = self.timeline.history.last(WEEK_DAYS).cost.any(axis=0)
        return np.asarray((self.moves.current > 0) | (self.timeline.is_stopped & has_spent))

    @cached_property
    def is_held_back(self) -> Flags:
        """It returns more than the average, and would not spend a raise."""
        return np.asarray((self.standing.uptake == 0) & (self.moves.merit >= 1))

    @cached_property
    def is_wasted(self) -> Flags:
        return buys_nearly_nothing(self.outlook, self.moves.current)


def why_no_budget(campaign: Campaign) -> str | None:
    if campaign.budget_currency:
        cost = campaign.account.currency or "another currency"
        return f"its cost is in {cost} and its budget in {campaign.budget_currency}"
    return campaign.account.partial


def campaign_plans(decided: Decided, reports: Reports, places: int) -> list[CampaignPlan]:
    """The largest first."""
    moves, outlook, timeline = decided.moves, decided.outlook, decided.timeline
    now, then = outlook.at(moves.current), outlook.at(moves.proposed)
    cost, _, conversions, value = (
        each.sum(axis=0) for each in timeline.history.last(RECENT_DAYS).figures
    )
    plans = []
    for n in sorted(np.flatnonzero(decided.has_line).tolist(), key=lambda n: -moves.current[n]):
        campaign, new_budget = timeline.campaigns[n], decided.new_budgets[n]
        account, budget = campaign.account, float(decided.reported_budgets[n] / timeline.rates[n])
        current, proposed = (
            round(float(each[n]), places) for each in (moves.current, moves.proposed)
        )
        reason = _reason(decided, n)
        if new_budget is not None and (new_budget != proposed or timeline.rates[n] != 1):
            amount = f"{new_budget:,.{decimal_places(account.currency)}f}"
            unit = f" {account.currency}" if timeline.rates[n] != 1 else ""
            reason += f"; that takes a budget of {amount}{unit}"
        plans.append(
            CampaignPlan(
                source=campaign,
                name=campaign.name,
                id=campaign.id,
                platform=account.platform,
                account=reports.labels[account.number],
                current=current,
                proposed=proposed,
                reason=reason,
                outcome_now=float(now[n]),
                outcome=float(then[n]),
                roas=float(value[n] / cost[n]) if "value" in account.figures else None,
                cpa=float(cost[n] / conversions[n]) if conversions[n] else None,
                marginal_return=float(outlook.elasticities[n] * now[n]) / (current or math.inf),
                buys_nearly_nothing=bool(decided.is_wasted[n]),
                currency=account.currency,
                budget=None if math.isnan(budget) else round(budget, 6),
                new_budget=new_budget,
            )
        )
    return plans


def planned_lines(
    decided: Decided, learned: list[Learned], responses: list[Response], is_counted: Flags
) -> list[PlannedLine]:
    """Every campaign, for the next plan to review."""
    standing, moves, timeline = decided.standing, decided.moves, decided.timeline
    outcomes = decided.outlook.at(moves.proposed)
    new_budgets = np.array(decided.new_budgets, float) * timeline.rates
    # A budget that was not being spent says nothing of how much of the new one may be.
    is_cut_into = (moves.proposed < moves.current) & (standing.uptake < 1)
    delivery = np.where(
        standing.is_due_a_try | is_cut_into, np.nan, moves.current / standing.budget
    )
    at_budget = new_budgets * np.where(np.isnan(delivery), standing.spend_per_budget, delivery)
    return [
        PlannedLine(
            last_day=campaign.last_day,
            current=float(moves.current[n]),
            proposed=float(moves.proposed[n]),
            outcome=float(outcomes[n]),
            new_budget=None if np.isnan(new_budgets[n]) else float(new_budgets[n]),
            at_budget=float(np.nan_to_num(at_budget[n], nan=moves.proposed[n])),
            is_counted=bool(is_counted[n]),
            limits=decided.own_limits[n],
            learned=learned[n],
            response=responses[n],
        )
        for n, campaign in enumerate(timeline.campaigns)
    ]


def _reason(decided: Decided, place: int) -> str:
    moves, own = decided.moves, decided.own_limits[place]
    current, scaled, proposed = moves.current[place], moves.scaled[place], moves.proposed[place]
    if proposed == current:
        return f"leave it: {_why_left(decided, place)}"
    verb, merit = "raise" if proposed > current else "cut", moves.merit[place]
    for flag, amount in (("--min", own.least), ("--max", own.most)):
        if amount and abs(proposed - amount) < decided.limits.unit:
            return f"{verb}: to its {flag}"
    if proposed > current and decided.standing.is_due_a_try[place]:
        return "raise: it was full some weeks ago, and is tried again"
    if proposed == scaled:
        return f"{verb}: in step with the total"
    reason = f"{verb}: {merit:,.2f} times the average return"
    if moves.is_little_known[place]:
        return f"{reason}, and little known"
    if (proposed > scaled) != (merit > 1):
        return f"{reason}, but others that can move do {'worse' if proposed > scaled else 'better'}"
    return reason


def _why_left(decided: Decided, place: int) -> str:
    """The first reason that holds."""
    campaign, own = decided.timeline.campaigns[place], decided.own_limits[place]
    standing, moves = decided.standing, decided.moves
    is_limited = decided.is_held_back[place]
    at_limit = [abs(moves.current[place] - (each or 0)) for each in (own.least, own.most)]
    reasons = {
        "it is paused or removed": campaign.is_stopped,
        "the latest report leaves it out": decided.timeline.is_left_out[place],
        "its account has had no new report": standing.is_stale[place],
        "it is held": own.hold,
        "its budget is shared": campaign.budget_is_shared,
        "its budget is a total, and not a day's": campaign.budget_is_total,
        f"no spend in the last {QUIET_DAYS} days": standing.is_quiet[place],
        "its spend has jumped in the last days": standing.has_jumped[place],
        "it is full, and did not spend its last budget": is_limited and standing.is_full[place],
        "its spend looks limited by demand": is_limited and standing.looks_limited[place],
        "it does not reach its budget": is_limited,
        "it is at its --min or --max": min(at_limit) < LEAST_CHANGE * moves.current[place],
        "it buys nearly nothing, but no other can take its money": decided.is_wasted[place],
        "too little evidence": moves.is_thin[place],
    }
    fallback = "no better use for the money is in reach"
    return next((reason for reason, holds in reasons.items() if holds), fallback)
