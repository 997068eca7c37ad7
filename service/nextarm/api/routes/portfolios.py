"""Reading and changing portfolios and their campaigns."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from typing import Annotated, Any

from fastapi import Header, Query
from pydantic import Field, SkipValidation, create_model
from starlette.responses import Response

from nextarm import answers
from nextarm.api import headers, views
from nextarm.api.gate import require_portfolio
from nextarm.api.routing import Call, answer, router_for
from nextarm.ledger import managing
from nextarm.ledger.book import Book
from nextarm.ledger.fields import MAX_BATCH, Id, Input
from nextarm.ledger.log import NO_NEEDS, Needs
from nextarm.ledger.money import format_micros
from nextarm.ledger.settings import CampaignSettings, Portfolio, PortfolioSettings
from nextarm.store import browsing, removing, saving
from nextarm.store.database import UnavailableError

reading = router_for("read", "portfolios")
changing = router_for("admin", "portfolios")

_MOST_STEPS_WAITED_FOR = 50

IfMatch = Annotated[
    str | None,
    Header(alias="If-Match", description="Change only if the portfolio's ETag is still this one."),
]


def _patch_of(settings: type[Input], name: str) -> Any:
    """Every field but the id, each optional. The ledger validates the result of merging them."""
    fields: dict[str, Any] = {
        field.alias or attribute: (SkipValidation[field.rebuild_annotation()], None)  # type: ignore[misc]
        for attribute, field in settings.model_fields.items()
        if attribute != "id"
    }
    doc = "The settings to change. Null clears one that has no default."
    return create_model(name, __base__=Input, __doc__=doc, **fields)


PortfolioPatch = _patch_of(PortfolioSettings, "PortfolioPatch")
CampaignPatch = _patch_of(CampaignSettings, "CampaignPatch")


class NewPortfolio(Portfolio):
    """A portfolio with its campaigns, in the same shape as a portfolio file."""


class PortfoliosQuery(Input):
    cursor: Id | None = None
    limit: int = Field(100, ge=1, le=MAX_BATCH)
    campaigns: bool = Field(True, description="False leaves out each portfolio's campaigns.")


@changing.post("/portfolios", response_model=answers.Portfolio, status_code=201)
async def create_portfolio(call: Call, body: NewPortfolio) -> Response:
    """Create a portfolio with its campaigns."""
    require_portfolio(call.key, body.id)
    now = datetime.now(UTC)
    book = await asyncio.to_thread(managing.create, body, now)
    async with call.service.database.transaction() as connection:
        await saving.create(connection, book)
    view = await asyncio.to_thread(views.portfolio, book, now)
    return answer(view, 201, {**_headers(book), "Location": headers.location(call, body.id)})


@reading.get("/portfolios", response_model=answers.Portfolios)
async def list_portfolios(call: Call, query: Annotated[PortfoliosQuery, Query()]) -> Response:
    """The portfolios that the key opens, in order of id."""
    async with call.service.database.snapshot() as connection:
        books, cursor = await browsing.portfolios_page(
            connection, query.cursor, query.limit, call.key.portfolios
        )
    now = datetime.now(UTC)
    page = await asyncio.to_thread(
        lambda: [views.portfolio(book, now, query.campaigns) for book in books]
    )
    return answer({"portfolios": page, "next_cursor": cursor})


@reading.get("/portfolios/{portfolio}", response_model=answers.Portfolio)
async def get_portfolio(call: Call, portfolio: str) -> Response:
    """The settings, the balance and every campaign's belief."""
    return await _at_desk(call, portfolio, views.portfolio)


@changing.patch("/portfolios/{portfolio}", response_model=answers.Portfolio)
async def change_portfolio(
    call: Call,
    portfolio: str,
    body: PortfolioPatch,  # type: ignore[valid-type]
    if_match: IfMatch = None,
) -> Response:
    """Change settings while the portfolio is live. `budget` is set outright."""
    patch = _given(body)

    def apply(book: Book, now: datetime) -> views.View:
        headers.require_match(book, if_match)
        managing.change_portfolio(book, patch, now)
        return views.portfolio(book, now)

    return await _at_desk(call, portfolio, apply, managing.patch_needs(patch))


