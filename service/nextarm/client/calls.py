"""Each route as a description of a request, which either client can send.

Whatever could count twice is given an id here, before the first attempt, so that every retry
carries the same one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any, Generic, TypeVar
from urllib.parse import quote
from uuid import uuid4

from nextarm import answers

A = TypeVar("A", bound=answers.Answer)
Money = Decimal | int | float | str
Fields = Mapping[str, Any]

# The first bounds and plans of a portfolio are computed while the caller waits.
_ANALYSIS_SECONDS = 70.0


@dataclass(frozen=True)
class Call(Generic[A]):
    answer: type[A]
    method: str
    path: str
    body: Fields | None = None
    query: Fields = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)
    # False where a retry of a request that did arrive would be refused as a conflict.
    repeatable: bool = True
    least_timeout: float = 0.0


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
    return Call(answers.Decision, "POST", "/next-arm", body)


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
    return Call(answers.Decisions, "POST", "/next-arm/batch", body)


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
    figures = _given(clicks=clicks, impressions=impressions, cost=cost)
    figures |= _given(conversions=conversions, value=value)
    body = {"portfolio": portfolio, "decision_id": decision_id, **figures}
    return Call(answers.Receipt, "POST", "/observe", body)


def hand_back(portfolio: str, decision_id: str) -> Call[answers.Receipt]:
    """Free a play that was never tried. Unlike three zeros, it says nothing of its campaign."""
    body = {"portfolio": portfolio, "decision_id": decision_id, "unused": True}
    return Call(answers.Receipt, "POST", "/observe", body)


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
    ids = {"portfolio": portfolio, "decision_id": decision_id, "event_id": _id(event_id)}
    body = {**ids, "clicks": clicks, "impressions": impressions, "cost": cost}
    body |= _given(conversions=conversions, value=value)
    return Call(answers.Receipt, "POST", "/observe", body)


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
    ids = {"portfolio": portfolio, "campaign": campaign, "event_id": _id(event_id)}
    figures = _given(clicks=clicks, impressions=impressions, cost=cost, occurred_at=occurred_at)
    figures |= _given(conversions=conversions, value=value, revision=revision)
    return Call(answers.Receipt, "POST", "/observe", {**ids, **figures, "charge": charge})


def observe_batch(outcomes: Sequence[Fields]) -> Call[answers.Results]:
    """Report up to 1,000 outcomes, each as the body of `POST /observe`. Check every result."""
    return Call(answers.Results, "POST", "/observe/batch", {"outcomes": list(outcomes)})


def create_portfolio(portfolio: Fields) -> Call[answers.Portfolio]:
    """Create a portfolio. An id that exists is an `ApiError` with the status 409."""
    return Call(answers.Portfolio, "POST", "/portfolios", portfolio, repeatable=False)


def get_portfolio(portfolio: str) -> Call[answers.Portfolio]:
    """The settings, the balance and every campaign's belief."""
    return Call(answers.Portfolio, "GET", _path(portfolio))


def list_portfolios(
    *, cursor: str | None = None, limit: int | None = None, campaigns: bool = True
) -> Call[answers.Portfolios]:
    """One page of portfolios."""
    query = _given(cursor=cursor, limit=limit, campaigns=campaigns)
    return Call(answers.Portfolios, "GET", "/portfolios", query=query)


def change_portfolio(
    portfolio: str, changes: Fields, *, if_match: str | None = None
) -> Call[answers.Portfolio]:
    """Change settings; with `if_match`, only if the portfolio's `etag` is still that one."""
    return _patch(answers.Portfolio, _path(portfolio), changes, if_match)


def delete_portfolio(portfolio: str) -> Call[answers.Answer]:
    """Remove a paused portfolio that has nothing pending, and its log. It cannot be undone."""
    return Call(answers.Answer, "DELETE", _path(portfolio), repeatable=False)


