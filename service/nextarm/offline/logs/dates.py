"""Dates as people write them.

A cell is split into its day and its time of day. A log has few distinct days, so each is read once,
in every order that it allows, and `DateColumn.settle` picks the order that suits them all.
"""

import re
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs.days import NO_YEAR, ORDERS, Readings, as_months, give_years, read_day
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.options import DateOrder, ReadOptions
from nextarm.offline.logs.table import FORMULA
from nextarm.offline.logs.vocabulary import is_among

_TIME = pl.Datetime("us")

_COMPACT = r"^(20\d{6})(\d\d)(\d\d)?(\d\d)?(\d*)$"
_CLOCK = (
    r"^(?<day>.*?)[\sT,]+(?<hour>[01]?\d|2[0-3]):(?<minute>[0-5]\d)"
    r"(?::(?<second>\d\d(?:\.\d+)?))?\s*"
    r"(?i:(?<half>[ap])\.? ?m\.?)?\s*(?:Z|UTC|GMT)?\s*"
    r"(?:(?<zone_sign>[+-])(?<zone_hour>\d\d):?(?<zone_minute>\d\d)?)?(?:\|(?<slot>\d\d?))?$"
)
# The layouts of machine-written logs, in which every row has a time of its own.
_MACHINE_LAYOUTS = {
    r"^\d{4}-\d\d-\d\dT[\d:.]+Z$": "%Y-%m-%dT%H:%M:%S%.fZ",
    r"^\d{4}-\d\d-\d\dT[\d:.]+\+00:00$": "%Y-%m-%dT%H:%M:%S%.f+00:00",
    r"^\d{4}-\d\d-\d\d [\d:.]+\+00:00$": "%Y-%m-%d %H:%M:%S%.f+00:00",
    r"^\d{4}-\d\d-\d\dT[\d:.]+$": "%Y-%m-%dT%H:%M:%S%.f",
    r"^\d{4}-\d\d-\d\d [\d:.]+$": "%Y-%m-%d %H:%M:%S%.f",
    r"^20\d{15}$": "%Y%m%d%H%M%S%3f",
}


@dataclass
class DateColumn:
    """Reads one column batch by batch. With `in_utc` unset, times stay as the clock showed them."""

    name: str
    in_utc: bool
    readings: dict[str, Readings] = field(default_factory=dict)
    # The order that `settle` chose, if the days showed one.
    order: DateOrder | None = None

    def read(self, cells: pl.Series) -> pl.DataFrame:
        """Each cell's `time`, which is null if it has no date. Where the `day` is still text,
        the time counts from the start of that day.
        """
        if isinstance(cells.dtype, pl.Datetime):
            zone = "UTC" if self.in_utc or not cells.dtype.time_zone else cells.dtype.time_zone
            return _settled(cells.dt.convert_time_zone(zone).dt.replace_time_zone(None))
        if cells.dtype == pl.Date and cells.dt.year().is_between(1970, 2099).all():
            return _settled(cells)
        cells = cells.cast(pl.String).rename("text")
        for pattern, layout in _MACHINE_LAYOUTS.items():
            if re.match(pattern, cells[0] or ""):
                times = cells.str.to_datetime(layout, time_unit="us", strict=False, cache=False)
                if times.null_count() == cells.null_count():
                    return _settled(times)

        if is_among(self.name, "week"):
            # Elsewhere 202603 is March.
            cells = cells.str.replace(r"^(20\d\d)[-|/ ]?(\d\d)$", "${1}-W${2}")
        parts = _split_clock(cells.unique(), self.in_utc)
        for day in parts["day"].drop_nulls().unique():
            if day not in self.readings:
                self.readings[day] = read_day(day)
        readable = [day for day, readings in self.readings.items() if readings]
        parts = parts.filter(pl.col("day").is_in(readable)).cast({"day": pl.Categorical})
        return cells.to_frame().join(parts, "text", "left", maintain_order="left").drop("text")

    def settle(self, days: pl.Series, options: ReadOptions, notes: Notes) -> pl.Expr:
        """The column's times, with `days` read in the one order that suits them."""
        readings = {day: self.readings[day] for day in sorted(days.unique().drop_nulls())}
        if not readings:
            return pl.col("time")
        order = self._choose_order(readings, options.date_order, notes)
        if any(len(reading) < len(ORDERS) for reading in readings.values()):
            notes.choices["date_order"] = self.order = order
        dates = {day: reading[order] for day, reading in readings.items()}
        years = self._find_years(dates, options.year, notes)
        starts = {day: years.get(each, each) - date(1970, 1, 1) for day, each in dates.items()}
        start = pl.col("day").replace_strict(
            starts, default=timedelta(), return_dtype=pl.Duration("us")
        )
        return pl.col("time") + start

    def _find_years(
        self, dates: dict[str, date], year: int | None, notes: Notes
    ) -> dict[date, date]:
        """What the days without a year stand for."""
        texts = [text for text, day in dates.items() if day.year == NO_YEAR]
        if not texts:
            return {}
        name, example = quote(self.name), quote(texts[0])
        if len(texts) < len(dates):
            raise NextarmError(f"{name} has {example}, with no year, among dates that have one")
        days, today = set(dates.values()), datetime.now(UTC).date()
        is_short = all(re.fullmatch(r"\D{3,}\d\d|\d\d-\D+", text) for text in texts)
        if is_short and not year and not is_among(self.name, "day", "week"):
            is_sure = is_among(self.name, "month")
            if months := as_months(days, today, is_sure=is_sure):
                if not is_sure:
                    notes.warn(f"read {example} in {name} as a month; if it is a day, pass --year")
                return months
        if not (dated := give_years(days, year, today)):
            raise NextarmError(f"{name} has 29 February, which does not suit --year {year}")
        notes.choices["year"] = first = min(dated.values()).year
        if not year:
            notes.warn(
                f"the dates have no year, and were taken to start in {first}; --year sets it"
            )
        return dated

    def _choose_order(
        self, readings: dict[str, Readings], given: DateOrder | None, notes: Notes
    ) -> DateOrder:
        orders = [given] if given else list(ORDERS)
        for day, reading in readings.items():
            if not (orders := [order for order in orders if order in reading]):
                rival = f"--date-order {given}" if given else "the order of its other dates"
                raise NextarmError(f"{quote(self.name)} has {quote(day)}, against {rival}")
        days = {order: [reading[order] for reading in readings.values()] for order in orders}
        if len({tuple(each) for each in days.values()}) == 1:
            return orders[0]

        monthly = [order for order in orders if all(day.day == 1 for day in days[order])]
        if len(monthly) == 1 and is_among(self.name, "month"):
            return monthly[0]
        # Days in a row are no accident, unless the other reading is a report by month.
        runs = [order for order in orders if _are_a_run(days[order])]
        if len(runs) == 1 and not monthly:
            notes.warn(
                f"read {quote(self.name)} as {runs[0]}, which makes its days follow one another; "
                "--date-order overrides that"
            )
            return runs[0]
        # Hardly anyone who writes dates with dots puts the month first.
        if "dmy" in orders and all(re.fullmatch(r"\d+\.\d+\.\d{4}", day) for day in readings):
            return "dmy"
        example = next(day for day, reading in readings.items() if len(set(reading.values())) > 1)
        raise NextarmError(
            f"{quote(self.name)} has dates such as {quote(example)}, which can be read in more "
            f"than one way; pass --date-order {' or '.join(orders)}"
        )


