"""Reading a log from start to end."""

import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

import fastexcel
import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs import checks
from nextarm.offline.logs.aliases import with_known_names
from nextarm.offline.logs.budgets import with_budgets
from nextarm.offline.logs.columns import can_do_without_clicks, choose_columns, is_stand_in
from nextarm.offline.logs.companions import UNLISTED
from nextarm.offline.logs.coverage import find_period
from nextarm.offline.logs.currencies import find_currency, with_budget_currency
from nextarm.offline.logs.date_parts import find_parts
from nextarm.offline.logs.dating import settle_periods, why_undated
from nextarm.offline.logs.extras import Extras
from nextarm.offline.logs.identities import with_ids
from nextarm.offline.logs.log import FIGURES, Log
from nextarm.offline.logs.names import merge_lookalikes
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.options import Kind, ReadOptions
from nextarm.offline.logs.partial import why_partial
from nextarm.offline.logs.platforms import recognise
from nextarm.offline.logs.repeats import drop_repeats
from nextarm.offline.logs.rows import RowReader
from nextarm.offline.logs.scales import settle_scales
from nextarm.offline.logs.sources import open_table
from nextarm.offline.logs.status import with_status
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.totals import drop_parts, drop_totals, label_columns
from nextarm.offline.logs.units import settle_numbers
from nextarm.offline.logs.vocabulary import is_among

_KEPT = pl.selectors.by_name(
    *("time", "propensity", "budget", "shared_budget", "campaign_id", "account_id", "account"),
    *("is_stopped", "budget_is_total", "budget_currency"),
    require_all=False,
)
_DAMAGE = (
    EOFError,
    zlib.error,
    zipfile.BadZipFile,
    fastexcel.FastExcelError,
    pl.exceptions.ComputeError,
    pl.exceptions.PanicException,
    # A zip that claims an unknown method or version.
    NotImplementedError,
)


def read_log(
    path: Path,
    options: ReadOptions | None = None,
    on_rows: Callable[[int], None] = lambda rows: None,
) -> Log:
    """Read a report or a log of plays, or refuse it. `on_rows` hears how many are read so far."""
    try:
        return _read(path, options or ReadOptions(), on_rows)
    except NextarmError as error:
        raise NextarmError(f"{path}: {error}") from None
    except OSError as error:
        raise NextarmError(f"cannot read {path}: {error.strerror or error}") from None
    except UnicodeError as error:
        encoding = getattr(error, "encoding", "Unicode")
        raise NextarmError(f"{path} is not {encoding} text; pass --encoding") from None
    except _DAMAGE as error:
        cause = str(error).partition("\n")[0]
        raise NextarmError(f"{path} is damaged or cut off: {cause}") from None


