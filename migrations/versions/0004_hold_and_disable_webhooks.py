"""Let a webhook be held back for a while, or disabled"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("webhooks", sa.Column("held_until", sa.DateTime()))
    op.add_column("webhooks", sa.Column("disabled_at", sa.DateTime()))
