"""Reading and changing portfolios."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime
from functools import partial
from typing import Annotated

from fastapi import Query
from pydantic import Field
from starlette.responses import Response

from nextarm import answers
from nextarm.api import headers
from nextarm.api.gate import require_portfolio
from nextarm.api.patches import PortfolioPatch, given
from nextarm.api.portfolio_views import PortfolioCopy, summary
from nextarm.api.routing import Call, answer, router_for
from nextarm.api.scribe import listed
from nextarm.api.views import View
from nextarm.ledger import managing
from nextarm.ledger.book import Book
from nextarm.ledger.days import local_day
from nextarm.ledger.fields import MAX_BATCH, Id, Input
from nextarm.ledger.log import NO_NEEDS, Needs
from nextarm.ledger.money import format_micros
from nextarm.ledger.settings import Portfolio
from nextarm.store import listing, removing, saving
from nextarm.store.database import UnavailableError

reading = router_for("read", "portfolios")
changing = router_for("admin", "portfolios")

_MOST_STEPS_WAITED_FOR = 50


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
    tags = {**headers.of_book(book), "Location": headers.location(call, body.id)}
    return await call.service.scribe.write(
        len(body.campaigns),
        lambda: answer(PortfolioCopy(book, now).view(), 201, tags),
        is_owed=True,
    )


@reading.get("/portfolios", response_model=answers.Portfolios)
async def list_portfolios(call: Call, query: Annotated[PortfoliosQuery, Query()]) -> Response:
    """The portfolios that the key opens, in order of id."""
    now = datetime.now(UTC)
    async with call.service.database.snapshot() as connection:
        page, cursor = await listing.portfolios_page(
            connection, query.cursor, query.limit, call.key.portfolios
        )
        if query.campaigns:
            await listing.add_campaigns(connection, page)
            views = (PortfolioCopy(each.book(), now).view() for each in page)
        else:
            committed = await listing.committed_around(connection, page, now)
            views = (_without_campaigns(each, committed, now) for each in page)
    return await call.service.scribe.write(
        sum(1 + len(each.campaigns) for each in page),
        lambda: answer({"portfolios": listed(views), "next_cursor": cursor}),
    )


@reading.get("/portfolios/{portfolio}", response_model=answers.Portfolio)
async def get_portfolio(call: Call, portfolio: str) -> Response:
    """The settings, the balance and every campaign's belief, all of one version."""
    return await _after(call, portfolio, None)


@changing.patch("/portfolios/{portfolio}", response_model=answers.Portfolio)
async def change_portfolio(
    call: Call,
    portfolio: str,
    body: PortfolioPatch,
    if_match: headers.IfMatch = None,
) -> Response:
    """Change settings while the portfolio is live. `budget` is set outright."""
    patch = given(body)

    def change(book: Book, now: datetime) -> None:
        headers.require_match(book, if_match)
        managing.change_portfolio(book, patch, now)

    return await _after(call, portfolio, change, managing.patch_needs(patch))


@changing.delete("/portfolios/{portfolio}", status_code=204)
async def delete_portfolio(
    call: Call, portfolio: str, if_match: headers.IfMatch = None
) -> Response:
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
    call: Call, portfolio: str, body: managing.TopUp, if_match: headers.IfMatch = None
) -> Response:
    """Add to the budget, once for each `event_id`."""

    def apply(book: Book, now: datetime) -> Response:
        # A retry would otherwise be refused for the change that it made itself.
        if body.needs.key not in book.recalled.events:
            headers.require_match(book, if_match)
        receipt = {
            "status": managing.top_up(book, body, now),
            "budget": format_micros(book.settings.budget_micros),
            "remaining": format_micros(book.remaining_micros),
        }
        return answer(receipt, 200, headers.of_book(book))

    return await call.service.desks.submit(portfolio, apply, body.needs, heavy=True)


async def _after(
    call: Call,
    portfolio_id: str,
    change: Callable[[Book, datetime], None] | None,
    needs: Needs = NO_NEEDS,
) -> Response:
    """Answer with the whole portfolio, as a change has left it."""

    def apply(book: Book, now: datetime) -> tuple[PortfolioCopy, dict[str, str]]:
        if change is not None:
            change(book, now)
        return PortfolioCopy(book, now), headers.of_book(book)

    copy, tags = await call.service.desks.submit(portfolio_id, apply, needs, heavy=True)
    return await call.service.scribe.write(
        len(copy.campaigns), lambda: answer(copy.view(), 200, tags), is_owed=change is not None
    )


def _without_campaigns(
    portfolio: listing.Listed, committed: dict[tuple[str, date], int], now: datetime
) -> View:
    book = portfolio.book()
    today = committed[book.settings.id, local_day(now, book.settings.timezone)]
    return summary(book, now) | {
        "committed_today": format_micros(today),
        "campaign_count": portfolio.campaign_count,
    }
