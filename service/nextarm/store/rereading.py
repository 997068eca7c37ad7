"""Reading a portfolio's log from its start or its checkpoint, and rebuilding all from it alone.

The rebuilt decisions and periods go into temporary tables, so memory does not grow with the log.
"""

from collections import defaultdict
from collections.abc import AsyncIterator, Iterator, Sequence

from sqlalchemy import (
    ARRAY,
    Column,
    MetaData,
    Table,
    func,
    literal,
    or_,
    select,
    text,
    true,
    tuple_,
)
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.beliefs.evidence import Evidence
from nextarm.errors import NextarmError
from nextarm.ledger import rebuilding
from nextarm.ledger.book import Book, Taught
from nextarm.ledger.days import local_day
from nextarm.ledger.log import Event
from nextarm.ledger.totals import Figures
from nextarm.store import bulk, checkpoints, rows, teaching
from nextarm.store.tables import decisions, events, periods

_EVENTS_READ_AT_ONCE = 1_000
_DECISIONS_HELD_AT_ONCE = 20_000
# Sums of floats depend a little on how outcomes were grouped: by a share of the sum, and by what
# rounding leaves behind when a large figure is added and then taken back.
EVIDENCE_TOLERANCE = 1e-6


def evidence_slack(largest_square: float) -> Evidence:
    """For the largest figures allowed; but for squares of value, for the largest that came."""
    slack = Evidence(*[1e3 if "micros" in name else 1e-3 for name in Evidence._fields])
    return slack._replace(
        funnel_exposure=1e3,
        log_values=0.1,
        log_squares=1.0,
        value_squares=1e-3 + 1e-14 * largest_square,
    )


def _scratch(table: Table) -> Table:
    columns = [Column(each.name, each.type, primary_key=each.primary_key) for each in table.c]
    name = f"rebuilt_{table.name}"
    return Table(name, MetaData(), *columns, prefixes=["TEMPORARY"], postgresql_on_commit="DROP")


_DECISIONS, _PERIODS = _scratch(decisions), _scratch(periods)
_RECALL = bulk.look_up(_DECISIONS.c.number, rows.DECISION_COLUMNS)
_KEEP_DECISIONS = bulk.replace_all(_DECISIONS, "rows", true())
_KEEP_PERIODS = bulk.accrue_all(_PERIODS, "rows", true())


class BrokenLogError(NextarmError):
    """A log from which nothing can be rebuilt."""


async def rebuild(
    connection: AsyncConnection, portfolio_id: str, witness: rebuilding.Witness
) -> AsyncIterator[Book]:
    """Yield the book as it grows. `connection` must be a snapshot, new for each portfolio."""
    # Nothing is written but the temporary tables, which need no time limit of the server's.
    await connection.execute(text("SET LOCAL idle_in_transaction_session_timeout = 0"))
    for table in (_DECISIONS, _PERIODS):
        await connection.run_sync(table.create)
    if book := await checkpoints.read(connection, portfolio_id):
        await _start_from(connection, book)
        yield book
    while page := await events_after(connection, portfolio_id, book.version if book else 0):
        for run in runs(page, _DECISIONS_HELD_AT_ONCE):
            try:
                book = book or rebuilding.blank_book(run[0])
                await _apply(connection, book, run, witness)
            except (LookupError, ValueError, TypeError) as error:
                where = f"between events {run[0].version} and {run[-1].version}"
                raise BrokenLogError(f"the log cannot be read {where}: {error!r}") from error
            yield book
    if book is None:
        raise BrokenLogError("the log is empty")


async def events_after(
    connection: AsyncConnection, portfolio_id: str, version: int, limit: int = _EVENTS_READ_AT_ONCE
) -> list[Event]:
    log = select(*events.c[rows.EVENT_COLUMNS]).order_by(events.c.version).limit(limit)
    found = await connection.execute(
        log.where(events.c.portfolio == portfolio_id, events.c.version > version)
    )
    page = [Event(*row) for row in found]
    for expected, event in enumerate(page, version + 1):
        if event.version != expected:
            raise BrokenLogError(f"event {expected} is missing from the log")
    return page


