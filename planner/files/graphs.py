"""The precedence graphs of the line-balancing literature: Scholl's .IN2 and Otto's .alb."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from planner.domain import limits
from planner.domain.checks import check_count
from planner.domain.errors import InputError, Problem, refuse
from planner.domain.line import Station, check_stations
from planner.files.options import ReadOptions
from planner.files.report import TableReport
from planner.files.values.durations import UNIT_MS, whole_ms
from planner.wording import say, say_count

_TIME = r"(-?[0-9]{1,12}(?:[.,][0-9]{1,9})?)"
_IN2_START = re.compile(rf"\s*+[0-9]{{1,9}}[^\S\r\n]*+[\r\n]\s*+{_TIME}[^\S\r\n]*+(?:[\r\n]|$)")
_ALB_START = re.compile(r"<\s*number\s+of\s+tasks\s*>", re.IGNORECASE)
_ARC = re.compile(r"(-?[0-9]{1,9})(?:\s*[,;]\s*|\s+)(-?[0-9]{1,9})")
_TASK = re.compile(rf"([0-9]{{1,9}})[\s:;,]+{_TIME}")

Numbered = tuple[int, str]
"""A line of text, with its number."""


def is_graph(text: str) -> bool:
    return bool(_IN2_START.match(text) or _ALB_START.search(text, 0, 4096))


def read_graph(name: str, text: str, options: ReadOptions) -> tuple[tuple[Station, ...], TableReport]:
    """The stations are the tasks, coded by their numbers."""
    lines = [(n, line.strip()) for n, line in enumerate(re.split(r"\r*\n|\r", text), 1) if line.strip()]
    form, parse = ("IN2", _in2) if _IN2_START.match(text) else ("alb", _alb)
    times, arcs, warnings = parse(lines)
    after: dict[str, dict[str, None]] = {code: {} for code in times}
    refuse(_link(arcs, after))
    unit = options.time_unit or "s"
    stations = []
    problems: list[Problem] = []
    for code, (number, time) in times.items():
        try:
            ms = whole_ms(Decimal(time.replace(",", ".")) * UNIT_MS[unit])
            stations.append(Station(code, ms, after=tuple(after[code])))
        except InputError as error:
            problems += error.within(say("line {number}", number=number)).problems
    refuse(problems)
    refuse(check_stations(stations))
    formats = {"file": form, "time_unit": unit}
    report = TableReport(name, "stations", formats=formats, rows_read=len(stations), warnings=warnings)
    return tuple(stations), report


Parsed = tuple[dict[str, Numbered], Sequence[Numbered], tuple[str, ...]]
"""The time of each task, the lines of the arcs, and warnings."""


def _in2(lines: list[Numbered]) -> Parsed:
    count = _task_count(lines[0])
    times = lines[1 : count + 1]
    refuse(
        Problem(
            say("line {number}", number=number),
            say(
                "must be the time of task {task} of {count}, not {line!r}",
                task=task,
                count=count,
                line=line[:40],
            ),
        )
        for task, (number, line) in enumerate(times, 1)
        if not re.fullmatch(_TIME, line)
    )
    if len(times) < count:
        raise InputError.at(
            "",
            say_count(
                "announces {tasks:n} tasks but ends after {count:n} time",
                "announces {tasks:n} tasks but ends after {count:n} times",
                tasks=count,
                count=len(times),
            ),
        )
    rest = lines[count + 1 :]
    end = next((k for k, (_, line) in enumerate(rest) if re.match(r"-1[\s,;]+-1\b", line)), None)
    _refuse_arcs_as_times(times)
    warnings = (say("there is no end mark -1,-1: check that the file is complete"),) if end is None else ()
    return {str(task): line for task, line in enumerate(times, 1)}, rest[:end], warnings


def _refuse_arcs_as_times(times: list[Numbered]) -> None:
    """With a time missing, the arc 1,2 would pass for a time of 1.2."""
    for task, (number, line) in enumerate(times, 1):
        if "," in line:
            cause = say(
                "{line!r} is an arc, but the time of task {task} of {count} is due (a decimal time "
                "takes a point)",
                line=line,
                task=task,
                count=len(times),
            )
            raise InputError.at(say("line {number}", number=number), cause)


def _alb(lines: list[Numbered]) -> Parsed:
    sections: dict[str, list[Numbered]] = {}
    section: list[Numbered] = []
    ended = False
    for number, line in lines:
        if not (line.startswith("<") and line.endswith(">")):
            section.append((number, line))
        elif ended := (title := " ".join(line[1:-1].lower().split())) == "end":
            break
        else:
            section = sections.setdefault(title, [])
    for title in ("number of tasks", "task times"):
        if not sections.get(title):
            raise InputError.at("", say("has nothing under <{title}>", title=title))
    count = _task_count(sections["number of tasks"][0])
    times: dict[str, Numbered] = {}
    for number, line in sections["task times"]:
        if not (task := _TASK.fullmatch(line)):
            raise InputError.at(
                say("line {number}", number=number),
                say("must be a task and its time, not {line!r}", line=line[:40]),
            )
        if times.setdefault(str(int(task[1])), (number, task[2]))[0] != number:
            raise InputError.at(
                say("line {number}", number=number), say("task {task} is repeated", task=task[1])
            )
    if len(times) != count:
        raise InputError.at(
            "",
            say_count(
                "announces {tasks:n} tasks but gives {count:n} time",
                "announces {tasks:n} tasks but gives {count:n} times",
                tasks=count,
                count=len(times),
            ),
        )
    known = {"number of tasks", "task times", "precedence relations", "cycle time", "order strength"}
    warnings = [
        say("the section <{title}> is not used", title=title[:60]) for title in sections if title not in known
    ][:10]
    if not ended:
        warnings.append(say("there is no <end> mark: check that the file is complete"))
    return times, sections.get("precedence relations", []), tuple(warnings)


def _task_count(numbered: Numbered) -> int:
    number, line = numbered
    if not re.fullmatch("[0-9]{1,9}", line):
        raise InputError.at(
            say("line {number}", number=number),
            say("must be the number of tasks, not {line!r}", line=line[:40]),
        )
    refuse(check_count(say("line {number}", number=number), int(line), limits.STATIONS_PER_CELL, "stations"))
    return int(line)


def _link(arcs: Sequence[Numbered], after: dict[str, dict[str, None]]) -> Iterator[Problem]:
    for number, line in arcs:
        if not (arc := _ARC.fullmatch(line)):
            yield Problem(
                say("line {number}", number=number),
                say("must be an arc such as 1,2, not {line!r}", line=line[:40]),
            )
            continue
        before, later = str(int(arc[1])), str(int(arc[2]))
        if strays := [code for code in (before, later) if code not in after]:
            yield Problem(
                say("line {number}", number=number),
                say("the arc {line} names unknown station {station!r}", line=line, station=strays[0]),
            )
        else:
            after[later][before] = None
