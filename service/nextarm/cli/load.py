"""`nextarm load`: a portfolio file onto a running service."""

from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from nextarm.cli.log_flags import print_warnings, read_with_progress, with_log_flags
from nextarm.cli.output import AsJson, console, print_json, progress
from nextarm.errors import NextarmError
from nextarm.offline.logs.options import ReadOptions


@with_log_flags
def load(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="A portfolio in YAML or JSON.")],
    reading: ReadOptions,
    history: Annotated[
        Path | None, typer.Option(metavar="LOG", help="A log to learn from. It is not charged.")
    ] = None,
    keep_priors: Annotated[
        bool,
        typer.Option(
            "--keep-priors", help="The file's priors and head starts owe nothing to the history."
        ),
    ] = False,
    url: Annotated[
        str | None, typer.Option(envvar="NEXTARM_URL", help="Default: http://127.0.0.1:8000.")
    ] = None,
    key: Annotated[str | None, typer.Option(envvar="NEXTARM_API_KEY", help="An admin key.")] = None,
    as_json: AsJson = False,
) -> None:
    """Create a portfolio on a running service, with its history. It is safe to run twice."""
    from nextarm.client import Client
    from nextarm.offline.fit.loading import load_portfolio
    from nextarm.store.portfolio_file import read_portfolio

    portfolio = read_portfolio(path)
    log = read_with_progress(history, reading) if history else None
    with Client(url, key) as client, progress("Loading") as advance:
        now = datetime.now(UTC)
        loaded = load_portfolio(
            client, portfolio, log, now, keep_priors=keep_priors, advance=advance
        )
        advance(1, 1)

    print_warnings([*(log.notes.warnings if log else []), *loaded.warnings])
    if as_json:
        print_json(asdict(loaded))
    else:
        done = "was created" if loaded.created else "exists, and keeps its settings"
        console.print(f"The portfolio {loaded.portfolio} {done}. Campaigns: {loaded.campaigns:,}.")
        if log:
            console.print(
                f"Days of history, over all campaigns: {loaded.recorded:,} new, "
                f"{loaded.restated:,} corrected, {loaded.duplicate:,} known."
            )
        if loaded.priors_replaced:
            console.print(
                "Campaigns whose history replaces the file's summary of it, so that no click "
                f"counts twice: {loaded.priors_replaced:,} (see --keep-priors)."
            )
        if loaded.created:
            console.print("Nothing is spent until an ad server asks it for a decision.")
    if loaded.rejected:
        raise NextarmError(
            f"the service refused {len(loaded.rejected):,} campaign-days and took the rest; "
            f"the first was {loaded.rejected[0]}"
        )
