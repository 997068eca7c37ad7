"""`nextarm plan`: next week's daily budgets from reports."""

import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from nextarm.cli.database import DEFAULT_DATA_DIR, DatabaseUrl, DataDir, with_database
from nextarm.cli.log_flags import (
    above_zero,
    check_output,
    print_warnings,
    read_with_progress,
    with_log_flags,
)
from nextarm.cli.model_flags import ElasticityFlag, Objective, warnings_on_failure
from nextarm.cli.output import AsJson, console, print_json, slim_table, stderr
from nextarm.errors import NextarmError
from nextarm.offline.files import check_destination, replacing
from nextarm.offline.logs.options import ReadOptions

if TYPE_CHECKING:
    from nextarm.offline.logs.log import Log
    from nextarm.offline.plan.exports import Export
    from nextarm.offline.plan.result import Plan
    from nextarm.offline.plan.settings import PlanSettings
    from nextarm.offline.plan.wording import Table
    from nextarm.store.database import Database


def _total(text: str) -> Any:
    return typer.Option(help=text, callback=above_zero, rich_help_panel="The total")


def _limit(name: str, metavar: str, text: str) -> Any:
    panel = "One campaign, as NAME or ACCOUNT/NAME; repeat for several"
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel)


@with_log_flags
def plan(
    reading: ReadOptions,
    path: Annotated[
        list[Path] | None,
        typer.Argument(metavar="REPORT...", help="Campaign reports, of one platform or several."),
    ] = None,
    portfolio: Annotated[
        str | None,
        typer.Option(metavar="ID", help="Remember reports and plans here, and review the last."),
    ] = None,
    database_url: DatabaseUrl = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
    objective: Annotated[
        Objective | None,
        typer.Option(
            help="What the money is to buy; value is revenue. "
            "Default: the last of the three that the reports have enough of."
        ),
    ] = None,
    daily_budget: Annotated[
        float | None, _total("For all the campaigns; with a target, the most. Default: as before.")
    ] = None,
    target_roas: Annotated[
        float | None, _total("Spend the most that keeps revenue over spend at this, such as 4.")
    ] = None,
    target_cpa: Annotated[
        float | None, _total("Spend the most that keeps the cost of a conversion at this.")
    ] = None,
    max_change: Annotated[float, typer.Option(help="As a part of a campaign's spend.")] = 0.3,
    hold: Annotated[list[str] | None, _limit("--hold", "NAME", "Leave its budget alone.")] = None,
    least: Annotated[list[str] | None, _limit("--min", "NAME=X", "At least X a day.")] = None,
    most: Annotated[list[str] | None, _limit("--max", "NAME=X", "At most X a day.")] = None,
    free: Annotated[list[str] | None, _limit("--free", "NAME", "Forget its limits.")] = None,
    rate: Annotated[
        list[str] | None,
        typer.Option(metavar="EUR=1.08", help="A unit's worth in the first report's currency."),
    ] = None,
    elasticity: ElasticityFlag = None,
    days: Annotated[
        int | None, typer.Option(min=1, max=10_000, help="How many a report without dates covers.")
    ] = None,
    form: Annotated[
        Literal["csv", "google", "microsoft", "checklist", "platform"] | None,
        typer.Option(
            "--format",
            help="A plain CSV, a Google Ads Editor file, a bulk file, a checklist of changes, or "
            "whichever of the last three fits each account's platform.",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="For --format; a file for each account. Default: print it."
        ),
    ] = None,
    account_id: Annotated[
        str | None, typer.Option(help="For a Microsoft file, if the report has none.")
    ] = None,
    report: Annotated[Path | None, typer.Option(help="Write a self-contained HTML page.")] = None,
    as_json: AsJson = False,
) -> None:
    """Propose next week's daily budgets from reports. It needs no service."""
    from nextarm.offline.plan.document import describe
    from nextarm.offline.plan.exports import export_plan
    from nextarm.offline.plan.planning import make_plan
    from nextarm.offline.plan.settings import PlanSettings

    paths = path or []
    if not paths and portfolio is None:
        raise typer.BadParameter("give a report, or --portfolio to plan from those that it has")
    if free and portfolio is None:
        raise NextarmError("--free is for the limits that a --portfolio remembers")
    if form and as_json and not output:
        raise NextarmError("--format and --json would both print; give the file a name with -o")
    _check_destinations(paths, [output] if output else [], report)
    settings = PlanSettings(
        *(objective, daily_budget, max_change, elasticity, days, target_roas, target_cpa),
        hold=hold or [],
        least=_amounts(least, "--min", "Brand=50"),
        most=_amounts(most, "--max", "Brand=200"),
        free=free or [],
        rates={code.upper(): x for code, x in _amounts(rate, "--rate", "EUR=1.08").items()},
        platform=form if form in ("google", "microsoft") else None,
    )
    logs = [read_with_progress(each, reading) for each in paths]
    exports: list[Export] = []

    # The files take their places only once the plan is stored, and it only if they are written.
    with ExitStack() as drafts, warnings_on_failure(*logs), stderr.status("Planning"):

        def write(result: "Plan") -> None:
            exports.extend(export_plan(result, form or "csv", account_id) if form or output else [])
            result.warnings.extend(warning for each in exports for warning in each.warnings)
            _write_drafts(drafts, result, exports, paths, output, report)

        if portfolio is None:
            write(result := make_plan(logs, settings))
        else:
            result = _plan_in(portfolio, database_url, data_dir, logs, settings, write)
    print_warnings([*result.reading_warnings, *result.warnings])

    if exports and not output:
        sys.stdout.buffer.write(exports[0].content)
    elif as_json:
        print_json(describe(result))
    else:
        _print(result)
    if output and len(exports) > 1:
        stderr.print(f"Wrote {', '.join(each.path(output).name for each in exports)}")


