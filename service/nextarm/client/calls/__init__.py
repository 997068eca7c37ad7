"""Each route as a description of a request, which either client can send.

Whatever could count twice is given an id here, before the first attempt, so that every retry
carries the same one.
"""

from nextarm.client.calls.base import A, Call, Fields, Money
from nextarm.client.calls.managing import (
    add_campaign,
    change_campaign,
    change_portfolio,
    create_portfolio,
    delete_portfolio,
    top_up,
)
from nextarm.client.calls.plays import (
    adjust,
    hand_back,
    next_arm,
    next_arms,
    observe,
    observe_batch,
    observe_outside,
)
from nextarm.client.calls.reading import (
    bounds,
    get_campaign,
    get_decision,
    get_portfolio,
    history,
    lift,
    list_campaigns,
    list_decisions,
    list_plans,
    list_portfolios,
    plan,
)

__all__ = [
    "A",
    "Call",
    "Fields",
    "Money",
    "add_campaign",
    "adjust",
    "bounds",
    "change_campaign",
    "change_portfolio",
    "create_portfolio",
    "delete_portfolio",
    "get_campaign",
    "get_decision",
    "get_portfolio",
    "hand_back",
    "history",
    "lift",
    "list_campaigns",
    "list_decisions",
    "list_plans",
    "list_portfolios",
    "next_arm",
    "next_arms",
    "observe",
    "observe_batch",
    "observe_outside",
    "plan",
    "top_up",
]
