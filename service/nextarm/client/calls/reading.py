"""Reading portfolios, their logs and their outlook."""

from collections.abc import Sequence
from datetime import datetime

from nextarm import answers
from nextarm.client.calls.base import Call, Money, given, path_of

# The first bounds and plans of a portfolio are computed while the caller waits.
_ANALYSIS_SECONDS = 70.0


def get_portfolio(portfolio: str) -> Call[answers.Portfolio]:
    """The settings, the balance and every campaign's belief."""
    return Call(answers.Portfolio, "GET", path_of(portfolio))


def list_portfolios(
    *, cursor: str | None = None, limit: int | None = None, campaigns: bool = True
) -> Call[answers.Portfolios]:
    """One page of portfolios."""
    query = given(cursor=cursor, limit=limit, campaigns=campaigns)
    return Call(answers.Portfolios, "GET", "/portfolios", query=query)


def get_campaign(portfolio: str, campaign: str) -> Call[answers.Campaign]:
    """One campaign's settings, totals and belief."""
    return Call(answers.Campaign, "GET", path_of(portfolio, "campaigns", campaign))


def list_campaigns(
    portfolio: str, *, cursor: str | None = None, limit: int | None = None
) -> Call[answers.Campaigns]:
    """One page of campaigns, in the order in which they were added."""
    query = given(cursor=cursor, limit=limit)
    return Call(answers.Campaigns, "GET", path_of(portfolio, "campaigns"), query=query)


def get_decision(portfolio: str, decision_id: str) -> Call[answers.LoggedDecision]:
    """One decision, and what became of it."""
    return Call(answers.LoggedDecision, "GET", path_of(portfolio, "decisions", decision_id))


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
    query = given(campaign=campaigns, state=state, request_id=request_id, cursor=cursor)
    query |= given(since=since, until=until, limit=limit)
    return Call(answers.LoggedDecisions, "GET", path_of(portfolio, "decisions"), query=query)


def list_plans(
    portfolio: str, *, cursor: str | None = None, limit: int | None = None
) -> Call[answers.WeeklyPlans]:
    """One page of the plans that `nextarm plan` has stored, newest first."""
    query = given(cursor=cursor, limit=limit)
    return Call(answers.WeeklyPlans, "GET", path_of(portfolio, "plans"), query=query)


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
    query = given(interval=interval, campaign=campaigns, since=since, until=until, limit=limit)
    return Call(answers.History, "GET", path_of(portfolio, "history"), query=query)


def lift(portfolio: str) -> Call[answers.Lift]:
    """What the holdout has shown so far."""
    return Call(answers.Lift, "GET", path_of(portfolio, "lift"))


def bounds(portfolio: str) -> Call[answers.Bounds]:
    """What any policy could still earn, and what the present one expects to."""
    return Call(
        answers.Bounds, "GET", path_of(portfolio, "bounds"), least_timeout=_ANALYSIS_SECONDS
    )


def plan(
    portfolio: str, amount: Money | None = None, days: float | None = None
) -> Call[answers.Plan]:
    """How the policy expects to split `amount` over `days`. Nothing is reserved."""
    path, query = path_of(portfolio, "plan"), given(amount=amount, days=days)
    return Call(answers.Plan, "GET", path, query=query, least_timeout=_ANALYSIS_SECONDS)
