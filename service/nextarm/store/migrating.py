"""Bringing the schema up to date, safely from any number of processes at once."""

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, exc, func, select

from nextarm.errors import NextarmError
from nextarm.store.bundled import MIGRATIONS
from nextarm.store.database import Database

VERSION_TABLE = "nextarm_schema"
_LOCK = int.from_bytes(b"nextarm")


async def migrate(database: Database) -> tuple[str | None, str]:
    """Apply what is missing, all of it or none. Returns the revisions before and after."""
    try:
        async with database.transaction() as connection:
            await connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))
            # Every request would queue behind a migration that waits for a table.
            patience = str(round(database.timeout_seconds * 1000))
            await connection.execute(select(func.set_config("lock_timeout", patience, True)))
            return await connection.run_sync(_upgrade)
    except exc.DBAPIError as error:
        raise NextarmError(f"the migration failed and changed nothing: {error.orig}") from None


async def require_current(database: Database) -> None:
    """For commands that use the database without changing its schema."""
    async with database.connect() as connection:
        before, head = await connection.run_sync(_revisions)
    if before != head:
        raise NextarmError("the database is not migrated to this release; run `nextarm migrate`")


def _upgrade(connection: Connection) -> tuple[str | None, str]:
    before, head = _revisions(connection)
    if before != head:
        config = _config()
        config.attributes.update(connection=connection, version_table=VERSION_TABLE)
        command.upgrade(config, head)
    return before, head


def _revisions(connection: Connection) -> tuple[str | None, str]:
    context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
    current = context.get_current_revision()
    known = [each.revision for each in ScriptDirectory.from_config(_config()).walk_revisions()]
    if current is not None and current not in known:
        raise NextarmError(f"the database is at schema {current}, from a newer nextarm; upgrade")
    return current, known[0]


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config
