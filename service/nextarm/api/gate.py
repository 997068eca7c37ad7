"""Who may call: keys, their scopes and their rate limits."""

import asyncio
import math
import time

from starlette.requests import Request

from nextarm.api.config import Config
from nextarm.api.loopback import require_local
from nextarm.api.problems import ForbiddenError, RateLimitedError, UnauthorizedError
from nextarm.store.cache import Cache
from nextarm.store.database import Database
from nextarm.store.keys import Key, Scope, hash_secret, read_keys

_LOCAL = Key("local", ["admin"])
_ADMIN = Key("admin", ["admin"])
# However many wrong keys arrive, they cost the database no more than one read in this time.
_LEAST_SECONDS_BETWEEN_READS = 0.1


class Gate:
    def __init__(self, config: Config, database: Database, cache: Cache) -> None:
        self._database, self._cache, self._rate_limit = database, cache, config.rate_limit
        admin_key = config.admin_key and config.admin_key.get_secret_value().strip()
        self._given = {hash_secret(admin_key.encode()): _ADMIN} if admin_key else {}
        self._keys: dict[str, Key] = {}
        self._read_at = -math.inf
        self._reading: asyncio.Task[None] | None = None

    async def refresh(self) -> None:
        """Read the keys again. Callers at the same time share one read."""
        if self._reading is None or self._reading.done():
            self._reading = asyncio.create_task(self._read())
        await asyncio.shield(self._reading)

    async def _read(self) -> None:
        wait = self._read_at + _LEAST_SECONDS_BETWEEN_READS - time.monotonic()
        await asyncio.sleep(max(wait, 0))
        self._keys = await read_keys(self._database) | self._given
        self._read_at = time.monotonic()

    async def admit(self, request: Request, scope: Scope) -> Key:
        if self._read_at == -math.inf:
            await self.refresh()
        # Revoked keys count, so that revoking the last one does not throw the service open.
        if not self._keys:
            require_local(request)
            return _LOCAL
        key = await self._identify(request)
        if not key.allows(scope):
            raise ForbiddenError("Authorization", f"this needs a key with the {scope} scope")
        limit = key.rate_limit or self._rate_limit
        if limit and await self._cache.count(key.id) > limit:
            raise RateLimitedError("Authorization", f"this key may send {limit} requests a second")
        return key

    async def _identify(self, request: Request) -> Key:
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not secret:
            raise UnauthorizedError("Authorization", "send a key, as `Authorization: Bearer KEY`")
        digest = hash_secret(secret.strip().encode("latin-1"))
        if digest not in self._keys:
            # It may have been made a moment ago.
            await self.refresh()
        key = self._keys.get(digest)
        if key is None or key.revoked_at is not None:
            message = "this key is unknown or revoked; `nextarm keys create` makes one"
            raise UnauthorizedError("Authorization", message)
        return key


def require_portfolio(key: Key, portfolio_id: str) -> None:
    if not key.opens(portfolio_id):
        raise ForbiddenError("portfolio", "this key is tied to other portfolios")
