"""The ledger's values as rows, and back."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import date, datetime
from functools import lru_cache
from operator import attrgetter
from typing import Any, TypeAlias

from sqlalchemy import ARRAY, ColumnElement, DateTime, Label, Row, Table, Text, cast, func

from nextarm.ledger.book import Book, Campaign, Event
from nextarm.ledger.decision import Decision
from nextarm.ledger.evidence import Evidence
from nextarm.ledger.fields import MAX_CAMPAIGNS
from nextarm.ledger.settings import CampaignSettings, PortfolioSettings
from nextarm.ledger.totals import Figures, Period, Totals
from nextarm.store.tables import TOTALS, periods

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
    book = Book(
        _portfolio_settings(portfolio.settings),
        totals=Totals(*_totals_of(portfolio)),
        **{name: getattr(portfolio, name) for name in _STATE},
    )
    for row in sorted(campaigns, key=attrgetter("position")):
        days = Counter({date.fromisoformat(day): micros for day, micros in row.days.items()})
        book.days.update(days)
        book.campaigns[row.id] = Campaign(
            _campaign_settings(row.settings),
            row.position,
            row.used,
            Totals(*_totals_of(row)),
            Figures(*row.history),
            Evidence(*row.evidence),
            row.evidence_at,
            days,
        )
    return book


def read_decision(row: Sequence[Any]) -> Decision:
    """From the values of `DECISION_COLUMNS`."""
    decision = Decision(*row)
    decision.settlement = decision.settlement and Figures(*decision.settlement)
    decision.adjustments = decision.adjustments and Figures(*decision.adjustments)
    return decision


def read_period(row: AnyRow) -> Period:
    return Period(row.campaign, row.starts_at, Totals(*_totals_of(row)), Evidence(*row.evidence))


def portfolio_values(book: Book, *, settings: bool) -> Values:
    values = {name: getattr(book, name) for name in _STATE} | _totals_values(book.totals)
    values["id"] = book.settings.id
    if settings:
        values["budget_micros"] = book.settings.budget_micros
        values["settings"] = book.settings.model_dump(mode="json")
    return values


def campaign_values(campaign: Campaign) -> Values:
    return {
        "id": campaign.settings.id,
        "position": campaign.position,
        "settings": campaign.settings.model_dump(mode="json"),
        "used": campaign.used,
        **_totals_values(campaign.totals),
        "history": campaign.history,
        "evidence": campaign.evidence,
        "evidence_at": campaign.evidence_at,
        "days": {day.isoformat(): micros for day, micros in campaign.days.items()},
    }


def period_values(period: Period) -> Values:
    return {
        "starts_at": period.starts_at,
        "campaign": period.campaign,
        **_totals_values(period.totals),
        "evidence": period.evidence,
    }


def _totals_values(totals: Totals) -> Values:
    return dict(zip(TOTALS, _totals_of(totals), strict=True))
