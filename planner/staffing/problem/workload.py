"""A cell's day in exact arithmetic: what each crew makes, and what stays short."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import floor, lcm

from planner.domain.balance import Ladder, Route
from planner.domain.cell import Cell
from planner.domain.components.feeding import FedBooks
from planner.domain.demand import CellDemand
from planner.domain.line import Line, Station
from planner.domain.plan import Mix, Run
from planner.domain.presence import Presence
from planner.domain.roster import Operator
from planner.staffing.problem.clock import Clock, Hold, Span, clipped, moment_of
from planner.staffing.problem.splits import Splits
from planner.wording import told_apart

Staffed = Iterable[tuple[Hold, int]]
"""Pieces of a cell's time, each within one spell, with its headcount."""
_Piece = tuple[int, int, tuple[int, ...]]
"""Its milliseconds, its headcount and the rates that hold in it."""


@dataclass(frozen=True, eq=False)
class Workload:
    """`line` and `ladder` are for the day's mix. Only the time from the point `now` on is to be planned.

    `events` are the moments, other than breaks, at which its crew may change. `past` is the runs until `now`.
    `paces` are those that someone works at here, slowest first. `setup_ms` is for the whole date.
    """

    cell: Cell
    line: Line
    ladder: Ladder
    demand: CellDemand
    clock: Clock
    events: frozenset[int] = frozenset()
    now: int = 0
    past: tuple[Run, ...] = ()
    paces: tuple[Decimal, ...] = (Decimal(1),)
    setup_ms: int = 0
    reach: int | None = None
    """The most units that can be made without another set-up, if there are more to make."""
    mix: Mix = ()
    """Of the time to come."""
    leaving: Mapping[str, int] = field(default_factory=dict)
    """By operator, the point at which their overtime here ends: by a limit, or for lack of a crew."""

    @property
    def code(self) -> str:
        return self.cell.code

    def open_to(self, operator: str, presence: Presence) -> tuple[Span, ...]:
        spans = self.clock.open_to(presence)
        return clipped(spans, 0, self.leaving[operator]) if operator in self.leaving else spans

    @cached_property
    def holds(self) -> list[Hold]:
        return [h._replace(begin=max(h.begin, self.now)) for h in self.clock.holds if h.end > self.now]

    @cached_property
    def shifts(self) -> dict[str, int]:
        """The milliseconds that are left of each shift that holds the cell."""
        left: dict[str, int] = {}
        for hold in self.holds:
            left[hold.shift] = left.get(hold.shift, 0) + hold.end - hold.begin
        return left

    @cached_property
    def event_points(self) -> frozenset[int]:
        return frozenset(map(self.clock.at, self.events))

    @cached_property
    def break_points(self) -> frozenset[int]:
        """The breaks to come at which nothing else happens."""
        points = (point for point in map(self.clock.at, self.clock.breaks) if point > self.now)
        return frozenset(points) - self.event_points

    @property
    def stopped(self) -> bool:
        return not (self.demand.units and self.holds)

    @cached_property
    def as_owed(self) -> "Workload":
        """With what must be made on the date in place of the target."""
        if isinstance(books := self.demand.books, FedBooks):
            owed = replace(self.demand, units=self.demand.units + books.short, by_shift=books.by_shift)
            return replace(self, demand=owed)
        return replace(self, demand=replace(self.demand, units=books.needed)) if books else self

    @cached_property
    def as_wanted(self) -> "Workload":
        """With all that its customers and the cells that it feeds would take."""
        if not isinstance(books := self.demand.books, FedBooks):
            return self
        owed = self.as_owed.demand
        return replace(self, demand=replace(owed, units=owed.units + books.feeding.wanted))

    @property
    def takt_ms(self) -> Fraction | None:
        making_ms = self.clock.total - self.setup_ms
        return Fraction(making_ms, self.demand.units) if self.demand.units and making_ms > 0 else None

    def times_told_apart(self, times_ms: Iterable[int]) -> dict[int | Fraction, str]:
        """These times and the takt, as they are read together."""
        takts = () if self.takt_ms is None else (self.takt_ms, self.takt_ms * self.efficiency)
        return told_apart([*takts, *times_ms])

    @cached_property
    def full_skill(self) -> int:
        """A skill has a bit for each place of the order, and above those one for each slower pace.

        So one person can stand in for another just when they have all their bits.
        """
        return (1 << len(self.line.stations) + len(self.paces) - 1) - 1

    @cached_property
    def bit(self) -> dict[str, int]:
        return {code: 1 << place for place, code in enumerate(self.line.order)}

    def skill_of(self, operator: Operator) -> int:
        skill, count = operator.skill(self.code), len(self.line.stations)
        stations = (1 << count) - 1 if skill == "all" else sum(self.bit[station] for station in set(skill))
        return stations and stations | self._pace_bits(operator.pace_in(self.code))

    def skill_for(self, route: Route) -> int:
        return sum(self.bit[code] for code in route.stations) | self._pace_bits(route.pace)

    def pace_of(self, skill: int) -> Decimal:
        return self.paces[(skill >> len(self.line.stations)).bit_count()]

    def _pace_bits(self, pace: Decimal) -> int:
        return (1 << self.paces.index(pace)) - 1 << len(self.line.stations)

    @cached_property
    def setup_left(self) -> int:
        return max(0, self.setup_ms - sum(run.setup_ms for run in self.past))

    def after_setup(self, staffed_ms: Iterable[int]) -> Iterator[int]:
        """What is left for making of each piece of staffed time to come, taken in turn."""
        left = self.setup_left
        for net_ms in staffed_ms:
            yield max(0, net_ms - left)
            left = max(0, left - net_ms)

    def with_setup(self, runs: Sequence[Run]) -> tuple[Run, ...]:
        """The runs that follow the past, each with its share of the set-up, and their mix."""
        making = zip(runs, self.after_setup(run.net_ms for run in runs), strict=True)
        return tuple(replace(run, setup_ms=run.net_ms - ms, mix=self.mix) for run, ms in making)

    @cached_property
    def efficiency(self) -> Fraction:
        return Fraction(self.cell.efficiency)

    @cached_property
    def scale(self) -> int:
        """The common denominator of all output. Whole numbers add up much faster than fractions."""
        cycles = [step.cycle_ms for step in self.ladder] + [run.cycle_ms for run in self.past]
        return self.efficiency.denominator * lcm(*cycles, *filter(None, self._floors_ms))

    @cached_property
    def rates(self) -> tuple[int, ...]:
        """For each headcount from 0, the units made in a millisecond, times `scale`, with no machine down."""
        return self._rates[0]

    def rates_at(self, point: int) -> tuple[int, ...]:
        return self._rates[self.floor_ms(point)]

    @cached_property
    def _rates(self) -> dict[int, tuple[int, ...]]:
        whole = self.scale // self.efficiency.denominator * self.efficiency.numerator
        return {
            floor_ms: (0, *(whole // max(step.cycle_ms, floor_ms) for step in self.ladder))
            for floor_ms in {0, *self._floors_ms}
        }

    @cached_property
    def _floors_ms(self) -> set[int]:
        return {self.floor_ms(hold.begin) for hold in self.clock.holds}

    def short_of_copies(self, point: int) -> list[Station]:
        """The stations that have a machine down from this point on, each with the copies that are left."""
        if not (down := dict(self.clock.copies_down(point))):
            return []
        return [replace(s, copies=s.copies - down[s.code]) for s in self.line.stations if s.code in down]

    def floor_ms(self, point: int, routes: Iterable[Route] = ()) -> int:
        """The least cycle that those stations allow, or 0. People keep their routes, and wait at them."""
        if not (stations := self.short_of_copies(point)):
            return 0
        paces = {code: route.pace for route in routes for code in route.stations}
        return max(station.least_cycle_at(paces.get(station.code, Decimal(1))) for station in stations)

    def standard_ms(self, point: int, heads: int) -> int:
        """The cycle of a qualified crew."""
        return max(self.ladder[heads - 1].cycle_ms, self.floor_ms(point))

    def hold_of(self, run: Run) -> Hold:
        return Hold(run.shift, self.clock.at(moment_of(run.start)), self.clock.at(moment_of(run.end)))

    def idle_beside(self, staffed: Sequence[Hold]) -> Iterator[Hold]:
        """The time to come that these pieces leave, as one piece at the end of each spell."""
        for hold in self.holds:
            taken = sum(one.end - one.begin for one in staffed if hold.begin <= one.begin < hold.end)
            if hold.begin + taken < hold.end:
                yield hold._replace(begin=hold.begin + taken)

    def output(self, net_ms: int, cycle_ms: int) -> Fraction:
        return net_ms * self.efficiency / cycle_ms

    def made_in(self, runs: Iterable[Run]) -> dict[str, Fraction]:
        """By shift."""
        made: dict[str, Fraction] = {}
        for run in runs:
            made[run.shift] = made.get(run.shift, 0) + self.output(
                max(0, run.net_ms - run.setup_ms), run.cycle_ms
            )
        return made

    def made_by(self, staffed: Staffed) -> dict[str, Fraction]:
        """What qualified crews make in each shift. The pieces come in order of time."""
        made, pieces = dict.fromkeys(self.shifts, 0), [piece for piece in staffed if piece[1]]
        making = self.after_setup(hold.end - hold.begin for hold, _ in pieces)
        for (hold, heads), ms in zip(pieces, making, strict=True):
            made[hold.shift] += ms * self.rates_at(hold.begin)[min(heads, len(self.ladder))]
        return {shift: Fraction(units, self.scale) for shift, units in made.items()}

    @cached_property
    def made_before(self) -> dict[str, Fraction]:
        """By shift. A count stands for the time up to it, and is shared among the shifts as the plan was."""
        made = self.made_in(self.past)
        if (counted := self.demand.counted) is None:
            return made
        point = self.clock.at(moment_of(counted.at))
        early = (
            replace(r, net_ms=min(r.net_ms, max(0, point - self.clock.at(moment_of(r.start)))))
            for r in self.past
        )
        planned = {shift: units for shift, units in self.made_in(early).items() if units}
        shares = {
            shift: floor(counted.made * units / sum(planned.values())) for shift, units in planned.items()
        }
        last = next(
            reversed(shares), next((h.shift for h in reversed(self.clock.holds) if h.begin < point), "")
        )
        shares[last] = shares.get(last, 0) + counted.made - sum(shares.values())
        return {s: made.get(s, Fraction(0)) - planned.get(s, 0) + shares.get(s, 0) for s in (*made, *shares)}

    def made_all_day(self, coming: Iterable[Run]) -> dict[str, Fraction]:
        return self.with_the_past(self.made_in(coming))

    def with_the_past(self, made: Mapping[str, Fraction]) -> dict[str, Fraction]:
        return {s: made.get(s, Fraction(0)) + self.made_before.get(s, 0) for s in (*self.made_before, *made)}

    @cached_property
    def owed(self) -> int:
        """The demand less what the past has made, times `scale`."""
        return int((self.demand.units - sum(self.made_before.values())) * self.scale)

    @cached_property
    def owed_in(self) -> dict[str, int]:
        """The same for the demand that is tied to each shift."""
        tied = self.demand.by_shift.items()
        return {shift: int((units - self.made_before.get(shift, 0)) * self.scale) for shift, units in tied}

    def shortfall(self, made: Mapping[str, Fraction]) -> int:
        """If this is made from `now` on."""
        before = self.made_before
        tied = sum(
            max(0, n - floor(made.get(s, 0) + before.get(s, 0))) for s, n in self.demand.by_shift.items()
        )
        in_all = floor(sum(made.values()) + sum(before.values()))
        return max(self.demand.units - min(in_all, self.reach or in_all), tied)

    def lacking(self, scaled: int) -> int:
        """The whole units that it takes to make up an amount that is times `scale`."""
        return max(0, -(-scaled // self.scale))

    @cached_property
    def made_at_most(self) -> dict[str, Fraction]:
        return self.made_by((hold, len(self.ladder)) for hold in self.holds)

    @cached_property
    def least_shortfall(self) -> int:
        """What stays short whoever is on the roster."""
        return self.shortfall(self.made_at_most)

    @cached_property
    def shortfall_by_total(self) -> tuple[int, ...]:
        """For each number of whole-shift people from 0, a shortfall that no split of theirs beats."""
        first, begin, end = self.holds[0]
        making = self.shifts | {first: self.shifts[first] - min(self.setup_left, end - begin)}
        outputs = [[net_ms * rate for rate in self.rates] for net_ms in making.values()]
        made = Splits(outputs, [0] * len(outputs)).made
        return tuple(max(self.least_shortfall, self.lacking(self.owed - units)) for units in made)

    @cached_property
    def least_person_ms(self) -> Fraction:
        """The working time that the least shortfall takes, if any two crews could share the day freely."""
        net_ms = sum(self.shifts.values())
        rate = Fraction(self.owed - self.least_shortfall * self.scale, net_ms)
        steps = combinations(enumerate(self.rates), 2)
        mixes = (
            m + (n - m) * (rate - low) / (high - low) for (m, low), (n, high) in steps if low < rate <= high
        )
        return net_ms * min(mixes, default=Fraction(0))

    def lacking_beside(self, runs: Sequence[Run]) -> dict[str, int]:
        """`people_lacking`, for the runs to come. Empty where more people would not help."""
        if self.stopped or self.shortfall(self.made_in(runs)) <= self.least_shortfall:
            return {}
        return self.people_lacking((self.hold_of(run), run.operators - bool(run.sharer)) for run in runs)

    def people_lacking(self, staffed: Staffed) -> dict[str, int]:
        """By shift, the fewest people to add for all of it that leave no more than the least shortfall."""
        pieces: dict[str, list[_Piece]] = {shift: [] for shift in self.shifts}
        given = list(staffed)
        given += [(idle, 0) for idle in self.idle_beside([one for one, _ in given])]
        for hold, heads in sorted(given, key=lambda piece: piece[0].begin):
            pieces[hold.shift].append((hold.end - hold.begin, heads, self.rates_at(hold.begin)))
        outputs, tied, crews = [], [], []
        first = next(
            (shift for shift, own in pieces.items() if any(n for _, n, _ in own)), self.holds[0].shift
        )
        for shift, own in pieces.items():
            if shift == first and self.setup_left:
                making = self.after_setup([ms for ms, _, _ in own])
                own[:] = [(ms, heads, rates) for ms, (_, heads, rates) in zip(making, own, strict=True)]
            least = min(heads for _, heads, _ in own)
            row = [self._made_with(own, added) for added in range(len(self.ladder) - least + 1)]
            wanted = min(self.owed_in.get(shift, 0), row[-1] - self._fraction_left(shift, row[-1]))
            tied.append(next(added for added, made in enumerate(row) if made >= wanted))
            outputs.append(row[tied[-1] :])
            crews.append(least + tied[-1])
        wanted, more = self.owed - self.least_shortfall * self.scale, crews
        if sum(row[0] for row in outputs) < wanted:
            splits = Splits(outputs, crews)
            # Where the set-up falls in other pieces than the largest crew's would, less can be made.
            wanted = min(wanted, max(splits.made))
            more = splits.crews(next(n for n, made in enumerate(splits.made) if made >= wanted))
        return {
            shift: n + after - before
            for shift, n, before, after in zip(pieces, tied, crews, more, strict=True)
        }

    def _made_with(self, pieces: Sequence[_Piece], added: int) -> int:
        return sum(net_ms * rates[min(heads + added, len(self.ladder))] for net_ms, heads, rates in pieces)

    def _fraction_left(self, shift: str, made: int) -> int:
        """The part of a unit, times `scale`, with which a shift would end."""
        return (made - self.owed_in.get(shift, 0)) % self.scale
