"""A plan in words and tables, the same for the terminal and the page."""

from typing import NamedTuple

from nextarm.offline.fit.history import WEEK_DAYS, as_date
from nextarm.offline.fit.objectives import NOUNS
from nextarm.offline.logs.notes import quote_some
from nextarm.offline.plan.accounts import Campaign
from nextarm.offline.plan.outlook import Range
from nextarm.offline.plan.result import CampaignPlan, Plan
from nextarm.offline.plan.review import LEAST_DAYS, RETRY_DAYS, Review, Verdict

NO_TEST = (
    "This is no controlled test: demand, prices and late conversions moved too, so it does not "
    "show what the plan itself earned."
)
_NAMES_SHOWN = 5


class Table(NamedTuple):
    """Of text. The first column names the rows, and the last may be words."""

    header: list[str]
    rows: list[list[str]]


def label(plan: Plan, campaign: Campaign) -> str:
    """With several accounts, as `--hold` takes it."""
    reports, account = plan.reports, campaign.account
    if len(reports.accounts) == 1:
        return campaign.name
    is_alone = sum(each.platform == account.platform for each in reports.accounts) == 1
    owner = account.platform if is_alone and account.platform else reports.labels[account.number]
    return f"{owner}/{campaign.name}"


def spend_table(plan: Plan) -> Table:
    unit = f"{plan.currency} a day" if plan.currency else "a day"
    rows = [(label(plan, c.source), c.current, c.proposed, c.reason) for c in plan.campaigns]
    return Table(
        ["campaign", f"now ({unit})", "proposed", "change", "why"],
        [
            [
                name,
                plan.money(now),
                plan.money(then),
                change(then / now if now else 1, ".0%"),
                reason,
            ]
            for name, now, then, reason in [*rows, ("all", *plan.totals, "")]
        ],
    )


def returns_table(plan: Plan) -> Table:
    def row(each: CampaignPlan) -> list[str]:
        measured = [_figure(each.roas)] * has_roas + [_figure(each.cpa)] * has_cpa
        return [label(plan, each.source), *measured, _figure(100 * each.marginal_return)]

    has_roas = any(each.roas is not None for each in plan.campaigns)
    has_cpa = any(each.cpa is not None for each in plan.campaigns)
    measured = ["ROAS (last 4 weeks)"] * has_roas + ["CPA (last 4 weeks)"] * has_cpa
    header = ["campaign", *measured, f"100 more buys ({NOUNS[plan.objective]}, modelled)"]
    return Table(header, [row(each) for each in plan.campaigns])


def totals_table(plan: Plan) -> Table:
    now, proposed = plan.totals
    marks = {plan.money(now): "now", plan.money(proposed): "proposed"}
    rows = [
        [
            f"{plan.money(total)} {marks.get(plan.money(total), '')}".strip(),
            _figure(outcome),
            _figure(_efficiency(plan, total, outcome)),
        ]
        for total, outcome in plan.outcomes
    ]
    return Table(["total a day", f"{NOUNS[plan.objective]} a day (modelled)", _kpi(plan)], rows)


def sentences(plan: Plan) -> list[str]:
    """The gain first. Then the total, wasted money, next week's outcome and the modelled past."""
    noun, (current, proposed) = NOUNS[plan.objective], plan.totals
    waste = _waste(plan)
    if any(each.current != each.proposed for each in plan.campaigns):
        money = "the same" if current == proposed else f"{change(proposed / current)} in"
        gain = f"For {money} money, the plan should change {noun} by {_gain(plan.lift)}."
        if current != proposed:
            gain += f" The new split itself gives {_gain(plan.lift_of_split)}."
    elif waste:
        gain, waste = waste, None
    elif plan.has_full_campaigns:
        gain = "Leave the budgets as they are: the campaigns that return most cannot be given more."
    else:
        gain = "Leave the budgets as they are: the report shows no move that is worth making."
    week = "Expect {} of about {:,.0f} in a week (80% range {:,.0f} to {:,.0f})."
    levels_off = plan.review and plan.settings.elasticity is None
    curve = (
        f"That assumes that doubling a campaign's spend brings {2**plan.elasticity - 1:.0%} more"
        f"{' at first and then less' if levels_off else ''}, which no report can prove."
    )
    forecast = f"{week.format(noun, *plan.next_week)} {curve}"
    return [each for each in (gain, _total(plan), waste, forecast, _record(plan)) if each]


def _total(plan: Plan) -> str | None:
    (now, proposed), total, settings = plan.totals, plan.total, plan.settings
    if total.source == "restored":
        return (
            f"The total goes back up by {plan.money(total.wanted - now)} a day, which was cut from "
            "some campaigns for raises that others did not spend. --daily-budget sets another."
        )
    if total.source != "target":
        return None
    outcome = sum(each.outcome for each in plan.campaigns)
    target = f"the target {_kpi(plan)} of {_figure(settings.target_roas or settings.target_cpa)}"
    expected = _figure(_efficiency(plan, proposed, outcome))
    if not total.meets_target:
        later = "No deeper cut would meet it either, short of stopping nearly all spend."
        if total.meets_later:
            later = (
                f"After deeper cuts it would be, at about {plan.money(total.meets_later)} a day."
            )
        return (
            f"This week {target} cannot be met: {expected} is expected, at {plan.money(proposed)} "
            f"a day. {later}"
        )
    bound = "is the most that meets"
    if settings.daily_budget and proposed == round(settings.daily_budget, plan.places):
        bound = "is the ceiling, and meets"
    elif settings.daily_budget and proposed > settings.daily_budget:
        bound = "is as near to the ceiling as this week allows, and meets"
    elif plan.money(proposed) == plan.money(plan.outcomes[-1].total):
        bound = "is the most that the campaigns can take this week, and meets"
    return f"{plan.money(proposed)} a day {bound} {target}: {expected} is expected."


