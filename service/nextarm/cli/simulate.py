"""`nextarm simulate`: how policies would do in worlds drawn from a portfolio's priors."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich import box
from rich.table import Table

from nextarm.cli.output import AsJson, console, print_json, progress, stderr
from nextarm.errors import NextarmError

if TYPE_CHECKING:
    from nextarm.offline.simulate.results import Simulation
    from nextarm.offline.simulate.tables import TextTable

_USUAL_POLICIES = ("bts", "irs-fh", "irs-index", "gittins")
_REPORT_BUDGETS = 6


class StopRule(StrEnum):
    SERVICE = "service"
    PAPER = "paper"


def simulate(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="A portfolio, as YAML or JSON.")],
    policy: Annotated[
        list[str] | None,
        typer.Option(help=f"One or more. Left out: the file's, and {', '.join(_USUAL_POLICIES)}."),
    ] = None,
    budget: Annotated[
        list[str] | None,
        typer.Option(help="One or more. Left out: the file's, and smaller ones for a report."),
    ] = None,
    runs: Annotated[
        int | None,
        typer.Option(min=2, max=10**7, help="Left out: up to 10,000, and fewer if they are slow."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**63 - 1, help="Fixes the worlds.")] = 0,
    days: Annotated[
        float | None,
        typer.Option(
            help="Spend each budget evenly over these days. "
            "Left out: under a curve, those of the file's flight or daily budget."
        ),
    ] = None,
    delay: Annotated[
        int, typer.Option(min=0, max=10**6, help="Outcomes arrive this many plays late.")
    ] = 0,
    late: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[CAMPAIGN=]DELAY",
            help="Outcomes arrive after a time: 0, 90s, 2h, 3d, mean:3d or criteo. One or more.",
        ),
    ] = None,
    stop_rule: Annotated[
        StopRule, typer.Option(help="The paper stops at the first chosen play that overruns.")
    ] = StopRule.SERVICE,
    report: Annotated[Path | None, typer.Option(help="Write the result as an HTML page.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compare policies in worlds drawn from a portfolio's priors, beside the bounds on them all."""
    from nextarm.offline.files import check_destination
    from nextarm.offline.runs import open_workers
    from nextarm.offline.simulate import running
    from nextarm.offline.simulate.report import write_report
    from nextarm.offline.simulate.results import Experiment
    from nextarm.store.portfolio_file import read_portfolio

    portfolio = read_portfolio(path)
    if report:
        check_destination(report)
    steps = _REPORT_BUDGETS if report else 1
    sweep = [portfolio.budget_micros * step // steps for step in range(1, steps + 1)]
    experiment = Experiment(
        policies=tuple(dict.fromkeys(policy or (*_USUAL_POLICIES, portfolio.policy))),
        budgets_micros=tuple(map(_read_budget, budget) if budget else sweep),
        runs=runs,
        seed=seed,
        delay=delay,
        days=days,
        late=tuple(late or ()),
        stops_at_overrun=stop_rule is StopRule.PAPER,
    )
    # Runs with delays in time are plain Python, which threads would not spread.
    with (
        open_workers(scheduler, processes=bool(late)) as workers,
        progress("Simulating") as advance,
    ):
        simulation = running.simulate(portfolio, experiment, workers, advance)

    if as_json:
        print_json(simulation.describe())
    else:
        _print_tables(simulation)
    if report:
        write_report(report, simulation)
        stderr.print(f"Wrote {report}", soft_wrap=True)


def _read_budget(text: str) -> int:
    from nextarm.ledger.money import to_micros

    try:
        micros = to_micros(text)
    except ValueError as error:
        raise NextarmError(f"--budget {text}: {error}") from None
    if micros <= 0:
        raise NextarmError(f"--budget {text}: must be above zero")
    return micros


def _print_tables(simulation: "Simulation") -> None:
    from nextarm.ledger.money import format_micros
    from nextarm.offline.simulate.tables import bound_table, policy_table

    portfolio, unit = simulation.portfolio, simulation.unit
    for point in simulation.points:
        budget = f"{format_micros(point.budget_micros)} {portfolio.currency}"
        if point.days is not None:
            budget += f" over {point.days:,.4g} {'day' if point.days == 1 else 'days'}"
        console.print(f"{portfolio.id}: {budget}, {simulation.runs:,} runs", style="bold")
        console.print(_as_rich(policy_table(point, unit)), _as_rich(bound_table(point, unit)))
    console.print(f"Regret is the {unit} lost against the bts bound. ± is one standard error.")
    for caveat in simulation.caveats():
        stderr.print(f"warning: {caveat}", soft_wrap=True)


def _as_rich(text: "TextTable") -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    first, *figures, last = text.header
    table.add_column(first, no_wrap=True)
    for title in figures:
        table.add_column(title, justify="right", no_wrap=True)
    table.add_column(last)
    for row in text.rows:
        table.add_row(*row)
    return table
