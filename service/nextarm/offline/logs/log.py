"""A log once it has been read."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import polars as pl

from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.options import Kind


@dataclass(frozen=True)
class Log:
    """`rows` has `campaign` and `clicks`, and whichever of `time`, `impressions`, `cost` and
    `propensity` the file gave. A row of a report sums many plays; a row of `plays` is one.
    """

    path: Path
    kind: Kind
    rows: pl.DataFrame
    # The header of the column that each role was read from.
    columns: dict[str, str]
    currency: str | None
    notes: Notes

    def has(self, column: str) -> bool:
        return column in self.rows.columns

    @property
    def campaigns(self) -> list[str]:
        """In alphabetical order, so that nothing depends on the order of the rows."""
        return sorted(self.rows["campaign"].unique())

    def by_campaign(self) -> pl.DataFrame:
        sums = pl.selectors.by_name("impressions", "clicks", "cost", require_all=False).sum()
        totals = self.rows.lazy().group_by("campaign").agg(pl.len().alias("rows"), sums)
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
            "clicks": int(rows["clicks"].sum()),
            "cost": round(float(rows["cost"].sum()), 6) if self.has("cost") else None,
            "currency": self.currency,
            "first_day": None if days is None else days["first"][0].date().isoformat(),
            "last_day": None if days is None else days["last"][0].date().isoformat(),
            "columns": self.columns,
            "read_as": self.notes.choices,
            "skipped": {reason: asdict(each) for reason, each in self.notes.skipped.items()},
            "warnings": self.notes.warnings,
        }
