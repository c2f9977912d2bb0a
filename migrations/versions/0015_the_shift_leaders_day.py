"""Keep machines that are down, pins on routes, and doubts about counts"""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.add_column("downtime", sa.Column("station", sa.Text()))
    op.add_column("downtime", sa.Column("copies", sa.Integer()))
    op.add_column("pins", sa.Column("station", sa.Text()))
    op.add_column("actuals", sa.Column("doubt", sa.Text()))
    op.add_column("actuals", sa.Column("confirmed", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("plans", sa.Column("input_digest", sa.Text()))
