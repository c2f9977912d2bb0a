"""The people of a cover's model: who is taken for which cell, what that costs, and the Saturdays opened."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from pulp import lpSum

from planner.domain.cover import OVERTIME_STEP, Measure, MeasureKind, rate_for
from planner.domain.cover_entries import Opening
from planner.domain.plan import CellPlan, Plan
from planner.domain.workday import workdays
from planner.staffing.cover.candidates import STEP, Ability, Candidate
from planner.staffing.cover.crews import Crew
from planner.staffing.cover.limits import LimitRows, Overtime
from planner.staffing.cover.stage import CoverStage
from planner.staffing.levelling.rolled import Key
from planner.staffing.levelling.steps import Linear

KEEP = -1
"""In the place of a crew's number: the cell keeps the people that it has without any measure."""

Part = tuple[str, date, int]
"""A cell, a date, and the number of a part of that date, which has a crew of its own."""


class Lessons(NamedTuple):
    """What planning has shown: the share of its output that a cell `yields`, and overtime to avoid."""

    yields: dict[Key, float]
    no_overtime: set[Key]


class People:
    """`before` are the plans with no measure. Prices are shares of the dearest rate for eight hours."""

    def __init__(
        self, stage: CoverStage, kinds: Collection[MeasureKind], before: Sequence[Plan], lessons: Lessons
    ) -> None:
        self.stage, self._kinds, self.lessons = stage, kinds, lessons
        rates = (rate_for(stage.plant.on(day).costs, kind) or 0 for day in stage.days for kind in kinds)
        self.price_unit = 8 * Decimal(max(rates) or 1)
        candidates = (one for day in stage.days.values() for one in day.all)
        self.takes = {one: stage.variable(one.most) for one in candidates if one.kind in (None, *kinds)}
        self.at_hand: dict[Key, dict[Ability, list[Candidate]]] = defaultdict(lambda: defaultdict(list))
        for one, take in self.takes.items():
            take.lowBound = int(one.pinned)
            self.at_hand[one.cell, one.date][one.ability].append(one)
        saturdays = sorted({one.date for one in stage.openings} & stage.days.keys())
        self.is_open = {
            (code, day): stage.variable(1, whole=True) for day in saturdays for code in stage.steps
        }
        self._kept: dict[tuple[str, date], list[Linear]] = defaultdict(list)
        self.keeps = dict(chain.from_iterable(map(self._keeping, before)))
        self.cost = lpSum(
            self.price(one.kind, one.date, one.shift.net_ms // 60_000) * take
            for one, take in self.takes.items()
            if one.kind
        )

    def price(self, kind: MeasureKind, day: date, minutes: int) -> float:
        """Even at a rate of 0, no measure is taken for nothing."""
        rate = rate_for(self.stage.plant.on(day).costs, kind) or self.price_unit / 100_000
        return float(rate * minutes / 60 / self.price_unit)

    def crews(self, key: Key) -> list[dict[int, Crew]]:
        """For each part of the cell's date, by number, those that there are people and measures for."""
        listed, people = self.stage.crews.get(key), self.at_hand[key]
        most = {ability: sum(one.most for one in own) for ability, own in people.items()}
        stays = "overtime" in self._kinds and key not in self.lessons.no_overtime
        return [
            {
                number: crew if stays else crew._replace(stays={})
                for number, crew in enumerate(choices)
                if all(count <= most.get(ability, 0) for ability, count in crew.heads.items())
            }
            for choices in (listed.choices if listed else ())
        ]

    def taken(self, key: Key, ability: Ability) -> Linear:
        return lpSum(self.takes[one] for one in self.at_hand[key][ability])

    def _keeping(self, plan: Plan) -> Iterator[tuple[Key, tuple[CellPlan, Linear]]]:
        """Where a plan's crew does what no listed one does, such as moving at a break."""
        if plan.date not in self.stage.days or self.stage.days[plan.date].is_opened:
            return
        places = {who: {duty.cell.cell for duty in own.duties} for who, own in workdays(plan).items()}
        for one in plan.cells:
            listed = self.stage.crews.get((one.cell, plan.date))
            crew = [who for who, cells in places.items() if one.cell in cells]
            if (
                crew
                and listed
                and listed.choices
                and (not listed.complete or any(len(places[w]) > 1 for w in crew))
            ):
                keeps = self.stage.variable(1, whole=True)
                for who in crew:
                    self._kept[who, plan.date].append(keeps)
                yield (one.cell, plan.date), (one, keeps)

    def rows(self, overtime: Mapping[tuple[str, date, str], Overtime], *, limits: bool) -> Iterator[Linear]:
        """Without the `limits` that tie the dates together, the model is far smaller."""
        yield from self._people_are_in_one_place()
        yield from self._saturdays_are_opened(overtime)
        if limits:
            yield from LimitRows(self.stage, self.takes, overtime, self.is_open).all()

    def _people_are_in_one_place(self) -> Iterator[Linear]:
        places: dict[tuple[str, date], list[Linear]] = defaultdict(list)
        for one, take in self.takes.items():
            if one.who and self.stage.plant.operators:
                places[one.who, one.date].append(take)
        for key, kept in self._kept.items():
            places[key].append(as_planned := self.stage.variable(1))
            yield from (as_planned >= keeps for keeps in kept)
        yield from (lpSum(own) <= 1 for own in places.values() if len(own) > 1)

    def _saturdays_are_opened(self, overtime: Mapping[tuple[str, date, str], Overtime]) -> Iterator[Linear]:
        """For the cells that get people. Overtime has no room where a shift that is opened follows."""
        opened = {one: self.stage.variable(1, whole=True) for one in self.stage.openings}
        for one, take in self.takes.items():
            if (key := (one.cell, one.date)) in self.is_open:
                yield take <= one.most * self.is_open[key]
                yield take <= one.most * opened[Opening(one.date, one.shift.code)]
        for (day, code), is_open in (pair for pair in opened.items() if pair[0].date in self.stage.days):
            plant = self.stage.days[day].day.plant
            for start in (one.start for one in plant.shifts_on(day) if one.code == code):
                for (cell, when, after), own in overtime.items():
                    left = (start - self.stage.days[when].rooms[cell][after].start) // STEP
                    if (
                        0 <= left < own.most
                        and cell in plant.cell_by_code
                        and plant.cell_by_code[cell].works(code)
                    ):
                        yield own.steps <= left + (own.most - left) * (1 - is_open)

    def measures(self, overtime: Mapping[tuple[str, date, str], Overtime]) -> list[Measure]:
        """Of a solution in which every take is whole."""
        found = [
            Measure("overtime", day, cell, shift, steps * OVERTIME_STEP, round(own.worked.value()) // steps)
            for (cell, day, shift), own in overtime.items()
            if (steps := round(own.steps.value()))
        ]
        called: dict[tuple[date, str, str, int], list[str]] = defaultdict(list)
        for one, take in self.takes.items():
            where = one.date, one.cell, one.shift.code, one.shift.net_ms // 60_000
            if one.kind == "temp":
                found += [Measure("temp", *where, 1)] * round(take.varValue or 0)
            elif one.kind and (count := round(take.varValue or 0)):
                called[where] += [one.who or ""] * count
        for where, people in called.items():
            named = tuple(people) if self.stage.plant.operators else ()
            found.append(
                Measure("extra_shift", *where, len(people), named, self.stage.days[where[0]].is_opened)
            )
        return sorted(found, key=lambda one: (one.date, one.cell, one.shift, one.kind))