def _read(path: Path, options: ReadOptions, on_rows: Callable[[int], None]) -> Log:
    notes = Notes()
    table = with_known_names(open_table(path, options, notes), notes)
    platform, extras = recognise(table.header), Extras(options, notes)
    positions = choose_columns(table, platform, options, extras, notes)
    names = {role: table.header[position].strip() for role, position in positions.items()}
    has_parts = "date" in positions and find_parts(table, positions["date"]) is not None
    reader = RowReader(names, extras, notes, has_parts=has_parts)
    rows = _read_rows(table, positions, reader, on_rows, notes)

    if "level" in names:
        rows = drop_parts(rows, notes)
    may_be_undated = "date" in names and "date" not in options.columns
    if may_be_undated and (reason := why_undated(rows, table, positions)):
        notes.warn(f"read as undated, since {reason}; --date insists")
        rows = _without_dates(rows, names)
    currency = find_currency(rows, reader.numbers.get("cost"), options)
    rows = settle_numbers(rows, reader.numbers, table, currency, options, extras, notes)
    with_totals = rows
    if "decision" in names and "clicks" in names:
        rows = _drop_unsettled(rows, notes)
    elif not options.keep_totals:
        rows = drop_totals(rows, checks.compared_figures(rows), notes)
    _refuse_empty(rows, names)
    kind = options.kind or _guess_kind(rows.drop_nulls("campaign"), names)
    partial = why_partial(table, platform, rows, with_totals, kind, notes)
    del with_totals
    rows = checks.drop_nameless(rows, names, notes)
    rows = settle_scales(rows, names, currency, platform, options, notes)
    checks.refuse_impossible(rows, names)
    rows = extras.check(rows, reader.numbers, currency)
    if "clicks" not in names and not can_do_without_clicks(rows.columns):
        raise NextarmError(f"it has no clicks column, and the reader {notes.warnings[-1]}")

    days: int | None = 1
    if reader.dates and "date" in names:
        rows = rows.with_columns(reader.dates.settle(rows["day"], options, notes))
        if kind == "report":
            days = settle_periods(rows, reader.dates, notes, insisted="date" in options.columns)
            rows = rows if days else _without_dates(rows, names)
    checks.warn_of_oddities(rows, names, notes)
    stand_in, period = is_stand_in(table.header, positions["campaign"]), None
    rows = with_status(with_ids(rows, names["campaign"], stand_in=stand_in), names)
    if kind == "report" and "time" in rows.columns:
        rows = drop_repeats(rows, table, positions, notes)
    rows = with_budgets(rows, names, platform)
    rows = with_budget_currency(rows, names.get("cost", ""), currency, options)
    if kind == "report":
        checks.warn_of_repeats(rows, checks.compared_figures(rows), notes)
        order = options.date_order or (reader.dates.order if reader.dates else None)
        period = find_period(table.titles, rows, order, days or 1, notes)
    elif "impressions" not in names:
        rows = rows.with_columns(impressions=pl.lit(1.0))
    unlisted = {*extras.left_out, *UNLISTED}
    return Log(
        path,
        kind,
        rows.select("campaign", FIGURES.fill_null(0), _KEPT),
        {role: table.written[positions[role]].strip() for role in names if role not in unlisted},
        currency,
        notes,
        platform=platform.name,
        campaign_is_stand_in=stand_in,
        days_a_row=days or 1,
        period=period,
        partial=partial,
    )


def _without_dates(rows: pl.DataFrame, names: dict[str, str]) -> pl.DataFrame:
    if is_among(names.get("first_day", ""), "start"):
        # Then they are the campaigns' own dates, and not the report's.
        rows = rows.drop("first_day", "last_day", strict=False)
    for role in ("date", "end", "month", "year"):
        names.pop(role, None)
    return rows.drop("day", "time", "undated")


def _read_rows(
    table: Table,
    positions: dict[str, int],
    reader: RowReader,
    on_rows: Callable[[int], None],
    notes: Notes,
) -> pl.DataFrame:
    batches, count = [], 0
    for cells in table.batches(positions | label_columns(table, positions["campaign"])):
        if len(cells):
            # Unlike its line, a row's number is its own even in JSON.
            batches.append(reader.read(cells.with_row_index("row", count)))
            on_rows(count := count + len(cells))
    if not any(map(len, batches)):
        sheet = notes.choices.get("sheet")
        where = f" in the sheet {quote(sheet)}; --sheet chooses another" if sheet else ""
        raise NextarmError(f"there are no rows of data under the header{where}")
    rows = pl.concat(batches, rechunk=False)
    return rows.with_columns(merge_lookalikes(rows["campaign"]))


def _drop_unsettled(rows: pl.DataFrame, notes: Notes) -> pl.DataFrame:
    unknown = pl.col("clicks").is_null()
    lines = checks.lines_where(rows, unknown)
    if len(lines) == len(rows):
        raise NextarmError("none of the decisions has an outcome yet")
    notes.skip("no outcome yet", lines)
    return rows.filter(~unknown) if len(lines) else rows


def _refuse_empty(rows: pl.DataFrame, names: dict[str, str]) -> None:
    if rows.is_empty():
        raise NextarmError("it has only total rows; download the report by campaign")
    for role in ("clicks", "cost"):
        if role in names and rows[role].null_count() == len(rows):
            is_needed = role == "clicks" and not can_do_without_clicks(names)
            other = "another column" if is_needed else "another column, or none,"
            raise NextarmError(f"{quote(names[role])} has no figures; choose {other} with --{role}")


def _guess_kind(rows: pl.DataFrame, names: dict[str, str]) -> Kind:
    if "clicks" not in names:
        return "report"
    if "decision" in names or "propensity" in names:
        return "plays"
    is_single = pl.col("impressions") == 1 if "impressions" in names else pl.col("clicks") <= 1
    return "plays" if rows.select(is_single.all()).item() else "report"
