"""Conversions and value, delivery, pacing by traffic, the holdout, and removing old data.

No row of the log, the decisions or the periods is rewritten, so their number does not matter.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

ID = sa.Text(collation="C")


def defaulted(name: str, kind: Any, default: str) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, server_default=sa.text(default))


def upgrade() -> None:
    for table in ("portfolios", "campaigns", "periods"):
        for name in ("conversions_micros", "value_micros"):
            op.add_column(table, defaulted(name, sa.Numeric, "0"))
    for table in ("portfolios", "campaigns"):
        op.add_column(table, sa.Column("pace_from", sa.JSON))
        op.create_check_constraint(
            f"{table}_funnel_not_negative", table, "least(conversions_micros, value_micros) >= 0"
        )

    op.add_column("portfolios", sa.Column("days_from", sa.Date))
    # The sums of earlier days may have been dropped. No time zone is more than a day behind UTC.
    op.execute(
        "UPDATE portfolios SET days_from = (least(updated_at, now()) AT TIME ZONE 'UTC')::date - 1"
    )
    op.alter_column("portfolios", "days_from", nullable=False)
    op.add_column("portfolios", sa.Column("traffic", sa.JSON))
    op.add_column("portfolios", sa.Column("removed_at", sa.DateTime(timezone=True)))
    op.create_index(
        "portfolios_removed", "portfolios", ["id"], postgresql_where="removed_at IS NOT NULL"
    )
    op.add_column("portfolios", sa.Column("retention_days", sa.Double))
    op.add_column("portfolios", defaulted("largest_square", sa.Double, "0"))
    op.create_index(
        "portfolios_pruned", "portfolios", ["id"], postgresql_where="retention_days IS NOT NULL"
    )
    op.execute(
        """
        CREATE OR REPLACE FUNCTION refuse_to_rewrite_events() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            IF TG_OP = 'DELETE' AND current_setting('nextarm.deleting', true) = 'on' THEN
                RETURN NULL;
            END IF;
            RAISE EXCEPTION 'the event log is append-only';
        END $$
        """
    )

    op.add_column("campaigns", defaulted("delivery", sa.JSON, "'{}'"))
    op.add_column("campaigns", defaulted("version", sa.BigInteger, "0"))
    op.add_column("campaigns", sa.Column("unwell", sa.Text))
    op.add_column("campaigns", sa.Column("trial", sa.ARRAY(sa.Double)))
    op.create_index(
        "campaigns_unwell", "campaigns", ["portfolio"], postgresql_where="unwell IS NOT NULL"
    )

    op.add_column("decisions", defaulted("unused", sa.Boolean, "false"))
    op.add_column("decisions", defaulted("format", sa.SmallInteger, "1"))
    op.add_column("decisions", defaulted("holdout_share", sa.Double, "0"))
    op.add_column("decisions", sa.Column("holdout_chance", sa.Double))
    op.add_column("decisions", defaulted("last_event", sa.BigInteger, "0"))

    op.create_table(
        "kept_events",
        sa.Column("portfolio", ID, nullable=False),
        *[sa.Column(name, sa.BigInteger, nullable=False) for name in ("decision", "version")],
        sa.PrimaryKeyConstraint("portfolio", "decision", "version"),
        sa.Index("kept_events_version", "portfolio", "version"),
    )

    op.create_table(
        "traffic",
        sa.Column("portfolio", ID, nullable=False),
        sa.Column("starts_at", sa.DateTime(timezone=True), nullable=False),
        *[
            sa.Column(name, sa.Double, nullable=False)
            for name in ("clear", "doubtful", "doubtful_seconds")
        ],
        sa.PrimaryKeyConstraint("portfolio", "starts_at"),
    )
