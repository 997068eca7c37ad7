"""The ledger's values as rows, and back."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import UTC, date, datetime
from functools import lru_cache
from operator import attrgetter
from typing import Any, TypeAlias

import orjson
from sqlalchemy import ARRAY, ColumnElement, DateTime, Label, Row, Table, Text, cast, func

from nextarm.beliefs.evidence import Evidence
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign, Mark
from nextarm.ledger.decision import Decision
from nextarm.ledger.fields import MAX_CAMPAIGNS
from nextarm.ledger.log import Event
from nextarm.ledger.rules.delivery import Delivery
from nextarm.ledger.settings import CampaignSettings, PortfolioSettings
from nextarm.ledger.totals import Figures, Period, Totals
from nextarm.ledger.traffic import Forecast
from nextarm.store.tables import FUNNEL_TOTALS, TOTALS, periods

AnyRow: TypeAlias = Row[*tuple[Any, ...]]
Values: TypeAlias = dict[str, Any]

_totals_of = attrgetter(*TOTALS)
_STATE = (
    "version",
    "settings_version",
    "decision_count",
    "deferred_micros",
    "next_expiry",
    "refaded_at",
    "created_at",
    "updated_at",
    "days_from",
    "largest_square",
)
DECISION_COLUMNS = tuple(field.name for field in fields(Decision))
EVENT_COLUMNS = tuple(field.name for field in fields(Event))

# A portfolio that another replica also serves is read again often, mostly with the same settings.
_portfolio_settings = lru_cache(1024)(PortfolioSettings.model_validate_json)
_campaign_settings = lru_cache(MAX_CAMPAIGNS + 1024)(CampaignSettings.model_validate_json)


def with_raw_settings(table: Table) -> list[ColumnElement[Any]]:
    """The columns to select for `read_book`."""
    return [cast(each, Text) if each.name == "settings" else each for each in table.columns]


def period_place(edges: Sequence[datetime]) -> Label[int]:
    """The column `place`: how many of the rising `edges` are at or before a period's start."""
    moments = cast(edges, ARRAY(DateTime(timezone=True)))
    return func.width_bucket(periods.c.starts_at, moments).label("place")


def read_book(portfolio: AnyRow, campaigns: Iterable[AnyRow]) -> Book:
    settings = _portfolio_settings(portfolio.settings)
    book = Book(settings, portfolio.created_at, portfolio.updated_at, key=portfolio.id, taught={})
    restore_portfolio(book, portfolio)
    found = sorted(campaigns, key=attrgetter("position"))
    book.memory.grow_to(len(found))
    for row in found:
        restore_campaign(book, row)
    return book


def restore_portfolio(book: Book, row: AnyRow) -> None:
    """All but its settings."""
    for name in _STATE:
        setattr(book, name, getattr(row, name))
    book.totals = _read_totals(row)
    book.pace_from = row.pace_from and Mark(*row.pace_from)
    book.traffic = row.traffic and Forecast.read(row.traffic)


def restore_campaign(book: Book, row: AnyRow) -> None:
    stored = {date.fromisoformat(day): micros for day, micros in row.days.items()}
    campaign = Campaign(
        _campaign_settings(row.settings),
        row.position,
        row.used,
        _read_totals(row),
        Figures(*row.history),
        Counter({day: micros for day, micros in stored.items() if day >= book.days_from}),
        row.pace_from and Mark(*row.pace_from),
        Delivery(**row.delivery),
        row.trial,
    )
    book.put(campaign)
    book.memory.restore(
        row.position, row.evidence, row.evidence_at.timestamp() if row.evidence_at else 0.0
    )


def read_decision(row: Sequence[Any]) -> Decision:
    """From the values of `DECISION_COLUMNS`."""
    decision = Decision(*row)
    decision.settlement = decision.settlement and Figures(*decision.settlement)
    decision.adjustments = decision.adjustments and Figures(*decision.adjustments)
    return decision


def read_period(row: AnyRow) -> Period:
    return Period(row.campaign, row.starts_at, _read_totals(row), Evidence(*row.evidence))


def portfolio_values(book: Book, *, terms: bool) -> Values:
    """`terms` adds the columns that seldom change."""
    values = {name: getattr(book, name) for name in _STATE} | _totals_values(book.totals)
    values["id"] = book.key
    if terms:
        values["retention_days"] = book.settings.retention_days
        values["pace_from"] = book.pace_from
        values["traffic"] = book.traffic and book.traffic.stored()
        values["budget_micros"] = book.settings.budget_micros
        values["settings"] = book.settings.model_dump(mode="json")
    return values


def campaign_values(book: Book, campaign: Campaign) -> Values:
    learned_at, status = float(book.memory.dates[campaign.position]), campaign.delivery.status
    return {
        "id": campaign.settings.id,
        "position": campaign.position,
        "settings": orjson.Fragment(campaign.settings.model_dump_json()),
        "version": book.version,
        "used": campaign.used,
        **_totals_values(campaign.totals),
        "history": campaign.history,
        "evidence": book.memory.stored(campaign.position),
        "evidence_at": datetime.fromtimestamp(learned_at, UTC) if campaign.used else None,
        "days": {day.isoformat(): micros for day, micros in campaign.days.items()},
        "pace_from": campaign.pace_from,
        "delivery": campaign.delivery,
        "trial": campaign.trial,
        "unwell": status if status != "ok" and campaign.settings.is_active else None,
    }


def period_values(period: Period) -> Values:
    return {
        "starts_at": period.starts_at,
        "campaign": period.campaign,
        **_totals_values(period.totals),
        "evidence": period.evidence,
    }


def _read_totals(row: AnyRow) -> Totals:
    return Totals(*map(int, _totals_of(row)))


def _totals_values(totals: Totals) -> Values:
    values = dict(zip(TOTALS, _totals_of(totals), strict=True))
    # As text, since JSON's writer stops at 64 bits.
    return values | {name: str(values[name]) for name in FUNNEL_TOTALS}
