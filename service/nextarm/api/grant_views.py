"""The answers of `/next-arm`, as plain dictionaries like those of `views`."""

from nextarm.api.views import View
from nextarm.ledger.deciding import Answer, DecisionRequest
from nextarm.ledger.money import format_micros


def grants(answer: Answer, request: DecisionRequest) -> list[View]:
    stored = not request.dry_run
    views: list[View] = [
        {
            "decision_id": decision.id if stored else None,
            "portfolio": request.portfolio,
            "campaign": decision.campaign,
            "max_spend": format_micros(decision.grant_micros),
            "impressions": decision.planned_impressions,
            "expires_at": decision.expires_at if stored else None,
            "remaining": format_micros(remaining),
            "policy": decision.policy,
            "state": decision.state if stored else None,
            "holdout": decision.is_held_out,
            "reason": None,
            "retry_after_seconds": None,
        }
        for decision, remaining in answer.grants
    ]
    for view, scores in zip(views, answer.scores, strict=False):
        view["scores"] = scores
    return views


def nothing_funded(answer: Answer, request: DecisionRequest) -> View:
    empty = ("decision_id", "campaign", "max_spend", "impressions", "expires_at", "state")
    return {
        **dict.fromkeys(empty),
        "portfolio": request.portfolio,
        "remaining": format_micros(answer.remaining_micros),
        "policy": answer.policy,
        "holdout": False,
        **_shortfall(answer),
    }


def batch(answer: Answer, request: DecisionRequest) -> View:
    remaining = answer.grants[-1][1] if answer.grants else answer.remaining_micros
    first = answer.grants[0][0] if answer.grants else None
    return {
        "decisions": grants(answer, request),
        **_shortfall(answer),
        "remaining": format_micros(remaining),
        "ttl_seconds": first and round((first.expires_at - first.decided_at).total_seconds()),
    }


def _shortfall(answer: Answer) -> View:
    reason, seconds = answer.shortfall or (None, None)
    return {"reason": reason, "retry_after_seconds": seconds}
