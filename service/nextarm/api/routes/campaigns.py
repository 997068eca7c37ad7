"""Reading and changing a portfolio's campaigns."""

from collections.abc import Callable
from datetime import datetime
from itertools import islice
from typing import Annotated

from fastapi import Query
from pydantic import Field, StringConstraints
from starlette.responses import Response

from nextarm import answers
from nextarm.api import headers
from nextarm.api.patches import CampaignPatch, given
from nextarm.api.portfolio_views import CampaignsCopy
from nextarm.api.routing import Call, answer, router_for
from nextarm.api.scribe import listed
from nextarm.ledger import managing
from nextarm.ledger.book import Book
from nextarm.ledger.fields import MAX_BATCH, Input
from nextarm.ledger.log import NO_NEEDS, Needs
from nextarm.ledger.settings import CampaignSettings

reading = router_for("read", "portfolios")
changing = router_for("admin", "portfolios")


class CampaignsQuery(Input):
    cursor: Annotated[str, StringConstraints(pattern=r"^[1-9][0-9]{0,4}$")] | None = None
    limit: int = Field(100, ge=1, le=MAX_BATCH)


@reading.get("/portfolios/{portfolio}/campaigns", response_model=answers.Campaigns)
async def list_campaigns(
    call: Call, portfolio: str, query: Annotated[CampaignsQuery, Query()]
) -> Response:
    """The campaigns, in the order in which they were added."""
    # None is ever removed or moved, so a count of those already given marks the place.
    start = int(query.cursor or 0)
    stop = start + query.limit

    def read(book: Book, now: datetime) -> tuple[CampaignsCopy, dict[str, object], dict[str, str]]:
        page = CampaignsCopy(book, list(islice(book.campaigns.values(), start, stop)), now)
        cursor = str(stop) if stop < len(book.campaigns) else None
        return page, {"version": book.version, "next_cursor": cursor}, headers.of_book(book)

    page, view, tags = await call.service.desks.submit(portfolio, read, heavy=True)
    return await call.service.scribe.write(
        len(page), lambda: answer({"campaigns": listed(page), **view}, 200, tags)
    )


@changing.post(
    "/portfolios/{portfolio}/campaigns", response_model=answers.Campaign, status_code=201
)
async def add_campaign(
    call: Call, portfolio: str, body: CampaignSettings, if_match: headers.IfMatch = None
) -> Response:
    """Add a campaign to a live portfolio."""

    def add(book: Book, now: datetime) -> None:
        headers.require_match(book, if_match)
        managing.add_campaign(book, body, now)

    response = await _after(call, portfolio, body.id, add, status=201)
    response.headers["Location"] = headers.location(call, body.id)
    return response


@reading.get("/portfolios/{portfolio}/campaigns/{campaign}", response_model=answers.Campaign)
async def get_campaign(call: Call, portfolio: str, campaign: str) -> Response:
    """One campaign's settings, totals and belief."""
    return await _after(call, portfolio, campaign, None)


@changing.patch("/portfolios/{portfolio}/campaigns/{campaign}", response_model=answers.Campaign)
async def change_campaign(
    call: Call,
    portfolio: str,
    campaign: str,
    body: CampaignPatch,
    if_match: headers.IfMatch = None,
) -> Response:
    """Pause, archive, cap or reprice. Pending decisions keep the terms of their grants."""
    patch = given(body)

    def change(book: Book, now: datetime) -> None:
        headers.require_match(book, if_match)
        managing.change_campaign(book, campaign, patch, now)

    return await _after(call, portfolio, campaign, change, managing.patch_needs(patch, campaign))


async def _after(
    call: Call,
    portfolio_id: str,
    campaign_id: str,
    change: Callable[[Book, datetime], None] | None,
    needs: Needs = NO_NEEDS,
    status: int = 200,
) -> Response:
    """Answer with one campaign, as a change has left it."""

    def apply(book: Book, now: datetime) -> Response:
        if change is not None:
            change(book, now)
        [view] = CampaignsCopy(book, [book.campaign(campaign_id)], now)
        return answer(view, status, headers.of_book(book))

    return await call.service.desks.submit(portfolio_id, apply, needs, heavy=True)
