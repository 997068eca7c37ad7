"""The ledger's values in the shapes of `nextarm.answers`.

These are plain dictionaries: building the models would cost more than making the decision.
"""

from typing import Any

from nextarm.ledger.decision import Decision
from nextarm.ledger.money import MICROS, format_micros
from nextarm.ledger.totals import Figures, Totals

View = dict[str, Any]


def logged_decision(portfolio_id: str, decision: Decision) -> View:
    counted = figures(decision.figures())
    return {
        "decision_id": decision.id,
        "number": decision.number,
        "portfolio": portfolio_id,
        "campaign": decision.campaign,
        "policy": decision.policy,
        "request_id": decision.request_id,
        "decided_at": decision.decided_at,
        "expires_at": decision.expires_at,
        "max_spend": format_micros(decision.grant_micros),
        "planned_impressions": decision.planned_impressions,
        "state": decision.state,
        "holdout": decision.is_held_out,
        "unused": decision.unused,
        **(dict.fromkeys(counted) if decision.state == "pending" else counted),
        "settlement": decision.settlement and figures(decision.settlement),
        "adjustments": decision.adjustments and figures(decision.adjustments),
    }


def totals(sums: Totals) -> View:
    return {
        "plays": sums.plays,
        "pending": sums.pending,
        "impressions": sums.impressions,
        "clicks": sums.clicks,
        "conversions": sums.conversions_micros / MICROS,
        "value": format_micros(sums.value_micros),
        "spent": format_micros(sums.spent_micros),
        "reserved": format_micros(sums.reserved_micros),
        "overrun": format_micros(sums.overrun_micros),
    }


def figures(reported: Figures) -> View:
    return {
        "impressions": reported.impressions,
        "clicks": reported.clicks,
        "cost": format_micros(reported.cost_micros),
        "conversions": reported.conversions_micros / MICROS,
        "value": format_micros(reported.value_micros),
    }
