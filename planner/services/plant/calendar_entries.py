"""The entries about time that are not simply items of a list: settings, closed dates, a shift's hours."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import groupby
from typing import Any

from planner.domain.calendar import horizon
from planner.domain.checks import check_dates
from planner.domain.errors import InputError, refuse
from planner.domain.plant import SETTINGS, Plant
from planner.domain.shifts import Hours
from planner.services.plant.entries import Entries, Values, Within
from planner.wording import say


class Settings(Entries):
    """The plant's one entry of settings, whose key is empty."""

    def __init__(self) -> None:
        super().__init__("settings", Plant)

    def items(self, plant: Plant, owner: str) -> Sequence[Any]:
        return [plant]

    def with_items(self, plant: Plant, owner: str, items: tuple[Any, ...]) -> Plant:
        return replace(plant, **items[0])

    def identity(self, item: Any) -> Hashable:
        return ""

    def values(self, item: Plant) -> Values:
        return {name: getattr(item, name) for name in SETTINGS}

    def item(self, values: Values) -> Values:
        return {name: values[name] for name in SETTINGS}


@dataclass(frozen=True)
class Closure:
    """Closed dates in a row."""

    first: date
    last: date

    def __post_init__(self) -> None:
        refuse(check_dates(self.first, self.last))


class Dated(Entries):
    """Entries from one date to another, where the second may be left out."""

    def item(self, values: Values) -> Any:
        return super().item(values | {"last": values["last"] or values["first"]})


class Closures(Dated):
    def __init__(self) -> None:
        super().__init__("closed_dates", Closure)

    def items(self, plant: Plant, owner: str) -> Sequence[Closure]:
        dates = enumerate(sorted(set(plant.closed_dates)))
        runs = ([day for _, day in run] for _, run in groupby(dates, lambda at: at[1] - timedelta(at[0])))
        return [Closure(run[0], run[-1]) for run in runs]

    def item(self, values: Values) -> Any:
        closure = super().item(values)
        # Each date is stored, so a slip in the year must not close the plant for a century.
        horizon(closure.first, (closure.last - closure.first).days + 1)
        return closure

    def with_items(self, plant: Plant, owner: str, items: tuple[Closure, ...]) -> Plant:
        dates = {one.first + timedelta(n) for one in items for n in range((one.last - one.first).days + 1)}
        return super().with_items(plant, owner, tuple(sorted(dates)))

    def without(self, plant: Plant, owner: str, item: Closure) -> Plant:
        return self.with_items(plant, owner, tuple(one for one in self.items(plant, owner) if one != item))


class ShiftHours(Within):
    """`unbroken` tells hours with no break from those that keep the usual ones."""

    def __init__(self) -> None:
        super().__init__("shifts", Hours)

    def items(self, plant: Plant, owner: str) -> Sequence[Hours]:
        return tuple(self.holder(plant, owner).hours)

    def with_items(self, plant: Plant, owner: str, items: tuple[Hours, ...]) -> Plant:
        return self.with_holder(plant, replace(self.holder(plant, owner), hours=items))

    def identity(self, item: Hours) -> Hashable:
        return item.weekdays, item.dates

    def values(self, item: Hours) -> Values:
        return super().values(item) | {"breaks": item.breaks or (), "unbroken": item.breaks == ()}

    def blank(self) -> Values:
        return super().blank() | {"breaks": (), "unbroken": False}

    def item(self, values: Values) -> Any:
        if values["breaks"] and values["unbroken"]:
            raise InputError.at("unbroken", say("untick this, or empty the breaks"))
        return super().item(values | {"breaks": values["breaks"] or (() if values["unbroken"] else None)})
