"""The figures of a period that has been worked. Each is defined here, and none is of one person."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from planner.domain.labour import CellHours
from planner.domain.working_time import Costs, cost_of
from planner.wording import say

_HOUR_MS = 3_600_000


class Figure(NamedTuple):
    """A `share` runs from 0 to 1. `money` is for planners and admins alone."""

    label: str
    definition: str
    unit: Literal["count", "number", "hours", "share", "money"]


FIGURES: Mapping[str, Figure] = {
    "made": Figure(say("Units made"), say("The good units that were counted."), "count"),
    "plan_attainment": Figure(
        say("Plan attainment"),
        say(
            "Units made, of those in the first published plan. "
            "More than was planned for one cell and date makes up for no other."
        ),
        "share",
    ),
    "orders_on_time": Figure(
        say("Orders on time"),
        say("The order lines that were there in full on their due date, of all that were due."),
        "share",
    ),
    "units_per_paid_hour": Figure(
        say("Units per paid hour"), say("Units made, over the paid hours of the counted dates."), "number"
    ),
    "earned_hours": Figure(
        say("Earned hours"), say("Units made, times the standard manual time of one unit."), "hours"
    ),
    "paid_hours": Figure(
        say("Paid hours"),
        say("Hours at work, with overtime and spare time, and without breaks and absences."),
        "hours",
    ),
    "earned_to_paid": Figure(
        say("Earned against paid"), say("Earned hours, over the paid hours of the counted dates."), "share"
    ),
    "spare_hours": Figure(say("Spare hours"), say("Paid hours in which someone had no route."), "hours"),
    "overtime_hours": Figure(say("Overtime hours"), say("Paid hours after a person's own shift."), "hours"),
    "absence_hours": Figure(
        say("Absence hours"), say("Hours of their shift for which people were absent."), "hours"
    ),
    "absence_rate": Figure(
        say("Absence rate"), say("Absence hours, over those and the paid hours within shifts."), "share"
    ),
    "scrap": Figure(say("Scrap"), say("The bad units that were counted."), "count"),
    "scrap_rate": Figure(say("Scrap rate"), say("Scrap, over scrap and units made."), "share"),
    "labour_cost": Figure(say("Labour cost"), say("Paid hours, each at the rate of its kind."), "money"),
    "cost_per_unit": Figure(
        say("Cost per unit"), say("The labour cost of the counted dates, over units made."), "money"
    ),
    "missing_counts": Figure(
        say("Counts missing"),
        say("How often a cell had work on a date and was not counted to its end. Its units are left out."),
        "count",
    ),
}


class Sums(NamedTuple):
    """What the figures come from. It adds up over cells and dates."""

    counts: int = 0
    missing_counts: int = 0
    made: int = 0
    planned: int = 0
    attained: int = 0
    scrap: int = 0
    scrap_counts: int = 0
    earned_ms: int = 0
    paid_ms: int = 0
    counted_paid_ms: int = 0
    spare_ms: int = 0
    overtime_ms: int = 0
    absent_ms: int = 0
    cost: Decimal = Decimal(0)
    counted_cost: Decimal = Decimal(0)
    unpriced_ms: int = 0
    priced: int = 0
    orders: int = 0
    orders_on_time: int = 0
    orders_unknown: int = 0

    @classmethod
    def total(cls, parts: Iterable["Sums"]) -> "Sums":
        return cls._make(map(sum, zip(cls(), *parts, strict=True)))

    @classmethod
    def of(
        cls, hours: CellHours, rates: Costs, made: int | None, scrap: int | None, had_work: bool
    ) -> "Sums":
        """Of a cell's date. `made` is None unless it was counted to its end."""
        kinds = (
            (hours.normal_ms, rates.hour),
            (hours.overtime_ms, rates.overtime_hour),
            (hours.extra_shift_ms, rates.extra_shift_hour),
            (hours.temp_ms, rates.temp_hour),
        )
        priced = [(ms, rates.hour if rate is None else rate) for ms, rate in kinds if ms]
        cost = sum((cost_of(ms, rate) for ms, rate in priced if rate), Decimal(0))
        paid, known = sum(ms for ms, _ in priced), made is not None or not had_work
        planned = (hours.planned or 0) * (made is not None)
        return cls(
            counts=int(made is not None),
            missing_counts=int(not known),
            made=made or 0,
            planned=planned,
            attained=min(made or 0, planned),
            scrap=(scrap or 0) * (made is not None),
            scrap_counts=int(made is not None and scrap is not None),
            earned_ms=(made or 0) * hours.manual_ms,
            paid_ms=paid,
            counted_paid_ms=paid * known,
            spare_ms=hours.spare_ms,
            overtime_ms=hours.overtime_ms,
            absent_ms=hours.absent_ms,
            cost=cost,
            counted_cost=cost * known,
            unpriced_ms=sum(ms for ms, rate in priced if rate is None),
            priced=int(rates.hour is not None),
        )

    @property
    def figures(self) -> dict[str, int | Decimal | None]:
        """As in `FIGURES`. None is for one that nothing was counted for, or that has no rate."""
        counted, priced = bool(self.counts), bool(self.priced) and not self.unpriced_ms
        counted_ms, scrapped = self.counted_paid_ms * counted, bool(self.scrap_counts)
        return {
            "made": self.made if counted else None,
            "plan_attainment": _ratio(self.attained, self.planned),
            "orders_on_time": _ratio(self.orders_on_time, self.orders),
            "units_per_paid_hour": _ratio(self.made * _HOUR_MS, counted_ms),
            "earned_hours": in_hours(self.earned_ms) if counted else None,
            "paid_hours": in_hours(self.paid_ms),
            "earned_to_paid": _ratio(self.earned_ms, counted_ms),
            "spare_hours": in_hours(self.spare_ms),
            "overtime_hours": in_hours(self.overtime_ms),
            "absence_hours": in_hours(self.absent_ms),
            "absence_rate": _ratio(self.absent_ms, self.absent_ms + self.paid_ms - self.overtime_ms),
            "scrap": self.scrap if scrapped else None,
            "scrap_rate": _ratio(self.scrap, (self.scrap + self.made) * scrapped),
            "labour_cost": round(self.cost, 2) if priced else None,
            "cost_per_unit": _ratio(self.counted_cost, self.made * priced),
            "missing_counts": self.missing_counts,
        }


class WeekSums(NamedTuple):
    """From Monday to Sunday, as far as those dates are in the period."""

    first: date
    last: date
    sums: Sums


@dataclass(frozen=True)
class ByWeek:
    """Of a cell, or of the plant. A week with no finished date that has a record is left out."""

    weeks: Sequence[WeekSums]

    @property
    def total(self) -> Sums:
        return Sums.total(one.sums for one in self.weeks)


@dataclass(frozen=True)
class PeriodReport:
    """`missing` has the dates that each cell was not counted on. `shown` are the figures for this reader."""

    first: date
    last: date
    currency: str | None
    shown: Mapping[str, Figure]
    plant: ByWeek
    cells: Mapping[str, ByWeek]
    missing: Mapping[str, Sequence[date]]
    warnings: Sequence[str]


def in_hours(ms: int) -> Decimal:
    return round(Decimal(ms) / _HOUR_MS, 2)


def _ratio(part: int | Decimal, whole: int) -> Decimal | None:
    return round(Decimal(part) / whole, 4) if whole else None
