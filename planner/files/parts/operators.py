"""Tables of operators."""

from planner.files.grid import shown
from planner.files.options import option
from planner.files.parts.by_cell import ByCell
from planner.files.parts.draft import Draft, Entry
from planner.files.parts.plain_columns import parsed, read_columns
from planner.files.parts.rows import copy_row, listed, only_shift, operator_parser
from planner.files.parts.skills import SkillColumns
from planner.files.tables.table import Table
from planner.wording import say


def read_operators(table: Table, draft: Draft) -> None:
    """With a home or a shift column it is the roster. A bare skills matrix adds and removes nobody."""
    cells = draft.codes("cells")
    # A department is a home only where the plant's cells are named after departments.
    if "home" in table.found.match.by_words and not any(map(cells.knows, set(table.raw("home")))):
        table.set_aside("home")
    _warn_of_leavers(table, draft)
    skills = SkillColumns(table, draft)
    if not skills.cells and set(table.fields) == {"operator"}:
        table.disown()
        return
    columns = read_columns(
        table,
        home=parsed(draft.codes("cells").parse, required=True),
        shift=parsed(draft.codes("shifts").parse, required="rota" not in table),
        rota=parsed(draft.codes("rotas").parse),
    )
    if "home" in table or "shift" in table or "rota" in table:
        draft.complete("operators")
        rows = list(listed(table, draft, "operators", "operator"))
    else:
        codes = table.read("operator", operator_parser(draft), required=True)
        rows = [
            (index, draft.edit("operators", code, table.place(index)))
            for index, code in enumerate(codes)
            if code is not None and draft.claim(table, index, "operator", ("matrix",), code)
        ]
    by_cell = ByCell(table, draft)
    for index, entry in rows:
        before = entry.values.get("home")
        copy_row(table, index, columns, entry)
        if not {"shift", "rota"} & {*table.fields, *entry.values}:
            entry.values["shift"] = only_shift(table, draft, entry.values["code"])
            entry.broken |= entry.values["shift"] is None
        _follow_home(table, entry, before)
        skills.copy(index, entry)
        by_cell.copy(index, entry)
        entry.broken |= index in table.failed


def _warn_of_leavers(table: Table, draft: Draft) -> None:
    known = draft.codes("operators")
    for value in table.void.raw("operator") if table.void and not draft.prune else ():
        if known.knows(value):
            table.warnings.append(
                say(
                    "operator {code} is left out here, but stays in the plant: give a leaving date, or "
                    "use {option}",
                    code=shown(value),
                    option=option("prune"),
                )
            )


def _follow_home(table: Table, entry: Entry, before: str | None) -> None:
    home, code = entry.values.get("home"), entry.values["code"]
    if before in (None, home) or home is None or home in entry.values.get("skills", {}):
        return
    # Skills that were never stated are all of the home cell, wherever that is.
    if entry.values.get("skills") == {before: "all"}:
        entry.values["skills"] = {before: "all", home: "all"}
        table.warnings.append(
            say(
                "operator {code!r} moves to {home!r}, and by default can work all of it", code=code, home=home
            )
        )
    else:
        table.warnings.append(
            say("operator {code!r} moves to {home!r}, but had no skills there", code=code, home=home)
        )
