"""Reading many rows without holding up the event loop, which decodes whatever has arrived."""

from typing import Any

from sqlalchemy import Select
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.store.rows import AnyRow

_ROWS_AT_ONCE = 200


async def fetch(connection: AsyncConnection, query: Select[*tuple[Any, ...]]) -> list[AnyRow]:
    """Every row, a slice for each round trip. `connection` must be in a transaction."""
    async with connection.stream(query, execution_options={"yield_per": _ROWS_AT_ONCE}) as result:
        return [row async for part in result.partitions() for row in part]
