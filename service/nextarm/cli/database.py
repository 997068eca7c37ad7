"""The flags that name the database, and the way from them to a connection."""

import asyncio
import sys
from collections.abc import Awaitable, Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from nextarm.errors import NextarmError

if TYPE_CHECKING:
    from nextarm.store.database import Database

T = TypeVar("T")

DEFAULT_DATA_DIR = Path(".nextarm")
DatabaseUrl = Annotated[
    str | None,
    typer.Option(envvar="NEXTARM_DATABASE_URL", help="Your Postgres. Default: the embedded one."),
]
DataDir = Annotated[
    Path,
    typer.Option(envvar="NEXTARM_DATA_DIR", help="Where the embedded Postgres keeps its data."),
]


def with_database(
    url: str | None,
    data_dir: Path,
    work: "Callable[[Database], Awaitable[T]]",
    *,
    create: bool = False,
    brief: bool = False,
) -> T:
    """Run `work`. Unless it may `create` the database, that must exist and be migrated.

    The database's timeout bounds each statement only of work that is `brief`.
    """
    from nextarm.api.config import read_config
    from nextarm.store.embedded import embedded_postgres
    from nextarm.store.migrating import require_current

    if not (url or create or (data_dir.expanduser() / "postgres").exists()):
        raise NextarmError(f"{data_dir} holds no database; give --data-dir or --database-url")
    config = read_config()

    async def run(url: str) -> T:
        async with config.database(url) as database:
            for note in database.notes:
                print(f"warning: in the database URL, {note}", file=sys.stderr)
            if not create:
                await require_current(database)
        async with config.database(url, long_statements=not brief) as database:
            return await work(database)

    with nullcontext(url) if url else embedded_postgres(data_dir) as found:
        return asyncio.run(run(found))
