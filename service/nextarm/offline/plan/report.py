"""A plan as one page, with each campaign's curve and both points on it."""

from pathlib import Path

import numpy as np
from plotly.graph_objects import Figure

from nextarm.offline.fit.objectives import NOUNS
from nextarm.offline.page import COLOURS, new_figure, write_page
from nextarm.offline.plan import wording
from nextarm.offline.plan.result import CampaignPlan, Plan

# A browser draws this many in a few seconds.
_MOST_CURVES = 200


def write_report(path: Path, plan: Plan) -> None:
    curves = [
        (wording.label(plan, each.source), each.reason, _curve(plan, each))
        for each in plan.campaigns[:_MOST_CURVES]
        if each.current
    ]
    write_page(path, "plan.html", plan=plan, wording=wording, curves=curves)


def _curve(plan: Plan, campaign: CampaignPlan) -> Figure:
    spend = np.linspace(0, 1.5 * max(campaign.current, campaign.proposed), 41)
    outcome = campaign.outcome_now * (spend / campaign.current) ** plan.elasticity
    figure = new_figure("Spend a day", f"Expected {NOUNS[plan.objective]} a day")
    figure.add_scatter(
        x=spend.tolist(), y=outcome.tolist(), mode="lines", name="curve", showlegend=False
    )
    points = {
        "now": (campaign.current, campaign.outcome_now, "circle-open", COLOURS[-1]),
        "proposed": (campaign.proposed, campaign.outcome, "diamond", COLOURS[4]),
    }
    for name, (x, y, symbol, colour) in points.items():
        marker = {"symbol": symbol, "color": colour, "size": 12, "line": {"width": 2}}
        figure.add_scatter(x=[x], y=[y], mode="markers", name=name, marker=marker)
    figure.update_layout(legend={"x": 0.02, "y": 1})
    return figure
