"""`nextarm audit`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from nextarm.cli.database import DEFAULT_DATA_DIR, DatabaseUrl, DataDir, with_database
from nextarm.cli.output import AsJson, console, print_json, progress

if TYPE_CHECKING:
    from nextarm.store.database import Database


def audit(
    portfolios: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help="Default: every portfolio.")
    ] = None,
    sample: Annotated[
        int, typer.Option(min=0, help="How many of each portfolio's decisions to make again.")
    ] = 1000,
    seed: Annotated[int | None, typer.Option(help="Default: another sample each time.")] = None,
    database_url: DatabaseUrl = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
    as_json: AsJson = False,
) -> None:
    """Rebuild every total and belief from the event log. Exits with 1 on any difference."""
    from nextarm.offline import audit as auditing
    from nextarm.store.browsing import portfolio_ids

    async def work(database: "Database") -> list[auditing.Audit]:
        async with database.connect() as connection:
            ids = portfolios or await portfolio_ids(connection)
        with progress("Auditing") as advance:
            return [await auditing.audit(database, each, sample, seed, advance) for each in ids]

    results = with_database(database_url, data_dir, work)
    clean = not any(result.differences for result in results)
    if as_json:
        print_json({"clean": clean, "portfolios": [asdict(result) for result in results]})
    else:
        for each in results:
            counts = f"{each.events:,} events, {each.decisions:,} decisions"
            console.print(f"{each.portfolio}: {counts}, {each.recomputed:,} made again")
            if each.not_recomputed:
                console.print(f"  {each.not_recomputed:,} were left: another release made them")
            if each.pruned:
                console.print(f"  {each.pruned:,} are before the checkpoint that pruning left")
            for difference in each.differences:
                console.print(f"  DIFFERS: {difference}")
        console.print("Everything matches the log." if clean else "The audit found differences.")
    raise typer.Exit(0 if clean else 1)
