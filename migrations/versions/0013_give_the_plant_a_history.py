"""Give the plant a history"""

import json
from datetime import timedelta
from fractions import Fraction

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"

_UNLINKED = {
    "absences": ["operator"],
    "shift_changes": ["operator", "shift"],
    "downtime": ["cell"],
    "overtime": ["cell", "shift"],
    "day_links": ["operator"],
    "mix_ladders": ["cell"],
}


def upgrade() -> None:
    op.add_column("plant", sa.Column("first_date", sa.Date()))
    op.add_column("plant", sa.Column("closed_through", sa.Date()))
    op.add_column(
        "plans", sa.Column("levelling_gap", sa.Boolean(), nullable=False, server_default=sa.false())
    )
    op.add_column(
        "planned_dates", sa.Column("recoded", sa.Boolean(), nullable=False, server_default=sa.false())
    )
    op.add_column("plans", sa.Column("roster", sa.Text()))
    op.add_column("changes", sa.Column("facts", sa.JSON()))
    op.add_column("jobs", sa.Column("run", sa.Text()))
    op.create_index("ix_jobs_run", "jobs", ["run"])
    # A job that was spreading its dates queues them again when it is taken up.
    op.drop_table("queued_dates")
    for name, columns in _UNLINKED.items():
        with op.batch_alter_table(name) as table:
            for column in columns:
                table.drop_constraint(op.f(f"fk_{name}_{column}"), type_="foreignkey")
    op.create_table(
        "scheduled_changes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_scheduled_changes"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "plant_history",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("last_date", sa.Date(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_plant_history"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_plant_history_last_date", "plant_history", ["last_date"])
    op.create_table(
        "codes",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("item", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_codes"),
    )
    op.create_index("ix_codes_item", "codes", ["item"])
    records = op.create_table(
        "records",
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("plant_id", sa.Integer()),
        sa.Column("final", sa.Boolean(), nullable=False),
        sa.Column("figures", sa.Text()),
        sa.Column("closing", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("date", name="pk_records"),
        sa.ForeignKeyConstraint(["plant_id"], ["plant_history.id"], name=op.f("fk_records_plant_id")),
    )
    op.create_index("ix_records_plant_id", "records", ["plant_id"])
    _keep_openings(records)


def _keep_openings(records: sa.Table) -> None:
    """Each becomes the closing stock of the date before, in products.

    The rest of its record is made later.
    """
    connection = op.get_bind()
    uses = connection.execute(sa.text("SELECT cell, product, per_unit FROM product_cells"))
    per_unit = {(cell, product): Fraction(cycles) for cell, product, cycles in uses}
    openings = sa.table("openings", sa.column("date", sa.Date()), sa.column("positions", sa.Text()))
    for day, text in connection.execute(sa.select(openings)).all():
        closing = {
            cell: [{p: str(Fraction(n) / per_unit.get((cell, p), 1)) for p, n in lot.items()} for lot in lots]
            for cell, lots in json.loads(text).items()
        }
        row = {"date": day - timedelta(days=1), "final": True, "closing": json.dumps({"by_cell": closing})}
        connection.execute(records.insert().values(row))
    op.drop_table("openings")
