import asyncio

import pytest
from sqlalchemy import func, select

from nextarm.store import slices
from nextarm.store.database import Database, UnavailableError
from tests.support.network import Wire, over_tcp, pgbouncer

pytestmark = pytest.mark.anyio

NUMBERS = func.generate_series(1, 1001).column_valued()


async def numbers(database):
    async with database.snapshot() as connection:
        return [number for (number,) in await slices.fetch(connection, select(NUMBERS))]


@pytest.mark.slow
async def test_slices_come_whole_through_pgbouncer(database_url, open_folder):
    with pgbouncer(open_folder, database_url) as port:
        async with Database(over_tcp(database_url, port), prepared_statements=False) as database:
            found = await asyncio.gather(*[numbers(database) for _ in range(6)])
    assert found == [list(range(1, 1002))] * 6


@pytest.mark.parametrize("fault", [Wire.cut, Wire.forget])
async def test_a_connection_lost_between_slices_is_an_outage(database_url, fault):
    slowly = select(NUMBERS, func.pg_sleep(0.001))
    with Wire(database_url) as wire:
        async with Database(over_tcp(database_url, wire.port), timeout_seconds=2) as database:

            async def read():
                async with database.snapshot() as connection:
                    asyncio.get_running_loop().call_later(0.4, fault, wire)
                    await slices.fetch(connection, slowly)

            with pytest.raises(UnavailableError):
                await read()
            assert len(await numbers(database)) == 1001
