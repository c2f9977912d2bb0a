"""Tables of skills, with a row for each operator and cell, or station."""

from collections.abc import Iterator
from functools import cache

from planner.domain.roster import Skill
from planner.files.grid import Value, shown, text_of
from planner.files.options import option, setting
from planner.files.parts.draft import Draft
from planner.files.parts.rows import operator_parser
from planner.files.parts.skills import parse_skill
from planner.files.tables.columns import grouped
from planner.files.tables.kinds import spellings
from planner.files.tables.table import Table
from planner.files.values.numbers import MARKS, reading
from planner.files.values.words import NO, NONE, NOTHING, YES, fold, squash
from planner.wording import say

_UNABLE = spellings("untrained, not trained, unqualified, not qualified, no skill, unskilled, expired, l0")
_ABLE = spellings(
    "junior, senior, mid, beginner, basic, novice, intermediate, competent, proficient, advanced, expert,"
    " master, trainer, skilled, semi skilled, qualified, certified, trained, low, medium, high, l1, l2, l3,"
    " l4, l5, debutant, confirme, anfanger, fortgeschritten, experte, basico, avanzado, experto"
)


def read_skills(table: Table, draft: Draft) -> None:
    """Rows add up, and replace the skills in that cell. One at level 0 adds nothing."""
    given: dict[str, dict[str, Skill]] = {}
    first: dict[str, int] = {}
    for index, code, cell, skill in _rows(table, draft):
        first.setdefault(code, index)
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
