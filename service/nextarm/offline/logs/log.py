"""A log once it has been read."""

from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs.daily import Daily
from nextarm.offline.logs.limits import check_grid
from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.options import Kind

FIGURES = pl.selectors.by_name(
    "impressions", "clicks", "cost", "conversions", "value", require_all=False
)


@dataclass(frozen=True)
class Log:
    """`rows` has `campaign`, and whichever of these the file gave:

    - the figures `impressions`, `clicks`, `cost`, `conversions` (which may be fractional) and
      `value`. Without `clicks` there is a cost, and conversions or value;
    - `time` and `propensity`;
    - `campaign_id`, which equals `campaign` where the file has no name, `account_id` and `account`;
    - `is_stopped`, by the campaign's status, which is null where that is unknown;
    - `budget`, the campaign's for a day, which is null where it has none and is never summed;
    - `budget_is_total`, for a lifetime or a month, and `shared_budget`;
    - `budget_currency`, where it is not the cost's. `XXX` is one that the file does not name.

    A row of a report sums many plays; a row of `plays` is one.
    """

    path: Path
    kind: Kind
    rows: pl.DataFrame
    # The header of the column that each role was read from.
    columns: dict[str, str]
    currency: str | None
    notes: Notes
    platform: str | None = None
    # Whether `campaign` holds ads, ad groups or types, whose names no platform takes a budget for.
    campaign_is_stand_in: bool = False
    # Of a report by week or month, whose `time` is then a period's first day. A month is 30.
    days_a_row: int = 1
    # The first and last day that the report says it covers.
    period: tuple[date, date] | None = None
    # Why the rows hold only a part of their campaigns' spend, as a clause to follow "since".
    partial: str | None = None

    def has(self, column: str) -> bool:
        return column in self.rows.columns

    @property
    def campaigns(self) -> list[str]:
        """In alphabetical order, so that nothing depends on the order of the rows."""
        return sorted(self.rows["campaign"].unique())

    def stopped_campaigns(self) -> set[str]:
        """Those whose latest rows with a status all say that they are stopped."""
        if not self.has("is_stopped"):
            return set()
        known = self.rows.drop_nulls("is_stopped")
        if self.has("time"):
            known = known.filter(pl.col("time") == pl.max("time").over("campaign"))
        return set(known.filter(pl.col("is_stopped").all().over("campaign"))["campaign"])

    def priced(self) -> pl.LazyFrame:
        """The rows with a `cost`. A log without costs counts each impression, or row, as 1."""
        if self.has("cost"):
            return self.rows.lazy()
        return self.rows.lazy().with_columns(cost="impressions" if self.has("impressions") else 1.0)

    def positions(self) -> pl.Expr:
        """Each row's place in `campaigns`."""
        return pl.col("campaign").cast(pl.String).cast(pl.Enum(self.campaigns)).to_physical()

    def by_day(self) -> pl.DataFrame:
        """The figures of each campaign and `day`, which is null in an undated log."""
        if not self.has("clicks"):
            raise NextarmError(
                "the report has no clicks, which fit, replay and load learn from; download it "
                "with clicks, name their column with --clicks, or use nextarm plan"
            )
        day = pl.col("time").dt.date() if self.has("time") else pl.lit(None, pl.Date)
        days = self.priced().with_columns(day=day).group_by("day", "campaign").agg(FIGURES.sum())
        return (
            days.collect(engine="streaming").cast({"campaign": pl.String}).sort("day", "campaign")
        )

    def daily(self) -> Daily:
        days_logged = self.rows["time"].dt.date().n_unique() if self.has("time") else 1
        check_grid(self.rows["campaign"].n_unique(), days_logged)
        # Money has six places. Rounding to them also hides the order in which threads added it up.
        paid = self.by_day().with_columns(pl.col("cost").round(6)).filter(pl.col("cost") > 0)
        days, row = np.unique(paid["day"].cast(pl.Int64).fill_null(0), return_inverse=True)
        column = paid.select(self.positions()).to_series().to_numpy()
        campaigns, grids = self.campaigns, {}
        for figure in ("clicks", "cost", "conversions", "value"):
            if figure in paid.columns:
                grids[figure] = np.zeros((len(days), len(campaigns)))
                grids[figure][row, column] = paid[figure].round(6).clip(0)
        return Daily(campaigns, days, **grids, days_a_row=self.days_a_row)

    def by_campaign(self) -> pl.DataFrame:
        totals = self.rows.lazy().group_by("campaign").agg(pl.len().alias("rows"), FIGURES.sum())
        return totals.collect(engine="streaming").cast({"campaign": pl.String}).sort("campaign")

    def describe(self) -> dict[str, Any]:
        """The totals, and how the file was read."""
        rows = self.rows
        days = rows.select(first=pl.min("time"), last=pl.max("time")) if self.has("time") else None
        return {
            "kind": self.kind,
            "rows": len(rows),
            "campaigns": rows["campaign"].n_unique(),
            "impressions": int(rows["impressions"].sum()) if self.has("impressions") else None,
            "clicks": int(rows["clicks"].sum()) if self.has("clicks") else None,
            **{
                figure: round(float(rows[figure].sum()), 6) if self.has(figure) else None
                for figure in ("cost", "conversions", "value")
            },
            "currency": self.currency,
            "platform": self.platform,
            "first_day": None if days is None else days["first"][0].date().isoformat(),
            "last_day": None if days is None else days["last"][0].date().isoformat(),
            "days_a_row": self.days_a_row if self.has("time") else None,
            "period": self.period and [day.isoformat() for day in self.period],
            "partial": self.partial,
            "columns": self.columns,
            "read_as": self.notes.choices,
            "skipped": {reason: asdict(each) for reason, each in self.notes.skipped.items()},
            "warnings": self.notes.warnings,
        }
