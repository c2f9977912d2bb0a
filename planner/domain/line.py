"""Stations, and the line that they form once their order is fixed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from math import ceil
from typing import Literal

from planner.domain import limits
from planner.domain.checks import (
    check_code,
    check_count,
    check_known,
    check_name,
    check_range,
    check_time,
    check_unique,
)
from planner.domain.errors import Problem, refuse
from planner.domain.plain_fields import check_plain_fields, plain_field
from planner.wording import say

Layout = Literal["L", "U"]
LAYOUTS: tuple[Layout, ...] = ("L", "U")
_COPIES = (
    "copies, exemplaires, exemplare, copias | parallel stations, parallel machines, no of machines, number of"
    " machines, machine count, machine qty, no of mc, no of stations, number of stations, nombre de machines,"
    " nb machines, postes en parallele, anzahl maschinen, maschinenanzahl, parallele stationen, numero de"
    " maquinas, n maquinas, puestos en paralelo | parallel, maschinen, maquinas"
)


@dataclass(frozen=True)
class Station:
    """A workplace. The machine time runs unattended, after the manual time.

    Its `copies` stand at one place, and work side by side.
    """

    code: str
    manual_ms: int
    machine_ms: int = 0
    name: str = ""
    after: tuple[str, ...] = ()
    x_m: Decimal | None = None
    y_m: Decimal | None = None
    copies: int = plain_field(
        1,
        say("Copies"),
        say("Identical stations side by side."),
        headers=_COPIES,
        description="Identical machines side by side.",
        within=(1, limits.OPERATORS_PER_CELL),
    )

    def __post_init__(self) -> None:
        refuse(self._problems())

    def _problems(self) -> Iterator[Problem]:
        yield from check_code("code", self.code)
        yield from check_name("name", self.name)
        yield from check_time("manual_s", self.manual_ms)
        yield from check_time("machine_s", self.machine_ms)
        yield from check_plain_fields(self)
        if (self.x_m is None) != (self.y_m is None):
            yield Problem("x_m", say("x_m and y_m go together: give both or neither"))
        for place, metres in (("x_m", self.x_m), ("y_m", self.y_m)):
            if metres is not None:
                yield from check_range(place, metres, -limits.METRES, limits.METRES)

    @property
    def total_ms(self) -> int:
        return self.manual_ms + self.machine_ms

    def manual_at(self, pace: Decimal) -> int:
        """The manual time of someone who works at this share of the standard pace."""
        return self.manual_ms if pace == 1 else ceil(self.manual_ms / Fraction(pace))

    @property
    def least_cycle_ms(self) -> int:
        """The time between its parts when every copy is kept busy."""
        return -(-self.total_ms // self.copies)

    def least_cycle_at(self, pace: Decimal) -> int:
        return -(-(self.manual_at(pace) + self.machine_ms) // self.copies)


@dataclass(frozen=True)
class Walking:
    """The spacing of the stations, the width of a U's aisle, and how fast people walk."""

    pitch_m: Decimal = plain_field(
        Decimal("1.2"), say("Metres between stations"), headers="pitch", within=(0, 100)
    )
    aisle_m: Decimal = plain_field(
        Decimal("1.5"), say("Metres across the aisle"), headers="aisle", within=(0, 100)
    )
    speed_m_s: Decimal = plain_field(
        Decimal(1), say("Metres walked in a second"), headers="walking speed", within=(Decimal("0.01"), 100)
    )

    def __post_init__(self) -> None:
        refuse(check_plain_fields(self))


@dataclass(frozen=True)
class Line:
    """Stations in their fixed order. `layout` is the cell's own: stations' `x_m` and `y_m` hold in it.

    `caravan` is the most people who may follow each other round one route.
    """

    stations: tuple[Station, ...]
    walking: Walking | None = None
    layout: Layout = "U"
    caravan: int = 1

    def __post_init__(self) -> None:
        refuse(check_stations(self.stations))
        refuse(check_range("caravan", self.caravan, 1, limits.OPERATORS_PER_CELL))

    @property
    def order(self) -> tuple[str, ...]:
        return tuple(station.code for station in self.stations)

    @property
    def bottleneck(self) -> Station:
        """The slowest station. No crew makes the cycle shorter than its `least_cycle_ms`."""
        return max(self.stations, key=lambda station: station.least_cycle_ms)

    @property
    def seats(self) -> list[int]:
        """For each place, the most people who may share a route through it."""
        return [max(self.caravan, station.copies) for station in self.stations]

    @property
    def work_ms(self) -> int:
        return sum(station.manual_ms for station in self.stations)


def has_graph(stations: Sequence[Station]) -> bool:
    """Stations with no `after` anywhere are a chain, and are never reordered."""
    return any(station.after for station in stations)


def check_stations(stations: Sequence[Station]) -> Iterator[Problem]:
    codes = [station.code for station in stations]
    if not stations:
        yield Problem("stations", say("needs at least one station"))
    elif not any(station.total_ms for station in stations):
        yield Problem("stations", say("every time is zero, so there is no cycle time"))
    yield from check_count("stations", len(stations), limits.STATIONS_PER_CELL, "stations")
    yield from check_unique("stations", "station code", codes)
    if has_graph(stations):
        known = set(codes)
        for station in stations:
            yield from check_known(f"stations[{station.code}].after", "station", station.after, known)
        try:
            TopologicalSorter({station.code: station.after for station in stations}).prepare()
        except CycleError as error:
            yield Problem("stations", say("precedence cycle: {cycle}", cycle=" → ".join(error.args[1])))


def check_order(stations: Sequence[Station], order: Sequence[str]) -> Iterator[Problem]:
    """An order lists each station once, and after all its predecessors."""
    position = {code: index for index, code in enumerate(order)}
    yield from check_unique("order", "station", order)
    yield from check_known("order", "station", order, {station.code for station in stations})
    for station in stations:
        if station.code not in position:
            yield Problem("order", say("leaves out station {code!r}", code=station.code))
            continue
        for before in station.after:
            if position.get(before, -1) > position[station.code]:
                yield Problem(
                    "order",
                    say("puts {code!r} before its predecessor {before!r}", code=station.code, before=before),
                )
