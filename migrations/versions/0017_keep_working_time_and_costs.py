"""Keep working-time limits, rates, reasons of absence, scrap, temps and the covers that were applied"""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.add_column("plant", sa.Column("working_time", sa.Text()))
    op.add_column("plant", sa.Column("costs", sa.Text()))
    op.add_column("absences", sa.Column("reason", sa.Text()))
    op.add_column("actuals", sa.Column("scrap", sa.BigInteger()))
    op.add_column("operators", sa.Column("temp", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.create_table(
        "covers",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sqlite_autoincrement=True,
    )
