"""What the service answers. The OpenAPI document describes these, and the client returns them."""

from nextarm.answers.base import (
    Amount,
    Answer,
    Figures,
    Health,
    Interval,
    Page,
    Problem,
    State,
    Totals,
)
from nextarm.answers.log import History, Lift, LoggedDecision, LoggedDecisions, Period, Side, Sides
from nextarm.answers.outlook import Analysis, Bound, Bounds, Forecast, Headroom, Plan, Share
from nextarm.answers.plays import Decision, Decisions, Receipt, Result, Results
from nextarm.answers.portfolios import Campaign, Portfolio, Portfolios, Posterior, TopUpReceipt
from nextarm.answers.reports import (
    FittedReport,
    Inspection,
    PlannedCampaign,
    PlannedReport,
    ReplayedMarket,
    ReplayedReport,
)

__all__ = [
    "Amount",
    "Analysis",
    "Answer",
    "Bound",
    "Bounds",
    "Campaign",
    "Decision",
    "Decisions",
    "Figures",
    "FittedReport",
    "Forecast",
    "Headroom",
    "Health",
    "History",
    "Inspection",
    "Interval",
    "Lift",
    "LoggedDecision",
    "LoggedDecisions",
    "Page",
    "Period",
    "Plan",
    "PlannedCampaign",
    "PlannedReport",
    "Portfolio",
    "Portfolios",
    "Posterior",
    "Problem",
    "Receipt",
    "ReplayedMarket",
    "ReplayedReport",
    "Result",
    "Results",
    "Share",
    "Side",
    "Sides",
    "State",
    "TopUpReceipt",
    "Totals",
]
