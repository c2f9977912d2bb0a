"""Following a code through every table.

A column that is named for a cell or an operator, or refers to one, is followed by itself. Any other
that can hold a code or a name has a rule here; tests/store/test_references.py fails for one that is in doubt.
"""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from sqlalchemy import (
    JSON,
    Column,
    ColumnElement,
    Connection,
    Table,
    Text,
    func,
    or_,
    select,
    true,
    type_coerce,
)

from planner.store.digests import canonical
from planner.store.identity import documents
from planner.store.identity.log import in_log
from planner.store.identity.recoding import Recoding
from planner.store.tables import metadata

Rule = Callable[[Any, Recoding], Any]


def _as_json(rule: Rule, dump: Callable[[Any], str] = canonical) -> Rule:
    def apply(text: str, recoding: Recoding) -> str:
        new = rule(old := json.loads(text), recoding)
        return text if new == old else dump(new)

    return apply


def _by_cell(value: Any, recoding: Recoding) -> Any:
    return recoding.keys(value) if recoding.kind == "cell" else value


def _typed(text: str, recoding: Recoding) -> str:
    return recoding.swept(text)


_DOCUMENTS: dict[str, Rule] = {
    "plans.document": _as_json(documents.in_plan, lambda plan: json.dumps(plan, separators=(",", ":"))),
    "plan_summaries.outputs": _as_json(_by_cell),
    "plan_summaries.turns": _as_json(documents.in_turns),
    "levelled_dates.outcome": _as_json(_by_cell),
    "levelled_dates.demand": _as_json(_by_cell),
    "openings.positions": _as_json(_by_cell),
}
_RULES: dict[str, Rule] = {
    **_DOCUMENTS,
    "events.data": documents.in_event,
    "jobs.arguments": documents.in_arguments,
    "jobs.progress": documents.in_messages,
    "jobs.result": documents.in_result,
    "jobs.errors": documents.in_messages,
    "mappings.tables": lambda tables, r: {key: documents.in_options(own, r) for key, own in tables.items()},
    **dict.fromkeys(("tokens.name", "job_files.name", "deliveries.last_error"), _typed),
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
            refers = any(key.column.table.name == f"{recoding.kind}s" for key in column.foreign_keys)
            if refers or recoding.is_held_by(column.name):
                yield column, true()
            elif column.name == "item":
                yield column, table.c.kind == recoding.kind


def recode(connection: Connection, recoding: Recoding, *, dry_run: bool = False) -> Counter[str]:
    """The number of values that change, by column. The plant's version is left to the caller."""
    counts: Counter[str] = Counter()
    owner = metadata.tables[f"{recoding.kind}s"]
    own = owner.c.code == recoding.old
    # The references move to a copy of the row, since they do not follow a key that changes.
    if (row := connection.execute(select(owner).where(own)).first()) and not dry_run:
        nameless = {"name": ""} if recoding.forget else {}
        connection.execute(owner.insert(), row._asdict() | {"code": recoding.new} | nameless)
    for column, rows in code_columns(recoding):
        found = (rows, column == recoding.old)
        counts[str(column)] += connection.scalar(select(func.count()).where(*found)) or 0
        if not dry_run:
            connection.execute(column.table.update().where(*found).values({column: recoding.new}))
    if not dry_run:
        connection.execute(owner.delete().where(own))
    for table in metadata.sorted_tables:
        for column in table.c:
            if rule := rule_of(column):
                counts[str(column)] += _rewrite(connection, column, rule, recoding, dry_run)
    counts["changes.detail"] += in_log(connection, recoding, dry_run)
    return +counts


def _rewrite(
    connection: Connection, column: Column[Any], rule: Rule, recoding: Recoding, dry_run: bool
) -> int:
    table, count = column.table, 0
    if rule is _typed:
        values = connection.scalars(select(column).distinct()).all() if recoding.forget else ()
        found: Any = (([column == value], value) for value in values)
    else:
        found = _values(connection, table, column, recoding)
    for where, value in found:
        if value is not None and (new := rule(value, recoding)) != value:
            count += 1
            if not dry_run:
                connection.execute(table.update().where(*where).values({column: new}))
    return count


def _values(
    connection: Connection, table: Table, column: Column[Any], recoding: Recoding
) -> Iterator[tuple[list[ColumnElement[bool]], Any]]:
    """With the key of each. Plans are large, so only those that spell the code are read, one at a time."""
    keys = list(table.primary_key)
    if large := str(column) in _DOCUMENTS:
        query = select(*keys).where(
            or_(*(column.contains(term, autoescape=True) for term in recoding.in_json))
        )
    else:
        # As it is stored, with its messages' facts.
        query = select(*keys, column if isinstance(column.type, Text) else type_coerce(column, JSON))
    for row in connection.execute(query).all():
        where = [key == value for key, value in zip(keys, row, strict=False)]
        yield where, connection.scalar(select(column).where(*where)) if large else row[-1]
