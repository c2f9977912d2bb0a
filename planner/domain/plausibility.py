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
# Either of two counts may be the wrong one, so only a rise of several times the limit is doubted.
_LEAP, _FEW_UNITS = 3, 25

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
class CountLimit:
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
        return floor((self.cycles(at) + overtime) * _ABOVE_STANDARD) + len(self.cell.stations)

    def most_between(self, since: datetime | None, until: datetime | None) -> int:
        return floor((self.cycles(until) - self.cycles(since)) * _ABOVE_STANDARD) + 1

    def cycles(self, at: datetime | None) -> Fraction:
        worked = (Stretch(one.start, min(one.end, at or one.end)).net_ms for one in self._hours)
        return sum(max(0, ms) for ms in worked) / self.cycle_ms


def judged(counts: Iterable[Timed], limit: CountLimit) -> Iterator[tuple[Actual, bool]]:
    """The counts of one date, cell and product in order of time, each with its doubt.

    Beside each is whether it stands, but is below an earlier one. A final figure may be, after scrap.
    """
    standing: Timed | None = None
    last = None
    for count, at in counts:
        doubt = None if count.confirmed else _doubt((count, at), standing, last, limit)
        last = replace(count, doubt=doubt) if doubt != count.doubt else count, at
        yield last[0], bool(standing and count.made < standing[0].made and not (doubt or count.confirmed))
        standing = standing if doubt else last


def _doubt(timed: Timed, standing: Timed | None, last: Timed | None, limit: CountLimit) -> Doubt | None:
    count, at = timed
    if count.made and not limit.has_begun(at):
        return "before_work"
    if count.made > limit.most_by(at):
        return "too_many"
    if standing is None or last is None:
        return None
    if at is None:
        return "falls" if 2 * count.made < standing[0].made else None
    if count.made - standing[0].made > _LEAP * limit.most_between(standing[1], at) + _FEW_UNITS:
        return "too_many"
    if _follows_a_reset(timed, standing, last, limit):
        return "after_reset"
    return "falls" if count.made < standing[0].made else None


def _follows_a_reset(timed: Timed, standing: Timed, last: Timed, limit: CountLimit) -> bool:
    """A counter that starts again from nothing soon passes the last good figure, and is still wrong.

    It was one bad reading instead if, at the cell's pace so far, the count goes on better from the good one.
    """
    (count, at), (good, then), (before, _) = timed, standing, last
    reset = before.doubt == "after_reset" or (before.doubt == "falls" and 2 * before.made < good.made)
    if not reset or count.made < before.made:
        return False
    pace = Fraction(good.made) / (limit.cycles(then) or 1)

    def misfit(earlier: Timed) -> Fraction:
        return abs(count.made - earlier[0].made - pace * (limit.cycles(at) - limit.cycles(earlier[1])))

    return misfit(last) < misfit(standing)
