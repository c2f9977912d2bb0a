"""Tables of operators, and of their skills."""

from functools import cache

from planner.domain.roster import Skill
from planner.files.parts.draft import Draft, Entry
from planner.files.parts.rows import copy_row, listed, only_shift
from planner.files.parts.skills import SkillColumns, parse_skill
from planner.files.tables.columns import grouped
from planner.files.tables.plain import parsed, read_columns
from planner.files.tables.table import Table
from planner.files.tables.unrecognised import not_recognised


def read_operators(table: Table, draft: Draft) -> None:
    """With a home or a shift column it is the roster. A bare skills matrix adds and removes nobody."""
    skills = SkillColumns(table, draft)
    if not skills.cells and set(table.fields) == {"operator"}:
        table.fail(None, None, not_recognised(table.header))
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
        codes = table.read("operator", draft.codes("operators").parse, required=True)
        rows = [
            (index, draft.edit("operators", code, table.place(index)))
            for index, code in enumerate(codes)
            if code is not None and draft.claim(table, index, "operator", ("matrix",), code)
        ]
    for index, entry in rows:
        before = entry.values.get("home")
        copy_row(table, index, columns, entry)
        if not {"shift", "rota"} & {*table.fields, *entry.values}:
            entry.values["shift"] = only_shift(table, draft)
            entry.broken |= entry.values["shift"] is None
        _follow_home(table, entry, before)
        skills.copy(index, entry)
        entry.broken |= index in table.failed


def _follow_home(table: Table, entry: Entry, before: str | None) -> None:
    home, code = entry.values.get("home"), entry.values["code"]
    if before in (None, home) or home is None or home in entry.values.get("skills", {}):
        return
    # Skills that were never stated are all of the home cell, wherever that is.
    if entry.values.get("skills") == {before: "all"}:
        entry.values["skills"] = {before: "all", home: "all"}
        table.warnings.append(f"operator {code!r} moves to {home!r}, and by default can work all of it")
    else:
        table.warnings.append(f"operator {code!r} moves to {home!r}, but had no skills there")


def read_skills(table: Table, draft: Draft) -> None:
    """A row for each operator and cell, or station. Rows add up, and replace the skills in that cell."""
    codes = table.read(
        "operator", draft.codes("operators").parse, required=True, values=grouped(table, "operator")
    )
    cells = table.read("cell", draft.codes("cells").parse, required=True)
    stations = cache(draft.stations)
    given: dict[str, dict[str, Skill]] = {}
    first: dict[str, int] = {}
    for index, (code, cell, value) in enumerate(zip(codes, cells, table.raw("stations"), strict=True)):
        if code is None or cell is None or table.is_hopeless:
            continue
        try:
            skill = "all" if value == "" else parse_skill(value, stations(cell))
        except ValueError as error:
            table.fail(index, "stations", str(error))
            continue
        first.setdefault(code, index)
        before = given.setdefault(code, {}).get(cell, ())
        given[code][cell] = (
            "all" if before == "all" or skill == "all" else tuple(dict.fromkeys((*before, *skill)))
        )
    for code, skills in given.items():
        entry = draft.edit("operators", code, table.place(first[code]))
        # A roster in the same workbook leaves the skills to this sheet.
        fresh = draft.prune or "skills" not in entry.values
        entry.values["skills"] = skills if fresh else {**entry.values["skills"], **skills}
        if (home := entry.values.get("home")) and home not in entry.values["skills"]:
            table.warnings.append(f"operator {code!r} has no skills in the home cell {home!r}")
