"""Looking ahead: bounds on what any policy could earn, and the present policy's plan."""

from datetime import UTC, datetime
from functools import partial
from typing import Annotated

from fastapi import Query
from pydantic import Field
from starlette.responses import Response

from nextarm import answers
from nextarm.api import analyses
from nextarm.api.routing import Call, answer, router_for
from nextarm.ledger.fields import Input
from nextarm.ledger.lasting import MOST_DAYS
from nextarm.ledger.money import Price
from nextarm.ledger.outlook import outlook

router = router_for("read", "outlook")


class PlanQuery(Input):
    amount: Price | None = Field(None, description="Default: all that can still be spent.")
    days: float | None = Field(
        None,
        gt=0,
        le=MOST_DAYS,
        description="Over how many local days, of which today is the first. "
        "Default: from the daily budget, the flight or the recent pace.",
    )


@router.get("/portfolios/{portfolio}/bounds", response_model=answers.Bounds)
async def get_bounds(call: Call, portfolio: str) -> Response:
    """Bounds, forecast and headroom. A busy portfolio gets a recent result, with its age."""
    present = await call.service.desks.submit(portfolio, outlook, heavy=True)
    result = await call.service.bounds.get(present)
    age = (datetime.now(UTC) - result.computed_at).total_seconds()
    stale = result.version != present.version
    view = analyses.Written(result.view, result.campaigns).whole()
    return answer({**view, "age_seconds": round(max(age, 0), 3), "stale": stale})


@router.get("/portfolios/{portfolio}/plan", response_model=answers.Plan)
async def get_plan(call: Call, portfolio: str, query: Annotated[PlanQuery, Query()]) -> Response:
    """How the policy expects to split an amount. Nothing is reserved."""
    present = await call.service.desks.submit(portfolio, outlook, heavy=True)
    plan = partial(analyses.plan_view, present, query.amount, query.days)
    return answer((await call.service.analyst.run(analyses.write, plan)).whole())
