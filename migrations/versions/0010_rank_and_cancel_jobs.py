"""Rank and cancel jobs"""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("cancelled", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.create_table(
        "queued_dates",
        sa.Column("run", sa.Text(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("choices", sa.JSON(), nullable=False),
        sa.Column("open", sa.Boolean(), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("holder", sa.Text()),
        sa.Column("held_until", sa.DateTime(), nullable=False),
        sa.Column("revision", sa.Integer()),
        sa.Column("new", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("run", "date", name="pk_queued_dates"),
    )
