"""What the service is measured against, on the same server, driver and settings."""

import os
import random
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import UTC, datetime

from fastapi import FastAPI
from sqlalchemy import text

from nextarm.api import grant_views
from nextarm.ledger.deciding import SEED_BITS, DecisionRequest, decide
from nextarm.ledger.warming import warm_up
from nextarm.store import locking, saving
from nextarm.store.database import Database

database = Database(os.environ["NEXTARM_DATABASE_URL"], pool_size=8)
INCREMENT = text("UPDATE counter SET value = value + 1 WHERE id = 1")


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[None]:
    warm_up()
    async with database:
        async with database.connect() as connection:
            await connection.execute(text("CREATE TABLE counter (id int PRIMARY KEY, value int)"))
            await connection.execute(text("INSERT INTO counter VALUES (1, 0)"))
        yield


app = FastAPI(lifespan=lifespan)


@app.get("/empty")
async def empty() -> dict:
    return {}


@app.get("/update")
async def update() -> dict:
    """One row, one statement, one durable commit."""
    async with database.connect() as connection:
        await connection.execute(INCREMENT)
    return {}


@app.get("/transaction")
async def transaction(portfolio: str, request_id: str) -> dict:
    """The service's own ledger and statements, with no queue: lock, load, decide, write, commit."""
    request = DecisionRequest(portfolio=portfolio, request_id=request_id)
    async with database.transaction() as connection:
        book = await locking.lock(connection, portfolio, None, 10)
        read = saving.Revision.of(book)
        answer = decide(book, request, datetime.now(UTC), random.getrandbits(SEED_BITS))
        await saving.save(connection, book, book.take_changes(), read)
    return grant_views.grants(answer, request)[0]
