"""`nextarm keys`."""

from dataclasses import asdict
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, cast

import typer
from rich.table import Table

from nextarm.cli.database import DEFAULT_DATA_DIR, DatabaseUrl, DataDir, with_database
from nextarm.cli.output import AsJson, console, print_json, stderr
from nextarm.errors import NextarmError

if TYPE_CHECKING:
    from nextarm.store.database import Database
    from nextarm.store.keys import Key, Scope

keys = typer.Typer(no_args_is_help=True, help="Create, list and revoke API keys.")


class ScopeName(StrEnum):
    DECIDE = "decide"
    READ = "read"
    ADMIN = "admin"


@keys.command()
def create(
    scope: Annotated[list[ScopeName], typer.Option(help="What the key may do. Repeatable.")],
    name: Annotated[str | None, typer.Option(help="Whose key it is.")] = None,
    portfolio: Annotated[
        list[str] | None, typer.Option(help="Tie the key to this portfolio. Repeatable.")
    ] = None,
    rate_limit: Annotated[
        int | None, typer.Option(min=1, max=10**9, help="The most requests a second.")
    ] = None,
    database_url: DatabaseUrl = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
    as_json: AsJson = False,
) -> None:
    """Make a key and print it, this once. From then on, every call needs a key."""
    from nextarm.ledger.fields import is_id
    from nextarm.store.keys import create_key
    from nextarm.store.migrating import migrate

    if not all(map(is_id, portfolio or ())):
        raise NextarmError("--portfolio takes one portfolio's id; repeat it for several")
    if name is not None and not name.isprintable():
        raise NextarmError("--name must be printable text")
    scopes = cast("list[Scope]", sorted({each.value for each in scope}))

    async def work(database: "Database") -> "tuple[Key, str]":
        await migrate(database)
        return await create_key(database, scopes, name, portfolio or None, rate_limit)

    key, secret = with_database(database_url, data_dir, work, create=True)
    if as_json:
        print_json({**asdict(key), "key": secret})
    else:
        stderr.print(f"Key {key.id} is below. Keep it now: only its hash is stored.")
        print(secret)


@keys.command("list")
def list_keys(
    database_url: DatabaseUrl = None, data_dir: DataDir = DEFAULT_DATA_DIR, as_json: AsJson = False
) -> None:
    """Show the keys, without their secrets."""
    from nextarm.store.keys import read_keys

    found = with_database(database_url, data_dir, read_keys, brief=True).values()
    if as_json:
        print_json({"keys": [asdict(key) for key in found]})
        return
    table = Table("id", "name", "scopes", "portfolios", "rate limit", "state", box=None)
    for key in found:
        table.add_row(
            key.id,
            key.name,
            " ".join(key.scopes),
            " ".join(key.portfolios or ["(all)"]),
            str(key.rate_limit or ""),
            "revoked" if key.revoked_at else "active",
        )
    console.print(table)


@keys.command()
def revoke(
    key_id: Annotated[str, typer.Argument(metavar="ID")],
    database_url: DatabaseUrl = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
    as_json: AsJson = False,
) -> None:
    """Stop a key. Every worker refuses it within two seconds."""
    from nextarm.store.keys import revoke_key

    with_database(database_url, data_dir, lambda database: revoke_key(database, key_id), brief=True)
    if as_json:
        print_json({"id": key_id, "revoked": True})
    else:
        console.print(f"Key {key_id} is revoked.")
