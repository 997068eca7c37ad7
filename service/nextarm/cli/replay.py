"""`nextarm replay`: what each policy would have bought."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from nextarm.cli.log_flags import (
    LogPath,
    above_zero,
    check_output,
    print_warnings,
    read_with_progress,
    with_log_flags,
)
from nextarm.cli.model_flags import ElasticityFlag, ObjectiveFlag
from nextarm.cli.output import AsJson, console, print_json, progress, slim_table
from nextarm.offline.logs.options import ReadOptions

if TYPE_CHECKING:
    from nextarm.offline.replay.result import Replay


def _positive(text: str) -> Any:
    return typer.Option(callback=above_zero, help=text)


@with_log_flags
def replay(
    path: LogPath,
    reading: ReadOptions,
    policy: Annotated[
        list[str] | None, typer.Option(help="One or more. Default: irs-index, bts, gittins.")
    ] = None,
    objective: ObjectiveFlag = "clicks",
    elasticity: ElasticityFlag = None,
    reach: Annotated[
        float, _positive("With the whole budget, a campaign takes at most this times its spend.")
    ] = 2.0,
    budget: Annotated[float | None, _positive("For the replay of a part: its money.")] = None,
    budget_share: Annotated[
        float | None,
        _positive("The same as a part of the logged spend. Default for reports: 0.25."),
    ] = None,
    half_life: Annotated[float | None, _positive("In days. Default: 7, or as fitted.")] = None,
    dispersion: Annotated[float, _positive("Divides every campaign's evidence.")] = 1.0,
    clip: Annotated[float | None, _positive("The largest importance weight to allow.")] = None,
    runs: Annotated[int | None, typer.Option(min=1, help="Default: 10 to 100, by method.")] = None,
    seed: int = 0,
    report: Annotated[Path | None, typer.Option(help="Write a self-contained HTML page.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Say what each policy would have bought with the money in a log."""
    from nextarm.offline.fit.model import Choices
    from nextarm.offline.replay.evaluate import replay_log
    from nextarm.offline.replay.settings import DEFAULT_POLICIES, ReplaySettings

    if report:
        check_output(report, path, "--report")
    log = read_with_progress(path, reading)
    print_warnings(log.notes.warnings)
    with progress("Replaying") as advance:
        settings = ReplaySettings(
            policies=policy or DEFAULT_POLICIES,
            budget=budget,
            budget_share=budget_share,
            choices=Choices(objective, elasticity, half_life),
            reach=reach,
            dispersion=dispersion,
            clip=clip,
            runs=runs,
            seed=seed,
            scheduler=scheduler,
            advance=advance,
        )
        result = replay_log(log, settings)
    if report:
        from nextarm.offline.replay.report import write_report

        write_report(report, result)
    if as_json:
        print_json(result.describe())
    else:
        _print(result)


def _print(result: "Replay") -> None:
    from nextarm.offline.replay.tables import refusals, text_tables

    console.print("\n\n".join(result.headlines()), style="bold")
    for refusal in refusals(result):
        console.print(refusal)
    for title, header, rows in text_tables(result):
        table = slim_table()
        table.add_column(header[0])
        for name in header[1:]:
            table.add_column(name, justify="right")
        for row in rows:
            table.add_row(*row)
        console.print(f"\n{title}", style="italic")
        console.print(table)
    for name, meaning in result.meanings.items():
        console.print(f"{name}: {meaning}", style="dim")
    for caveat in result.caveats:
        console.print(f"\n{caveat}")