def _settled(times: pl.Series) -> pl.DataFrame:
    return (
        times.cast(_TIME).to_frame("time").select(pl.lit(None, pl.Categorical).alias("day"), "time")
    )


def _are_a_run(days: list[date]) -> bool:
    return len(set(days)) > 2 and (max(days) - min(days)).days < 2 * len(set(days))


def _split_clock(cells: pl.Series, in_utc: bool) -> pl.DataFrame:
    def number(name: str) -> pl.Expr:
        return pl.col(name).cast(pl.Float64, strict=False).fill_null(0)

    tidy = pl.col("tidy")
    half = pl.col("half").str.to_lowercase()
    hour = (number("hour") % 12 + 12 * (half == "p")).fill_null(number("hour"))
    # Microsoft writes midnight, and the hour after a bar.
    seconds = (hour + number("slot")) * 3600 + number("minute") * 60 + number("second")
    if in_utc:
        zone = number("zone_hour") * 3600 + number("zone_minute") * 60
        seconds -= pl.when(pl.col("zone_sign") == "-").then(-zone).otherwise(zone)
    # Unix times in any unit: their first ten digits are the seconds.
    is_unix = tidy.str.contains(r"^1\d{9}(?:(?:\d{3}){0,3}|\.\d+)$")
    unix = tidy.str.replace(r"^(\d{10})\.?(\d*)$", "${1}.${2}0").cast(pl.Float64, strict=False)
    # Each part of a compact time is padded, since the later ones may be missing.
    spelled = pl.col("text").str.normalize("NFKC").str.replace(FORMULA, "$1").str.strip_chars()
    padded = pl.when(spelled.str.contains(_COMPACT)).then(spelled.str.pad_end(15, "0"))
    return (
        cells.to_frame("text")
        .lazy()
        .with_columns(tidy=padded.str.replace(_COMPACT, "$1 $2:$3:$4.$5").fill_null(spelled))
        .with_columns(tidy.str.extract_groups(_CLOCK).struct.unnest())
        .select(
            "text",
            day=pl.when(is_unix).then(pl.lit("1970-01-01")).otherwise(pl.coalesce("day", tidy)),
            time=(pl.when(is_unix).then(unix).otherwise(seconds) * 1e6)
            .round()
            .cast(pl.Int64)
            .cast(_TIME),
        )
        .collect()
    )
