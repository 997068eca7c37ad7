"""One report as its accounts, each with campaigns that are known by id and days that are over."""

from collections.abc import Callable, Iterator
from datetime import date

import numpy as np
import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.fit.history import row_spans
from nextarm.offline.logs.log import Log
from nextarm.offline.plan.accounts import DAYS_SCHEMA, FIGURES, Account, Campaign, Reports
from nextarm.offline.plan.last_days import finished_rows, has_gone_quiet

_TEXTS = ("account_id", "account", "campaign_id", "campaign", "budget_currency")
_FLAGS = ("is_stopped", "shared_budget", "budget_is_total")
# What a spreadsheet makes of a long id, which may be the same for several campaigns.
_ROUNDED_ID = r"(?i)^\d[.,]\d+e\+?\d+$"


def split_report(
    log: Log, days: int | None, today: date, warn: Callable[[str], None]
) -> Iterator[Reports]:
    """`days` is the length of a report without dates. Accounts that spent nothing are left out."""
    if not log.has("cost"):
        raise NextarmError("a plan needs each campaign's spend; name its column with --cost")
    rows = _by_day(log, days, today)
    if not (rows["cost"] > 0).any():
        raise NextarmError("nothing was spent in the report, so there is nothing to plan")
    for own in rows.sort("owner").partition_by("owner"):
        if (own["cost"] > 0).any():
            yield _one_account(log, _identified(own), days, today, warn)


def _by_day(log: Log, days: int | None, today: date) -> pl.DataFrame:
    """A row for each account, id, name and day, with every column that a report may have."""
    absent = dict.fromkeys(_TEXTS, pl.String()) | dict.fromkeys(_FLAGS, pl.Boolean())
    absent_figures = [name for name in (*FIGURES, "budget") if not log.has(name)]
    day = pl.col("time").dt.date().cast(pl.Int64) if log.has("time") else pl.lit(0, pl.Int64)
    grouped = (
        log.rows.lazy()
        .with_columns(day=day)
        .drop_nulls("day")
        .group_by("day", *filter(log.has, _TEXTS))
        # Money has six places. Rounding to them also hides the order in which threads added it up.
        .agg(
            *(pl.sum(name).round(6).clip(0) for name in FIGURES if log.has(name)),
            *(pl.max(name) for name in ("budget", *_FLAGS) if log.has(name)),
        )
        .collect(engine="streaming")
        .with_columns(pl.lit(None, pl.Float64).alias(name) for name in absent_figures)
        .with_columns(
            (pl.col(name) if log.has(name) else pl.lit(None)).cast(kind).alias(name)
            for name, kind in absent.items()
        )
        .with_columns(owner=pl.coalesce("account_id", "account", pl.lit("")))
    )
    starts = np.unique(grouped["day"].to_numpy())
    firsts, lengths = row_spans(log, starts, today)
    if days and not log.has("time"):
        firsts, lengths = firsts + lengths - days, np.full_like(lengths, days)
    place = np.searchsorted(starts, grouped["day"].to_numpy())
    return grouped.with_columns(day=firsts[place], length=lengths[place]).sort("day", "campaign")


def _identified(rows: pl.DataFrame) -> pl.DataFrame:
    """With `key`: the campaign's id where that can be trusted, and otherwise its name.

    An id has two names only on the day of a rename. One that has them more often is an id of
    something larger than the rows, or was rounded.
    """
    given = pl.col("campaign_id")
    names = pl.col("campaign").n_unique().over("campaign_id", "day")
    shared_days = pl.col("day").filter(pl.col("names") > 1).n_unique().over("campaign_id")
    is_own = shared_days <= (pl.col("day").n_unique().over("campaign_id") > 1).cast(pl.Int64)
    only_id = pl.when(given.drop_nulls().n_unique() == 1).then(given.drop_nulls().first())
    return (
        rows.with_columns(names=names, is_bare_id=given == pl.col("campaign"))
        .with_columns(pl.when(is_own & ~given.str.contains(_ROUNDED_ID)).then(given))
        .with_columns(given.fill_null(only_id.over("campaign")))
        .with_columns(key=pl.coalesce("id:" + given, "name:" + pl.col("campaign")))
    )


def _one_account(
    log: Log, rows: pl.DataFrame, days: int | None, today: date, warn: Callable[[str], None]
) -> Reports:
    def latest(name: str) -> pl.Expr:
        return pl.col(name).drop_nulls().last()

    # On the day of a rename, the later name is the one that has not been seen before.
    rows = rows.sort("day", pl.col("day").min().over("key", "campaign"), maintain_order=True)
    details = (
        rows.group_by("key")
        .agg(*map(latest, (*_TEXTS, *_FLAGS, "is_bare_id")))
        .sort("campaign", "key")
    )
    paid = rows.filter(pl.col("cost") > 0).group_by("day", "length").agg(pl.sum("cost")).sort("day")
    is_quiet = has_gone_quiet(paid, rows["day"][-1])
    if (finished := finished_rows(paid, log.period is not None, today, warn)) < len(paid):
        rows, paid = rows.filter(pl.col("day") < paid["day"][finished]), paid[:finished]

    last_day = paid["day"][-1] + paid["length"][-1] - 1
    account_id, name = rows.select(latest("account_id"), latest("account")).row(0)
    is_placed = log.has("time") or log.period is not None
    account = Account(
        number=0,
        platform=log.platform,
        id=account_id,
        name=name,
        file="".join(filter(str.isprintable, log.path.name.partition(".")[0])) or "report",
        currency=log.currency,
        last_day=last_day,
        figures=tuple(filter(log.has, FIGURES)),
        days_a_row=log.days_a_row if log.has("time") else paid["length"][-1],
        knows_last_day=is_placed,
        knows_length=is_placed or days is not None,
        is_by_date=log.has("time"),
        has_stand_ins=log.campaign_is_stand_in,
        partial=log.partial,
    )
    campaigns = [
        Campaign(
            account,
            each["campaign_id"],
            each["campaign"],
            last_day,
            has_name=not each["is_bare_id"],
            is_stopped=bool(each["is_stopped"] or is_quiet),
            budget_is_shared=bool(each["shared_budget"]),
            budget_is_total=bool(each["budget_is_total"]),
            budget_currency=each["budget_currency"],
        )
        for each in details.iter_rows(named=True)
    ]
    return Reports(campaigns, _days(rows, details["key"], account))


def _days(rows: pl.DataFrame, keys: pl.Series, account: Account) -> pl.DataFrame:
    # Rows after the last spend can still tell of a new budget, or of a late conversion.
    last = pl.col("day").filter(pl.col("day") <= account.last_day).max()
    absent = [name for name in FIGURES if name not in account.figures]
    return (
        rows.with_columns(campaign=pl.col("key").cast(pl.Enum(keys)).to_physical())
        .group_by("campaign", day=pl.min_horizontal("day", last), maintain_order=True)
        .agg(pl.first("length"), pl.sum(*FIGURES), pl.col("budget").drop_nulls().last())
        .with_columns(pl.lit(None).alias(name) for name in absent)
        .select(pl.col(name).cast(kind) for name, kind in DAYS_SCHEMA.items())
    )
