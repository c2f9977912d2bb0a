"""What the ways of working that a plant does not use would save it, and what one more machine would."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from planner.balancing.ladder import ladders
from planner.domain.cell import Cell
from planner.domain.demand import mixed_line
from planner.domain.outlook import ADVISED_BATCH, ADVISED_CARAVAN, ADVISED_WALK_MS, Copy, Method, MethodSaving
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.staffing.analyses.whole_horizon import WholeHorizon
from planner.staffing.budget import Budget
from planner.staffing.day import plan_input
from planner.staffing.problem.parts import DayInput
from planner.wording import say


def with_method(plant: Plant, method: Method) -> Plant:
    """Switched on wherever it is not."""
    if method == "move_at_breaks":
        return replace(plant, move_at_breaks=True)
    if method == "caravans":
        cells = (replace(cell, caravan=max(cell.caravan, ADVISED_CARAVAN)) for cell in plant.cells)
        return replace(plant, cells=tuple(cells))
    links = (
        replace(link, walk_ms=ADVISED_WALK_MS, batch=ADVISED_BATCH) if link.walk_ms is None else link
        for link in plant.neighbours
    )
    return replace(plant, neighbours=tuple(links))


class Trials:
    """Every date is planned afresh, as if nothing were published, and only until its people are fewest."""

    def __init__(
        self,
        plant: Plant,
        days: Sequence[DayInput],
        budget: Budget,
        progress: Progress,
        whole: WholeHorizon | None = None,
    ) -> None:
        self._whole = whole and whole.unpublished
        self._plant, self._budget, self._progress = plant, budget, progress
        self._days = [
            DayInput(day.demand, day.ladders, day.pins)
            for day in days
            if whole or any(cell.units for cell in day.demand.cells.values())
        ]
        methods: tuple[Method, ...] = ("caravans", "shared_routes", "move_at_breaks")
        plants = {id(own): own for own in (plant.on(day.demand.date) for day in self._days)}.values()
        self._unused = [
            method for method in methods if any(with_method(own, method) != own for own in plants)
        ]
        self._balanced = cache(ladders)
        self._left = len(self._days) * (1 + len(self._unused))
        self._usual = self._plans(lambda own: own, self._days, say("Planning the days afresh"))

    def methods(self) -> Iterator[MethodSaving]:
        for method in self._unused:
            tried = self._plans(
                partial(with_method, method=method), self._days, say("Trying other ways of working")
            )
            # A method only adds choices, so a trial that was cut short is no worse than the usual plan.
            plans = self._better(self._usual, tried)
            yield MethodSaving(
                method,
                max(plan.operators for plan in self._usual) - max(plan.operators for plan in plans),
                sum(plan.operators for plan in self._usual) - sum(plan.operators for plan in plans),
                sum(plan.shortfall for plan in self._usual) - sum(plan.shortfall for plan in plans),
                all(plan.people_proven for plan in (*self._usual, *tried)),
            )

    def copies(self) -> list[Copy]:
        """For each cell that its slowest station keeps short, the most useful first."""
        stuck: dict[str, list[int]] = {}
        for index, plan in enumerate(self._usual):
            for cell in (cell for cell in plan.cells if cell.own_reason == "bottleneck"):
                stuck.setdefault(cell.cell, []).append(index)
        self._left += sum(len(self._days if self._whole else own) for own in stuck.values())
        return sorted((self._copy(*pair) for pair in stuck.items()), key=lambda one: -one.shortfall_removed)

    def _copy(self, code: str, indexes: Sequence[int]) -> Copy:
        """Stations that are equally slow need one each."""
        before = [self._usual[index] for index in indexes]
        cell = self._plant.on(before[0].date).cell_by_code[code]
        lines = [one.line for plan in before for one in plan.cells if one.cell == code]
        slowest = {
            s.code
            for line in lines
            for s in line.stations
            if s.least_cycle_ms == line.bottleneck.least_cycle_ms
        }

        def copied(cell: Cell) -> Cell:
            return replace(
                cell, stations=tuple(replace(s, copies=s.copies + (s.code in slowest)) for s in cell.stations)
            )

        def change(plant: Plant) -> Plant:
            return replace(
                plant, cells=tuple(copied(one) if one.code == code else one for one in plant.cells)
            )

        tried = range(len(self._days)) if self._whole else indexes
        usual = [self._usual[index] for index in tried]
        after = self._better(usual, self._plans(change, [self._days[i] for i in tried], say("Trying copies")))
        return Copy(
            code,
            tuple(station for station in cell.line.order if station in slowest),
            cell.line.bottleneck.least_cycle_ms,
            copied(cell).line.bottleneck.least_cycle_ms,
            sum(plan.shortfall for plan in usual) - sum(plan.shortfall for plan in after),
            tuple(plan.date for plan in before),
        )

    def _better(self, usual: Sequence[Plan], tried: Sequence[Plan]) -> Sequence[Plan]:
        if self._whole:
            return min(usual, tried, key=_rank)
        return [min(pair, key=lambda plan: _rank([plan])) for pair in zip(usual, tried, strict=True)]

    def _plans(self, change: Callable[[Plant], Plant], days: Sequence[DayInput], task: str) -> list[Plan]:
        if self._whole:
            self._progress(task, 0, 1)
            changed = {day.demand.date: change(self._plant.on(day.demand.date)) for day in days}
            own, self._left = self._budget.split(len(days), self._left), self._left - len(days)
            return self._whole.plans(changed, own, people_only=True)
        plans = []
        for done, day in enumerate(days):
            self._progress(task, done, len(days))
            plant, steps = change(self._plant.on(day.demand.date)), dict(day.ladders or {})
            for cell in (cell for cell in plant.cells if cell.code in day.demand.cells):
                line = mixed_line(plant, cell, day.demand.cells[cell.code])
                if cell.code not in steps or steps[cell.code].line != line:
                    steps[cell.code] = self._balanced(line, cell.max_operators)
            own, self._left = self._budget.split(1, self._left, generous=True), self._left - 1
            plans.append(
                plan_input(plant, replace(day, ladders=steps), time_limit_s=own.left, people_only=True)
            )
        return plans


def _rank(plans: Sequence[Plan]) -> tuple[int, int]:
    return sum(plan.weighted_shortfall for plan in plans), sum(plan.operators for plan in plans)
