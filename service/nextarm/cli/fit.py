"""`nextarm fit`: a portfolio file from a log."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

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
from nextarm.cli.output import AsJson, stderr
from nextarm.offline.files import replacing
from nextarm.offline.logs.options import ReadOptions

if TYPE_CHECKING:
    from nextarm.offline.fit.portfolio import Fit


def _a_share(value: float | None) -> float | None:
    if value is not None and not 0 <= value <= 1:
        raise typer.BadParameter("must be from 0 to 1, such as 0.1 for 10%")
    return value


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
        typer.Option(callback=above_zero, help="Days to size the plays for. Default: 30 at most."),
    ] = None,
    daily_budget: Annotated[
        str | None,
        typer.Option(metavar="AMOUNT", help="The most to spend in a day. Default: no limit."),
    ] = None,
    holdout: Annotated[
        float | None,
        typer.Option(
            callback=_a_share,
            help="The share of plays that keep the log's split, to measure the gain. Default: 0.",
        ),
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
    fitted = fitted.with_settings(daily_budget=daily_budget, holdout=holdout)
    first = [fitted.revenue_warning] if fitted.revenue_warning else []
    print_warnings([*first, *log.notes.warnings, *fitted.warnings])
    text = json.dumps(fitted.portfolio, indent=2) + "\n" if as_json else as_yaml(fitted)
    if output is None:
        # A portfolio file is UTF-8, whatever the terminal's encoding is.
        sys.stdout.buffer.write(text.encode())
        return
    with replacing(output) as draft:
        draft.write_bytes(text.encode())
    stderr.print(_summary(fitted, output), soft_wrap=True)


def _summary(fitted: "Fit", output: Path) -> str:
    from nextarm.offline.fit.objectives import NOUNS

    portfolio = fitted.portfolio
    lines = [
        f"Wrote {output}: the portfolio {portfolio['id']}, "
        f"which buys {NOUNS[fitted.model.objective]}."
    ]
    if "daily_budget" not in portfolio:
        lines.append("With no --daily-budget, it spends as fast as it is asked to.")
    if not portfolio.get("holdout"):
        lines.append("With no --holdout, its gain is not measured.")
    return "\n".join(lines)
