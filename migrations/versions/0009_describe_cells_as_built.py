"""Describe cells as they are built"""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("cells", sa.Column("caravan", sa.Integer(), nullable=False, server_default="1"))
    op.add_column("cells", sa.Column("last_date", sa.Date()))
    op.add_column("stations", sa.Column("copies", sa.Integer(), nullable=False, server_default="1"))
    op.add_column("product_cells", sa.Column("setup_minutes", sa.Text(), nullable=False, server_default="0"))
    op.add_column("neighbours", sa.Column("walk_ms", sa.Integer()))
    op.add_column("neighbours", sa.Column("batch", sa.Integer(), nullable=False, server_default="1"))
    for name in ("pace", "restrictions", "skills_until"):
        op.add_column("operators", sa.Column(name, sa.JSON(), nullable=False, server_default="{}"))
