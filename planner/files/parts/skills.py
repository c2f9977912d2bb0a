"""The skills matrix of an operators table: a column for each cell or station, or one column of text."""

import re
from functools import cache

from planner.domain.errors import unknown
from planner.domain.roster import Skill
from planner.files.grid import Value, shown, text_of
from planner.files.headers.headings import Heading
from planner.files.parts.draft import Draft, Entry
from planner.files.tables.table import Table
from planner.files.values.codes import Codes
from planner.files.values.words import ALL, NO, NONE, NOTHING, YES, fold
from planner.wording import say

_LEVELS = frozenset("012345")
_REFUSED = NO | NOTHING


def parse_skill(value: Value, stations: Codes) -> Skill:
    """`all`, `none`, or stations."""
    if fold(text_of(value)) in ALL | YES and not stations.knows(value):
        return "all"
    return tuple(dict.fromkeys(stations.parse_list(value)))


class SkillColumns:
    """A header is a cell, `CELL:STATION`, a station under its cell, or a station that only one cell has."""

    def __init__(self, table: Table, draft: Draft) -> None:
        self.table, self.draft = table, draft
        self.known = draft.codes("cells")
        self.stations = cache(draft.stations)
        self.targets: dict[Heading, tuple[str, str | None]] = {}
        for heading in (heading for heading in table.others if heading.text):
            try:
                if target := self._target(heading):
                    self.targets[heading] = target
            except ValueError as error:
                table.fail(None, heading, str(error))
        table.use(list(self.targets), "skills by cell")
        self.cells = {cell for cell, _ in self.targets.values()}
        self.said = {
            fold(text_of(value)) for heading in self.targets for value in set(table.raw(heading))
        } - {""}
        self.columns = {heading: self._read(heading) for heading in self.targets}
        self.listed = table.read("skills", self._parse_listed)

    def _target(self, heading: Heading) -> tuple[str, str | None] | None:
        text = text_of(heading.own) or heading.text
        if self.known.knows(heading.group) and self.stations(cell := self.known.parse(heading.group)).knows(
            text
        ):
            return cell, self.stations(cell).parse(text)
        if self.known.knows(text):
            return self.known.parse(text), None
        for joint in re.finditer(r" ?[:/.>_-] ?| ", text[:200]):
            if self.known.knows(first := text[: joint.start()]):
                cell, rest = self.known.parse(first), text[joint.end() :]
                if self.stations(cell).knows(rest) or ":" in joint[0]:
                    return cell, self.stations(cell).parse(rest)
        said = {fold(text_of(value)) for value in self.table.raw(heading)} - {""}
        if not said <= YES | ALL | _REFUSED | _LEVELS:
            return None
        owners = [cell for cell in self.known if self.stations(cell).knows(text)]
        if len(owners) == 1:
            return owners[0], self.stations(owners[0]).parse(text)
        if owners:
            raise ValueError(
                say(
                    "cells {one!r} and {other!r} both have this station: write {one}:{station}",
                    one=owners[0],
                    other=owners[1],
                    station=text,
                )
            )
        cause = unknown("cell", text, self.known)
        if said & {"x", "all"} or (said and cause.endswith("?")):
            raise ValueError(cause)
        return None

    def _read(self, heading: Heading) -> list[Skill | None]:
        """None is a blank, and () a no."""
        cell, station = self.targets[heading]
        stations = self.stations(cell)
        ticks = self.said <= _REFUSED | {"1"}
        levels = self.said <= _REFUSED | _LEVELS and not ticks

        def parse(value: Value) -> Skill:
            word = fold(text_of(value))
            if station is not None:
                if word not in YES | ALL | NONE | _REFUSED | _LEVELS:
                    raise ValueError(
                        say("must be x, yes, no or a level from 0 to 5, not {value}", value=shown(value))
                    )
                return () if word in NONE | _REFUSED else (station,)
            if ticks or (word in _REFUSED and not stations.knows(value)):
                return "all" if word == "1" else ()
            if levels and stations.knows(value):
                raise ValueError(
                    say(
                        '{value} could be a level or a station: write all, or "{word}" in quotes',
                        value=shown(value),
                        word=word,
                    )
                )
            return "all" if levels else parse_skill(value, stations)

        if levels:
            self.table.warnings.append(
                say("the matrix holds levels: every level from 1 up was read as qualified")
            )
        return self.table.read(heading, parse)

    def _parse_listed(self, value: Value) -> dict[str, Skill]:
        """`A, B` or `A: P1 P2; B`."""
        skills: dict[str, Skill] = {}
        for piece in filter(str.strip, text_of(value).split(";")):
            name, colon, rest = (part.strip() for part in piece.partition(":"))
            if colon and not self.known.knows(piece.strip()):
                cell = self.known.parse(name)
                skills[cell] = parse_skill(rest, self.stations(cell)) if rest else "all"
            else:
                skills |= dict.fromkeys(self.known.parse_list(piece.strip()), "all")
        return skills

    def copy(self, index: int, entry: Entry) -> None:
        """Skills in cells and at stations that have no column stay as they were."""
        if not self.targets and "skills" not in self.table:
            return
        home = entry.values.get("home")
        skills: dict[str, Skill] = dict(entry.values.get("skills", {}))
        if "skills" in self.table or self.draft.prune:
            skills = dict(self.listed[index] or {})
        if not skills and home and home not in self.cells:
            skills[home] = "all"
        said_no = False
        for heading, (cell, station) in self.targets.items():
            skill = self.columns[heading][index]
            said_no |= skill == () and cell == home
            if station is not None:
                before = skills.get(cell, ())
                now = dict.fromkeys(self.stations(cell) if before == "all" else before)
                now = now | {station: None} if skill else {key: None for key in now if key != station}
                skill = "all" if len(now) == len(self.stations(cell)) else tuple(now)
            if skill or (
                station is None
                and fold(text_of(self.table.grid.at(self.table.numbers[index], heading.index)))
                in NONE | {"[]"}
            ):
                skills[cell] = skill or ()
            elif cell not in (self.listed[index] or {}):
                skills.pop(cell, None)
        if not skills and home:
            skills[home] = () if said_no else "all"
            if self.targets and not said_no:
                self.table.warnings.append(
                    say(
                        "operator {code!r} has no marks: read as all of {home!r}",
                        code=entry.values["code"],
                        home=home,
                    )
                )
        entry.values["skills"] = skills
