"""`/observe`: what a play brought and what it cost."""

import asyncio
from collections.abc import Awaitable
from datetime import datetime
from typing import Annotated

from pydantic import Field, SkipValidation
from starlette.responses import Response

from nextarm import answers
from nextarm.api import metrics, problems
from nextarm.api.gate import require_portfolio
from nextarm.api.hashing import Hashed, require_same
from nextarm.api.routing import Call, answer, router_for
from nextarm.api.views import View
from nextarm.ledger.book import Book
from nextarm.ledger.fields import MAX_BATCH, Input
from nextarm.ledger.money import format_micros
from nextarm.ledger.observing import observe
from nextarm.ledger.outcomes import Outcome
from nextarm.ledger.outside import standing_revision
from nextarm.ledger.refusals import RefusalError, parse

router = router_for("decide", "observing")


class Outcomes(Input):
    # Each is validated apart, so that a bad one fails alone.
    outcomes: Annotated[list[SkipValidation[Outcome]], Field(max_length=MAX_BATCH)]


@router.post("/observe", response_model=answers.Receipt)
async def observe_one(call: Call, query: Hashed, body: Outcome) -> Response:
    """Report a settlement, an adjustment or outside spend. Sent again, it counts once."""
    try:
        require_same(query, body.portfolio)
        receipt = await _submit(call, body)
    except RefusalError:
        metrics.outcomes("rejected").inc()
        raise
    metrics.outcomes(receipt["status"]).inc()
    return answer(receipt)


@router.post("/observe/batch", response_model=answers.Results)
async def observe_batch(call: Call, query: Hashed, body: Outcomes) -> Response:
    """Report up to 1,000 outcomes, of any portfolios. After a 5xx, send the whole batch again."""
    items: list[object] = list(body.outcomes)
    for item in items:
        if isinstance(item, dict) and "portfolio" in item:
            require_same(query, item["portfolio"])
    results: list[View] = []
    # No more at once than a queue holds, or the last would be turned away at every retry.
    size = call.service.config.max_queue
    for start in range(0, len(items), size):
        pending = [_submit_item(call, item) for item in items[start : start + size]]
        results += map(_result, await asyncio.gather(*pending, return_exceptions=True))
    for result in results:
        metrics.outcomes(result["status"]).inc()
    return answer({"results": results})


def _result(receipt: View | BaseException) -> View:
    """`rejected` is final, so a failure of ours fails the batch, which is then sent again."""
    if isinstance(receipt, RefusalError):
        return {"status": "rejected", "problem": problems.describe(receipt)}
    if isinstance(receipt, BaseException):
        raise receipt
    return receipt


def _submit_item(call: Call, item: object) -> Awaitable[View]:
    try:
        outcome = parse(Outcome, item)
        require_portfolio(call.key, outcome.portfolio)
    except RefusalError as refusal:
        refused: asyncio.Future[View] = asyncio.Future()
        refused.set_exception(refusal)
        return refused
    return _submit(call, outcome)


def _submit(call: Call, outcome: Outcome) -> Awaitable[View]:
    """An outcome is a fact, so it is recorded even if its sender has hung up."""

    def apply(book: Book, now: datetime) -> View:
        status = observe(book, outcome, now)
        receipt: View = {"status": status, "remaining": format_micros(book.remaining_micros)}
        if revision := standing_revision(book, outcome):
            receipt["revision"] = revision
        return receipt

    return call.service.desks.submit(outcome.portfolio, apply, outcome.needs)
