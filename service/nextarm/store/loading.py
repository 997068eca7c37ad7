"""Reading a book, and the parts of its log that a group of requests needs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from datetime import datetime

from sqlalchemy import ARRAY, Text, bindparam, func, select, true
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger.book import Book
from nextarm.ledger.deciding import granted_numbers
from nextarm.ledger.fields import MAX_COUNT
from nextarm.ledger.log import Event, Needs
from nextarm.ledger.managing import patched
from nextarm.ledger.outside import Spend, revision_key
from nextarm.ledger.refusals import InvalidError, NotFoundError
from nextarm.ledger.settings import PortfolioSettings
from nextarm.store import rows, teaching
from nextarm.store.bulk import PORTFOLIO, look_up
from nextarm.store.recounting import summarise
from nextarm.store.tables import campaigns, decisions, events, portfolios

# So that a backlog of expiries delays each group of requests only a little.
_MOST_EXPIRIES = 2_000

PORTFOLIO_ROW = select(*rows.with_raw_settings(portfolios)).where(
    portfolios.c.id == PORTFOLIO, portfolios.c.removed_at.is_(None)
)
CAMPAIGN_ROWS = select(*rows.with_raw_settings(campaigns)).where(campaigns.c.portfolio == PORTFOLIO)
_NEXT_TO_EXPIRE = (
    select(*decisions.c[rows.DECISION_COLUMNS])
    .where(decisions.c.portfolio == PORTFOLIO, decisions.c.expires_at >= bindparam("since"))
    # Spelled out, because the partial index cannot serve a parameter.
    .where(decisions.c.state == bindparam("state", "pending", literal_execute=True))
    .order_by(decisions.c.expires_at)
)
_EVENTS = look_up(events.c.key, rows.EVENT_COLUMNS)
_DECISIONS = look_up(decisions.c.number, rows.DECISION_COLUMNS)
_RANGES = (
    func.unnest(*[bindparam(name, type_=ARRAY(Text)) for name in ("keys", "lows", "highs")])
    .table_valued("first_key", "low", "high")
    .render_derived()
)
_HIGHEST = (
    select(*events.c[rows.EVENT_COLUMNS])
    .where(events.c.portfolio == PORTFOLIO, events.c.key.between(_RANGES.c.low, _RANGES.c.high))
    .order_by(events.c.key.desc())
    .limit(1)
    .lateral()
)
_REVISIONS = select(_RANGES.c.first_key, _HIGHEST).select_from(_RANGES.join(_HIGHEST, true()))


def no_such_portfolio(portfolio_id: str) -> NotFoundError:
    return NotFoundError("portfolio", f"there is no portfolio {portfolio_id}; see GET /portfolios")


async def load(connection: AsyncConnection, portfolio_id: str) -> Book:
    """The book as a snapshot sees it."""
    named = {"portfolio_id": portfolio_id}
    portfolio = (await connection.execute(PORTFOLIO_ROW, named)).first()
    if portfolio is None:
        raise no_such_portfolio(portfolio_id)
    return rows.read_book(portfolio, await connection.execute(CAMPAIGN_ROWS, named))


def keys_of(needs: Iterable[Needs]) -> set[str]:
    return {key for each in needs for key in (each.key, each.other_key) if key is not None}


async def recall(
    connection: AsyncConnection,
    book: Book,
    needs: Sequence[Needs],
    now: datetime,
    taken_as_new: Set[str] = frozenset(),
) -> None:
    named = {"portfolio_id": book.key}
    numbers = {each.decision for each in needs if each.decision is not None}
    if keys := keys_of(needs) - taken_as_new:
        for row in await connection.execute(_EVENTS, {**named, "wanted": list(keys)}):
            event = book.recalled.events[row.key] = Event(*row)
            if event.kind == "grant":
                numbers.update(granted_numbers(event))
    if numbers:
        for row in await connection.execute(_DECISIONS, {**named, "wanted": list(numbers)}):
            book.recalled.decisions[row[0]] = rows.read_decision(row)
    spends: list[tuple[str, datetime]] = []
    if any(each.spend for each in needs):
        spends += _spends_met(await _recall_revisions(connection, book), needs, now)
    book.forget_taught()
    await teaching.recall_days(connection, book, [*spends, *_plays(book)])
    for each in needs:
        if each.recount:
            # The job itself will report a patch that is not valid.
            with suppress(InvalidError):
                changed = book.settings if each.recounted else patched(book.settings, each.recount)
                bends = each.recount.get("elasticity") is not None
                await recall_periods(connection, book, changed, bends, now)


async def _recall_revisions(connection: AsyncConnection, book: Book) -> dict[str, Spend]:
    """Put what now stands in the place of each outside spend, and return those by key."""
    recalled = book.recalled.events
    if keys := [key for key, event in recalled.items() if event.kind == "outside"]:
        lows, highs = ([revision_key(key, n) for key in keys] for n in (0, MAX_COUNT))
        wanted = {"portfolio_id": book.key, "keys": keys, "lows": lows, "highs": highs}
        for key, *row in await connection.execute(_REVISIONS, wanted):
            recalled[key] = Event(*row)
    return {key: Spend.read(book, recalled[key].data, recalled[key].at) for key in keys}


def _spends_met(
    standing: Mapping[str, Spend], needs: Sequence[Needs], now: datetime
) -> Iterator[tuple[str, datetime]]:
    """Each campaign and time at which these requests may add or take back outside spend."""
    yield from ((spend.campaign, spend.at) for spend in standing.values())
    times: dict[str | None, set[datetime]] = {key: {spend.at} for key, spend in standing.items()}
    for each in needs:
        if each.spend:
            (campaign, at), earlier = each.spend, times.setdefault(each.key, set())
            earlier.add(at or now)
            # An undated revision keeps the time of what it replaces, even in another campaign.
            yield from ((campaign, moment) for moment in ([at] if at else earlier))


async def recall_periods(
    connection: AsyncConnection,
    book: Book,
    changed: PortfolioSettings,
    bends: bool,
    now: datetime,
) -> None:
    """For a change of settings. `bends` says whether it may give a campaign a curve."""
    book.recalled.periods = await summarise(connection, book, changed, now)
    own = any(campaign.settings.elasticity for campaign in book.campaigns.values())
    if own or changed.elasticity < 1 or bends:
        book.recalled.taught = await teaching.all_days(connection, book.key, changed.timezone)


def _plays(book: Book) -> list[tuple[str, datetime]]:
    return [(each.campaign, each.decided_at) for each in book.recalled.decisions.values()]


async def recall_due(connection: AsyncConnection, book: Book, now: datetime) -> list[int]:
    """The pending decisions whose time is up. `book.next_expiry` moves on to the one after them."""
    named = {"portfolio_id": book.key, "since": book.next_expiry}
    due = _NEXT_TO_EXPIRE.where(decisions.c.expires_at <= now).limit(_MOST_EXPIRIES)
    found = [rows.read_decision(row) for row in await connection.execute(due, named)]
    book.recalled.decisions.update({decision.number: decision for decision in found})
    await teaching.recall_days(connection, book, _plays(book))
    if len(found) == _MOST_EXPIRIES:
        book.next_expiry = found[-1].expires_at
    else:
        later = _NEXT_TO_EXPIRE.where(decisions.c.expires_at > now).limit(1)
        following = (await connection.execute(later, named)).first()
        book.next_expiry = following.expires_at if following else None
    return [decision.number for decision in found]
