"""The horizon as a cover sees it: levelling's needs and stock, with crews of its own."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property
from statistics import fmean

from planner.domain import limits
from planner.domain.cover_entries import Opening
from planner.domain.demand import CellDemand
from planner.domain.ledger import Ledger
from planner.domain.line import Line
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.stock import Position, units
from planner.domain.timesheet import Timesheet
from planner.staffing.budget import Budget
from planner.staffing.cover.candidates import Ability, DayCandidates, Terms
from planner.staffing.cover.crews import Crews
from planner.staffing.levelling import steps
from planner.staffing.levelling.horizon import Horizon
from planner.staffing.levelling.rolled import Key
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import Day
from planner.wording import say

_MOST_CREWS = 5_000


class CoverStage(steps.Stage):
    """Its `horizon` has the `openings`, and `closed` is the stage without them.

    Each step has one crew that could make anything, since the cover's own model says what is made.
    """

    def __init__(
        self,
        horizon: Horizon,
        timesheet: Timesheet,
        terms: Terms,
        budget: Budget,
        closed: "CoverStage | None" = None,
        openings: Collection[Opening] = (),
    ) -> None:
        self.plant: Plant = closed.plant if closed else horizon.plant
        self.timesheet, self.openings, self._terms, self._closed = timesheet, openings, terms, closed
        self._budget, self.narrowed = budget, False
        self._paces: dict[tuple[Key, Line], Pace] = closed._paces if closed else {}
        self.days: dict[date, DayCandidates] = {}
        self.crews: dict[Key, Crews] = {}
        self._wanted: dict[Key, int] = {}
        super().__init__(horizon, horizon.roll({}, say("Planning day by day"), horizon.settled), budget)

    @cached_property
    def lost_room(self) -> dict[Key, int]:
        """An open Saturday counts among the days that a cell may build ahead, so it allows less stock."""
        pairs = (
            ((code, was.date), was.room - step.room)
            for code, own in (self._closed.steps.items() if self._closed else ())
            for was, step in zip(own, self.steps[code], strict=True)
            if code not in self.linked.items
        )
        return {key: lost for key, lost in pairs if lost > 0}

    def list_crews(self, near: Collection[Key]) -> None:
        """Where there would be too many, it is `narrowed`: all but those `near` keep the crews they have."""
        keys = [(code, day) for day, own in self.days.items() for code in own.loads]
        self.crews = {key: self._crews(key) for key in keys if key in near}
        each = fmean([sum(map(len, own.choices)) for own in self.crews.values()] or [0])
        too_many = self._closed.narrowed if self._closed else each * len(keys) > _MOST_CREWS
        self.narrowed = too_many and len(self.crews) < len(keys)
        self.crews = {key: self.crews.get(key) or self._crews(key, listed=not too_many) for key in keys}

    def _crews(self, key: Key, *, listed: bool = True) -> Crews:
        (code, _), own, on_hand = key, self.days[key[1]], Counter[Ability]()
        load, pins = own.loads[code], [pin for part in own.day.parts for pin in part.pins]
        for one in (one for one in own.all if one.cell == code):
            on_hand[one.ability] += one.most
        most = self._wanted.get(key, load.demand.units) + self.lost_room.get(key, 0)
        # Balancing people who know only some stations is slow, so both stages share what was found.
        pace = self._paces.setdefault((key, load.line), Pace(load, self._budget))
        return Crews(load, pace, on_hand if listed else None, own.rooms[code], pins, most)

    def opening_backlog(self, code: str, index: int) -> int:
        """It is part of the need of a cell's first working day."""
        is_first = not any(step.works for step in self.steps[code][:index])
        return units(self.positions[code].backlog) if is_first and self.steps[code][index].works else 0

    def _lay_out(self, horizon: Horizon, ledger: Ledger, position: Position) -> Iterator[CellDemand]:
        for wanted in super()._lay_out(horizon, ledger, position):
            key = ledger.cell.code, self.steps[ledger.cell.code][-1].date
            self._wanted[key] = wanted.units
            # A cell with nothing to make is left unprepared, but it may have if a Saturday stays closed.
            yield replace(wanted, units=max(wanted.units, int(bool(self.openings))))

    def _staff(self, day: Day, plain: Plan | None, index: int) -> None:
        self.days[day.demand.date] = DayCandidates(
            self.plant, day, self.timesheet, self._terms, self.openings
        )
        for own in self.steps.values():
            own[index].crews = [steps.Crew(0, (), min(limits.QUANTITY, self._anything(own, index)), 0)]
        self.people.append(0)

    def _anything(self, own: list[steps.Step], index: int) -> int:
        return sum(step.need for step in own) + own[index].room
