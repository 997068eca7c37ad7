"""The flags of every command that reads a log, declared once."""

import functools
import inspect
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from nextarm.cli.output import stderr
from nextarm.errors import NextarmError
from nextarm.offline.files import check_destination
from nextarm.offline.logs.options import DateOrder, DecimalMark, Kind, ReadOptions

if TYPE_CHECKING:
    from nextarm.offline.logs.log import Log

LogPath = Annotated[
    Path,
    typer.Argument(metavar="LOG", help="A campaign report, or a log with a row for each play."),
]


def above_zero(value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise typer.BadParameter("must be a number above zero")
    return value


def _flag(text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel="Reading the log", **settings)


def _column(holds: str) -> Any:
    return _flag(f"The name or number of the column with {holds}.", metavar="COLUMN")


def _read_options(
    campaign: Annotated[str | None, _column("the campaign")] = None,
    date: Annotated[str | None, _column("the date, or none")] = None,
    impressions: Annotated[str | None, _column("impressions, or none")] = None,
    clicks: Annotated[str | None, _column("clicks, or none")] = None,
    cost: Annotated[str | None, _column("the cost, or none")] = None,
    conversions: Annotated[str | None, _column("conversions, or none")] = None,
    value: Annotated[str | None, _column("the conversions' value, or none")] = None,
    budget_column: Annotated[str | None, _column("the daily budget, or none")] = None,
    propensity: Annotated[str | None, _column("each play's probability, or none")] = None,
    kind: Annotated[Kind | None, _flag("Whether a row sums many plays or is one.")] = None,
    encoding: Annotated[str | None, _flag("Such as cp1252 or shift_jis.")] = None,
    separator: Annotated[str | None, _flag("One character, or tab.")] = None,
    sheet: Annotated[str | None, _flag("The sheet of a workbook.")] = None,
    header_line: Annotated[int | None, _flag("The header's line, from 1.", min=1)] = None,
    decimal: Annotated[DecimalMark | None, _flag("The decimal mark.")] = None,
    date_order: Annotated[DateOrder | None, _flag("How to read 01/02/03.")] = None,
    year: Annotated[
        int | None, _flag("The first day's year, for dates without one.", min=1970, max=2098)
    ] = None,
    cost_scale: Annotated[
        float | None, _flag("Multiplies costs: 1e-6 for micros.", callback=above_zero)
    ] = None,
    currency: Annotated[str | None, _flag("The ISO code of the costs.")] = None,
    keep_totals: Annotated[
        bool, _flag("Take rows that look like totals as data.", "--keep-totals")
    ] = False,
) -> ReadOptions:
    columns = {
        "campaign": campaign,
        "date": date,
        "impressions": impressions,
        "clicks": clicks,
        "cost": cost,
        "conversions": conversions,
        "value": value,
        "budget": budget_column,
        "propensity": propensity,
    }
    return ReadOptions(
        columns={role: name for role, name in columns.items() if name is not None},
        kind=kind,
        encoding=encoding,
        separator=separator,
        sheet=sheet,
        header_line=header_line,
        decimal=decimal,
        date_order=date_order,
        year=year,
        cost_scale=cost_scale,
        currency=currency,
        keep_totals=keep_totals,
    )


def with_log_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show a command's `reading: ReadOptions` parameter as the flags above."""
    flags = inspect.signature(_read_options).parameters
    own = inspect.signature(command).parameters

    @functools.wraps(command)
    def flagged(**given: Any) -> None:
        reading = _read_options(**{name: given.pop(name) for name in flags})
        command(reading=reading, **given)

    parameters = [each for each in (*own.values(), *flags.values()) if each.name != "reading"]
    flagged.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    flagged.__annotations__ = {each.name: each.annotation for each in parameters}
    return flagged


def check_output(output: Path, log: Path, flag: str) -> None:
    check_destination(output)
    if output.resolve() == log.resolve():
        raise NextarmError(f"{flag} would overwrite the log")


def read_with_progress(path: Path, reading: ReadOptions) -> "Log":
    from nextarm.offline.logs.reading import read_log

    with stderr.status("Reading") as status:
        return read_log(path, reading, lambda rows: status.update(f"Read {rows:,} rows"))


def print_warnings(warnings: list[str]) -> None:
    for warning in warnings:
        stderr.print(f"warning: {warning}", soft_wrap=True)
