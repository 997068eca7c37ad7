"""A plan as JSON, for `--json` and for a portfolio's stored plans."""

from dataclasses import fields
from typing import Any

from nextarm.offline.fit.history import as_date
from nextarm.offline.plan import wording
from nextarm.offline.plan.result import CampaignPlan, Plan
from nextarm.offline.plan.review import Review

_CAMPAIGN_FIELDS = [each.name for each in fields(CampaignPlan) if each.name != "source"]


def describe(plan: Plan) -> dict[str, Any]:
    (current, proposed), settings = plan.totals, plan.settings
    target = {"roas": settings.target_roas, "cpa": settings.target_cpa}
    return {
        "summary": " ".join(wording.sentences(plan)),
        "objective": plan.objective,
        "currency": plan.currency,
        "last_day": plan.last_day and plan.last_day.isoformat(),
        "elasticity": plan.elasticity,
        "current": current,
        "proposed": proposed,
        "intended_total": round(plan.total.intended, plan.places),
        "target": target | {"met": plan.total.meets_target} if settings.target else None,
        **dict(zip(("lift", "low", "high"), plan.lift, strict=True)),
        "lift_of_split": plan.lift_of_split._asdict(),
        "next_week": plan.next_week._asdict(),
        "campaigns": [
            {name: getattr(each, name) for name in _CAMPAIGN_FIELDS} for each in plan.campaigns
        ],
        "totals": [
            {
                "total": round(total, plan.places),
                "outcome": outcome,
                "roas": outcome / total if plan.objective == "value" else None,
                "cpa": total / outcome if plan.objective == "conversions" else None,
            }
            for total, outcome in plan.outcomes
        ],
        "review": plan.review and _review(plan, plan.review),
        "record": {
            "weeks": len(plan.record.weeks),
            "held": plan.record.held,
            "lifts": {str(e): lift for e, lift in plan.record.lifts.items()},
        },
        "warnings": [*plan.reading_warnings, *plan.warnings],
    }


def _review(plan: Plan, review: Review) -> dict[str, Any]:
    def amounts(*figures: float) -> dict[str, float]:
        rounded = (round(each, plan.places) for each in figures)
        return dict(zip(("before", "planned", "actual"), rounded, strict=True))

    campaigns = [(plan.reports.campaigns[line.place], line) for line in review.lines]
    return {
        "summary": " ".join(wording.review_sentences(plan, review)),
        "last_day": as_date(review.plan.last_day).isoformat(),
        "days": review.days,
        "applied": review.was_applied,
        **amounts(*review.totals),
        "objective": review.plan.objective,
        "forecast": review.forecast._asdict(),
        "outcome": review.outcome,
        "campaigns": [
            {
                "name": campaign.name,
                "platform": campaign.account.platform,
                "account": plan.reports.labels[campaign.account.number],
                **amounts(line.before, line.planned, line.actual),
                "verdict": str(line.verdict),
            }
            for campaign, line in campaigns
        ],
        "changes": wording.review_changes(plan, review),
    }
