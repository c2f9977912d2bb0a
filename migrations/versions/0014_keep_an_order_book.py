"""Keep an order book"""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("plant", sa.Column("firm_days", sa.Integer(), server_default="0", nullable=False))
    op.add_column("plant", sa.Column("frozen_days", sa.Integer()))
    op.add_column("plant", sa.Column("demand_version", sa.Text()))
    for table in ("cells", "products"):
        op.add_column(table, sa.Column("safety_stock", sa.Integer(), server_default="0", nullable=False))
    op.add_column("stock_counts", sa.Column("after_row", sa.Integer(), server_default="0", nullable=False))
    _rebuild_forecasts()
    key = ("customer", "order_number", "line", "kind", "item")
    op.create_table(
        "late_orders",
        *(sa.Column(name, sa.Text(), nullable=False) for name in key),
        sa.Column("due", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint(*key, "due", name="pk_late_orders"),
    )
    op.create_table(
        "lapsed_targets",
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("cell", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("date", "revision", "cell", name="pk_lapsed_targets"),
    )


def _rebuild_forecasts() -> None:
    """Its key changes. Nobody knows whose the old rows are, so they are marked as inherited."""
    columns = "date, kind, item, shift, millionths"
    op.execute(f"CREATE TABLE old_forecasts AS SELECT {columns} FROM forecasts")
    op.drop_table("forecasts")
    op.create_table(
        "forecasts",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("item", sa.Text(), nullable=False),
        sa.Column("shift", sa.Text(), nullable=False),
        sa.Column("millionths", sa.BigInteger(), nullable=False),
        sa.Column("customer", sa.Text(), server_default="", nullable=False),
        sa.Column("order_number", sa.Text()),
        sa.Column("line", sa.Text(), server_default="", nullable=False),
        sa.Column("firm", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("status", sa.Text()),
        sa.Column("period_first", sa.Date()),
        sa.Column("period_last", sa.Date()),
        sa.Column("due", sa.Date()),
        sa.Column("state", sa.Text(), server_default="open", nullable=False),
        sa.Column("netted", sa.BigInteger()),
        sa.Column("worked_until", sa.Date()),
        sa.Column("counted_until", sa.Date()),
        sa.Column("inherited", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_forecasts"),
        sqlite_autoincrement=True,
    )
    op.execute(
        f"INSERT INTO forecasts ({columns}, inherited) "
        f"SELECT {columns}, TRUE FROM old_forecasts ORDER BY date, kind, item, shift"
    )
    op.drop_table("old_forecasts")
    op.create_index("ix_forecasts_date", "forecasts", ["date"])
    for name in ("order_number", "due", "period_last"):
        given = sa.text(f"{name} IS NOT NULL")
        op.create_index(
            f"ix_forecasts_{name}", "forecasts", [name], sqlite_where=given, postgresql_where=given
        )
