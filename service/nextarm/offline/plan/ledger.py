"""A plan's reports as the portfolio's own campaigns and history, as `load --history` sends them.

So the dashboard shows them, and the portfolio starts warm if it is ever served.
"""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import count

import polars as pl
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.ledger import managing, outside
from nextarm.ledger.book import Book
from nextarm.ledger.outcomes import Outcome
from nextarm.ledger.refusals import ConflictError, parse
from nextarm.ledger.settings import CampaignSettings, Portfolio
from nextarm.offline.fit import outcomes
from nextarm.offline.fit.history import as_date
from nextarm.offline.fit.ids import campaign_id
from nextarm.offline.fit.portfolio import LONGEST_NAME
from nextarm.offline.plan.accounts import FIGURES, Campaign
from nextarm.offline.plan.planning import Planned
from nextarm.store import loading, saving

_OUTCOMES_AT_ONCE = 5_000


async def create(
    connection: AsyncConnection, portfolio_id: str, planned: Planned, now: datetime
) -> Book:
    """Paused, with no budget to grant, and as yet with no campaigns."""
    settings = planned.model.settings(planned.model.daily_spend)
    del settings["campaigns"]
    head = {"id": portfolio_id, "status": "paused", "budget": 0}
    currency = {"currency": planned.plan.currency or "USD"}
    book = managing.create(parse(Portfolio, head | currency | settings), now)
    await saving.create(connection, book)
    return book


async def record(
    connection: AsyncConnection,
    book: Book,
    planned: Planned,
    ids: list[str],
    gone: pl.DataFrame,
    added: pl.DataFrame,
    now: datetime,
) -> list[str]:
    """Add the campaigns beyond `ids`, restate the days that changed, and return all the ids."""
    read = saving.Revision.of(book)
    ids = _add_campaigns(book, planned, ids, now)
    days = list(_restated(book, planned, ids, gone, added, now.date()))
    for start in range(0, len(days) + 1, _OUTCOMES_AT_ONCE):
        batch = [parse(Outcome, each) for each in days[start : start + _OUTCOMES_AT_ONCE]]
        await loading.recall(connection, book, [each.needs for each in batch], now)
        for outcome in batch:
            _take(book, outcome, now)
        changes = book.take_changes()
        if changes.events and not await saving.save(connection, book, changes, read):
            raise RuntimeError(f"{book.settings.id} changed while its row was locked")
        read = saving.Revision.of(book)
    return ids


def _add_campaigns(book: Book, planned: Planned, ids: list[str], now: datetime) -> list[str]:
    """A campaign that the portfolio has under the id that `fit` would give it is that one."""
    ids, taken, changed = list(ids), set(ids), []
    fitted = planned.model.settings(planned.model.daily_spend)["campaigns"]
    for place, campaign in enumerate(planned.plan.reports.campaigns):
        name = campaign.name[:LONGEST_NAME]
        if place == len(ids):
            ids.append(next(each for each in _ids_for(campaign) if each not in taken))
            taken.add(ids[place])
        if (known := book.campaigns.get(ids[place])) is None:
            status = "paused" if campaign.is_stopped else "active"
            head = {"id": ids[place], "name": name, "status": status}
            changed.append(parse(CampaignSettings, head | fitted[place]))
        elif (known.settings.name or ids[place]) != name:
            changed.append(managing.patched_campaign(known.settings, {"name": name}))
    if changed:
        managing.put_campaigns(book, changed, now)
    return ids


def _ids_for(campaign: Campaign) -> Iterator[str]:
    yield campaign_id(campaign.name)
    yield from (campaign_id(f"{campaign.name}-{number}") for number in count(2))


def _restated(
    book: Book,
    planned: Planned,
    ids: list[str],
    gone: pl.DataFrame,
    added: pl.DataFrame,
    today: date,
) -> Iterator[outcomes.Outcome]:
    """Each day that has new figures, and with zeros each that has none any more."""
    plan = planned.plan
    rates = pl.Series([plan.exchange.rate(each.account) for each in plan.reports.campaigns])

    def by_event(rows: pl.DataFrame) -> dict[str, outcomes.Outcome]:
        rows = rows.with_columns(pl.col("cost", "value") * rates.gather(rows["campaign"]))
        found = {}
        for row in rows.with_columns(pl.col(FIGURES).fill_null(0)).iter_rows(named=True):
            days = map(as_date, range(row["day"], row["day"] + row["length"]))
            for each in outcomes.spread(row, ids[row["campaign"]], {str(d): d for d in days}):
                found[each["event_id"]] = each
        return found

    zeros: outcomes.Outcome = dict.fromkeys(FIGURES, 0)
    standing = {key: each | zeros for key, each in by_event(gone).items()} | by_event(added)
    for outcome in standing.values():
        if outcome["occurred_at"].date() <= today:
            yield outcome | {"portfolio": book.settings.id}


def _take(book: Book, outcome: Outcome, now: datetime) -> None:
    revision = outside.standing_revision(book, outcome)
    try:
        outside.take(book, outcome.model_copy(update={"revision": revision}), now)
    except ConflictError:
        outside.take(book, outcome.model_copy(update={"revision": revision + 1}), now)
