"""What became of the last plan, and what that teaches about each campaign's budget and demand.

A cut bites whatever the demand, so cuts show whether an account's plan was applied. Only then does
a raise that went unspent show that a campaign is full.
"""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.offline.fit.history import WEEK_DAYS
from nextarm.offline.plan.memory import Learned, Memory, PastPlan, PlannedLine
from nextarm.offline.plan.outlook import Range
from nextarm.offline.plan.standing import REACHES, Standing, days_in_last, standing_at
from nextarm.offline.plan.timeline import Timeline

# A plan is judged once it has had this many days, and a full campaign is tried after this many.
LEAST_DAYS = 5
RETRY_DAYS = 6 * WEEK_DAYS
# An account that is this far behind the others, with no news since the last plan, is left alone.
_STALE_DAYS = 2 * WEEK_DAYS
# Only this share of a raise that is likely to go unspent is taken from other campaigns. If all
# first tries are spent after all, the total is passed by at most the second share, for a week.
_TRY_UPTAKE, _MOST_UNFUNDED = 0.2, 0.1
# A raise went unspent if less than this share of it was, and a smaller raise shows nothing.
_UNSPENT, _LEAST_RAISE = 0.4, 0.05
_SMALL_CHANGE = 0.1
# Logs of the odds that a plan was applied: the most that one campaign gives, and enough.
_MOST_EVIDENCE, _ENOUGH_EVIDENCE = 4.0, 2.0
# How far a week's spend strays under one budget: at least, and for each unit of its daily swing.
_LEAST_NOISE, _NOISE_PER_SWING = 0.015, 0.5
_DIP_DEVIATIONS = 1.5
# Spend this many times a believed budget shows another, and this many times a ceiling lifts it.
_OVER_BUDGET, _DEMAND_IS_BACK = 1.15, 1.1


class Verdict(StrEnum):
    UNCHANGED = "unchanged"
    FOLLOWED = "followed"
    FULL = "full"
    NOT_APPLIED = "not applied"
    STOPPED = "stopped"
    UNCLEAR = "unclear"
    TOO_EARLY = "too early"


class Line(NamedTuple):
    """One campaign, in money a day."""

    place: int
    before: float
    planned: float
    actual: float
    verdict: Verdict


@dataclass(frozen=True)
class Review:
    plan: PastPlan
    # The latest days, and at most a week of them.
    days: int
    lines: list[Line]
    # Over those days, for the accounts that have them.
    forecast: Range
    outcome: float

    @property
    def totals(self) -> tuple[float, float, float]:
        """A day's spend before, as planned, and as it was."""
        before = sum(line.before for line in self.lines)
        planned = sum(line.planned for line in self.lines)
        return before, planned, sum(line.actual for line in self.lines)

    @property
    def was_applied(self) -> bool | None:
        """None if it was in part, or nothing shows it."""
        verdicts = {line.verdict for line in self.lines}
        applied = bool(verdicts & {Verdict.FOLLOWED, Verdict.FULL})
        return None if applied == (Verdict.NOT_APPLIED in verdicts) else applied


def review_last_plan(memory: Memory, timeline: Timeline, reported: Standing) -> Review | None:
    """Of the latest plan that has had its days, or else of the latest before this one."""
    last_day = timeline.history.last_day
    earlier = memory.before(last_day - LEAST_DAYS + 1) or memory.before(last_day)
    if not earlier:
        return None
    plan, count = earlier[0], len(earlier[0].lines)
    ends = np.array([each.last_day for each in timeline.campaigns[:count]])
    days = np.clip(ends - [line.last_day for line in plan.lines], 0, WEEK_DAYS)
    spend, outcome = np.zeros((2, count))
    for span in set(days.tolist()) - {0}:
        own, rows = np.flatnonzero(days == span), timeline.history.last(span)
        counted, _ = days_in_last(timeline, timeline.history, span)
        spend[own] = (rows.cost.sum(axis=0) / counted)[own]
        outcome[own] = (rows.outcome(plan.objective).sum(axis=0) / counted)[own]

    places = [n for n, line in enumerate(plan.lines) if line.current and days[n]]
    evidence = np.zeros(timeline.accounts.max() + 1)
    dips = _dips(plan, places, spend, reported.swing, timeline)
    for n in places:
        account = timeline.accounts[n]
        evidence[account] += _evidence(plan.lines[n], spend[n] / dips[account], reported.swing[n])
    lines = []
    for n in places:
        line, verdict = plan.lines[n], Verdict.TOO_EARLY
        if days[n] >= LEAST_DAYS and timeline.campaigns[n].account.days_a_row <= WEEK_DAYS:
            verdict = _verdict(line, spend[n], reported.budget[n], evidence[timeline.accounts[n]])
        if timeline.campaigns[n].is_stopped or reported.is_quiet[n]:
            verdict = Verdict.STOPPED
        lines.append(Line(n, line.current, line.proposed, float(spend[n]), verdict))
    expected = float(days @ [line.outcome for line in plan.lines])
    share = expected / plan.forecast[0] if plan.forecast[0] else 0.0
    forecast = Range(*(share * each for each in plan.forecast))
    return Review(plan, int(days.max()), lines, forecast, float(days @ outcome))


def _dips(
    plan: PastPlan, places: list[int], spend: Floats, swing: Floats, timeline: Timeline
) -> Floats:
    """What each account's uncut campaigns spent over what they had, since slow weeks mimic cuts.

    A fall that a campaign's own swings explain says nothing of the others.
    """
    ratios: dict[int, list[float]] = {}
    for n in places:
        if spend[n] and (line := plan.lines[n]).proposed >= line.current:
            most = spend[n] / line.current + _DIP_DEVIATIONS * _NOISE_PER_SWING * swing[n]
            ratios.setdefault(timeline.accounts[n], []).append(most)
    dips = np.ones(timeline.accounts.max() + 1)
    dips[list(ratios)] = [min(float(np.median(each)), 1.0) for each in ratios.values()]
    return dips


