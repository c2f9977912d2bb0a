"""What living through stored demand day by day came to, for several sizes of safety stock."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import Literal, NamedTuple

from planner.domain.demand import ItemKind
from planner.domain.orders.book import ZERO
from planner.domain.plant import Plant
from planner.wording import say, say_count

Item = tuple[ItemKind, str]
Forecasting = Literal["past", "stored", "mean"]
FORECASTING: dict[Forecasting, str] = {
    "past": say(
        "Later days are forecast at each item's mean over the last four weeks, up to the last known day."
    ),
    "stored": say(
        "Later days have the stored forecast, as it stands now, which may be better than it was on"
        " that morning."
        " An item without orders is forecast at its mean so far."
    ),
    "mean": say(
        "Later days are forecast at each item's mean over all the dates, which nobody knew on that morning."
    ),
}
"""How the days that are not yet known are forecast."""
_GOOD_ENOUGH = Decimal("0.005")


class ReplayDay(NamedTuple):
    """`missed` are the units of its own demand that were not there. `stock` is in the cells' units."""

    date: date
    demand: Decimal
    missed: Decimal
    operators: int
    stock: int


@dataclass(frozen=True)
class ReplayRun:
    """`safety_days` is the size, in days of each item's mean demand. None is the plant's own safety stock."""

    safety_days: Decimal | None
    days: Sequence[ReplayDay]
    missed_by_item: Mapping[Item, Decimal]

    @property
    def missed(self) -> Decimal:
        return sum(self.missed_by_item.values(), ZERO)

    @property
    def missed_percent(self) -> Decimal:
        return round(100 * self.missed / (sum(day.demand for day in self.days) or 1), 2)

    @property
    def operator_shifts(self) -> int:
        return sum(day.operators for day in self.days)

    @property
    def mean_stock(self) -> int:
        return round(Fraction(sum(day.stock for day in self.days), len(self.days)))


class Advice(NamedTuple):
    kind: ItemKind
    item: str
    mean_demand: Decimal
    safety_days: Decimal
    safety_stock: int
    present: int
    missed: Decimal
    missed_with_least: Decimal


@dataclass(frozen=True)
class Replay:
    first: date
    last: date
    known_days: int
    forecast: Forecasting
    demand: Decimal
    runs: Sequence[ReplayRun]
    advice: Sequence[Advice]

    @property
    def notes(self) -> list[str]:
        return [
            say_count(
                "Each morning knows the demand of {count:n} working day, counting that one.",
                "Each morning knows the demand of {count:n} working days, counting that one.",
                count=self.known_days,
            ),
            FORECASTING[self.forecast],
            say("It starts with no stock, and every plan is made as planned. Counts and pins are not used."),
            say(
                "The calendar, absences and downtime are as they are stored now, so a sick call is"
                " known earlier"
                " than it was. So is an order's last date and quantity, once its day is known."
            ),
            say(
                "The advice is the least size with which an item misses no more than half a percent"
                " of its demand"
                " beyond what it misses at best. It is in units of the mean demand over all the dates."
            ),
        ]


def advise(
    plant: Plant, totals: Mapping[Item, Decimal], working_days: int, runs: Sequence[ReplayRun]
) -> Iterator[Advice]:
    sized = sorted(
        ((run.safety_days, run) for run in runs if run.safety_days is not None), key=lambda pair: pair[0]
    )
    for item, total in sorted(totals.items()) if sized else ():
        owner = (plant.cell_by_code if item[0] == "cell" else plant.product_by_code).get(item[1])
        if owner and total:
            missed = [(size, run.missed_by_item.get(item, ZERO)) for size, run in sized]
            best = min(units for _, units in missed)
            size, units = next(pair for pair in missed if pair[1] <= best + _GOOD_ENOUGH * total)
            mean = total / max(1, working_days)
            yield Advice(
                *item, round(mean, 1), size, ceil(size * mean), owner.safety_stock, units, missed[0][1]
            )
