from datetime import UTC, datetime

import pytest

from nextarm.ledger import managing
from nextarm.ledger.settings import Portfolio
from nextarm.store import removing, saving
from nextarm.store.database import Database
from nextarm.store.desks import Desks
from nextarm.store.migrating import migrate
from tests.store.test_desks import grant
from tests.support.api import BLOCK
from tests.support.servers import psql

pytestmark = pytest.mark.anyio

# Every request is refused, and so counts as traffic and leaves nothing pending.
PACED = Portfolio(id="p", budget=1, daily_budget=1, pacing="traffic", campaigns=[BLOCK])


async def create(database):
    async with database.transaction() as connection:
        await saving.create(connection, managing.create(PACED, datetime.now(UTC)))


async def remove(database, desks):
    paused = {"status": "paused"}
    await desks.submit("p", lambda book, now: managing.change_portfolio(book, paused, now))
    await removing.remove(database, "p", datetime.now(UTC), lambda book: None)
    while await removing.clear_step(database):
        pass


@pytest.mark.parametrize("is_saved_between", [True, False])
async def test_unsaved_counts_go_with_a_removed_portfolio(database_url, is_saved_between):
    counted = "SELECT coalesce(sum(clear + doubtful), 0) FROM traffic"
    async with Database(database_url) as database:
        await migrate(database)
        desks = Desks(database, 1000, lambda commit: None)
        await create(database)
        for _ in range(3):
            await grant(desks)
        await remove(database, desks)
        if is_saved_between:
            await desks.save_traffic()
            assert psql(database_url, counted) == "0"

        await create(database)
        await grant(desks)
        await desks.save_traffic()
    assert psql(database_url, counted) == "1"