@changing.delete("/portfolios/{portfolio}", status_code=204)
async def delete_portfolio(call: Call, portfolio: str, if_match: IfMatch = None) -> Response:
    """Remove a paused portfolio that has nothing pending, and its log. It cannot be undone."""
    database = call.service.database
    check = partial(headers.require_match, if_match=if_match)
    await removing.remove(database, portfolio, datetime.now(UTC), check)
    # A chore finishes a log that takes longer, or that an outage cuts short.
    with suppress(UnavailableError):
        for _ in range(_MOST_STEPS_WAITED_FOR):
            if not await removing.clear_step(database, portfolio):
                break
    return Response(status_code=204)


@changing.post("/portfolios/{portfolio}/top-ups", response_model=answers.TopUpReceipt)
async def top_up(
    call: Call, portfolio: str, body: managing.TopUp, if_match: IfMatch = None
) -> Response:
    """Add to the budget, once for each `event_id`."""

    def apply(book: Book, now: datetime) -> views.View:
        # A retry would otherwise be refused for the change that it made itself.
        if body.needs.key not in book.recalled.events:
            headers.require_match(book, if_match)
        return {
            "status": managing.top_up(book, body, now),
            "budget": format_micros(book.settings.budget_micros),
            "remaining": format_micros(book.remaining_micros),
        }

    return await _at_desk(call, portfolio, apply, body.needs)


@changing.post(
    "/portfolios/{portfolio}/campaigns", response_model=answers.Campaign, status_code=201
)
async def add_campaign(
    call: Call, portfolio: str, body: CampaignSettings, if_match: IfMatch = None
) -> Response:
    """Add a campaign to a live portfolio."""

    def apply(book: Book, now: datetime) -> views.View:
        headers.require_match(book, if_match)
        managing.add_campaign(book, body, now)
        return _campaign(book, body.id, now)

    response = await _at_desk(call, portfolio, apply, status=201)
    response.headers["Location"] = headers.location(call, body.id)
    return response


@reading.get("/portfolios/{portfolio}/campaigns/{campaign}", response_model=answers.Campaign)
async def get_campaign(call: Call, portfolio: str, campaign: str) -> Response:
    """One campaign's settings, totals and belief."""
    return await _at_desk(call, portfolio, lambda book, now: _campaign(book, campaign, now))


@changing.patch("/portfolios/{portfolio}/campaigns/{campaign}", response_model=answers.Campaign)
async def change_campaign(
    call: Call,
    portfolio: str,
    campaign: str,
    body: CampaignPatch,  # type: ignore[valid-type]
    if_match: IfMatch = None,
) -> Response:
    """Pause, archive, cap or reprice. Pending decisions keep the terms of their grants."""

    def apply(book: Book, now: datetime) -> views.View:
        headers.require_match(book, if_match)
        managing.change_campaign(book, campaign, _given(body), now)
        return _campaign(book, campaign, now)

    return await _at_desk(call, portfolio, apply, managing.patch_needs(_given(body), campaign))


async def _at_desk(
    call: Call,
    portfolio_id: str,
    apply: Callable[[Book, datetime], views.View],
    needs: Needs = NO_NEEDS,
    status: int = 200,
) -> Response:
    return await call.service.desks.submit(
        portfolio_id,
        lambda book, now: answer(apply(book, now), status, _headers(book)),
        needs,
        heavy=True,
    )


def _campaign(book: Book, campaign_id: str, now: datetime) -> views.View:
    return views.campaigns(book, [book.campaign(campaign_id)], now)[0]


def _given(patch: Input) -> dict[str, Any]:
    return {name: value for name, value in patch if name in patch.model_fields_set}


def _headers(book: Book) -> dict[str, str]:
    return {"Cache-Control": "no-store", "ETag": views.etag(book)}
