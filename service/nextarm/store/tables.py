"""The schema. Every key starts with the portfolio, so that the tables can be sharded by it.

Constraints repeat what always holds. None compares spend with a budget: a real cost is never
refused, and a budget may be lowered.
"""

from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Double,
    ForeignKeyConstraint,
    Index,
    Integer,
    MetaData,
    PrimaryKeyConstraint,
    Table,
    Text,
    UniqueConstraint,
    text,
)
from sqlalchemy.dialects.postgresql import ARRAY

metadata = MetaData(
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "fk": "%(table_name)s_%(referred_table_name)s_fkey",
        "uq": "%(table_name)s_%(column_0_N_name)s_key",
        "ck": "%(table_name)s_%(constraint_name)s",
    }
)

TOTALS = (
    "plays",
    "pending",
    "impressions",
    "clicks",
    "spent_micros",
    "reserved_micros",
    "overrun_micros",
)

# Compared as bytes: quicker, and no upgrade of the system's locales can corrupt an index.
_ID = Text(collation="C")
_MOMENT = DateTime(timezone=True)
# Impressions, clicks and cost in micros.
_FIGURES = ARRAY(BigInteger)
# In the order of `Evidence`.
_EVIDENCE = ARRAY(Double)


def _required(name: str, kind: Any = BigInteger) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _totals_not_negative() -> CheckConstraint:
    return CheckConstraint(f"least({', '.join(TOTALS)}) >= 0", name="totals_not_negative")


portfolios = Table(
    "portfolios",
    metadata,
    _required("id", _ID),
    _required("settings", JSON),
    _required("budget_micros"),
    _required("version"),
    _required("settings_version"),
    _required("decision_count"),
    *map(_required, TOTALS),
    _required("deferred_micros"),
    Column("next_expiry", _MOMENT),
    Column("refaded_at", _MOMENT),
    _required("created_at", _MOMENT),
    _required("updated_at", _MOMENT),
    PrimaryKeyConstraint("id"),
    _totals_not_negative(),
    CheckConstraint("budget_micros >= 0", name="budget_not_negative"),
    CheckConstraint("pending = 0 OR next_expiry IS NOT NULL", name="reservations_expire"),
    Index("portfolios_next_expiry", "next_expiry"),
)

campaigns = Table(
    "campaigns",
    metadata,
    _required("portfolio", _ID),
    _required("id", _ID),
    _required("position", Integer),
    _required("settings", JSON),
    _required("used", Boolean),
    *map(_required, TOTALS),
    _required("history", _FIGURES),
    _required("evidence", _EVIDENCE),
    Column("evidence_at", _MOMENT),
    _required("days", JSON),
    PrimaryKeyConstraint("portfolio", "id"),
    ForeignKeyConstraint(["portfolio"], ["portfolios.id"]),
    UniqueConstraint("portfolio", "position"),
    _totals_not_negative(),
)

# No foreign key, whose check for each row is a large part of a batch's cost: the statement that
# writes a decision also writes its campaign's period, and that has one.
decisions = Table(
    "decisions",
    metadata,
    _required("portfolio", _ID),
    _required("number"),
    _required("seed"),
    _required("campaign", _ID),
    _required("policy", Text),
    Column("request_id", _ID),
    _required("decided_at", _MOMENT),
    _required("expires_at", _MOMENT),
    _required("grant_micros"),
    Column("planned_impressions", BigInteger),
    _required("cost_is_fixed", Boolean),
    Column("low_micros", BigInteger),
    _required("state", Text),
    Column("expired_as", Text),
    Column("settlement", _FIGURES),
    Column("adjustments", _FIGURES),
    PrimaryKeyConstraint("portfolio", "number"),
    CheckConstraint("grant_micros > 0", name="grant_above_zero"),
    CheckConstraint("state IN ('pending', 'settled', 'expired')", name="state_known"),
    CheckConstraint("(state = 'settled') = (settlement IS NOT NULL)", name="settled_by_figures"),
    Index("decisions_due", "portfolio", "expires_at", postgresql_where=text("state = 'pending'")),
)

# A trigger refuses every UPDATE, DELETE and TRUNCATE.
events = Table(
    "events",
    metadata,
    _required("portfolio", _ID),
    _required("version"),
    _required("at", _MOMENT),
    _required("kind", Text),
    Column("key", _ID),
    _required("data", JSON),
    PrimaryKeyConstraint("portfolio", "version"),
    ForeignKeyConstraint(["portfolio"], ["portfolios.id"]),
    # One grant a request_id, one event an event_id, and one settlement a decision.
    Index("events_once", "portfolio", "key", unique=True, postgresql_where=text("key IS NOT NULL")),
)

# Rows are changed by adding to them, and Postgres would test a check on the amount added.
periods = Table(
    "periods",
    metadata,
    _required("portfolio", _ID),
    _required("starts_at", _MOMENT),
    _required("campaign", _ID),
    *map(_required, TOTALS),
    _required("evidence", _EVIDENCE),
    PrimaryKeyConstraint("portfolio", "starts_at", "campaign"),
    ForeignKeyConstraint(["portfolio", "campaign"], ["campaigns.portfolio", "campaigns.id"]),
)

api_keys = Table(
    "api_keys",
    metadata,
    _required("id", _ID),
    Column("name", Text),
    _required("secret_hash", _ID),
    _required("scopes", ARRAY(Text)),
    Column("portfolios", ARRAY(Text)),
    Column("rate_limit", Integer),
    _required("created_at", _MOMENT),
    Column("revoked_at", _MOMENT),
    PrimaryKeyConstraint("id"),
    UniqueConstraint("secret_hash"),
    CheckConstraint("rate_limit > 0", name="rate_limit_above_zero"),
)
