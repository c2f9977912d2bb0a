"""The databases of fixtures/formats, loaded as their releases left them."""

import json
import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path

from alembic import command
from sqlalchemy import JSON, MetaData, select, text

from planner.store.engine import make_engine
from planner.store.migrate import alembic_config

FORMATS = Path(__file__).parents[2] / "fixtures" / "formats"
RECORDED = sorted(file.stem for file in FORMATS.glob("*.json"))
LEVELLED = [name for name in RECORDED if name.endswith("-levelled")]
NOT_PATHS = ("token", "revoked_token", "clock", "planned_again", "next_date")


def served(name):
    return json.loads((FORMATS / f"{name}.json").read_text(encoding="utf-8"))


def answers(name):
    return {path: answer for path, answer in served(name).items() if path not in NOT_PATHS}


def as_file(name, file):
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript((FORMATS / f"{name}.sql").read_text(encoding="utf-8"))
    return f"sqlite:///{file}"


@contextmanager
def reflected(url):
    """A connection and the tables as they are, whatever the models say."""
    engine, tables = make_engine(url), MetaData()
    with engine.begin() as connection:
        tables.reflect(connection)
        yield connection, [table for table in tables.sorted_tables if table.name != "alembic_version"]
    engine.dispose()


def rows(url):
    with reflected(url) as (connection, tables):
        return {
            table.name: [
                row._asdict() for row in connection.execute(select(table).order_by(*table.primary_key))
            ]
            for table in tables
        }


def load(name, url, folder):
    if url.startswith("sqlite"):
        return as_file(name, url.removeprefix("sqlite:///"))
    source = as_file(name, folder / "source.db")
    engine = make_engine(url)
    command.upgrade(alembic_config(engine), name[:4])
    engine.dispose()
    stored = rows(source)
    with reflected(source) as (old, _), reflected(url) as (connection, tables):
        for table in (table for table in tables if stored[table.name]):
            for column in table.c:
                if isinstance(column.type, JSON):
                    column.type = JSON(none_as_null=True)
            connection.execute(table.insert(), stored[table.name])
        keys = {table.name: table.primary_key.columns[0].name for table in tables}
        for table, last in old.execute(text("SELECT name, seq FROM sqlite_sequence")):
            move = text("SELECT setval(pg_get_serial_sequence(:t, :c), :last)")
            connection.execute(move, {"t": table, "c": keys[table], "last": last})
    return url
