"""A production cell, and the dates on which it runs for less or more than its shifts."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from planner.domain import limits
from planner.domain.checks import check_code, check_date, check_dates, check_name, check_range, check_unique
from planner.domain.errors import InputError, Problem, refuse
from planner.domain.line import LAYOUTS, Layout, Line, Station, Walking, check_order, check_stations
from planner.domain.plain_fields import check_plain_fields, plain_field
from planner.domain.product import safety_stock_field
from planner.domain.shifts import DAY_MINUTES, check_times
from planner.wording import say


@dataclass(frozen=True)
class Cell:
    """Stations as listed, and the fixed `order` in which they stand. A stored cell always has an order.

    `shifts` of None means every shift; `max_operators` of None, as many as add output. After its `last`
    date a cell is retired.
    """

    code: str
    stations: tuple[Station, ...]
    order: tuple[str, ...] | None = None
    name: str = ""
    layout: Layout = "U"
    efficiency: Decimal = Decimal(1)
    priority: int = plain_field(
        1,
        say("Priority"),
        say("A unit short counts this many times, so a higher one gets people first."),
        headers="priorite, prioritat, prioridad",
        description="The weight of each unit short.",
        within=(1, limits.PRIORITY),
    )
    max_operators: int | None = plain_field(
        None,
        say("Largest crew"),
        say("Blank means as many as add output."),
        headers="operateurs max, max mitarbeiter, max operarios",
        within=(1, limits.OPERATORS_PER_CELL),
    )
    shifts: tuple[str, ...] | None = None
    walking: Walking | None = None
    build_ahead_days: int = plain_field(
        0,
        say("Days ahead"),
        say("It may hold stock for what falls due in this many working days."),
        heading=say("Stock"),
        headers="build ahead, jours d avance, vorlauftage, dias adelanto",
        description="Working days by which demand may be made early.",
        within=(0, limits.DAYS_PER_REQUEST),
    )
    max_stock: int | None = plain_field(
        None,
        say("Most stock"),
        say("In units, at the end of a day. Blank means no cap."),
        headers="stock max, hochstbestand, stock maximo",
        within=(0, limits.QUANTITY),
    )
    carry_over: bool = plain_field(
        False,
        say("Carry over"),
        say("What is not made stays owed on the next working day."),
        headers="report, ubertrag, arrastre",
        description="Whether what is not made stays owed.",
    )
    caravan: int = plain_field(
        1,
        say("People on one route"),
        say("The most who may follow each other round it."),
        headers="caravane, karawane, caravana",
        description="The most people who may follow each other round one route.",
        within=(1, limits.OPERATORS_PER_CELL),
    )
    last: date | None = None
    safety_stock: int = safety_stock_field()

    def __post_init__(self) -> None:
        refuse(self._problems())

    def _problems(self) -> Iterator[Problem]:
        yield from check_code("code", self.code)
        yield from check_name("name", self.name)
        if self.layout not in LAYOUTS:
            yield Problem("layout", say("must be L or U, not {layout!r}", layout=self.layout))
        yield from check_range("efficiency", self.efficiency, Decimal("0.01"), 1)
        yield from check_plain_fields(self)
        yield from check_dates(None, self.last)
        yield from check_unique("shifts", "shift", self.shifts or ())
        faults = list(check_stations(self.stations))
        yield from faults
        if self.order is not None and not faults:
            yield from check_order(self.stations, self.order)

    @cached_property
    def station_by_code(self) -> dict[str, Station]:
        return {station.code: station for station in self.stations}

    @cached_property
    def line(self) -> Line:
        """The stations in their fixed order, or as listed while there is none."""
        stations = tuple(self.station_by_code[code] for code in self.order) if self.order else self.stations
        return Line(stations, self.walking, self.layout, self.caravan)

    def retired_on(self, day: date) -> bool:
        return self.last is not None and self.last < day

    def works(self, shift: str) -> bool:
        return self.shifts is None or shift in self.shifts


@dataclass(frozen=True)
class Downtime:
    """Both dates are included. With times, it is from `start` to `end` on each of them.

    With a `station` it is of one machine there, or of so many of its `copies`, and not of the whole cell.
    """

    cell: str
    first: date
    last: date
    start: int | None = None
    end: int | None = None
    station: str | None = None
    copies: int | None = None

    def __post_init__(self) -> None:
        refuse([*check_dates(self.first, self.last), *check_times(self.start, self.end)])
        if self.copies is not None:
            refuse(check_range("copies", self.copies, 1, limits.OPERATORS_PER_CELL))
            if self.station is None:
                raise InputError.at("station", say("is required, to say whose copies are down"))
        if self.copies == 1:
            object.__setattr__(self, "copies", None)

    @property
    def whole_dates(self) -> bool:
        return self.start is None and self.end is None

    def stops(self, cell: Cell) -> bool:
        """Whether nothing is left to work with. A station that the cell no longer has stops nothing."""
        station = cell.station_by_code.get(self.station or "")
        return self.station is None or (station is not None and (self.copies or 1) >= station.copies)


@dataclass(frozen=True)
class Overtime:
    """The shift's last crew stays on in the cell for this long."""

    cell: str
    date: date
    shift: str
    minutes: int

    def __post_init__(self) -> None:
        refuse([*check_date("date", self.date), *check_range("minutes", self.minutes, 0, DAY_MINUTES)])
