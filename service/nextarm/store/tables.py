"""The schema. Every key starts with the portfolio, so that the tables can be sharded by it.

Constraints repeat what always holds. None compares spend with a budget: a real cost is never
refused, and a budget may be lowered.
"""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Date,
    DateTime,
    Double,
    ForeignKeyConstraint,
    Index,
    Integer,
    MetaData,
    Numeric,
    PrimaryKeyConstraint,
    SmallInteger,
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

_COUNTED = (
    "plays",
    "pending",
    "impressions",
    "clicks",
    "spent_micros",
    "reserved_micros",
    "overrun_micros",
)
# No budget limits these, so they have no limit of size either.
FUNNEL_TOTALS = ("conversions_micros", "value_micros")
TOTALS = (*_COUNTED, *FUNNEL_TOTALS)

# Compared as bytes: quicker, and no upgrade of the system's locales can corrupt an index.
_ID = Text(collation="C")
_MOMENT = DateTime(timezone=True)
# In the order of `Figures`, or of `Evidence` and then the rest of a row of `Memory`. Places that an
# array lacks at its end are zero.
_FIGURES = ARRAY(BigInteger)
_EVIDENCE = ARRAY(Double)


def _required(name: str, kind: Any = BigInteger) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _defaulted(name: str, kind: Any, default: str) -> Column[Any]:
    return Column(name, kind, nullable=False, server_default=text(default))


def _funnel_totals() -> list[Column[Any]]:
    return [_defaulted(name, Numeric, "0") for name in FUNNEL_TOTALS]


def _totals_not_negative() -> list[CheckConstraint]:
    return [
        CheckConstraint(f"least({', '.join(columns)}) >= 0", name=f"{name}_not_negative")
        for name, columns in (("totals", _COUNTED), ("funnel", FUNNEL_TOTALS))
    ]


portfolios = Table(
    "portfolios",
    metadata,
    _required("id", _ID),
    _required("settings", JSON),
    _required("budget_micros"),
    _required("version"),
    _required("settings_version"),
    _required("decision_count"),
    *map(_required, _COUNTED),
    _required("deferred_micros"),
    Column("next_expiry", _MOMENT),
    Column("refaded_at", _MOMENT),
    _required("created_at", _MOMENT),
    _required("updated_at", _MOMENT),
    *_funnel_totals(),
    Column("pace_from", JSON),
    _required("days_from", Date),
    Column("traffic", JSON),
    # Set while the rows of a removed portfolio are being deleted.
    Column("removed_at", _MOMENT),
    Column("retention_days", Double),
    _defaulted("largest_square", Double, "0"),
    PrimaryKeyConstraint("id"),
    *_totals_not_negative(),
    CheckConstraint("budget_micros >= 0", name="budget_not_negative"),
    CheckConstraint("pending = 0 OR next_expiry IS NOT NULL", name="reservations_expire"),
    Index("portfolios_next_expiry", "next_expiry"),
    Index("portfolios_pruned", "id", postgresql_where=text("retention_days IS NOT NULL")),
    Index("portfolios_removed", "id", postgresql_where=text("removed_at IS NOT NULL")),
)

# The next expiry of a checkpoint or a removed portfolio, which nobody is to sweep.
NEVER = datetime(9999, 1, 1, tzinfo=UTC)
# No id can hold this, so a checkpoint's rows are never taken for a portfolio's.
CHECKPOINT_SUFFIX = "#checkpoint"
IS_PRESENT = portfolios.c.removed_at.is_(None) & ~portfolios.c.id.endswith(CHECKPOINT_SUFFIX)

