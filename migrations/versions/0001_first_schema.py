"""Portfolios, campaigns, decisions, the event log, periods and keys."""

from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import ARRAY

revision = "0001"
down_revision = None

ID = sa.Text(collation="C")
MOMENT = sa.DateTime(timezone=True)
TOTALS = "plays, pending, impressions, clicks, spent_micros, reserved_micros, overrun_micros"


def required(name: str, kind: Any = sa.BigInteger) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False)


def totals() -> list[sa.Column[Any]]:
    return [required(name) for name in TOTALS.split(", ")]


def belongs_to_portfolio(table: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(["portfolio"], ["portfolios.id"], f"{table}_portfolios_fkey")


def upgrade() -> None:
    op.create_table(
        "portfolios",
        required("id", ID),
        required("settings", sa.JSON),
        required("budget_micros"),
        required("version"),
        required("settings_version"),
        required("decision_count"),
        *totals(),
        required("deferred_micros"),
        sa.Column("next_expiry", MOMENT),
        sa.Column("refaded_at", MOMENT),
        required("created_at", MOMENT),
        required("updated_at", MOMENT),
        sa.PrimaryKeyConstraint("id"),
        sa.CheckConstraint(f"least({TOTALS}) >= 0", "portfolios_totals_not_negative"),
        sa.CheckConstraint("budget_micros >= 0", "portfolios_budget_not_negative"),
        sa.CheckConstraint(
            "pending = 0 OR next_expiry IS NOT NULL", "portfolios_reservations_expire"
        ),
        sa.Index("portfolios_next_expiry", "next_expiry"),
    )
    op.create_table(
        "campaigns",
        required("portfolio", ID),
        required("id", ID),
        required("position", sa.Integer),
        required("settings", sa.JSON),
        required("used", sa.Boolean),
        *totals(),
        required("history", ARRAY(sa.BigInteger)),
        required("evidence", ARRAY(sa.Double)),
        sa.Column("evidence_at", MOMENT),
        required("days", sa.JSON),
        sa.PrimaryKeyConstraint("portfolio", "id"),
        belongs_to_portfolio("campaigns"),
        sa.UniqueConstraint("portfolio", "position"),
        sa.CheckConstraint(f"least({TOTALS}) >= 0", "campaigns_totals_not_negative"),
    )
    op.create_table(
        "decisions",
        required("portfolio", ID),
        required("number"),
        required("seed"),
        required("campaign", ID),
        required("policy", sa.Text),
        sa.Column("request_id", ID),
        required("decided_at", MOMENT),
        required("expires_at", MOMENT),
        required("grant_micros"),
        sa.Column("planned_impressions", sa.BigInteger),
        required("cost_is_fixed", sa.Boolean),
        sa.Column("low_micros", sa.BigInteger),
        required("state", sa.Text),
        sa.Column("expired_as", sa.Text),
        sa.Column("settlement", ARRAY(sa.BigInteger)),
        sa.Column("adjustments", ARRAY(sa.BigInteger)),
        sa.PrimaryKeyConstraint("portfolio", "number"),
        sa.CheckConstraint("grant_micros > 0", "decisions_grant_above_zero"),
        sa.CheckConstraint("state IN ('pending', 'settled', 'expired')", "decisions_state_known"),
        sa.CheckConstraint(
            "(state = 'settled') = (settlement IS NOT NULL)", "decisions_settled_by_figures"
        ),
        sa.Index(
            "decisions_due",
            "portfolio",
            "expires_at",
            postgresql_where=sa.text("state = 'pending'"),
        ),
    )
    op.create_table(
        "events",
        required("portfolio", ID),
        required("version"),
        required("at", MOMENT),
        required("kind", sa.Text),
        sa.Column("key", ID),
        required("data", sa.JSON),
        sa.PrimaryKeyConstraint("portfolio", "version"),
        belongs_to_portfolio("events"),
        sa.Index(
            "events_once",
            "portfolio",
            "key",
            unique=True,
            postgresql_where=sa.text("key IS NOT NULL"),
        ),
    )
    op.execute(
        """
        CREATE FUNCTION refuse_to_rewrite_events() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            RAISE EXCEPTION 'the event log is append-only';
        END $$
        """
    )
    op.execute(
        """
        CREATE TRIGGER events_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON events
        FOR EACH STATEMENT EXECUTE FUNCTION refuse_to_rewrite_events()
        """
    )
    op.create_table(
        "periods",
        required("portfolio", ID),
        required("starts_at", MOMENT),
        required("campaign", ID),
        *totals(),
        required("evidence", ARRAY(sa.Double)),
        sa.PrimaryKeyConstraint("portfolio", "starts_at", "campaign"),
        sa.ForeignKeyConstraint(
            ["portfolio", "campaign"],
            ["campaigns.portfolio", "campaigns.id"],
            "periods_campaigns_fkey",
        ),
    )
    op.create_table(
        "api_keys",
        required("id", ID),
        sa.Column("name", sa.Text),
        required("secret_hash", ID),
        required("scopes", ARRAY(sa.Text)),
        sa.Column("portfolios", ARRAY(sa.Text)),
        sa.Column("rate_limit", sa.Integer),
        required("created_at", MOMENT),
        sa.Column("revoked_at", MOMENT),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("secret_hash"),
        sa.CheckConstraint("rate_limit > 0", "api_keys_rate_limit_above_zero"),
    )
