"""Admit displays, personal links and single sign-on"""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.add_column("tokens", sa.Column("subject", sa.Text()))
    op.create_table(
        "day_links",
        sa.Column("operator", sa.Text(), nullable=False),
        sa.Column("secret", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("operator", name="pk_day_links"),
        sa.UniqueConstraint("secret", name="uq_day_links_secret"),
        sa.ForeignKeyConstraint(
            ["operator"], ["operators.code"], name="fk_day_links_operator", ondelete="CASCADE"
        ),
    )
