"""Asking for plays and reporting on them."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from nextarm import answers
from nextarm.client.calls.base import A, Call, Fields, Money, given, id_or_new, is_id


def next_arm(
    portfolio: str,
    *,
    campaigns: Sequence[str] | None = None,
    request_id: str | None = None,
    dry_run: bool = False,
    explain: bool = False,
) -> Call[answers.Decision]:
    """Reserve one play. When nothing is funded, `campaign` is None and `reason` says why."""
    body = _asking(portfolio, campaigns, request_id, dry_run, explain)
    return _post(answers.Decision, "/next-arm", body, portfolio)


def next_arms(
    portfolio: str,
    count: int,
    *,
    campaigns: Sequence[str] | None = None,
    request_id: str | None = None,
    dry_run: bool = False,
    explain: bool = False,
) -> Call[answers.Decisions]:
    """Reserve up to `count` plays, 1,000 at most."""
    body = _asking(portfolio, campaigns, request_id, dry_run, explain) | {"count": count}
    return _post(answers.Decisions, "/next-arm/batch", body, portfolio)


def observe(
    portfolio: str,
    decision_id: str,
    *,
    clicks: int,
    impressions: int | None = None,
    cost: Money | None = None,
    conversions: Money | None = None,
    value: Money | None = None,
) -> Call[answers.Receipt]:
    """Settle a decision. Impressions default to those planned, and a fixed cost to the grant."""
    figures = given(clicks=clicks, impressions=impressions, cost=cost)
    figures |= given(conversions=conversions, value=value)
    body = {"portfolio": portfolio, "decision_id": decision_id, **figures}
    return _post(answers.Receipt, "/observe", body, portfolio)


def hand_back(portfolio: str, decision_id: str) -> Call[answers.Receipt]:
    """Free a play that was never tried. Unlike three zeros, it says nothing of its campaign."""
    body = {"portfolio": portfolio, "decision_id": decision_id, "unused": True}
    return _post(answers.Receipt, "/observe", body, portfolio)


def adjust(
    portfolio: str,
    decision_id: str,
    *,
    clicks: int = 0,
    impressions: int = 0,
    cost: Money = 0,
    conversions: Money | None = None,
    value: Money | None = None,
    event_id: str | None = None,
) -> Call[answers.Receipt]:
    """Change a decision's figures by signed amounts: a late click or order, a refund."""
    ids = {"portfolio": portfolio, "decision_id": decision_id, "event_id": id_or_new(event_id)}
    body = {**ids, "clicks": clicks, "impressions": impressions, "cost": cost}
    body |= given(conversions=conversions, value=value)
    return _post(answers.Receipt, "/observe", body, portfolio)


def observe_outside(
    portfolio: str,
    campaign: str,
    *,
    clicks: int | None = None,
    impressions: int | None = None,
    cost: Money | None = None,
    conversions: Money | None = None,
    value: Money | None = None,
    occurred_at: datetime | None = None,
    charge: bool = True,
    event_id: str | None = None,
    revision: int | None = None,
) -> Call[answers.Receipt]:
    """Report spend that was not decided here. With `charge=False` it only teaches.

    To correct it, send all of it again with the same `event_id` and a higher `revision`.
    """
    ids = {"portfolio": portfolio, "campaign": campaign, "event_id": id_or_new(event_id)}
    figures = given(clicks=clicks, impressions=impressions, cost=cost, occurred_at=occurred_at)
    figures |= given(conversions=conversions, value=value, revision=revision)
    return _post(answers.Receipt, "/observe", {**ids, **figures, "charge": charge}, portfolio)


def observe_batch(outcomes: Sequence[Fields]) -> Call[answers.Results]:
    """Report up to 1,000 outcomes, each as the body of `POST /observe`. Check every result."""
    items = list(outcomes)
    named = [each.get("portfolio") if isinstance(each, Mapping) else None for each in items]
    shared = named[0] if named and all(each == named[0] for each in named) else None
    return _post(answers.Results, "/observe/batch", {"outcomes": items}, shared)


def _asking(
    portfolio: str,
    campaigns: Sequence[str] | None,
    request_id: str | None,
    dry_run: bool,
    explain: bool,
) -> dict[str, Any]:
    ids = given(portfolio=portfolio, campaign=campaigns, request_id=id_or_new(request_id))
    return ids | {"dry_run": dry_run, "explain": explain}


def _post(answer: type[A], path: str, body: Fields, portfolio: object) -> Call[A]:
    """The query repeats the portfolio, for a load balancer to hash."""
    # A bad id is left to the body, where a batch has it refused item by item.
    is_valid = isinstance(portfolio, str) and is_id(portfolio)
    return Call(answer, "POST", path, body, query={"portfolio": portfolio} if is_valid else {})
