"""The API, the pages and the commands parse, call a service and show. None of them works on the database."""

import ast
from importlib import import_module
from inspect import isfunction, ismodule
from pathlib import Path

import pytest
from sqlalchemy import Table

import planner

ROOT = Path(planner.__file__).parent
# Finding and opening the database, and telling why it failed, are no queries.
ALLOWED = {"open_database", "data_folder", "cause_of"}


def storage_work(source):
    """The store's records and constants may be named, and so may SQLAlchemy's errors."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (
                one.name for one in node.names if one.name.startswith(("sqlalchemy", "planner.store"))
            )
        elif isinstance(node, ast.ImportFrom):
            yield from (one.name for one in node.names if is_storage(node.module or "", one.name))
        elif isinstance(node, ast.Attribute) and node.attr in ("together", "engine"):
            yield node.attr
        elif isinstance(node, ast.withitem) and ast.unparse(node.context_expr).endswith(
            (".read()", ".write()")
        ):
            yield ast.unparse(node.context_expr)


def is_storage(module, name):
    if module.startswith("planner.store") and name not in ALLOWED:
        found = getattr(import_module(module), name, None)
        return found is None or isfunction(found) or ismodule(found) or isinstance(found, Table)
    return (module, name) == ("planner", "store") or (
        module.startswith("sqlalchemy") and module != "sqlalchemy.exc"
    )


@pytest.mark.parametrize("package", ["api", "web", "cli"])
def test_no_view_resource_or_command_works_on_the_database(package):
    files = list((ROOT / package).rglob("*.py"))
    assert files
    assert [(file.name, work) for file in files for work in storage_work(file.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    "source",
    [
        "with db().read() as connection: pass",
        "with database().write(): pass",
        "db().together(check)",
        "db().engine.connect()",
        "from sqlalchemy import Connection",
        "import planner.store.jobs",
        "from planner.store import tokens",
        "from planner.store.jobs import find_job",
        "from planner.store.tables.operations import jobs",
    ],
)
def test_each_way_to_the_database_is_noticed(source):
    assert list(storage_work(source))
