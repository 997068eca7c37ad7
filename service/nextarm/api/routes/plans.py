"""The weekly plans that `nextarm plan` has stored."""

from datetime import date
from typing import Annotated

from fastapi import Query
from pydantic import Field
from starlette.responses import Response

from nextarm import answers
from nextarm.api.routing import Call, answer, router_for
from nextarm.ledger.fields import Input
from nextarm.store import plans

router = router_for("read", "plans")


class PlansQuery(Input):
    cursor: date | None = None
    limit: int = Field(20, ge=1, le=100)


@router.get("/portfolios/{portfolio}/plans", response_model=answers.WeeklyPlans)
async def list_plans(call: Call, portfolio: str, query: Annotated[PlansQuery, Query()]) -> Response:
    """The weekly plans that `nextarm plan --portfolio` has stored, newest first."""
    async with call.service.database.snapshot() as connection:
        page, last = await plans.documents_page(connection, portfolio, query.cursor, query.limit)
    return await call.service.scribe.write(
        sum(len(each["campaigns"]) for each in page),
        lambda: answer({"plans": page, "next_cursor": last and last.isoformat()}),
    )
