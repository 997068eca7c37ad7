"""`nextarm inspect`: how a log was read."""

from typing import TYPE_CHECKING

from rich.table import Table

from nextarm.cli.log_flags import LogPath, print_warnings, read_with_progress, with_log_flags
from nextarm.cli.output import AsJson, console, print_json, slim_table
from nextarm.offline.logs.options import ReadOptions

if TYPE_CHECKING:
    from nextarm.offline.logs.log import Log

_MOST_CAMPAIGNS_SHOWN = 15
_LEAST_NAME_WIDTH = 12
_COLUMN_GAP = 2
_FIGURE_FORMATS = {
    "rows": ",",
    "impressions": ",.0f",
    "clicks": ",.0f",
    "cost": ",.2f",
    "conversions": ",.2f",
    "value": ",.2f",
}


@with_log_flags
def inspect(path: LogPath, reading: ReadOptions, as_json: AsJson = False) -> None:
    """Say how a log is read: the columns chosen, the rows skipped and the totals."""
    log = read_with_progress(path, reading)
    if as_json:
        print_json(log.describe())
        return
    console.print(_choices(log))
    # Figures that do not fit the terminal run past its edge, since a cut one cannot be checked.
    console.print(_campaigns(log), crop=False)
    print_warnings(log.notes.warnings)


def _choices(log: "Log") -> Table:
    facts = log.describe()
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="bold")
    grid.add_column(overflow="fold")
    kind = "a log of single plays" if log.kind == "plays" else "a report"
    days = f"{facts['first_day']} to {facts['last_day']}" if log.has("time") else "undated"
    grid.add_row("Read as", f"{kind}, {days}")
    if log.period and facts["period"] != [facts["first_day"], facts["last_day"]]:
        grid.add_row("Covers", " to ".join(facts["period"]))
    grid.add_row("Platform", log.platform or "not recognised")
    grid.add_row("Format", ", ".join(f"{key} {value!r}" for key, value in facts["read_as"].items()))
    grid.add_row("Columns", "\n".join(f"{role}: {name!r}" for role, name in log.columns.items()))
    grid.add_row("Currency", log.currency or "not stated")
    skipped = [
        f"{reason}: {each.rows:,}, at line {', '.join(map(str, each.first_lines))}"
        + (", …" if each.rows > len(each.first_lines) else "")
        for reason, each in log.notes.skipped.items()
    ]
    grid.add_row("Skipped", "\n".join(skipped) or "nothing")
    return grid


def _campaigns(log: "Log") -> Table:
    totals = log.by_campaign()
    formats = {name: form for name, form in _FIGURE_FORMATS.items() if name in totals.columns}
    table = slim_table(show_footer=True)
    table.add_column("campaign", footer=f"all {len(totals):,}", overflow="fold")
    least_width = _LEAST_NAME_WIDTH
    for name, form in formats.items():
        total = format(totals[name].sum(), form)
        table.add_column(name, footer=total, justify="right", no_wrap=True)
        cells = [name, total, *(format(each, form) for each in totals[name])]
        least_width += max(map(len, cells)) + _COLUMN_GAP
    if least_width > console.width:
        table.width = least_width
    largest = totals.sort(
        "cost" if log.has("cost") else "clicks", descending=True, maintain_order=True
    )
    for row in largest.head(_MOST_CAMPAIGNS_SHOWN).iter_rows(named=True):
        table.add_row(row["campaign"], *(format(row[name], form) for name, form in formats.items()))
    if len(totals) > _MOST_CAMPAIGNS_SHOWN:
        table.add_row(f"and {len(totals) - _MOST_CAMPAIGNS_SHOWN:,} more")
    return table
