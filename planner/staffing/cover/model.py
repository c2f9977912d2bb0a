"""A cover as one MILP: a crew for each cell and date, its overtime, and what is built ahead."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from copy import copy
from datetime import date
from itertools import chain
from typing import NamedTuple

from pulp import lpSum

from planner.domain.cover import OVERTIME_STEP
from planner.staffing.cover.crews import Crew, Stay
from planner.staffing.cover.limits import Overtime
from planner.staffing.cover.people import KEEP, Part, People
from planner.staffing.levelling.model import HorizonModel
from planner.staffing.levelling.rolled import Aim, Key
from planner.staffing.levelling.schedules import aims_of
from planner.staffing.levelling.steps import Linear

_ROUNDING = 1e-7


class Chosen(NamedTuple):
    """A crew for each part of a date, and the most `steps` of overtime by cell, date and shift."""

    crews: Mapping[Part, int]
    steps: Mapping[tuple[str, date, str], int]


class CoverModel:
    """Of these `cells`, or of all. It may be kept to crews and overtime that have been `chosen`.

    The rows of its people are added apart, since they may also serve cells that it does not have.
    """

    def __init__(
        self, people: People, cells: Collection[str] | None = None, chosen: Chosen | None = None
    ) -> None:
        self.people, self._chosen, self.stage = people, chosen, copy(people.stage)
        self.stage.steps = {
            code: own for code, own in people.stage.steps.items() if cells is None or code in cells
        }
        more_room = {
            key: units * (1 - self._next_saturday(*key)) for key, units in self.stage.lost_room.items()
        }
        self.books = HorizonModel(self.stage, more_room=more_room)
        self.problem = self.books.problem
        self.picks: dict[Part, dict[int, Linear]] = {}
        self.capacities: dict[Key, Linear] = {}
        self._staying: dict[tuple[str, date, str], list[tuple[Stay, Linear]]] = defaultdict(list)
        self._shorts: list[Linear] = []
        for code, steps in self.stage.steps.items():
            for index in range(len(steps)):
                self.add(self._crews_make_the_output(code, index))
                self.add(self._shortfall_is_counted(code, index))
        self.overtime = {
            key: Overtime(
                lpSum(steps for _, steps in own),
                lpSum(stay.people * steps for stay, steps in own),
                max(stay.steps for stay, _ in own),
            )
            for key, own in self._staying.items()
        }
        paid = (
            people.price("overtime", day, OVERTIME_STEP) * own.worked
            for (_, day, _), own in self.overtime.items()
        )
        self.cost, self.shortfall = lpSum([people.cost, *paid]), lpSum(self._shorts)

    def add(self, rows: Iterable[Linear]) -> None:
        for row in rows:
            self.problem += row

    def aims(self) -> dict[Key, Aim]:
        """Of the solution."""
        found = aims_of(self.stage, {code: self.books.schedule(code) for code in self.stage.steps})
        return {key: aim._replace(capacity=None) for key, aim in found.items()}

    def _next_saturday(self, code: str, day: date) -> Linear:
        return next((own for (cell, on), own in self.people.is_open.items() if cell == code and on > day), 0)

    def _crews_make_the_output(self, code: str, index: int) -> Iterator[Linear]:
        step, own = self.stage.steps[code][index], self.books.made.get(code)
        key, made = (code, step.date), defaultdict[str, list[Linear]](list)
        output = lpSum([own[index] if own else self.books.flows.made_in(*key)])
        if (load := self.stage.days[step.date].day.workloads.get(code)) is None:
            yield from [output <= 0] * bool(len(output))
            return
        planned, keeps = self.people.keeps.get(key, (None, 0))
        for number, crews in enumerate(self.people.crews(key)):
            yield from self._one_crew_is_picked((*key, number), crews, keeps, made)
        past = {shift: float(units) for shift, units in load.made_before.items()}
        most = lpSum(chain.from_iterable(made.values())) * self.people.lessons.yields.get(key, 1)
        most += (planned.capacity if planned else 0) * keeps + sum(past.values()) * (1 - keeps)
        self.capacities[key] = most
        yield output <= float(step.scale) * most + _ROUNDING
        lacks = []
        for shift, tied in load.demand.by_shift.items():
            lacks.append(lacking := self.stage.variable(whole=True))
            yield lacking >= tied * (1 - keeps) - lpSum(made[shift]) - past.get(shift, 0) - _ROUNDING
        if lacks:
            yield self.books.short[key] >= lpSum(lacks) + (planned.tied_short if planned else 0) * keeps

    def _one_crew_is_picked(
        self, part: Part, crews: Mapping[int, Crew], keeps: Linear, made: dict[str, list[Linear]]
    ) -> Iterator[Linear]:
        """What it would make in each shift is added to `made`."""
        allowed, key = [self._chosen.crews[part]] if self._chosen else [*crews, KEEP], part[:2]
        picks = {number: self.stage.variable(1, whole=True) for number in crews if number in allowed}
        self.picks[part] = picks | ({KEEP: keeps} if key in self.people.keeps and KEEP in allowed else {})
        yield lpSum(self.picks[part].values()) == 1
        if key in self.people.keeps and KEEP not in allowed:
            yield keeps <= 0
        for ability in dict.fromkeys(chain.from_iterable(crews[number].heads for number in picks)):
            wanted = lpSum(crews[number].heads.get(ability, 0) * pick for number, pick in picks.items())
            yield self.people.taken(key, ability) >= wanted
        for number, pick in picks.items():
            for shift, units in crews[number].made.items():
                made[shift].append(float(units) * pick)
            for shift, stay in crews[number].stays.items():
                if self._chosen:
                    stay = stay._replace(steps=min(stay.steps, self._chosen.steps.get((*key, shift), 0)))
                if not stay.steps:
                    continue
                steps = self.stage.variable(stay.steps, whole=True)
                self._staying[*key, shift].append((stay, steps))
                made[shift].append(float(stay.units) * steps)
                yield steps <= stay.steps * pick

    def _shortfall_is_counted(self, code: str, index: int) -> Iterator[Linear]:
        """A backlog is short on each working day, and so on a Saturday only if that is opened."""
        steps = self.stage.steps[code]
        step, short = steps[index], self.books.short[code, steps[index].date]
        is_open = self.people.is_open.get((code, step.date))
        if is_open is not None and step.carry_over and code not in self.stage.linked.items:
            owed = self.books.short[code, steps[index - 1].date] if index else 0
            counted, most = self.stage.variable(), sum(one.need for one in steps[: index + 1])
            yield counted >= short - owed - self.stage.opening_backlog(code, index)
            yield counted >= short - most * (1 - is_open)
            short = counted
        self._shorts.append(step.priority * short)
