"""Tables of skills, with a row for each operator and cell, or station."""

from collections.abc import Iterator
from functools import cache

from planner.domain.roster import Skill
from planner.files.grid import Value, shown, text_of
from planner.files.headers.advice import called
from planner.files.options import option, setting
from planner.files.parts.by_cell import ByCell
from planner.files.parts.draft import Draft, Entry
from planner.files.parts.rows import operator_parser
from planner.files.parts.skills import parse_skill
from planner.files.tables.columns import grouped
from planner.files.tables.table import Table
from planner.files.values.numbers import MARKS, reading
from planner.files.values.words import NO, NONE, NOTHING, YES, fold, spellings, squash
from planner.wording import say

_UNABLE = spellings(
    "untrained, not trained, unqualified, not qualified, no skill, unskilled, expired, l0, non forme, non"
    " qualifie, ungeschult, nicht geschult, nicht qualifiziert, sin formacion, no cualificado"
)
_ABLE = spellings(
    "junior, senior, mid, beginner, basic, novice, intermediate, competent, proficient, advanced, expert,"
    " master, trainer, skilled, semi skilled, qualified, certified, trained, low, medium, high, l1, l2, l3,"
    " l4, l5, debutant, confirme, anfanger, fortgeschritten, experte, basico, avanzado, experto,"
    " qualifie, qualifiee, habilite, forme, autonome, formateur, qualifiziert, geschult, eingearbeitet,"
    " cualificado, cualificada, formado, principiante, intermedio"
)


def read_skills(table: Table, draft: Draft) -> None:
    """Rows add up, and replace the skills in that cell. One at level 0 adds nothing."""
    given: dict[str, dict[str, Skill]] = {}
    first: dict[str, int] = {}
    by_cell = ByCell(table, draft)
    said: dict[tuple[str, str], int] = {}
    for index, code, cell, skill in _rows(table, draft):
        first.setdefault(code, index)
        if by_cell.columns:
            _copy_terms(table, by_cell, draft.edit("operators", code, table.place(index)), cell, index, said)
            if "stations" not in table and "level" not in table:
                skill = (draft.of_operator(code, "skills") or {}).get(cell) or skill
        before = given.setdefault(code, {}).get(cell, ())
        given[code][cell] = (
            "all" if before == "all" or skill == "all" else tuple(dict.fromkeys((*before, *skill)))
        )
    for _, code, cell, _ in _rows(table.void, draft) if table.void else ():
        given.setdefault(code, {}).setdefault(cell, ())
    for code, skills in given.items():
        entry = draft.edit("operators", code, table.place(first.get(code)))
        # A roster in the same workbook leaves the skills to this sheet.
        fresh = draft.prune or "skills" not in entry.values
        entry.values["skills"] = skills if fresh else {**entry.values["skills"], **skills}
        if (home := entry.values.get("home")) and not entry.values["skills"].get(home):
            table.warnings.append(
                say("operator {code!r} has no skills in the home cell {home!r}", code=code, home=home)
            )


def _copy_terms(
    table: Table, by_cell: ByCell, entry: Entry, cell: str, index: int, said: dict[tuple[str, str], int]
) -> None:
    """Pace and last date hold for a whole cell, so the rows of its stations must agree on them."""
    first = said.setdefault((entry.values["code"], cell), index)
    if first == index:
        by_cell.copy(index, entry, cell)
    for field, values in by_cell.columns.items():
        if values[index] != values[first]:
            cause = say(
                "holds for all of cell {cell!r}, but differs from row {row}: make them agree, or read the"
                " rows without it with {setting}",
                cell=cell,
                row=table.numbers[first],
                setting=setting("columns", f"ignore={called(table.heading(field), table.header)}"),
            )
            table.fail(index, field, cause)


def _rows(table: Table, draft: Draft) -> Iterator[tuple[int, str, str, Skill]]:
    codes = table.read("operator", operator_parser(draft), required=True, values=grouped(table, "operator"))
    known, stations = draft.codes("cells"), cache(draft.stations)
    cells = table.read("cell", known.parse, required="cell" in table)
    able = table.read("level", _is_able, required="level" in table)

    @cache
    def owner(value: Value) -> str:
        if table.options.cell:
            return table.formats.setdefault("cell", known.parse(table.options.cell))
        if len(owners := [cell for cell in known if stations(cell).knows(value)] or list(known)) != 1:
            raise ValueError(
                say(
                    "{value} is no station of just one cell: name it with {option}",
                    value=shown(value),
                    option=option("cell"),
                )
            )
        return owners[0]

    for index, (code, cell, value) in enumerate(zip(codes, cells, table.raw("stations"), strict=True)):
        if code is None or index in table.failed or table.is_hopeless:
            continue
        try:
            if cell is None and not table.options.cell and known.knows(value):
                cell, value = known.parse(value), ""
            cell = cell or owner(value)
            skill = "all" if value == "" else parse_skill(value, stations(cell))
        except ValueError as error:
            table.fail(index, "stations", str(error))
            continue
        yield index, code, cell, () if able[index] is False else skill
    if "level" in table:
        table.formats["level"] = say("qualified above 0")


def _is_able(value: Value) -> bool:
    text = text_of(value)
    numbers = [n for mark in MARKS if (n := reading(text.removesuffix("%").strip(), mark)) is not None]
    if numbers:
        return numbers[0] > 0
    if fold(text) in NO | NONE | NOTHING or squash(text) in _UNABLE:
        return False
    if fold(text) in YES or squash(text) in _ABLE:
        return True
    answer = setting("values", f"{text[:60]}=yes")
    raise ValueError(
        say("{value} may or may not be qualified: use {setting}, or no", value=shown(value), setting=answer)
    )
