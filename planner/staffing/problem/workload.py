"""A cell's day in exact arithmetic: what each crew makes, and what stays short."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import floor, lcm

from planner.domain.balance import Ladder
from planner.domain.calendar import WorkedShift
from planner.domain.cell import Cell
from planner.domain.demand import CellDemand
from planner.domain.line import Line
from planner.staffing.problem.splits import Splits
from planner.wording import told_apart

Headcounts = Mapping[str, int]
"""A whole-shift headcount for each shift."""


@dataclass(frozen=True, eq=False)
class Workload:
    """`line` and `ladder` are for the day's mix, and `shifts` are those that the cell works that day."""

    cell: Cell
    line: Line
    ladder: Ladder
    demand: CellDemand
    shifts: tuple[WorkedShift, ...]

    @property
    def code(self) -> str:
        return self.cell.code

    @property
    def stopped(self) -> bool:
        return not (self.demand.units and self.shifts)

    @property
    def takt_ms(self) -> Fraction | None:
        return None if self.stopped else Fraction(sum(s.net_ms for s in self.shifts), self.demand.units)

    def times_told_apart(self, times_ms: Iterable[int]) -> dict[int | Fraction, str]:
        """These times and the takt, as they are read together."""
        takts = () if self.takt_ms is None else (self.takt_ms, self.takt_ms * self.efficiency)
        return told_apart([*takts, *times_ms])

    @cached_property
    def every_station(self) -> int:
        """A skill is a bit mask over the places of the order. This one is the whole cell."""
        return (1 << len(self.line.stations)) - 1

    @cached_property
    def bit(self) -> dict[str, int]:
        return {code: 1 << place for place, code in enumerate(self.line.order)}

    @cached_property
    def efficiency(self) -> Fraction:
        return Fraction(self.cell.efficiency)

    @cached_property
    def scale(self) -> int:
        """The common denominator of `rates`. Whole numbers add up much faster than fractions."""
        return self.efficiency.denominator * lcm(*(step.cycle_ms for step in self.ladder))

    @cached_property
    def rates(self) -> tuple[int, ...]:
        """For each headcount from 0, the units made in a millisecond, times `scale`."""
        whole = self.scale // self.efficiency.denominator * self.efficiency.numerator
        return (0, *(whole // step.cycle_ms for step in self.ladder))

    def output(self, net_ms: int, cycle_ms: int) -> Fraction:
        return net_ms * self.efficiency / cycle_ms

    def made_by(self, crews: Headcounts) -> dict[str, Fraction]:
        """What qualified crews make in each shift."""
        return {
            s.code: Fraction(s.net_ms * self.rates[crews.get(s.code, 0)], self.scale) for s in self.shifts
        }

    def shortfall(self, made: Mapping[str, Fraction]) -> int:
        tied = sum(max(0, units - floor(made.get(s, 0))) for s, units in self.demand.by_shift.items())
        return max(self.demand.units - floor(sum(made.values())), tied)

    @cached_property
    def least_shortfall(self) -> int:
        """What stays short whoever is on the roster."""
        return self.shortfall(self.made_by({shift.code: len(self.ladder) for shift in self.shifts}))

    def _splits(self, least: Sequence[int]) -> Splits:
        """Of crews from `least` up, with output times `scale`."""
        rows = zip(self.shifts, least, strict=True)
        return Splits([[s.net_ms * rate for rate in self.rates[n:]] for s, n in rows], least)

    @cached_property
    def shortfall_by_total(self) -> tuple[int, ...]:
        """For each number of whole-shift people from 0, a shortfall that no split of theirs beats."""
        made = self._splits([0] * len(self.shifts)).made
        return tuple(max(self.least_shortfall, self.demand.units - units // self.scale) for units in made)

    @cached_property
    def least_person_ms(self) -> Fraction:
        """The working time that the least shortfall takes, if any two crews could share the day freely."""
        net_ms = sum(shift.net_ms for shift in self.shifts)
        rate = Fraction((self.demand.units - self.least_shortfall) * self.scale, net_ms)
        steps = combinations(enumerate(self.rates), 2)
        mixes = (
            m + (n - m) * (rate - low) / (high - low) for (m, low), (n, high) in steps if low < rate <= high
        )
        return net_ms * min(mixes, default=Fraction(0))

    def least_crews(self, base: Headcounts) -> dict[str, int]:
        """The fewest people, `base` included, who leave no more than the least shortfall."""
        least = [max(base.get(shift.code, 0), self._tied_crew(shift)) for shift in self.shifts]
        wanted = (self.demand.units - self.least_shortfall) * self.scale
        if sum(s.net_ms * self.rates[n] for s, n in zip(self.shifts, least, strict=True)) < wanted:
            splits = self._splits(least)
            least = splits.crews(next(n for n, made in enumerate(splits.made) if made >= wanted))
        return dict(zip((shift.code for shift in self.shifts), least, strict=True))

    def _tied_crew(self, shift: WorkedShift) -> int:
        if shift.code not in self.demand.by_shift:
            return 0
        outputs = [shift.net_ms * rate // self.scale for rate in self.rates]
        wanted = min(self.demand.by_shift[shift.code], outputs[-1])
        return next(heads for heads, made in enumerate(outputs) if made >= wanted)