campaigns = Table(
    "campaigns",
    metadata,
    _required("portfolio", _ID),
    _required("id", _ID),
    _required("position", Integer),
    _required("settings", JSON),
    _required("used", Boolean),
    *map(_required, _COUNTED),
    _required("history", _FIGURES),
    _required("evidence", _EVIDENCE),
    Column("evidence_at", _MOMENT),
    _required("days", JSON),
    *_funnel_totals(),
    Column("pace_from", JSON),
    _defaulted("delivery", JSON, "'{}'"),
    # The portfolio's when the row was last written. An index on it would slow every write.
    _defaulted("version", BigInteger, "0"),
    # An active campaign's delivery, where it is not ok.
    Column("unwell", Text),
    Column("trial", _EVIDENCE),
    PrimaryKeyConstraint("portfolio", "id"),
    ForeignKeyConstraint(["portfolio"], ["portfolios.id"]),
    UniqueConstraint("portfolio", "position"),
    Index("campaigns_unwell", "portfolio", postgresql_where=text("unwell IS NOT NULL")),
    *_totals_not_negative(),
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
    _defaulted("unused", Boolean, "false"),
    _defaulted("format", SmallInteger, "1"),
    _defaulted("holdout_share", Double, "0"),
    Column("holdout_chance", Double),
    _defaulted("last_event", BigInteger, "0"),
    PrimaryKeyConstraint("portfolio", "number"),
    CheckConstraint("grant_micros > 0", name="grant_above_zero"),
    CheckConstraint("state IN ('pending', 'settled', 'expired')", name="state_known"),
    CheckConstraint("(state = 'settled') = (settlement IS NOT NULL)", name="settled_by_figures"),
    Index("decisions_due", "portfolio", "expires_at", postgresql_where=text("state = 'pending'")),
)

# A trigger refuses every UPDATE and TRUNCATE, and any DELETE but those of pruning and removing.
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

# Events with a caller's id that a checkpoint has passed, and whose decisions are still there.
kept_events = Table(
    "kept_events",
    metadata,
    _required("portfolio", _ID),
    _required("decision"),
    _required("version"),
    PrimaryKeyConstraint("portfolio", "decision", "version"),
    Index("kept_events_version", "portfolio", "version"),
)

# Rows are changed by adding to them, and Postgres would test a check on the amount added.
periods = Table(
    "periods",
    metadata,
    _required("portfolio", _ID),
    _required("starts_at", _MOMENT),
    _required("campaign", _ID),
    *map(_required, _COUNTED),
    _required("evidence", _EVIDENCE),
    *_funnel_totals(),
    PrimaryKeyConstraint("portfolio", "starts_at", "campaign"),
    ForeignKeyConstraint(["portfolio", "campaign"], ["campaigns.portfolio", "campaigns.id"]),
)

# Counts of requests by quarter-hour. Nothing else depends on them, and they are not in the log.
traffic = Table(
    "traffic",
    metadata,
    _required("portfolio", _ID),
    _required("starts_at", _MOMENT),
    *[_required(name, Double) for name in ("clear", "doubtful", "doubtful_seconds")],
    PrimaryKeyConstraint("portfolio", "starts_at"),
)

# What `nextarm plan` remembers. The reports' figures are also in the log, as history that teaches,
# but there they are in one currency, by day and without budgets.
report_campaigns = Table(
    "report_campaigns",
    metadata,
    _required("portfolio", _ID),
    _required("position", Integer),
    _required("campaign", _ID),
    _required("details", JSON),
    PrimaryKeyConstraint("portfolio", "position"),
    ForeignKeyConstraint(["portfolio", "campaign"], ["campaigns.portfolio", "campaigns.id"]),
    UniqueConstraint("portfolio", "campaign"),
)

# A row is `length` days of the campaign at `position`. A figure is null if its report had none.
report_days = Table(
    "report_days",
    metadata,
    _required("portfolio", _ID),
    _required("position", Integer),
    _required("day", Date),
    _required("length", Integer),
    *[
        Column(name, Double)
        for name in ("impressions", "clicks", "cost", "conversions", "value", "budget")
    ],
    PrimaryKeyConstraint("portfolio", "position", "day"),
    CheckConstraint("length > 0", name="length_above_zero"),
)

# `document` is what the user was shown, and `memory` what the next plan starts from.
plans = Table(
    "plans",
    metadata,
    _required("portfolio", _ID),
    _required("last_day", Date),
    _required("made_at", _MOMENT),
    _required("document", JSON),
    _required("memory", JSON),
    PrimaryKeyConstraint("portfolio", "last_day"),
    ForeignKeyConstraint(["portfolio"], ["portfolios.id"]),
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
