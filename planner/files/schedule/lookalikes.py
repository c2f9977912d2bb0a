"""Operator, shift and dates head a rota, a list of leave and a roster with hires alike. The values tell."""

from planner.files.grid import text_of
from planner.files.headers.matching import match
from planner.files.headers.phrases import words_of
from planner.files.kinds.catalogue import KIND_BY_NAME
from planner.files.meaning.statuses import AWAY
from planner.files.options import option, setting
from planner.files.parts.draft import Draft
from planner.files.schedule.changes import is_grid
from planner.files.tables.table import Table
from planner.files.values.words import squash
from planner.wording import say


def settle_kind(table: Table, draft: Draft) -> None:
    """Of a table that was recognised as shift changes."""
    if table.said_to_be("shift_changes") or is_grid(table) or (kind := _kind(table, draft)) is None:
        return
    headings = sorted((*table.fields.values(), *table.others), key=lambda heading: heading.index)
    found = match(KIND_BY_NAME[kind], [h for h in headings if not h.is_given], table.options, table.rows[:30])
    table.kind = found.kind
    table.fields = found.fields
    table.rivals = found.rivals
    table.others = found.others


def _kind(table: Table, draft: Draft) -> str | None:
    people, shifts = draft.codes("operators"), draft.codes("shifts")
    rows = [row for row in zip(table.raw("operator"), table.raw("shift"), strict=True) if row[0] != ""]
    usual = [draft.of_operator(next(iter(people.like(text_of(code))), None), "shift") for code, _ in rows]
    # As shift changes, such rows would say nothing.
    unchanged = all([own] == shifts.like(text_of(row[1])) for own, row in zip(usual, rows, strict=True))
    once = len({code for code, _ in rows}) == len(rows)
    roster = table.said_to_be("operators")
    if table.said_to_be("absences") or (not roster and _speaks_of_leave(table)):
        return "absences"
    if "to" in table and once and (roster or "home" in table):
        open_ended = "" in (*table.raw("from"), *table.raw("to"))
        if open_ended or not any(usual) or (roster and unchanged):
            return "operators"
    if roster or not rows or not unchanged:
        return None
    if "to" in table and "home" not in table:
        other = setting("table", "shift_changes")
        table.warnings.append(
            say(
                "everyone has their usual shift, so these are absences; for a rota, use {setting}",
                setting=other,
            )
        )
        return "absences"
    table.fail(
        None,
        None,
        say(
            "gives everyone their usual shift, so it could hold shift_changes, absences or "
            "operators: say which with {option}",
            option=option("table"),
        ),
    )
    return None


def _speaks_of_leave(table: Table) -> bool:
    headers = {word for value in table.header for word in words_of(text_of(value))}
    said = {squash(text_of(value)) for heading in table.others[:50] for value in set(table.raw(heading))}
    return any(len(word) > 2 for word in (headers | said) & (AWAY | {"present"}))
