"""What links the dates: the floor's counts, what each plan makes, and the levelled targets."""

from sqlalchemy import BigInteger, Boolean, Column, Date, ForeignKeyConstraint, Integer, Table, Text, false

from planner.store.tables.columns import metadata
from planner.store.tables.planning import plans

# `product` is empty for a count of the whole cell: a key cannot hold NULL. `minute` orders a date's counts.
actuals = Table(
    "actuals",
    metadata,
    Column("date", Date, primary_key=True),
    Column("cell", Text, primary_key=True),
    Column("product", Text, primary_key=True),
    Column("minute", Integer, primary_key=True, autoincrement=False),
    Column("time", Integer),
    Column("made", BigInteger, nullable=False),
    Column("doubt", Text),
    Column("confirmed", Boolean, nullable=False, server_default=false()),
    Column("scrap", BigInteger),
)

# What has been counted at all, so that its latest count is found without reading one for every minute.
actual_series = Table(
    "actual_series",
    metadata,
    Column("date", Date, primary_key=True),
    Column("cell", Text, primary_key=True),
    Column("product", Text, primary_key=True),
)

stock_counts = Table(
    "stock_counts",
    metadata,
    Column("date", Date, primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("item", Text, primary_key=True),
    Column("stock", BigInteger, nullable=False),
    # The last of its date's early deliveries that it allows for, as a row of the order book.
    Column("after_row", Integer, nullable=False, server_default="0"),
)

# The last revision of a date that counts have contradicted. It is part of the date's fingerprint.
overtaken_plans = Table(
    "overtaken_plans",
    metadata,
    Column("date", Date, primary_key=True),
    Column("revision", Integer, nullable=False),
)

# What later dates need of a plan, at a hundredth of its size. Plans of earlier releases have none.
plan_summaries = Table(
    "plan_summaries",
    metadata,
    Column("date", Date, primary_key=True),
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("keeps_books", Boolean, nullable=False, index=True),
    Column("outputs", Text, nullable=False),
    Column("turns", Text, nullable=False),
    ForeignKeyConstraint(["date", "revision"], [plans.c.date, plans.c.revision]),
)

# `basis` stands for the input that was levelled, and `digest` for the `demand` that came of it.
levelled_dates = Table(
    "levelled_dates",
    metadata,
    Column("date", Date, primary_key=True),
    Column("basis", Text, nullable=False),
    Column("published", Integer),
    Column("digest", Text, nullable=False),
    Column("outcome", Text, nullable=False),
    Column("horizon", Text, nullable=False),
    Column("demand", Text, nullable=False),
)
