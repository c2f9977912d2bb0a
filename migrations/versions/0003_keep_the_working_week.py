"""Keep hours, holidays, rotas, shift changes, times of absences, downtime and overtime"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def _refers(table: str, column: str, parent: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [f"{parent}.code"], name=op.f(f"fk_{table}_{column}"))


def upgrade() -> None:
    op.add_column("plant", sa.Column("holidays", sa.Text(), nullable=False, server_default=""))
    op.add_column("shifts", sa.Column("hours", sa.JSON(), nullable=False, server_default="[]"))
    op.create_table(
        "rotas",
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("first_date", sa.Date(), nullable=False),
        sa.Column("days", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("code", name=op.f("pk_rotas")),
    )
    with op.batch_alter_table("operators") as operators:
        operators.alter_column("shift", existing_type=sa.Text(), nullable=True)
        operators.add_column(sa.Column("rota", sa.Text()))
        operators.add_column(sa.Column("first_date", sa.Date()))
        operators.add_column(sa.Column("last_date", sa.Date()))
        operators.create_foreign_key(op.f("fk_operators_rota"), "rotas", ["rota"], ["code"])
    with op.batch_alter_table("absences") as absences:
        absences.add_column(sa.Column("start_minute", sa.Integer()))
        absences.add_column(sa.Column("end_minute", sa.Integer()))
        absences.drop_constraint(op.f("pk_absences"), type_="primary")
        absences.create_primary_key(op.f("pk_absences"), ["position"])
    op.create_table(
        "shift_changes",
        sa.Column("operator", sa.Text(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("shift", sa.Text()),
        _refers("shift_changes", "operator", "operators"),
        _refers("shift_changes", "shift", "shifts"),
        sa.PrimaryKeyConstraint("operator", "date", name=op.f("pk_shift_changes")),
    )
    op.create_table(
        "downtime",
        sa.Column("position", sa.Integer(), nullable=False, autoincrement=False),
        sa.Column("cell", sa.Text(), nullable=False),
        sa.Column("first_date", sa.Date(), nullable=False),
        sa.Column("last_date", sa.Date(), nullable=False),
        sa.Column("start_minute", sa.Integer()),
        sa.Column("end_minute", sa.Integer()),
        _refers("downtime", "cell", "cells"),
        sa.PrimaryKeyConstraint("position", name=op.f("pk_downtime")),
    )
    op.create_table(
        "overtime",
        sa.Column("cell", sa.Text(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("shift", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("minutes", sa.Integer(), nullable=False),
        _refers("overtime", "cell", "cells"),
        _refers("overtime", "shift", "shifts"),
        sa.PrimaryKeyConstraint("cell", "date", "shift", name=op.f("pk_overtime")),
    )
