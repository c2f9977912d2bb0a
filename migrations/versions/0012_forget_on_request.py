"""Forget on request"""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.create_table(
        "aliases",
        sa.Column("operator", sa.Text(), nullable=False),
        sa.Column("alias", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("operator", "alias", name="pk_aliases"),
    )
    for table, columns in {
        "absences": ["last_date"],
        "downtime": ["last_date"],
        "shift_changes": ["date", "position"],
        "overtime": ["date", "position"],
    }.items():
        for column in columns:
            op.create_index(f"ix_{table}_{column}", table, [column])
