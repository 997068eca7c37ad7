"""The reports and the plans that `nextarm plan` remembers. It only adds empty tables."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

ID = sa.Text(collation="C")


def upgrade() -> None:
    op.create_table(
        "report_campaigns",
        sa.Column("portfolio", ID, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("campaign", ID, nullable=False),
        sa.Column("details", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("portfolio", "position"),
        sa.ForeignKeyConstraint(
            ["portfolio", "campaign"],
            ["campaigns.portfolio", "campaigns.id"],
            name="report_campaigns_campaigns_fkey",
        ),
        sa.UniqueConstraint("portfolio", "campaign"),
    )
    figures = ("impressions", "clicks", "cost", "conversions", "value", "budget")
    op.create_table(
        "report_days",
        sa.Column("portfolio", ID, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("length", sa.Integer, nullable=False),
        *[sa.Column(name, sa.Double) for name in figures],
        sa.PrimaryKeyConstraint("portfolio", "position", "day"),
        sa.CheckConstraint("length > 0", name="report_days_length_above_zero"),
    )
    op.create_table(
        "plans",
        sa.Column("portfolio", ID, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        *[sa.Column(name, sa.JSON, nullable=False) for name in ("document", "memory")],
        sa.PrimaryKeyConstraint("portfolio", "last_day"),
        sa.ForeignKeyConstraint(["portfolio"], ["portfolios.id"], name="plans_portfolios_fkey"),
    )
