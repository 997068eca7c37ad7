import asyncio

import pytest

from nextarm import AsyncClient, Client


@pytest.fixture(params=[Client, AsyncClient], ids=["sync", "async"])
def once(request):
    """Makes one call with a new client of each kind: `once(call, url, **options)`."""

    async def awaited(call, *arguments, **options):
        async with AsyncClient(*arguments, **options) as client:
            return await call(client)

    def run(call, *arguments, **options):
        if request.param is AsyncClient:
            return asyncio.run(awaited(call, *arguments, **options))
        with Client(*arguments, **options) as client:
            return call(client)

    return run