def _evidence(line: PlannedLine, spend: float, swing: float) -> float:
    """The log of the odds that this spend gives to the plan's having been applied."""
    if line.new_budget is None or not spend:
        return 0.0
    noise = line.current * max(_LEAST_NOISE, _NOISE_PER_SWING * swing)
    odds = ((spend - line.current) ** 2 - (spend - line.proposed) ** 2) / (2 * noise**2)
    if line.proposed > line.current:
        # As likely as not, a raise that was applied is not spent.
        odds = np.logaddexp(odds, 0) - np.log(2)
    return float(np.clip(odds, -_MOST_EVIDENCE, _MOST_EVIDENCE))


def _verdict(line: PlannedLine, spend: float, reported_budget: float, evidence: float) -> Verdict:
    if line.new_budget is None:
        return Verdict.UNCHANGED
    is_raise = line.proposed > line.current
    has_moved = (spend - line.current) / (line.proposed - line.current) >= 1 / 2
    is_unspent = line.at_budget > (1 + _LEAST_RAISE) * line.current
    is_unspent &= spend - line.current < _UNSPENT * (line.at_budget - line.current)
    applied = Verdict.FULL if is_unspent else Verdict.FOLLOWED
    if not np.isnan(reported_budget):
        # A budget that was typed in may have been rounded.
        was = line.learned.budget or line.current
        is_set = abs(reported_budget - line.new_budget) <= abs(reported_budget - was)
        return applied if is_set else Verdict.NOT_APPLIED
    if evidence <= -_ENOUGH_EVIDENCE:
        return Verdict.NOT_APPLIED
    if evidence >= _ENOUGH_EVIDENCE:
        was_skipped = not has_moved and spend > (1 + _LEAST_RAISE) * line.at_budget
        return Verdict.NOT_APPLIED if was_skipped and not is_raise else applied
    return Verdict.FULL if is_unspent and line.learned.is_suspect else Verdict.UNCLEAR


def learn(
    review: Review | None, timeline: Timeline, reported: Standing, max_change: float
) -> tuple[list[Learned], Standing]:
    """What is now known of each campaign, and where they stand in the light of that."""
    lines = review.plan.lines if review else []
    learned = [line.learned for line in lines]
    learned += [Learned()] * (len(timeline.campaigns) - len(lines))
    for line in review.lines if review else []:
        day = timeline.campaigns[line.place].last_day
        learned[line.place] = _after(lines[line.place], line, day)

    believed = np.array([each.budget for each in learned], float)
    believed[reported.spend > _OVER_BUDGET * believed * reported.spend_per_budget] = np.nan
    standing = standing_at(timeline, budgets=believed)
    is_reported = ~np.isnan(reported.budget)
    learned = [
        _as_it_stands(each, standing, place, timeline.campaigns[place].last_day, is_reported[place])
        for place, each in enumerate(learned)
    ]
    since = np.array([each.last_day for each in timeline.campaigns])
    since = since - np.array([each.full_on for each in learned], float)
    # A report's own budget shows at any time whether there is room under it.
    is_full, is_due = since < RETRY_DAYS, (since >= RETRY_DAYS) & ~is_reported
    # A portfolio will see whether a raise is spent, so it can try one that looks limited.
    at_stake = max_change * standing.spend[standing.looks_limited].sum() / standing.spend.sum()
    first_try = max(1 - _MOST_UNFUNDED / max(at_stake, _MOST_UNFUNDED), _TRY_UPTAKE)
    uptake = np.select(
        [is_full, is_due, standing.looks_limited], [0.0, _TRY_UPTAKE, first_try], standing.uptake
    )
    judged = {line.place for line in review.lines} if review else set()
    is_stale = timeline.shifts > _STALE_DAYS
    is_stale &= [place < len(lines) and place not in judged for place in range(len(learned))]
    return learned, standing._replace(
        is_stale=is_stale,
        is_fixed=standing.is_fixed | is_stale,
        uptake=uptake,
        falls_short=uptake == 0,
        is_full=is_full,
        is_due_a_try=is_due,
    )


def _after(planned: PlannedLine, line: Line, day: int) -> Learned:
    match line.verdict:
        case Verdict.FOLLOWED:
            return Learned(planned.new_budget)
        case Verdict.FULL:
            return Learned(planned.new_budget, day, line.actual)
        case Verdict.NOT_APPLIED if line.actual < REACHES * line.before:
            # Something moved its spend, so its old budget is no safe ground for calling it full.
            return replace(planned.learned, budget=None)
        case Verdict.UNCLEAR:
            # After a small change either budget is nearer the truth than a week's spend would be.
            is_small = (
                planned.learned.budget and abs(line.planned / line.before - 1) < _SMALL_CHANGE
            )
            budget = planned.new_budget if is_small else None
            return replace(planned.learned, budget=budget, is_suspect=line.planned > line.before)
    return planned.learned


def _as_it_stands(
    learned: Learned, standing: Standing, place: int, day: int, is_reported: bool
) -> Learned:
    budget, spend = float(standing.budget[place]), float(standing.spend[place])
    learned = replace(learned, budget=None if np.isnan(budget) else budget)
    if learned.full_on is None and standing.falls_short[place] and learned.budget:
        # The budget is only believed, and may have been lowered since, so it too is tried again.
        return learned if is_reported else replace(learned, full_on=day, full_at=spend)
    if standing.uptake[place] == 1 and spend > _DEMAND_IS_BACK * learned.full_at:
        return replace(learned, full_on=None, full_at=0.0)
    return learned
