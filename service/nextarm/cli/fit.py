"""`nextarm fit`: a portfolio file from a log."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from nextarm.cli.log_flags import (
    LogPath,
    above_zero,
    check_output,
    print_warnings,
    read_with_progress,
    with_log_flags,
)
from nextarm.cli.model_flags import ElasticityFlag, ObjectiveFlag, warnings_on_failure
from nextarm.cli.output import AsJson
from nextarm.offline.files import replacing
from nextarm.offline.logs.options import ReadOptions


@with_log_flags
def fit(
    path: LogPath,
    reading: ReadOptions,
    budget: Annotated[str, typer.Option(metavar="AMOUNT", help="The portfolio's budget.")],
    portfolio_id: Annotated[
        str | None, typer.Option("--id", help="The portfolio's id. Default: the log's name.")
    ] = None,
    days: Annotated[
        float | None,
        typer.Option(callback=above_zero, help="Days to spend it in. Default: 30 at most."),
    ] = None,
    half_life: Annotated[
        float | None, typer.Option(callback=above_zero, help="In days. Default: from the log.")
    ] = None,
    objective: ObjectiveFlag = "clicks",
    elasticity: ElasticityFlag = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Default: standard output.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Print a portfolio file with priors and settings fitted to a log."""
    from nextarm.offline.fit.model import Choices
    from nextarm.offline.fit.portfolio import fit_portfolio
    from nextarm.offline.fit.writing import as_yaml

    if output:
        check_output(output, path, "--output")
    log = read_with_progress(path, reading)
    choices = Choices(objective, elasticity, half_life)
    with warnings_on_failure(log):
        fitted = fit_portfolio(log, budget, choices, portfolio_id=portfolio_id, days=days)
    first = [fitted.revenue_warning] if fitted.revenue_warning else []
    print_warnings([*first, *log.notes.warnings, *fitted.warnings])
    text = json.dumps(fitted.portfolio, indent=2) + "\n" if as_json else as_yaml(fitted)
    if output is None:
        # A portfolio file is UTF-8, whatever the terminal's encoding is.
        sys.stdout.buffer.write(text.encode())
        return
    with replacing(output) as draft:
        draft.write_bytes(text.encode())
