"""All the reports as one history in one currency, with each campaign's last day as its last."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from nextarm.bandit.arms import Floats, Integers
from nextarm.beliefs.priors import Objective
from nextarm.errors import NextarmError
from nextarm.ledger.fields import MAX_CAMPAIGNS
from nextarm.offline.fit.history import History
from nextarm.offline.fit.objectives import LEAST_COUNT, NOUNS, OBJECTIVES, check_objective
from nextarm.offline.logs.limits import check_grid
from nextarm.offline.plan.accounts import Campaign, Reports
from nextarm.offline.plan.currencies import Exchange
from nextarm.offline.plan.demand import Flags

# The beliefs are of clicks for the money, and of what a click brings. Where a report has no
# clicks, each order counts as one that always converts.
_STAND_IN = pl.coalesce("conversions", (pl.col("value") > 0) * pl.col("length"))


@dataclass(frozen=True)
class Timeline:
    history: History
    # By the history's row and campaign, and NaN where the report gives none.
    budgets: Floats
    # Each of these has an entry for every campaign.
    campaigns: list[Campaign]
    platforms: list[str | None]
    rates: Floats
    accounts: Integers
    # How many days later its days stand here than they were.
    shifts: Integers

    @cached_property
    def is_stopped(self) -> Flags:
        return np.array([each.is_stopped for each in self.campaigns])

    @cached_property
    def is_left_out(self) -> Flags:
        """Whether its account's latest report lacks it, though it was running."""
        return np.array([each.last_day < each.account.last_day for each in self.campaigns])


def choose_objective(reports: Reports, wanted: Objective | None) -> Objective:
    """By default, the furthest down the funnel that all the reports have, and have enough of."""
    shared = [each for each in OBJECTIVES if all(each in a.figures for a in reports.accounts)]
    if wanted and wanted not in shared and (len(reports.accounts) > 1 or wanted == "clicks"):
        lacking = next(each for each in reports.accounts if wanted not in each.figures)
        raise NextarmError(
            f"the report of {reports.title(lacking)} has no {NOUNS[wanted]}; download it with that "
            f"column, name the column with --{wanted}, or choose another --objective"
        )
    if not (wanted or shared):
        raise NextarmError("the reports share none of clicks, conversions and revenue to plan by")
    paid = reports.days.filter(pl.col("cost") > 0)
    orders = pl.when(pl.col("conversions") > 0).then("conversions").otherwise("length")
    counts = paid.select(
        pl.sum("clicks", "conversions"), value=orders.filter(pl.col("value") > 0).sum()
    ).row(0, named=True)
    enough = [each for each in shared if counts[each] >= LEAST_COUNT]
    return wanted or (enough[-1] if enough else shared[0])


def timeline_of(
    reports: Reports, objective: Objective, exchange: Exchange, platform: str | None
) -> Timeline:
    """`platform` is that of the accounts whose reports do not tell."""
    campaigns = reports.campaigns
    if len(campaigns) > MAX_CAMPAIGNS:
        raise NextarmError(
            f"there are {len(campaigns):,} campaigns and a plan holds {MAX_CAMPAIGNS:,}; "
            "choose a coarser column with --campaign"
        )
    shifts = reports.last_day - np.array([each.last_day for each in campaigns])
    rates = np.array([exchange.rate(each.account) for each in campaigns])
    rows = reports.days
    # Days from before a report had the objective would count as days without any.
    if rows[objective].null_count() < len(rows):
        rows = rows.drop_nulls(objective)
    place = rows["campaign"].to_numpy()
    rows = rows.with_columns(
        pl.col("cost", "value", "budget") * rates[place], pl.col("day") + shifts[place]
    )
    paid = rows.filter(pl.col("cost") > 0).with_columns(pl.col("clicks").fill_null(_STAND_IN))
    history = _history(paid, [each.name for each in campaigns])
    check_objective(history, objective)
    budgets = _budgets(rows, history)
    budgets[:, [each.budget_currency is not None for each in campaigns]] = np.nan
    platforms = [each.account.platform or platform for each in campaigns]
    accounts = np.array([each.account.number for each in campaigns])
    return Timeline(history, budgets, campaigns, platforms, rates, accounts, shifts)


def _history(paid: pl.DataFrame, names: list[str]) -> History:
    """A week or a month is cut wherever another report's rows begin or end within it."""
    starts, lengths = paid["day"].to_numpy(), paid["length"].to_numpy()
    edges = np.unique([starts, starts + lengths])
    first = np.searchsorted(edges, starts)
    counts = np.searchsorted(edges, starts + lengths) - first
    source = np.repeat(np.arange(len(paid)), counts)
    pieces = first[source] + np.arange(len(source)) - np.repeat(counts.cumsum() - counts, counts)
    used, row = np.unique(pieces, return_inverse=True)
    check_grid(len(names), len(used))
    shares, column = np.diff(edges)[pieces] / lengths[source], paid["campaign"].to_numpy()[source]
    grids = np.zeros((4, len(used), len(names)))
    for grid, figure in zip(grids, ("cost", "clicks", "conversions", "value"), strict=True):
        grid[row, column] = paid[figure].fill_null(0).to_numpy()[source] * shares
    return History(names, edges[used], np.diff(edges)[used], *grids)


def _budgets(rows: pl.DataFrame, history: History) -> Floats:
    known = rows.drop_nulls("budget").sort("day")
    # A day without spend has no row, so its budget goes to the next that has one, or the last.
    ends = (known["day"] + known["length"]).to_numpy()
    row = np.minimum(np.searchsorted(history.days + history.lengths, ends), len(history.days) - 1)
    budgets = np.full(history.cost.shape, np.nan)
    budgets[row, known["campaign"].to_numpy()] = known["budget"].to_numpy()
    return budgets
