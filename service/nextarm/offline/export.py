"""A portfolio's decisions and their outcomes, as a CSV or Parquet file."""

import csv
import random
import tempfile
from collections.abc import AsyncIterator, Callable, Sequence
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TextIO

import polars as pl
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger.book import Book
from nextarm.ledger.deciding import SEED_BITS
from nextarm.ledger.decision import Decision
from nextarm.ledger.money import format_micros
from nextarm.ledger.rebuilding import LoggedGrant
from nextarm.store import browsing, loading, rereading
from nextarm.store.database import Database

Rows = Sequence[tuple[Any, ...]]

_MONEY = pl.Decimal(19, 6)
_COLUMNS: dict[str, Any] = {
    "decision_id": pl.String,
    "portfolio": pl.String,
    "campaign": pl.String,
    "decided_at": pl.Datetime("us", "UTC"),
    "policy": pl.String,
    "state": pl.String,
    "max_spend": _MONEY,
    "impressions": pl.Int64,
    "clicks": pl.Int64,
    "cost": _MONEY,
    "request_id": pl.String,
    "charged": _MONEY,
}
# After the propensity, so that every earlier column keeps its place.
_LAST_COLUMNS: dict[str, Any] = {
    "conversions": _MONEY,
    "value": _MONEY,
    "holdout": pl.Boolean,
    "holdout_share": pl.Float64,
    "holdout_propensity": pl.Float64,
}
_ROWS_AT_ONCE = 20_000
_FORMULA_STARTS = ("=", "+", "-", "@")


class Export:
    """The rows of one moment. With `draws`, each has its decision's propensity as well."""

    def __init__(
        self,
        database: Database,
        portfolio_id: str,
        draws: int | None,
        seed: int,
        advance: Callable[[float, float], None],
    ) -> None:
        self._database, self._id, self._advance = database, portfolio_id, advance
        self._draws, self._seeds = draws or 0, random.Random(seed)
        self._columns = _COLUMNS | ({"propensity": pl.Float64} if draws else {}) | _LAST_COLUMNS
        self.rows = 0

    async def write_csv(self, file: TextIO) -> None:
        writer = csv.writer(file)
        header = [list(self._columns)]
        async for rows in self._chunks():
            writer.writerows([*header, *[map(_cell, row) for row in rows]])
            header = []

    async def write_parquet(self, path: Path) -> None:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".export-") as folder:
            parts: list[Path] = []
            async for rows in self._chunks():
                parts.append(Path(folder) / f"{len(parts)}.parquet")
                pl.DataFrame(rows, self._columns, orient="row").write_parquet(parts[-1])
            pl.scan_parquet(parts, glob=False).sink_parquet(path)

    async def _chunks(self) -> AsyncIterator[Rows]:
        """The first is empty, and comes once the portfolio is known to exist."""
        async with self._database.snapshot() as connection:
            count = (await loading.load(connection, self._id)).decision_count
            yield []
            done = 0
            async for last, chances in self._propensities(connection, count):
                while found := await browsing.decisions_after(
                    connection, self._id, done, last, _ROWS_AT_ONCE
                ):
                    yield [self._row(each, chances.get(each.number)) for each in found]
                    done, self.rows = found[-1].number, self.rows + len(found)
                    self._advance(done, count)

    async def _propensities(
        self, connection: AsyncConnection, count: int
    ) -> AsyncIterator[tuple[int, dict[int, float]]]:
        """Up to each number in turn. A decision whose grant was pruned has none."""
        chances: dict[int, float] = {}
        if not self._draws:
            yield count, chances
            return

        def witness(book: Book, grant: LoggedGrant) -> None:
            chances[grant.number] = self._propensity(book, grant)

        async for book in rereading.rebuild(connection, self._id, witness):
            yield book.decision_count, chances
            chances.clear()

    def _propensity(self, book: Book, grant: LoggedGrant) -> float:
        """The logged draw counts as one more. That keeps the estimate above zero, and makes its
        inverse, which is what estimators use, all but unbiased.

        Under a holdout it is the chance on the play's own side, which for a held-out one is known.
        """
        if grant.play.holdout_chance is not None:
            return grant.play.holdout_chance
        contest, chosen = grant.contest(book), grant.play.campaign
        first = self._seeds.getrandbits(SEED_BITS)
        seeds = range(first, first + self._draws)
        wins = sum(contest.choice(grant.play.policy, seed) is chosen for seed in seeds)
        return (wins + 1) / (self._draws + 1)

    def _row(self, decision: Decision, propensity: float | None) -> tuple[Any, ...]:
        impressions, clicks, cost, *funnel = decision.figures()
        outcome = (impressions, clicks, _money(cost)) if decision.has_outcome else (None,) * 3
        return (
            decision.id,
            self._id,
            decision.campaign,
            decision.decided_at,
            decision.policy,
            decision.state,
            _money(decision.grant_micros),
            *outcome,
            decision.request_id,
            _money(cost),
            *([propensity] if self._draws else []),
            *(map(_money, funnel) if decision.has_outcome else (None, None)),
            decision.is_held_out,
            decision.holdout_share,
            decision.holdout_chance,
        )


def _money(micros: int) -> Decimal:
    return Decimal(format_micros(micros))


def _cell(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat(timespec="microseconds").replace("+00:00", "Z")
    if isinstance(value, bool):
        return str(value).lower()
    # A spreadsheet would run such text as a formula.
    if isinstance(value, str) and (
        value[0] in "\t\r\n" or value.lstrip().startswith(_FORMULA_STARTS)
    ):
        return f"'{value}"
    return value
