"""What reports have said of accounts, their campaigns and their days.

A portfolio stores `Account` and `Campaign` as they are, so a new field needs a default.
"""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import polars as pl

# A campaign that has spent nothing for this long may have been stopped.
QUIET_DAYS = 3
FIGURES = ("impressions", "clicks", "cost", "conversions", "value")
# A row is `length` days of one campaign, in its account's currency. Days count from 1970. A figure
# is null where the report had no such column, and `budget` where it gave none for a day.
DAYS_SCHEMA = pl.Schema(
    dict.fromkeys(("campaign", "day", "length"), pl.Int64())
    | dict.fromkeys((*FIGURES, "budget"), pl.Float64())
)


@dataclass(frozen=True)
class Account:
    """An ad account on one platform, as its latest report showed it."""

    # Its place among the accounts, which is all that tells apart those without an id or a name.
    number: int
    platform: str | None
    id: str | None
    name: str | None
    # The name of the file in which it was first seen.
    file: str
    currency: str | None
    # The last finished day on which it spent.
    last_day: int
    figures: tuple[str, ...]
    days_a_row: int = 1
    # False if its last day, or its number of days, had to be guessed.
    knows_last_day: bool = True
    knows_length: bool = True
    is_by_date: bool = True
    # Whether its "campaigns" are really ads, ad groups or types.
    has_stand_ins: bool = False
    # Why the report holds only a part of the spend.
    partial: str | None = None


@dataclass(frozen=True)
class Campaign:
    account: Account
    id: str | None
    name: str
    # Earlier than its account's if the latest report left it out.
    last_day: int
    # False if the report has only its id.
    has_name: bool = True
    is_stopped: bool = False
    budget_is_shared: bool = False
    budget_is_total: bool = False
    # Set if its budget is in another currency than its cost.
    budget_currency: str | None = None


@dataclass(frozen=True)
class Reports:
    """A campaign keeps its place in `campaigns` for good, and `days` refers to it by that."""

    campaigns: list[Campaign] = field(default_factory=list)
    days: pl.DataFrame = field(default_factory=DAYS_SCHEMA.to_frame)

    @cached_property
    def accounts(self) -> list[Account]:
        return sorted({each.account for each in self.campaigns}, key=lambda each: each.number)

    @property
    def last_day(self) -> int:
        return max(each.last_day for each in self.accounts)

    @cached_property
    def labels(self) -> list[str | None]:
        """What each account is called. The only one on its platform may go without."""
        on_platform = Counter(each.platform for each in self.accounts)
        names = Counter((each.platform, each.name) for each in self.accounts)
        return [
            (each.name if names[each.platform, each.name] == 1 else None)
            or each.id
            or (each.file if on_platform[each.platform] > 1 or not each.platform else None)
            if len(self.accounts) > 1
            else each.name or each.id
            for each in self.accounts
        ]

    def title(self, account: Account) -> str:
        """For a message, such as "google US"."""
        words = account.platform, self.labels[account.number]
        return " ".join(filter(None, words)) or account.file
