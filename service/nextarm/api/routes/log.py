"""Looking back: the decisions, and totals over time."""

import heapq
from datetime import datetime
from typing import Annotated

from fastapi import Query
from pydantic import Field, StringConstraints
from starlette.responses import Response

from nextarm import answers
from nextarm.api import views
from nextarm.api.routing import Call, answer, router_for
from nextarm.api.scribe import listed
from nextarm.ledger.book import Book
from nextarm.ledger.days import Interval, interval_edges
from nextarm.ledger.decision import State, number_in
from nextarm.ledger.fields import MAX_BATCH, Id, Input, Moment, Token
from nextarm.ledger.log import Needs
from nextarm.ledger.totals import Totals
from nextarm.store import browsing

router = router_for("read", "log")

_MOST_CAMPAIGNS_APART = 50


class DecisionsQuery(Input):
    campaign: Annotated[list[Id], Field(max_length=MAX_BATCH)] | None = None
    state: State | None = None
    request_id: Token | None = None
    since: Moment | None = None
    until: Moment | None = None
    cursor: Annotated[str, StringConstraints(pattern=r"^[1-9][0-9]{0,14}$")] | None = None
    limit: int = Field(100, ge=1, le=MAX_BATCH)


class HistoryQuery(Input):
    interval: Interval = "day"
    since: Moment | None = None
    until: Moment | None = None
    limit: int = Field(400, ge=1, le=MAX_BATCH, description="How many intervals to look back.")
    campaign: Annotated[list[Id], Field(max_length=_MOST_CAMPAIGNS_APART)] | None = Field(
        None, description="The campaigns to show apart. Default: the 50 that have taken most."
    )


@router.get("/portfolios/{portfolio}/decisions", response_model=answers.LoggedDecisions)
async def list_decisions(
    call: Call, portfolio: str, query: Annotated[DecisionsQuery, Query()]
) -> Response:
    """The decisions, newest first."""
    wanted = browsing.DecisionFilter(
        query.campaign, query.state, query.request_id, query.since, query.until
    )
    before = int(query.cursor) if query.cursor else None
    async with call.service.database.snapshot() as connection:
        page, last = await browsing.decisions_page(
            connection, portfolio, wanted, before, query.limit
        )
    decisions = (views.logged_decision(portfolio, decision) for decision in page)
    return await call.service.scribe.write(
        len(page),
        lambda: answer({"decisions": listed(decisions), "next_cursor": last and str(last)}),
    )


@router.get("/portfolios/{portfolio}/decisions/{decision}", response_model=answers.LoggedDecision)
async def get_decision(call: Call, portfolio: str, decision: str) -> Response:
    """One decision, and what became of it."""
    needs = Needs(decision=number_in(decision))
    found = await call.service.desks.submit(
        portfolio, lambda book, _: book.decision(decision), needs
    )
    return answer(views.logged_decision(portfolio, found))


@router.get("/portfolios/{portfolio}/history", response_model=answers.History)
async def get_history(
    call: Call, portfolio: str, query: Annotated[HistoryQuery, Query()]
) -> Response:
    """Totals by local day, hour or quarter-hour, counted at the time of the play."""

    def read(book: Book, now: datetime) -> tuple[str, list[str]]:
        if query.campaign is not None:
            chosen = [book.campaign(each) for each in query.campaign]
        else:
            chosen = heapq.nlargest(
                _MOST_CAMPAIGNS_APART,
                book.campaigns.values(),
                lambda campaign: campaign.totals.committed_micros,
            )
        return book.settings.timezone, [campaign.settings.id for campaign in chosen]

    timezone, apart = await call.service.desks.submit(portfolio, read, heavy=True)
    view: views.View = {"interval": query.interval, "timezone": timezone}
    async with call.service.database.snapshot() as connection:
        latest = await browsing.last_activity(connection, portfolio, query.until)
        if latest is None:
            return answer({**view, "since": None, "periods": []})
        edges = interval_edges(query.interval, timezone, latest, query.limit, query.since)
        found = await browsing.totals_between(connection, portfolio, edges, apart)
    periods = (_period(*each) for each in browsing.by_period(found, edges))
    return await call.service.scribe.write(
        len(found), lambda: answer({**view, "since": edges[0], "periods": listed(periods)})
    )


def _period(starts_at: datetime, by_campaign: dict[str | None, Totals]) -> views.View:
    whole = Totals()
    for part in by_campaign.values():
        whole.add(part)
    apart = {name: views.totals(part) for name, part in by_campaign.items() if name is not None}
    return {"starts_at": starts_at, **views.totals(whole), "campaigns": apart}
