"""Planning in a portfolio: reading what it remembers, and storing the week in one transaction."""

from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime
from typing import Any

import polars as pl
from pydantic import TypeAdapter
from sqlalchemy.ext.asyncio import AsyncConnection

from nextarm.errors import NextarmError
from nextarm.ledger.book import Book
from nextarm.ledger.fields import is_id
from nextarm.ledger.refusals import NotFoundError
from nextarm.offline.fit.history import as_date
from nextarm.offline.logs.log import Log
from nextarm.offline.plan import ledger
from nextarm.offline.plan.accounts import DAYS_SCHEMA, Campaign, Reports
from nextarm.offline.plan.document import describe
from nextarm.offline.plan.memory import Memory, PastPlan
from nextarm.offline.plan.planning import plan_week
from nextarm.offline.plan.result import Plan
from nextarm.offline.plan.review import LEAST_DAYS
from nextarm.offline.plan.settings import PlanSettings
from nextarm.store import locking, plans
from nextarm.store.database import Database
from nextarm.store.removing import TAKE_TURN

_CAMPAIGN, _PAST_PLAN = TypeAdapter(Campaign), TypeAdapter(PastPlan)
# The portfolio stays locked while the plan is worked out, and while another is waited for.
_LOCK_SECONDS = 600.0


async def plan_in_portfolio(
    database: Database,
    portfolio_id: str,
    logs: Sequence[Log],
    settings: PlanSettings,
    *,
    before_storing: Callable[[Plan], None] = lambda plan: None,
    today: date | None = None,
) -> Plan:
    """If anything fails, `before_storing` too, the portfolio is as it was, or is not made."""
    if not is_id(portfolio_id):
        raise NextarmError("--portfolio takes an id of letters, digits and . _ : -, such as shop")
    async with database.transaction() as connection:
        await connection.execute(TAKE_TURN, {"portfolio_id": portfolio_id})
        book = await _lock(connection, portfolio_id)
        memory, ids = await _recall(connection, book) if book else (Memory(), [])
        if not (logs or ids):
            what = "has no reports yet" if book else "does not exist"
            raise NextarmError(f"the portfolio {portfolio_id} {what}; give a report")
        planned, now = plan_week(logs, settings, memory, today), datetime.now(UTC)
        before_storing(planned.plan)

        old, new = memory.reports.days, planned.memory.reports.days
        gone, added = _only_in(old, new), _only_in(new, old)
        book = book or await ledger.create(connection, portfolio_id, planned, now)
        ids = await ledger.record(connection, book, planned, ids, gone, added, now)
        campaigns = [
            {"position": position, "campaign": ids[position], "details": each}
            for position, each in enumerate(planned.memory.reports.campaigns)
        ]
        await plans.write_reports(connection, portfolio_id, campaigns, _rows(gone), _rows(added))
        past = planned.memory.plans[0]
        stored = {"last_day": as_date(past.last_day), "made_at": now, "memory": past}
        await plans.write_plan(
            connection, portfolio_id, stored | {"document": describe(planned.plan)}
        )
    return planned.plan


async def _lock(connection: AsyncConnection, portfolio_id: str) -> Book | None:
    try:
        book = await locking.lock(connection, portfolio_id, None, _LOCK_SECONDS)
    except NotFoundError:
        return None
    if book.decision_count:
        raise NextarmError(
            f"the portfolio {portfolio_id} has had decisions, whose outcomes a report would count "
            "twice; plan in another portfolio"
        )
    return book


async def _recall(connection: AsyncConnection, book: Book) -> tuple[Memory, list[str]]:
    """With the portfolio's id for each of the reports' campaigns."""
    portfolio_id = book.settings.id
    stored = await plans.read_campaigns(connection, portfolio_id)
    schema = pl.Schema(DAYS_SCHEMA | {"day": pl.Date()})
    days = pl.DataFrame(await plans.read_days(connection, portfolio_id), schema, orient="row")
    campaigns = [_CAMPAIGN.validate_python(details) for _, details in stored]
    reports = Reports(campaigns, days.cast(DAYS_SCHEMA).sort("day", "campaign"))
    # There is at most one for a day, so these reach back to one that can be judged.
    memories = await plans.read_memories(connection, portfolio_id, LEAST_DAYS + 1)
    past = [_PAST_PLAN.validate_python(each) for each in memories]
    currency = past[0].currency if past else book.settings.currency
    return Memory(currency, reports, past), [campaign for campaign, _ in stored]


def _only_in(days: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    return days.join(others, on=days.columns, how="anti", nulls_equal=True)


def _rows(days: pl.DataFrame) -> list[dict[str, Any]]:
    return days.rename({"campaign": "position"}).cast({"day": pl.Date}).to_dicts()
