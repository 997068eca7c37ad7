"""API keys. A secret is shown once, when it is made; only its hash is stored."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import func, select

from nextarm.errors import NextarmError
from nextarm.store.database import Database
from nextarm.store.tables import api_keys

Scope = Literal["decide", "read", "admin"]


@dataclass(frozen=True, slots=True)
class Key:
    id: str
    scopes: Sequence[Scope]
    name: str | None = None
    # None opens every portfolio, present and future.
    portfolios: Sequence[str] | None = None
    # Requests a second.
    rate_limit: int | None = None
    created_at: datetime | None = None
    revoked_at: datetime | None = None

    def allows(self, scope: Scope) -> bool:
        return scope in self.scopes or "admin" in self.scopes

    def opens(self, portfolio_id: str) -> bool:
        return self.portfolios is None or portfolio_id in self.portfolios


def hash_secret(secret: bytes) -> str:
    """A slow hash guards guessable passwords; 256 random bits need none."""
    return hashlib.sha256(secret).hexdigest()


async def create_key(
    database: Database,
    scopes: Sequence[Scope],
    name: str | None = None,
    portfolios: Sequence[str] | None = None,
    rate_limit: int | None = None,
) -> tuple[Key, str]:
    key = Key(secrets.token_hex(6), scopes, name, portfolios, rate_limit, datetime.now(UTC))
    secret = f"nextarm_{key.id}_{secrets.token_urlsafe(32)}"
    row = {**asdict(key), "secret_hash": hash_secret(secret.encode())}
    async with database.connect() as connection:
        await connection.execute(api_keys.insert(), row)
    return key, secret


async def read_keys(database: Database) -> dict[str, Key]:
    """Every key that was ever made, by the hash of its secret."""
    async with database.connect() as connection:
        found = await connection.execute(select(api_keys).order_by(api_keys.c.created_at))
    records = [dict(row) for row in found.mappings()]
    return {record.pop("secret_hash"): Key(**record) for record in records}


async def revoke_key(database: Database, key_id: str) -> None:
    since = func.coalesce(api_keys.c.revoked_at, func.now())
    statement = api_keys.update().where(api_keys.c.id == key_id).values(revoked_at=since)
    async with database.connect() as connection:
        if not (await connection.execute(statement)).rowcount:
            raise NextarmError("no key has that id; `nextarm keys list` shows the ids")