def top_up(
    portfolio: str, amount: Money, *, event_id: str | None = None
) -> Call[answers.TopUpReceipt]:
    """Add to the budget."""
    body = {"amount": amount, "event_id": _id(event_id)}
    return Call(answers.TopUpReceipt, "POST", _path(portfolio, "top-ups"), body)


def add_campaign(portfolio: str, campaign: Fields) -> Call[answers.Campaign]:
    """Add a campaign. An id that exists is an `ApiError` with the status 409."""
    return Call(answers.Campaign, "POST", _path(portfolio, "campaigns"), campaign, repeatable=False)


def change_campaign(
    portfolio: str, campaign: str, changes: Fields, *, if_match: str | None = None
) -> Call[answers.Campaign]:
    """Pause, archive, cap or reprice a campaign."""
    return _patch(answers.Campaign, _path(portfolio, "campaigns", campaign), changes, if_match)


def get_decision(portfolio: str, decision_id: str) -> Call[answers.LoggedDecision]:
    """One decision, and what became of it."""
    return Call(answers.LoggedDecision, "GET", _path(portfolio, "decisions", decision_id))


def list_decisions(
    portfolio: str,
    *,
    campaigns: Sequence[str] | None = None,
    state: answers.State | None = None,
    request_id: str | None = None,
    since: datetime | None = None,
    until: datetime | None = None,
    cursor: str | None = None,
    limit: int | None = None,
) -> Call[answers.LoggedDecisions]:
    """One page of decisions, newest first."""
    query = _given(campaign=campaigns, state=state, request_id=request_id, cursor=cursor)
    query |= _given(since=since, until=until, limit=limit)
    return Call(answers.LoggedDecisions, "GET", _path(portfolio, "decisions"), query=query)


def history(
    portfolio: str,
    *,
    interval: str = "day",
    campaigns: Sequence[str] | None = None,
    since: datetime | None = None,
    until: datetime | None = None,
    limit: int | None = None,
) -> Call[answers.History]:
    """Totals by day, hour or quarter-hour."""
    query = _given(interval=interval, campaign=campaigns, since=since, until=until, limit=limit)
    return Call(answers.History, "GET", _path(portfolio, "history"), query=query)


def lift(portfolio: str) -> Call[answers.Lift]:
    """What the holdout has shown so far."""
    return Call(answers.Lift, "GET", _path(portfolio, "lift"))


def bounds(portfolio: str) -> Call[answers.Bounds]:
    """What any policy could still earn, and what the present one expects to."""
    return Call(answers.Bounds, "GET", _path(portfolio, "bounds"), least_timeout=_ANALYSIS_SECONDS)


def plan(
    portfolio: str, amount: Money | None = None, days: float | None = None
) -> Call[answers.Plan]:
    """How the policy expects to split `amount` over `days`. Nothing is reserved."""
    path, query = _path(portfolio, "plan"), _given(amount=amount, days=days)
    return Call(answers.Plan, "GET", path, query=query, least_timeout=_ANALYSIS_SECONDS)


def _asking(
    portfolio: str,
    campaigns: Sequence[str] | None,
    request_id: str | None,
    dry_run: bool,
    explain: bool,
) -> dict[str, Any]:
    ids = _given(portfolio=portfolio, campaign=campaigns, request_id=_id(request_id))
    return ids | {"dry_run": dry_run, "explain": explain}


def _patch(answer: type[A], path: str, changes: Fields, if_match: str | None) -> Call[A]:
    headers = _given(**{"If-Match": if_match})
    return Call(answer, "PATCH", path, changes, headers=headers, repeatable=if_match is None)


def _id(given: str | None) -> str:
    return uuid4().hex if given is None else given


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _path(*steps: str) -> str:
    # Dots too, or an id of ".." would be a step up.
    escaped = [quote(step, safe="").replace(".", "%2E") for step in steps]
    return "/".join(["/portfolios", *escaped])
