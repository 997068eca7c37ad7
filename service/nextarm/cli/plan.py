"""`nextarm plan`: next week's daily budgets from a report."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from nextarm.cli.log_flags import (
    LogPath,
    above_zero,
    check_output,
    print_warnings,
    read_with_progress,
    with_log_flags,
)
from nextarm.cli.model_flags import ElasticityFlag, Objective, warnings_on_failure
from nextarm.cli.output import AsJson, console, print_json, slim_table, stderr
from nextarm.errors import NextarmError
from nextarm.offline.files import replacing
from nextarm.offline.logs.options import ReadOptions

if TYPE_CHECKING:
    from nextarm.offline.plan.result import Plan


@with_log_flags
def plan(
    path: LogPath,
    reading: ReadOptions,
    objective: Annotated[
        Objective | None,
        typer.Option(
            help="What the money is to buy; value is revenue. "
            "Default: the last of the three that the report has enough of."
        ),
    ] = None,
    daily_budget: Annotated[
        float | None,
        typer.Option(callback=above_zero, help="For all the campaigns. Default: as now."),
    ] = None,
    max_change: Annotated[float, typer.Option(help="As a part of a campaign's spend.")] = 0.3,
    elasticity: ElasticityFlag = None,
    days: Annotated[
        int | None, typer.Option(min=1, max=10_000, help="How many a report without dates covers.")
    ] = None,
    form: Annotated[
        Literal["csv", "google", "microsoft"] | None,
        typer.Option("--format", help="A plain CSV, a Google Ads Editor file or a bulk file."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="For --format. Default: standard output.")
    ] = None,
    account_id: Annotated[
        str | None, typer.Option(help="For a Microsoft file, if the report has none.")
    ] = None,
    report: Annotated[Path | None, typer.Option(help="Write a self-contained HTML page.")] = None,
    as_json: AsJson = False,
) -> None:
    """Propose next week's daily budgets from a report. It needs no service."""
    from nextarm.offline.plan.exports import export_plan
    from nextarm.offline.plan.planning import PlanSettings, make_plan

    _check_destinations(path, output, report)
    if form and as_json and not output:
        raise NextarmError("--format and --json would both print; give the file a name with -o")
    log = read_with_progress(path, reading)
    with warnings_on_failure(log), stderr.status("Planning"):
        result = make_plan(log, PlanSettings(objective, daily_budget, max_change, elasticity, days))
        export = export_plan(result, form or "csv", account_id) if form or output else None
    if export:
        result.warnings.extend(export.warnings)
    print_warnings([*log.notes.warnings, *result.warnings])

    if report:
        from nextarm.offline.plan.report import write_report

        write_report(report, result)
    if export and output:
        with replacing(output) as draft:
            draft.write_bytes(export.content)
    if export and not output:
        sys.stdout.buffer.write(export.content)
    elif as_json:
        print_json(result.describe())
    else:
        _print(result)


def _check_destinations(log: Path, output: Path | None, report: Path | None) -> None:
    for flag, target in {"--output": output, "--report": report}.items():
        if target:
            check_output(target, log, flag)
    if output and report and output.resolve() == report.resolve():
        raise NextarmError("--output and --report name the same file")


def _print(result: "Plan") -> None:
    (name, *figures, why), rows = result.table()
    table = slim_table()
    table.add_column(name, overflow="fold")
    for title in figures:
        table.add_column(title.replace(" (", "\n("), justify="right", no_wrap=True)
    table.add_column(why)
    for place, row in enumerate(rows, 1):
        table.add_row(*row, end_section=place == len(rows) - 1)
    gain, *others = result.sentences()
    console.print(table)
    console.print(gain, style="bold")
    for sentence in others:
        console.print(f"\n{sentence}")
