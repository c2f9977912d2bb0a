"""The plant. `position` keeps each list in the order in which it was given.

A column holds the dataclass field of its name, or the one that its `info` names.
"""

from typing import Any

from sqlalchemy import JSON, BigInteger, Boolean, Column, Date, ForeignKey, Integer, Table, Text

from planner.domain.cell import Cell
from planner.domain.line import Station, Walking
from planner.domain.plain_fields import plain_fields
from planner.domain.product import CellUse, Component, Product
from planner.domain.roster import Neighbours, Operator
from planner.domain.working_time import GROUPED_SETTINGS
from planner.store.tables.columns import Exact, Grouped, Moment, metadata, plain_columns_of


def _position() -> Column[int]:
    return Column("position", Integer, nullable=False)


def _cell_key(name: str = "cell") -> Column[str]:
    return Column(name, Text, ForeignKey("cells.code", ondelete="CASCADE"), primary_key=True)


def _time_out(name: str, whose: str, *more: Column[Any]) -> Table:
    """Keyed by position, since two entries may differ only in their times, which may be null."""
    return Table(
        name,
        metadata,
        Column("position", Integer, primary_key=True, autoincrement=False),
        Column(whose, Text, nullable=False),
        Column("first_date", Date, nullable=False, info={"field": "first"}),
        Column("last_date", Date, nullable=False, info={"field": "last"}),
        Column("start_minute", Integer, info={"field": "start"}),
        Column("end_minute", Integer, info={"field": "end"}),
        *more,
    )


plant = Table(
    "plant",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("timezone", Text, nullable=False),
    Column("move_at_breaks", Boolean, nullable=False),
    Column("version", Text, nullable=False),
    # New whenever anything but a dated entry is stored differently, so that readers know what they may keep.
    Column("digest", Text, nullable=False),
    Column("holidays", Text, nullable=False, server_default=""),
    # The first date that the plant held on, unless it was stored before it had a history.
    Column("first_date", Date),
    # The last date whose record has been made.
    Column("closed_through", Date),
    Column("firm_days", Integer, nullable=False, server_default="0"),
    Column("frozen_days", Integer),
    # New whenever a row of demand is stored differently.
    Column("demand_version", Text),
    *(Column(name, Grouped(model)) for name, model in GROUPED_SETTINGS.items()),
)

shifts = Table(
    "shifts",
    metadata,
    Column("code", Text, primary_key=True),
    _position(),
    Column("start_minute", Integer, nullable=False, info={"field": "start"}),
    Column("end_minute", Integer, nullable=False, info={"field": "end"}),
    Column("weekdays", JSON, nullable=False),
    Column("breaks", JSON, nullable=False),
    Column("hours", JSON, nullable=False, server_default="[]"),
)

closed_dates = Table("closed_dates", metadata, Column("date", Date, primary_key=True), _position())

cells = Table(
    "cells",
    metadata,
    Column("code", Text, primary_key=True),
    _position(),
    Column("name", Text, nullable=False),
    Column("layout", Text, nullable=False),
    Column("efficiency", Exact, nullable=False),
    Column("shifts", JSON(none_as_null=True)),
    # All are null where walking is not counted.
    *(Column(one.attribute, Exact) for one in plain_fields(Walking)),
    *plain_columns_of(Cell),
    Column("last_date", Date, info={"field": "last"}),
)

stations = Table(
    "stations",
    metadata,
    _cell_key(),
    Column("code", Text, primary_key=True),
    _position(),
    Column("place", Integer, nullable=False),
    Column("name", Text, nullable=False),
    Column("manual_ms", Integer, nullable=False),
    Column("machine_ms", Integer, nullable=False),
    Column("after", JSON, nullable=False),
    Column("x_m", Exact),
    Column("y_m", Exact),
    *plain_columns_of(Station),
)

balances = Table(
    "balances",
    metadata,
    _cell_key(),
    Column("layout", Text, primary_key=True),
    Column("operators", Integer, primary_key=True, autoincrement=False),
    Column("cycle_ms", BigInteger, nullable=False),
    Column("routes", JSON, nullable=False),
)

mix_ladders = Table(
    "mix_ladders",
    metadata,
    Column("cell", Text, primary_key=True),
    Column("times_digest", Text, primary_key=True),
    Column("balances", JSON, nullable=False),
    Column("created_at", Moment, nullable=False),
)

products = Table(
    "products",
    metadata,
    Column("code", Text, primary_key=True),
    _position(),
    Column("name", Text, nullable=False),
    *plain_columns_of(Product),
)

product_cells = Table(
    "product_cells",
    metadata,
    Column("product", Text, ForeignKey("products.code"), primary_key=True),
    _cell_key(),
    _position(),
    Column("manual_ms", JSON, nullable=False),
    *plain_columns_of(CellUse),
)

product_components = Table(
    "product_components",
    metadata,
    Column("parent", Text, ForeignKey("products.code"), primary_key=True),
    Column("product", Text, ForeignKey("products.code"), primary_key=True),
    _position(),
    *plain_columns_of(Component),
)

neighbours = Table(
    "neighbours",
    metadata,
    _cell_key("one"),
    _cell_key("other"),
    _position(),
    Column("minutes", Exact, nullable=False),
    *plain_columns_of(Neighbours),
)

rotas = Table(
    "rotas",
    metadata,
    Column("code", Text, primary_key=True),
    _position(),
    Column("first_date", Date, nullable=False, info={"field": "first"}),
    Column("days", JSON, nullable=False),
)

operators = Table(
    "operators",
    metadata,
    Column("code", Text, primary_key=True),
    _position(),
    Column("name", Text, nullable=False),
    Column("home", Text, ForeignKey("cells.code"), nullable=False),
    Column("shift", Text, ForeignKey("shifts.code")),
    Column("skills", JSON, nullable=False),
    Column("rota", Text, ForeignKey("rotas.code")),
    Column("first_date", Date, info={"field": "first"}),
    Column("last_date", Date, info={"field": "last"}),
    *(
        Column(name, JSON, nullable=False, server_default="{}")
        for name in ("pace", "restrictions", "skills_until")
    ),
    *plain_columns_of(Operator),
)

# The dated entries have no foreign keys, since they may name what a scheduled change has yet to add.
shift_changes = Table(
    "shift_changes",
    metadata,
    Column("operator", Text, primary_key=True),
    Column("date", Date, primary_key=True),
    _position(),
    Column("shift", Text),
)

absences = _time_out("absences", "operator", Column("reason", Text))
downtime = _time_out("downtime", "cell", Column("station", Text), Column("copies", Integer))

overtime = Table(
    "overtime",
    metadata,
    Column("cell", Text, primary_key=True),
    Column("date", Date, primary_key=True),
    Column("shift", Text, primary_key=True),
    _position(),
    Column("minutes", Integer, nullable=False),
)
