"""`/next-arm`: which campaign to fund."""

import random
import time
from collections.abc import Awaitable
from datetime import datetime
from typing import Annotated, TypeVar

from fastapi import Header, Query
from starlette.responses import Response

from nextarm import answers
from nextarm.api import grant_views, headers, metrics
from nextarm.api.hashing import Hashed, require_same
from nextarm.api.routing import Call, answer, router_for
from nextarm.ledger.book import Book
from nextarm.ledger.deciding import (
    SEED_BITS,
    Answer,
    BatchRequest,
    DecisionRequest,
    decide,
    request_key,
)
from nextarm.ledger.log import Needs
from nextarm.ledger.refusals import InvalidError, parse

router = router_for("decide", "deciding")

Asked = TypeVar("Asked", bound=DecisionRequest)
IdempotencyKey = Annotated[
    str | None, Header(alias="Idempotency-Key", description="Another way to send `request_id`.")
]

# A batch holds up its portfolio's other requests, so a slow policy's batch is cut short.
_MOST_BATCH_SECONDS = 2.0
_LARGE_BATCH = 100
_MOST_SCORES = 100_000
# Seeds need only be independent: no caller gains by guessing one.
_seeds = random.Random()


@router.get("/next-arm", response_model=answers.Decision)
async def get_next_arm(
    call: Call, query: Annotated[DecisionRequest, Query()], idempotency_key: IdempotencyKey = None
) -> Response:
    """Choose a campaign and reserve the money for one play of it."""
    return await _one(call, query, idempotency_key)


@router.post("/next-arm", response_model=answers.Decision)
async def post_next_arm(
    call: Call, query: Hashed, body: DecisionRequest, idempotency_key: IdempotencyKey = None
) -> Response:
    """The same as GET, with the fields in a body."""
    require_same(query, body.portfolio)
    return await _one(call, body, idempotency_key)


@router.head("/next-arm", include_in_schema=False)
async def head_next_arm(call: Call, query: Annotated[DecisionRequest, Query()]) -> Response:
    return await _one(call, query.model_copy(update={"dry_run": True}), None)


@router.post("/next-arm/batch", response_model=answers.Decisions)
async def next_arm_batch(
    call: Call, query: Hashed, body: BatchRequest, idempotency_key: IdempotencyKey = None
) -> Response:
    """Grant up to `count` plays, one after another."""
    require_same(query, body.portfolio)
    request, needs = _keyed(body, idempotency_key)

    def apply(book: Book, now: datetime) -> Answer:
        if request.explain and request.count * len(book.campaigns) > _MOST_SCORES:
            raise InvalidError("explain", "gives at most 100,000 scores; lower count")
        deadline = time.monotonic() + _MOST_BATCH_SECONDS
        seed = _seeds.getrandbits(SEED_BITS)
        asked = _as_logged(book, request, needs)
        return decide(book, asked, now, seed, lambda: time.monotonic() > deadline)

    pending = call.service.desks.submit(
        request.portfolio,
        apply,
        needs,
        hung_up=call.is_disconnected,
        heavy=request.count > _LARGE_BATCH,
    )
    return answer(grant_views.batch(await _counted(pending, request), request))


async def _one(call: Call, fields: DecisionRequest, idempotency_key: str | None) -> Response:
    request, needs = _keyed(fields, idempotency_key)

    def apply(book: Book, now: datetime) -> Answer:
        return decide(book, _as_logged(book, request, needs), now, _seeds.getrandbits(SEED_BITS))

    pending = call.service.desks.submit(
        request.portfolio, apply, needs, hung_up=call.is_disconnected
    )
    decided = await _counted(pending, request)
    if decided.grants:
        return answer(grant_views.grants(decided, request)[0])
    return answer(grant_views.nothing_funded(decided, request))


async def _counted(pending: Awaitable[Answer], request: DecisionRequest) -> Answer:
    decided = await pending
    if not request.dry_run:
        metrics.decisions("repeated" if decided.repeated else "funded").inc(len(decided.grants))
        if decided.shortfall and not decided.repeated:
            metrics.decisions(decided.shortfall.reason).inc()
    return decided


def _keyed(request: Asked, header: str | None) -> tuple[Asked, Needs]:
    """The request under the header's key, and what must be read from the log for it."""
    if header is None:
        return request, request.needs
    # Headers arrive as Latin-1; the same bytes in a query or a body are read as UTF-8.
    literal = header.encode("latin-1").decode(errors="backslashreplace")
    key = literal if request.request_id == literal else headers.unquoted(literal)
    if request.request_id not in (None, key):
        raise InvalidError("request_id", "differs from the Idempotency-Key header; send only one")
    request = parse(type(request), {**dict(request), "request_id": key})
    if key == literal or request.dry_run:
        return request, request.needs
    return request, request.needs._replace(other_key=request_key(literal))


def _as_logged(book: Book, request: Asked, needs: Needs) -> Asked:
    """Release 0.1.0 logged a quoted key with its quotes, and a retry must still find it."""
    if needs.other_key in book.recalled.events:
        literal = str(needs.other_key).removeprefix(request_key(""))
        return request.model_copy(update={"request_id": literal})
    return request