async def _start_from(connection: AsyncConnection, checkpoint: Book) -> None:
    zone, name = checkpoint.settings.timezone, checkpoint.settings.id
    for table, scratch in ((decisions, _DECISIONS), (periods, _PERIODS)):
        values = [literal(name) if each.name == "portfolio" else each for each in table.c]
        copies = select(*values).where(table.c.portfolio == checkpoint.key)
        await connection.execute(scratch.insert().from_select(list(table.c.keys()), copies))
    checkpoint.taught = defaultdict(Taught)
    for day in await teaching.all_days(connection, checkpoint.key, zone):
        checkpoint.taught[day.campaign, local_day(day.starts_at, zone)] = Taught().plus(
            day.evidence
        )


def runs(page: Sequence[Event], most_decisions: int) -> Iterator[Sequence[Event]]:
    start = weight = 0
    for end, event in enumerate(page, 1):
        weight += len(event.data.get("grants") or event.data.get("decisions") or ())
        # Whether a run needs the periods is judged before it, so it has one change of settings.
        if weight >= most_decisions or event.kind == "settings" or end == len(page):
            yield page[start:end]
            start, weight = end, 0


async def _apply(
    connection: AsyncConnection, book: Book, run: Sequence[Event], witness: rebuilding.Witness
) -> None:
    named = {"portfolio_id": book.settings.id}
    wanted = {number for event in run for number in rebuilding.decisions_needed(event)}
    for row in await connection.execute(_RECALL, {**named, "wanted": list(wanted)}):
        book.recalled.decisions[row.number] = rows.read_decision(row)
    if any(rebuilding.needs_periods(book, event) for event in run):
        found = await connection.execute(select(_PERIODS))
        book.recalled.periods = book.recalled.taught = [rows.read_period(row) for row in found]

    for event in run:
        rebuilding.apply(book, event, witness)

    changes = book.take_changes()
    latest = {decision.number: decision for decision in changes.granted} | changes.revised
    sums = [rows.period_values(period) for period in changes.periods.values()]
    for statement, values in ((_KEEP_DECISIONS, [*latest.values()]), (_KEEP_PERIODS, sums)):
        await connection.execute(statement, {**named, "rows": bulk.to_json(values)})


async def differing_rows(
    connection: AsyncConnection, portfolio_id: str, slack: Evidence, limit: int
) -> list[str]:
    """After `rebuild`, name the stored decisions and periods that are not as they were rebuilt."""
    names = []
    for table, rebuilt in ((decisions, _DECISIONS), (periods, _PERIODS)):
        stored = select(table).where(table.c.portfolio == portfolio_id).subquery()
        key = [each.name for each in table.primary_key if each.name != "portfolio"]
        exact = [each.name for each in table.c if not isinstance(each.type, ARRAY)]
        differences = [tuple_(*stored.c[*exact]).is_distinct_from(tuple_(*rebuilt.c[*exact]))]
        for name in [each.name for each in table.c if each.name not in exact]:
            for place, allowed in enumerate(slack if name == "evidence" else Figures(), 1):
                one, other = (bulk.place_or_zero(each.c[name], place) for each in (stored, rebuilt))
                far = func.abs(one - other) > allowed + EVIDENCE_TOLERANCE * func.abs(other)
                differences.append(far if allowed else one != other)
        both = stored.join(rebuilt, tuple_(*stored.c[*key]) == tuple_(*rebuilt.c[*key]), full=True)
        query = select(*[func.coalesce(stored.c[name], rebuilt.c[name]) for name in key])
        for row in await connection.execute(
            query.select_from(both).where(or_(*differences)).limit(limit)
        ):
            names.append(f"{table.name.removesuffix('s')} {' '.join(map(str, row))}")
    return names
