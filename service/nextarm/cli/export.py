"""`nextarm export`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from nextarm.cli.database import DEFAULT_DATA_DIR, DatabaseUrl, DataDir, with_database
from nextarm.cli.output import AsJson, print_json, progress, stderr
from nextarm.errors import NextarmError

if TYPE_CHECKING:
    from nextarm.store.database import Database


class Format(StrEnum):
    CSV = "csv"
    PARQUET = "parquet"


def export(
    portfolio: Annotated[str, typer.Argument(metavar="ID")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Default: CSV on standard output.")
    ] = None,
    file_format: Annotated[
        Format | None, typer.Option("--format", help="Default: by the output's extension.")
    ] = None,
    propensities: Annotated[
        bool, typer.Option("--propensities", help="Add the chance that each decision had.")
    ] = False,
    draws: Annotated[int, typer.Option(min=1, help="Fresh draws for each propensity.")] = 200,
    seed: int = 0,
    database_url: DatabaseUrl = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
    as_json: AsJson = False,
) -> None:
    """Write a portfolio's decisions and their outcomes as CSV or Parquet."""
    from nextarm.offline.export import Export
    from nextarm.offline.files import replacing

    by_name = output is not None and output.suffix.lower() in {".parquet", ".pq"}
    is_parquet = file_format is Format.PARQUET if file_format else by_name
    if output is None and (is_parquet or as_json):
        raise NextarmError("Parquet and --json need a file to write to; give --output")

    async def work(database: "Database") -> int:
        with progress("Exporting") as advance:
            log = Export(database, portfolio, draws if propensities else None, seed, advance)
            if output is None:
                await log.write_csv(sys.stdout)
            elif is_parquet:
                with replacing(output) as draft:
                    await log.write_parquet(draft)
            else:
                with replacing(output) as draft, draft.open("w", -1, "utf-8", newline="") as file:
                    await log.write_csv(file)
        return log.rows

    rows = with_database(database_url, data_dir, work)
    if as_json:
        print_json({"portfolio": portfolio, "rows": rows, "output": output})
    else:
        stderr.print(f"Wrote {rows:,} decisions.")
