"""`nextarm prune`."""

from dataclasses import asdict
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated

import typer

from nextarm.cli.database import DEFAULT_DATA_DIR, DatabaseUrl, DataDir, with_database
from nextarm.cli.output import AsJson, console, print_json, stderr

if TYPE_CHECKING:
    from nextarm.store.database import Database


def prune(
    portfolios: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="Default: every portfolio that has something due."),
    ] = None,
    database_url: DatabaseUrl = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
    as_json: AsJson = False,
) -> None:
    """Remove the decisions and events that are past their portfolio's retention_days."""
    from nextarm.store import loading, pruning

    async def work(database: "Database") -> list[pruning.Pruned]:
        now = datetime.now(UTC)
        async with database.connect() as connection:
            for each in portfolios or ():
                await loading.load(connection, each)
            results = [
                pruning.Pruned(each) for each in portfolios or await pruning.due(connection, now)
            ]
        with stderr.status("Pruning") as status:
            for pruned in results:
                while await pruning.step(database, pruned, now):
                    status.update(f"Pruning {pruned.portfolio}: {pruned.events:,} events")
        return results

    results = with_database(database_url, data_dir, work)
    if as_json:
        print_json({"portfolios": [asdict(each) for each in results]})
        return
    for each in results:
        console.print(
            f"{each.portfolio}: {each.decisions:,} decisions and {each.events:,} events removed"
        )
    if not results:
        console.print("Nothing is past its retention_days.")
