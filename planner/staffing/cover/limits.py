"""The limits on working time that tie a cover's dates together. Those of one date are in its candidates."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import combinations
from math import ceil
from typing import NamedTuple

from pulp import lpSum

from planner.domain.cover import OVERTIME_STEP
from planner.domain.timesheet import week_of
from planner.staffing.cover.candidates import STEP, Candidate
from planner.staffing.cover.stage import CoverStage
from planner.staffing.levelling.rolled import Key
from planner.staffing.levelling.steps import Linear

_DAY = timedelta(days=1)


class Overtime(NamedTuple):
    """After one shift in one cell: its `steps` of a quarter hour, and those `worked` by all of its crew."""

    steps: Linear
    worked: Linear
    most: int


class LimitRows:
    def __init__(
        self,
        stage: CoverStage,
        takes: Mapping[Candidate, Linear],
        overtime: Mapping[tuple[str, date, str], Overtime],
        is_open: Mapping[Key, Linear],
    ) -> None:
        self._stage, self._takes, self._overtime, self._sheet = stage, takes, overtime, stage.timesheet
        self._named = bool(stage.plant.operators)
        # A crew without names works as one person, whatever its size.
        self._works = {
            one: take if self._named else is_open.get((one.cell, one.date), 1) for one, take in takes.items()
        }
        self._shares: dict[tuple[str, date, str], dict[Candidate, Linear]] = defaultdict(dict)

    def all(self) -> Iterator[Linear]:
        people: dict[str, list[Candidate]] = defaultdict(list)
        for one in self._takes:
            people[one.who or ""].append(one)
        people.pop("", None)
        for who, own in people.items():
            yield from self._rest_is_kept(own)
            yield from self._days_in_a_row_are_kept(who, [one for one in own if one.kind])
            for monday in sorted({week_of(one.date)[0] for one in own}):
                yield from self._week_is_kept(who, [one for one in own if one.date in week_of(monday)])
        yield from self._overtime_is_shared()

    def _staying(self, one: Candidate) -> Iterator[tuple[tuple[str, date, str], int]]:
        keys = (((one.cell, one.date, shift), steps) for shift, steps in one.ability.steps)
        return ((key, min(steps, self._overtime[key].most)) for key, steps in keys if key in self._overtime)

    def _rest_is_kept(self, own: Sequence[Candidate]) -> Iterator[Linear]:
        """Before an extra shift: after another, and after overtime."""
        for one, later in combinations(sorted(own, key=lambda one: one.date), 2):
            if not later.kind or not 1 <= (later.date - one.date).days <= 2:
                continue
            rest = timedelta(minutes=ceil(60 * self._stage.plant.on(later.date).working_time.least_rest))
            both = self._works[one] + self._works[later]
            if one.kind and later.shift.start - one.shift.end < rest:
                yield both <= 1
            for key, steps in self._staying(one):
                start, overtime = (
                    self._stage.days[one.date].rooms[one.cell][key[2]].start,
                    self._overtime[key],
                )
                if (left := max(0, (later.shift.start - rest - start) // STEP)) < steps:
                    yield overtime.steps <= left + (overtime.most - left) * (2 - both)

    def _days_in_a_row_are_kept(self, who: str, extra: Sequence[Candidate]) -> Iterator[Linear]:
        """Any one extra shift is known to keep the limit."""
        for last in sorted(
            {one.date + n * _DAY for one in extra for n in range(self._stage.plant.days_around + 1)}
        ):
            if most := self._stage.plant.on(last).working_time.days_in_a_row:
                off = {day for n in range(most + 1) if not self._sheet.work(who, day := last - n * _DAY)}
                if len(off) > 1 and off <= {one.date for one in extra}:
                    yield lpSum(self._works[one] for one in extra if one.date in off) <= len(off) - 1

    def _week_is_kept(self, who: str, own: Sequence[Candidate]) -> Iterator[Linear]:
        limits = (self._stage.plant.on(day).working_time.week_hours for day in week_of(own[0].date))
        if (hours := min(filter(None, limits), default=None)) is None:
            return
        left = max(0, int(60 * hours) - self._sheet.minutes(who, week_of(own[0].date)))
        most: dict[date, int] = defaultdict(int)
        for one in own:
            steps = max((steps for _, steps in self._staying(one)), default=0)
            most[one.date] = max(most[one.date], OVERTIME_STEP * steps + _extra_minutes(one))
        if sum(most.values()) <= left:
            return
        minutes = [_extra_minutes(one) * self._works[one] for one in own if one.kind]
        for one, (key, steps) in ((each, pair) for each in own for pair in self._staying(each)):
            overtime = self._overtime[key]
            if self._named:
                share = self._shares[key][one] = self._stage.variable(steps)
                yield share <= steps * self._takes[one]
                yield share >= overtime.steps - overtime.most * (1 - self._takes[one])
            minutes.append(OVERTIME_STEP * (share if self._named else overtime.steps))
        yield lpSum(minutes) <= left

    def _overtime_is_shared(self) -> Iterator[Linear]:
        """The rows above say so of whole people. This keeps parts of people from escaping them."""
        others: dict[tuple[str, date, str], list[Linear]] = defaultdict(list)
        for one, take in self._takes.items():
            for key, steps in self._staying(one):
                others[key] += [] if one in self._shares.get(key, ()) else [steps * take]
        for key, shares in self._shares.items():
            yield lpSum([*shares.values(), *others[key]]) >= self._overtime[key].worked


def _extra_minutes(one: Candidate) -> int:
    return one.shift.net_ms // 60_000 if one.kind else 0
