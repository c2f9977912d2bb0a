"""Let cells build ahead and carry over"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("cells", sa.Column("build_ahead_days", sa.Integer(), nullable=False, server_default="0"))
    op.add_column("cells", sa.Column("max_stock", sa.Integer()))
    op.add_column("cells", sa.Column("carry_over", sa.Boolean(), nullable=False, server_default=sa.false()))
