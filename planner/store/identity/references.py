"""Following a code through every table.

Plans, records, the plant's past, the log and jobs' results hold ids, and so need nothing. A column that is
named for a cell or an operator is followed by itself. Any other that can hold a code or a name has a rule
here; tests/store/test_references.py fails for one that is in doubt.
"""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sqlalchemy import (
    JSON,
    Column,
    ColumnElement,
    Connection,
    Table,
    Text,
    bindparam,
    cast,
    func,
    or_,
    select,
    true,
)

from planner.store.codes import CodeKind, ids_of, kind_of
from planner.store.digests import canonical
from planner.store.identity.recoding import Recoding
from planner.store.tables.columns import metadata
from planner.store.tables.history import codes, plant_history
from planner.store.tables.planning import plans

Rule = Callable[[Any, Recoding], Any]


def _by_cell(value: Any, recoding: Recoding) -> Any:
    return recoding.keys("cell", value)


def _in_targets(targets: dict[str, list[Any]], recoding: Recoding) -> Any:
    """A cell that is linked by components also names those that starve it."""

    def recoded(target: list[Any]) -> list[Any]:
        return [*target[:3], *(fed | {"lacks": recoding.walk(fed["lacks"])} for fed in target[3:])]

    return _by_cell({cell: recoded(target) for cell, target in targets.items()}, recoding)


def _in_turns(turns: list[Any], recoding: Recoding) -> list[Any]:
    spare, lent, routes, *overtime = turns
    person = partial(recoding.code, "operator")
    routes = {person(who): [recoding.code("cell", cell), route] for who, (cell, route) in routes.items()}
    overtime = [recoding.keys("operator", own) for own in overtime]
    return [sorted(map(person, spare)), sorted(map(person, lent)), routes, *overtime]


def _in_options(options: dict[str, Any], recoding: Recoding) -> dict[str, Any]:
    """How a table is read. `values` does not say what kind its codes are, so a shared one is left."""
    new: dict[str, Any] = recoding.walk(options)
    if options.get("values") and recoding.old not in recoding.others:
        new["values"] = {own: recoding.code(recoding.kind, meant) for own, meant in options["values"].items()}
    for name, value in new.items():
        if isinstance(value, dict):
            typed = each_text(value, recoding.in_file_name if name in ("keep", "skip") else recoding.swept)
            new[name] = {recoding.in_file_name(k): v for k, v in typed.items()} if name == "values" else typed
        elif name in ("sheet", "measure", "mapping", "save_mapping"):
            new[name] = value and recoding.in_file_name(value)
    return new


def _in_arguments(arguments: dict[str, Any], recoding: Recoding) -> Any:
    reading = {"reading": _in_options(arguments["reading"], recoding)} if "reading" in arguments else {}
    return recoding.walk(arguments) | reading


def each_text(node: Any, change: Callable[[str], str]) -> Any:
    """But for the templates of messages, and the kind of a table."""
    if isinstance(node, dict):
        return {
            key: value if key in ("says", "forms", "kind") else each_text(value, change)
            for key, value in node.items()
        }
    if isinstance(node, list):
        return [each_text(item, change) for item in node]
    return change(node) if isinstance(node, str) else node


def _typed(text: str, recoding: Recoding) -> str:
    return recoding.swept(text)


_RULES: dict[str, Rule] = {
    **dict.fromkeys(("plan_summaries.outputs", "levelled_dates.outcome"), _by_cell),
    "levelled_dates.demand": _in_targets,
    "plan_summaries.turns": _in_turns,
    "events.data": lambda data, recoding: recoding.walk(data),
    "jobs.arguments": _in_arguments,
    "mappings.tables": lambda tables, r: {key: _in_options(own, r) for key, own in tables.items()},
    **dict.fromkeys(("tokens.name", "deliveries.last_error"), _typed),
}