def _amounts(given: list[str] | None, flag: str, example: str) -> dict[str, float]:
    amounts = {}
    for each in given or []:
        name, _, amount = each.rpartition("=")
        try:
            amounts[name] = float(amount if name else "")
        except ValueError:
            raise NextarmError(f"{flag} takes such as {example}, and not {each!r}") from None
    return amounts


def _plan_in(
    portfolio: str,
    url: str | None,
    data_dir: Path,
    logs: "list[Log]",
    settings: "PlanSettings",
    write: "Callable[[Plan], None]",
) -> "Plan":
    from nextarm.offline.plan.portfolio import plan_in_portfolio
    from nextarm.store.migrating import migrate

    async def work(database: "Database") -> "Plan":
        await migrate(database)
        return await plan_in_portfolio(database, portfolio, logs, settings, before_storing=write)

    return with_database(url, data_dir, work, create=bool(logs))


def _check_destinations(logs: list[Path], outputs: list[Path], report: Path | None) -> None:
    for flag, targets in {"--output": outputs, "--report": [report] if report else []}.items():
        for target in targets:
            check_destination(target)
            for log in logs:
                check_output(target, log, flag)
    if report and report.resolve() in [each.resolve() for each in outputs]:
        raise NextarmError("--output and --report name the same file")


def _write_drafts(
    drafts: ExitStack,
    result: "Plan",
    exports: "list[Export]",
    logs: list[Path],
    output: Path | None,
    report: Path | None,
) -> None:
    if len(exports) > 1 and not output:
        raise NextarmError("each account gets a file of its own; give them a name with -o")
    files = {each.path(output): each.content for each in exports if output}
    _check_destinations(logs, list(files), report)
    for path, content in files.items():
        drafts.enter_context(replacing(path)).write_bytes(content)
    if report:
        from nextarm.offline.plan.report import write_report

        write_report(drafts.enter_context(replacing(report)), result)


def _print(result: "Plan") -> None:
    from nextarm.offline.plan import wording

    if review := result.review:
        console.print("The last plan", style="bold")
        _print_table(wording.review_table(result, review), ends_in_words=True)
        for sentence in wording.review_sentences(result, review):
            console.print(f"{sentence}\n")
        console.print("This plan", style="bold")
    gain, *others = wording.sentences(result)
    _print_table(wording.spend_table(result), ends_in_words=True)
    console.print(gain, style="bold")
    for sentence in others:
        console.print(f"\n{sentence}")
    for table in (wording.returns_table(result), wording.totals_table(result)):
        console.print()
        _print_table(table)


def _print_table(content: "Table", *, ends_in_words: bool = False) -> None:
    """One that ends in words has a row of totals."""
    (name, *figures), table = content.header, slim_table()
    words = [figures.pop()] if ends_in_words else []
    table.add_column(name, overflow="fold")
    for title in figures:
        table.add_column(title.replace(" (", "\n("), justify="right", no_wrap=True)
    for title in words:
        table.add_column(title)
    for place, row in enumerate(content.rows, 1):
        table.add_row(*row, end_section=ends_in_words and place == len(content.rows) - 1)
    console.print(table)
