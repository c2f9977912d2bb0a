"""Which counts cannot be true: those that the cell could not have made, and those of a reset counter."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from fractions import Fraction
from functools import cached_property
from math import floor

from planner.domain import limits
from planner.domain.calendar import Stretch, instant
from planner.domain.cell import Cell
from planner.domain.counts import Actual, Doubt
from planner.domain.plant import Plant
from planner.domain.running import spells
from planner.domain.shifts import DAY_MINUTES

# Standard times have allowances in them, and overtime is not always entered.
_ABOVE_STANDARD = Fraction(5, 4)
_UNENTERED_OVERTIME_MS = 4 * 3_600_000

Timed = tuple[Actual, datetime | None]
"""A count with its moment, or with None for one of the whole date."""


def fastest_cycle_ms(plant: Plant, cell: Cell) -> Fraction:
    """With its largest crew and its quickest product, and no walking."""
    uses = (use for product in plant.products for use in product.cells if use.cell == cell.code)
    lines = [
        cell.stations,
        *([use.at(station) for station in cell.stations] for use in uses if use.manual_ms),
    ]
    crew = cell.max_operators or limits.OPERATORS_PER_CELL
    return min(
        max(Fraction(sum(s.manual_ms for s in line), crew), *(Fraction(s.total_ms, s.copies) for s in line))
        for line in lines
    )


@dataclass(frozen=True)
class Ceiling:
    """The most that a cell could make on a date: at its fastest, through its breaks and its downtime."""

    plant: Plant
    cell: Cell
    day: date
    cycle_ms: Fraction

    @cached_property
    def _hours(self) -> list[Stretch]:
        """Nobody knows the hours of a date that has no shift and was worked all the same."""
        own = [Stretch(s.start, s.end) for s in spells(self.plant, self.cell, self.day, downtime=False)]
        return own or [Stretch(*(instant(self.day, minute, self.plant.zone) for minute in (0, DAY_MINUTES)))]

    def has_begun(self, at: datetime | None) -> bool:
        return at is None or at > self._hours[0].start

    def most_by(self, at: datetime | None) -> int:
        """With a part in each station at the start."""
        after = _UNENTERED_OVERTIME_MS if at is None else Stretch(self._hours[-1].end, at).net_ms
        overtime = Fraction(min(max(0, after), _UNENTERED_OVERTIME_MS)) / self.cycle_ms
        return floor((self._cycles(at) + overtime) * _ABOVE_STANDARD) + len(self.cell.stations)

    def most_between(self, since: datetime | None, until: datetime | None) -> int:
        return floor((self._cycles(until) - self._cycles(since)) * _ABOVE_STANDARD) + 1

    def _cycles(self, at: datetime | None) -> Fraction:
        worked = (Stretch(one.start, min(one.end, at or one.end)).net_ms for one in self._hours)
        return sum(max(0, ms) for ms in worked) / self.cycle_ms


def judged(counts: Iterable[Timed], ceiling: Ceiling) -> Iterator[Actual]:
    """The counts of one date, cell and product in order of time, each with its doubt."""
    standing, last = 0, None
    for count, at in counts:
        doubt = None if count.confirmed else _doubt((count, at), standing, last, ceiling)
        last = replace(count, doubt=doubt) if doubt != count.doubt else count, at
        standing = standing if doubt else count.made
        yield last[0]


def _doubt(timed: Timed, standing: int, last: Timed | None, ceiling: Ceiling) -> Doubt | None:
    count, at = timed
    if count.made and not ceiling.has_begun(at):
        return "before_work"
    if count.made > ceiling.most_by(at):
        return "too_many"
    # A counter that starts again from nothing soon passes the last good figure, and is still wrong.
    before, then = last or timed
    reset = before.doubt == "after_reset" or (before.doubt == "falls" and 2 * before.made < standing)
    if last and reset and 0 <= count.made - before.made <= ceiling.most_between(then, at):
        return "after_reset"
    return "falls" if count.made < standing else None