def _waste(plan: Plan) -> str | None:
    if not (poor := [each for each in plan.campaigns if each.buys_nearly_nothing]):
        return None
    spend, (now, proposed) = sum(each.current for each in poor), plan.totals
    share = sum(c.outcome_now for c in poor) / sum(c.outcome_now for c in plan.campaigns)
    said = (
        f"{plan.money(spend)} a day, {spend / now:.0%} of the spend, buys nearly nothing: "
        f"{share:.0%} of the {NOUNS[plan.objective]}, on {_names(plan, [c.source for c in poor])}."
    )
    cut = spend * min(plan.settings.max_change, 1) - sum(c.current - c.proposed for c in poor)
    if cut < spend / 100:
        return said
    return (
        f"{said} No other campaign can take it now, so cut it or pause it: --daily-budget "
        f"{proposed - cut:.{plan.places}f} takes the first step."
    )


def _record(plan: Plan) -> str:
    if not (lifts := plan.record.lifts):
        return "The report has too few weeks to model how such plans would have done."
    changes = _either([change(lift) for lift in lifts.values()])
    curves = _either([f"{2**e - 1:.0%}" for e in lifts])
    weeks = len(plan.record.weeks)
    are_weeks = any(each.days_a_row <= WEEK_DAYS for each in plan.reports.accounts)
    return (
        f"Modelled, and no track record: made before each of the last {weeks} "
        f"{'weeks' if are_weeks else 'periods'}, such plans would have changed "
        f"{NOUNS[plan.objective]} by {changes}, if doubling a spend brings {curves} more. The "
        f"outcome fell within the forecast's 80% range in {plan.record.held} of the {weeks}."
    )


def review_table(plan: Plan, review: Review) -> Table:
    rows = []
    for place, *amounts, verdict in sorted(review.lines, key=lambda line: -line.before):
        allowed = plan.money(review.plan.lines[place].at_budget)
        said = f"full: it could have spent {allowed}" if verdict == Verdict.FULL else str(verdict)
        rows.append([label(plan, plan.reports.campaigns[place]), *map(plan.money, amounts), said])
    header = ["campaign", "before", "planned", "actual", "verdict"]
    return Table(header, [*rows, ["all", *map(plan.money, review.totals), ""]])


def review_sentences(plan: Plan, review: Review) -> list[str]:
    """How it went, what follows from that, and what it does not show."""
    if not review.lines:
        return [f"The accounts of the plan of {as_date(review.plan.last_day)} have no new days."]
    _, planned, actual = review.totals
    outcome = (
        f"The plan of {as_date(review.plan.last_day)} was for {plan.money(planned)} a day, and "
        f"{plan.money(actual)} was spent. Over {review.days} days it forecast "
        f"{NOUNS[review.plan.objective]} of {review.forecast.value:,.0f} (80% range "
        f"{review.forecast.low:,.0f} to {review.forecast.high:,.0f}), and the reports show "
        f"{review.outcome:,.0f} so far."
    )
    return [outcome, *review_changes(plan, review), NO_TEST]


def review_changes(plan: Plan, review: Review) -> list[str]:
    consequences = {
        Verdict.FULL: "The raise went unspent on {}: full. That money goes back to the others, "
        f"and a raise waits for {RETRY_DAYS // WEEK_DAYS} weeks, or until the budget is reached.",
        Verdict.NOT_APPLIED: "The plan was not applied to {}, so nothing is learned of demand.",
        Verdict.STOPPED: "Spend has stopped on {}; the total stays, so the money passes to others.",
        Verdict.UNCLEAR: "Spend does not show whether the plan was applied to {}.",
        Verdict.TOO_EARLY: f"It takes {LEAST_DAYS} new days, by day or week, to judge {{}}.",
    }
    changes = []
    for verdict, consequence in consequences.items():
        if places := [line.place for line in review.lines if line.verdict == verdict]:
            campaigns = [plan.reports.campaigns[place] for place in places]
            changes.append(consequence.format(_names(plan, campaigns)))
    if review.lines and not changes:
        return ["Nothing went against the plan, and the new days are added to the evidence."]
    return changes


def _kpi(plan: Plan) -> str:
    return {"value": "ROAS", "conversions": "CPA", "clicks": "CPC"}[plan.objective]


def _efficiency(plan: Plan, spend: float, outcome: float) -> float:
    return outcome / spend if plan.objective == "value" else spend / outcome


def _names(plan: Plan, campaigns: list[Campaign]) -> str:
    return quote_some([label(plan, each) for each in campaigns], _NAMES_SHOWN)


def _figure(figure: float | None) -> str:
    return "" if figure is None else f"{figure:,.2f}"


def change(ratio: float, form: str = ".1%") -> str:
    return format(ratio - 1, f"+z{form}")


def _gain(lift: Range) -> str:
    return "{} (80% range {} to {})".format(*map(change, lift))


def _either(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} or {words[-1]}"
