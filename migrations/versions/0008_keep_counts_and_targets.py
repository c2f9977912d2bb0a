"""Keep counts and targets"""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "actuals",
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("cell", sa.Text(), nullable=False),
        sa.Column("product", sa.Text(), nullable=False),
        sa.Column("minute", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("time", sa.Integer()),
        sa.Column("made", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("date", "cell", "product", "minute", name="pk_actuals"),
    )
    op.create_table(
        "actual_series",
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("cell", sa.Text(), nullable=False),
        sa.Column("product", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("date", "cell", "product", name="pk_actual_series"),
    )
    op.create_table(
        "stock_counts",
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("item", sa.Text(), nullable=False),
        sa.Column("stock", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("date", "kind", "item", name="pk_stock_counts"),
    )
    op.create_table(
        "overtaken_plans",
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("date", name="pk_overtaken_plans"),
    )
    op.create_table(
        "plan_summaries",
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("keeps_books", sa.Boolean(), nullable=False),
        sa.Column("outputs", sa.Text(), nullable=False),
        sa.Column("turns", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("date", "revision", name="pk_plan_summaries"),
        sa.ForeignKeyConstraint(
            ["date", "revision"], ["plans.date", "plans.revision"], name="fk_plan_summaries_date_revision"
        ),
    )
    op.create_index("ix_plan_summaries_keeps_books", "plan_summaries", ["keeps_books"])
    op.create_table(
        "levelled_dates",
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("basis", sa.Text(), nullable=False),
        sa.Column("published", sa.Integer()),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("horizon", sa.Text(), nullable=False),
        sa.Column("demand", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("date", name="pk_levelled_dates"),
    )
    op.create_table(
        "openings",
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("positions", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("date", name="pk_openings"),
    )