def rule_of(column: Column[Any]) -> Rule | None:
    if column.table.name == "operators" and isinstance(column.type, JSON):
        return _by_cell
    actor = isinstance(column.type, Text) and (column.name == "actor" or column.name.endswith("_by"))
    return _typed if actor else _RULES.get(str(column))


def code_columns(recoding: Recoding) -> Iterator[tuple[Column[Any], ColumnElement[bool]]]:
    """Each column whose value is such a code, with the rows in which it is."""
    for table in metadata.sorted_tables:
        for column in (column for column in table.c if isinstance(column.type, Text)):
            if kind_of(column.name) == recoding.kind:
                yield column, true()
            elif column.name == "item":
                yield column, table.c.kind == recoding.kind


def uses_of(connection: Connection, kind: CodeKind, code: str) -> Counter[str]:
    """The number of rows that hold a code, by column."""
    found = (
        (column, select(func.count()).where(rows, column == code))
        for column, rows in code_columns(Recoding(kind, code, ""))
    )
    return +Counter({str(column): connection.scalar(query) or 0 for column, query in found})


def plans_naming(connection: Connection, kind: CodeKind, code: str) -> int:
    return _naming(connection, plans, kind, code)


def recode(connection: Connection, recoding: Recoding) -> None:
    """The plant's version is left to the caller."""
    owner = metadata.tables[f"{recoding.kind}s"]
    own = owner.c.code == recoding.old
    # The references move to a copy of the row, since they do not follow a key that changes.
    if row := connection.execute(select(owner).where(own)).first():
        nameless = {"name": ""} if recoding.forget else {}
        connection.execute(owner.insert(), row._asdict() | {"code": recoding.new} | nameless)
    if recoding.forget:
        # A sentence may have called them by name alone. A former code may have been someone else's since.
        names = (
            one for one in recoding.aliases - recoding.others if not was_in_plant(connection, "operator", one)
        )
        theirs = codes.c.item.in_({recoding.old, *names})
        connection.execute(
            codes.update().where(codes.c.kind == "operator", theirs).values(item=recoding.new, name="")
        )
    for column, rows in code_columns(recoding):
        connection.execute(
            column.table.update().where(rows, column == recoding.old).values({column: recoding.new})
        )
    connection.execute(owner.delete().where(own))
    for column in (column for table in metadata.sorted_tables for column in table.c):
        if (rule := rule_of(column)) is _typed:
            for text in connection.scalars(select(column).distinct()).all() if recoding.forget else ():
                if text and (new := recoding.swept(text)) != text:
                    connection.execute(column.table.update().where(column == text).values({column: new}))
        elif rule:
            _rewrite(connection, column, rule, recoding)


def _rewrite(connection: Connection, column: Column[Any], rule: Rule, recoding: Recoding) -> None:
    """A name can only be where a user typed it. Elsewhere, just the rows that spell the code are read."""
    keys, as_text = list(column.table.primary_key), isinstance(column.type, Text)
    spelt = cast(column, Text).contains(json.dumps(recoding.old), autoescape=True)
    rows = connection.execute(
        select(*keys, column).where(true() if recoding.forget and not as_text else spelt)
    )
    changed = []
    for *key, value in rows.all():
        old = json.loads(value) if as_text else value
        if old is not None and (new := rule(old, recoding)) != old:
            changed.append(
                {f"key_{n}": one for n, one in enumerate(key)} | {"new": canonical(new) if as_text else new}
            )
    if changed:
        same = (key == bindparam(f"key_{n}") for n, key in enumerate(keys))
        connection.execute(
            column.table.update().where(*same).values({column: bindparam("new", type_=column.type)}), changed
        )


def was_in_plant(connection: Connection, kind: CodeKind, code: str) -> bool:
    """On a finished date."""
    return bool(_naming(connection, plant_history, kind, code))


def _naming(connection: Connection, table: Table, kind: CodeKind, code: str) -> int:
    if not (named := [table.c.document.contains(own) for own in ids_of(connection, kind, code)]):
        return 0
    return connection.scalar(select(func.count()).select_from(table).where(or_(*named))) or 0
