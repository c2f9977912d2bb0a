"""What an import or an edit changes, in words.

A code is a fact named `cell` or `operator`, so that the log follows it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, is_dataclass, replace
from datetime import date
from typing import Any

from planner.domain.cell import Cell, Downtime, Overtime
from planner.domain.plant import SETTINGS, Plant
from planner.domain.roster import Absence, Neighbours, Operator, ShiftChange
from planner.domain.scheduled import Edits, ScheduledChange
from planner.domain.shifts import WEEKDAYS, clock
from planner.domain.update import IDENTITY
from planner.schemas.edits import each_edit
from planner.schemas.plant import PlantSchema
from planner.services.plant.order_changes import order_lines
from planner.store.orders.updating import ForecastChange
from planner.wording import joined, on_pages, say, say_count

_NAMED = 8
_PARTS = {
    "settings": say("Settings"),
    "shifts": say("Shifts"),
    "cells": say("Cells"),
    "closed_dates": say("Closed dates"),
    "products": say("Products"),
    "neighbours": say("Neighbours"),
    "operators": say("Operators"),
    "absences": say("Absences"),
    "rotas": say("Rotas"),
    "shift_changes": say("Shift changes"),
    "downtime": say("Downtime"),
    "overtime": say("Overtime"),
    "order_of_shifts": say("Order of shifts"),
}


@dataclass(frozen=True)
class PartChange:
    """The items of one of the plant's lists that differ, each by its code."""

    part: str
    added: tuple[str, ...] = ()
    changed: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()

    def __str__(self) -> str:
        if self.part == "scheduled":
            withdrawn = (say("Withdrawn: {change}", change=one) for one in self.removed)
            return joined(". ", (*_first(self.added), *_first(tuple(withdrawn))))
        return say("{part}: {changes:points}", part=_PARTS[self.part], changes=self._counts())

    def _counts(self) -> Iterator[str]:
        if self.added:
            yield say_count(
                "{count:n} added ({items})",
                "{count:n} added ({items})",
                count=len(self.added),
                items=_some(self.added),
            )
        if self.changed:
            yield say_count(
                "{count:n} changed ({items})",
                "{count:n} changed ({items})",
                count=len(self.changed),
                items=_some(self.changed),
            )
        if self.removed:
            yield say_count(
                "{count:n} removed ({items})",
                "{count:n} removed ({items})",
                count=len(self.removed),
                items=_some(self.removed),
            )


@dataclass(frozen=True)
class Changes:
    """`reordered` names the stored cells whose stations change places.

    `void` has the dates of new shift changes onto a shift that does not run then.
    """

    plant: tuple[PartChange, ...] = ()
    reordered: tuple[str, ...] = ()
    forecast: ForecastChange = ForecastChange()  # noqa: RUF009
    void: tuple[date, ...] = ()
    warnings: tuple[str, ...] = ()
    dates: tuple[date, ...] = ()
    """Once it is stored: those whose demand, counts or dated entries it names."""

    @property
    def changed(self) -> bool:
        return bool(self.plant or self.forecast.dates)

    @property
    def text(self) -> list[str]:
        return [*self.summary, *self.warnings]

    @property
    def summary(self) -> list[str]:
        lines = list(map(str, self.plant))
        if self.reordered:
            lines.append(
                say(
                    "New station order in: {cells}",
                    cells=_some(tuple(_code("cells", code) for code in self.reordered)),
                )
            )
        if self.void:
            lines.append(
                say(
                    "Warning: a shift change names a shift that does not run on {dates}, so that person "
                    "is off; give the shift hours for the date to open it",
                    dates=_some(tuple(_span(day, day) for day in self.void)),
                )
            )
        if (dates := self.forecast.dates) and self.forecast.has_forecasts:
            lines.append(
                say(
                    "Forecast, {dates}: {added:n} added, {replaced:n} replaced, "
                    "{unchanged:n} unchanged (by item and date)",
                    dates=_span(dates[0], dates[-1]),
                    added=self.forecast.added,
                    replaced=self.forecast.replaced,
                    unchanged=self.forecast.unchanged,
                )
            )
        return [*lines, *order_lines(self.forecast)] or [say("Nothing changes.")]


def plant_changes(before: Plant | None, after: Plant) -> Iterator[PartChange]:
    if before is None:
        yield PartChange("settings", added=("timezone",))
    elif names := [n for n in SETTINGS if getattr(before, n) != getattr(after, n)]:
        yield PartChange("settings", changed=tuple(names))
    for part, identity in IDENTITY.items():
        old = {identity(item): item for item in getattr(before, part, ())}
        new = {identity(item): item for item in getattr(after, part)}
        if part == "scheduled" and old != new:
            yield _schedule_change(
                [one for one in old.values() if one not in new],
                [one for one in new.values() if one not in old],
            )
        elif old != new:
            yield PartChange(
                part,
                added=tuple(_label(item) for key, item in new.items() if key not in old),
                changed=tuple(_label(item) for key, item in new.items() if old.get(key, item) != item),
                removed=tuple(_label(item) for key, item in old.items() if key not in new),
            )
    if before and _shift_order(before, after) != _shift_order(after, before):
        yield PartChange("order_of_shifts", changed=tuple(after.shift_by_code))


def _schedule_change(old: Sequence[ScheduledChange], new: Sequence[ScheduledChange]) -> PartChange:
    """Of a change that keeps its id, only what differs is told."""

    def beyond(these: Sequence[ScheduledChange], those: Sequence[ScheduledChange]) -> tuple[str, ...]:
        same = {one.id: one.edits for one in those}
        rests = (replace(one, edits=_less(one.edits, same.get(one.id, Edits()))) for one in these)
        return tuple(_label(one) for one in rests if one.edits)

    return PartChange("scheduled", beyond(new, old), removed=beyond(old, new))


def _less(edits: Edits, other: Edits) -> Edits:
    rest = Edits()
    for key, own in edits.items():
        if isinstance(own, Edits) and isinstance(other.get(key), Edits):
            rest |= {key: inner} if (inner := _less(own, other[key])) else {}
        elif key not in other or other[key] != own:
            rest[key] = own
    return rest


def _shift_order(plant: Plant, other: Plant) -> list[str]:
    """Of the shifts that both have. It says which holds a cell where two overlap."""
    return [code for code in plant.shift_by_code if code in other.shift_by_code]


def reordered_cells(before: Plant | None, after: Plant) -> tuple[str, ...]:
    stored = before.cell_by_code if before else {}
    return tuple(cell.code for cell in after.cells if stored.get(cell.code, cell).order != cell.order)


def void_changes(before: Plant | None, after: Plant) -> tuple[date, ...]:
    new = set(after.shift_changes).difference(before.shift_changes if before else ())
    void = (c for c in new if c.shift and all(s.code != c.shift for s in after.shifts_on(c.date)))
    return tuple(sorted({change.date for change in void}))


def times_of(item: Absence | Downtime) -> str:
    """Empty for whole dates."""
    if item.start is None:
        return "" if item.end is None else say("until {time}", time=clock(item.end))
    return (
        say("from {time}", time=clock(item.start))
        if item.end is None
        else f"{clock(item.start)}–{clock(item.end)}"
    )


def _label(item: Any) -> str:
    if isinstance(item, Absence | Downtime):
        whose = _code("operators", item.operator) if isinstance(item, Absence) else _code("cells", item.cell)
        machine = item.station if isinstance(item, Downtime) else None
        return joined(" ", filter(None, (whose, machine, _span(item.first, item.last), times_of(item))))
    if isinstance(item, ShiftChange):
        return joined(
            " ",
            (_code("operators", item.operator), _span(item.date, item.date), item.shift or say("day off")),
        )
    if isinstance(item, Overtime):
        return say(
            "{cell} {date:date} {minutes} min after {shift}",
            cell=item.cell,
            date=item.date,
            minutes=item.minutes,
            shift=item.shift,
        )
    if isinstance(item, Neighbours):
        return joined("–", (_code("cells", code) for code in item.pair))
    if isinstance(item, ScheduledChange):
        return say(
            "From {day:date}: {changes}",
            day=item.valid_from,
            changes=joined(", ", map(str, _parts_of(item.edits))),
        )
    part = {Cell: "cells", Operator: "operators"}.get(type(item), "")
    return _span(item, item) if isinstance(item, date) else _code(part, item.code)


def _code(part: str, code: str) -> str:
    if part in ("cells", "neighbours"):
        return say("{cell}", cell=code)
    return say("{operator}", operator=code) if part == "operators" else code


def _parts_of(edits: Edits) -> Iterator[PartChange]:
    if settings := tuple(name for name in edits if name in SETTINGS):
        yield PartChange("settings", changed=settings)
    for part, items in ((part, items) for part, items in edits.items() if part not in SETTINGS):
        if not isinstance(items, Edits):
            yield PartChange(part, changed=tuple(map(str, items)))
            continue
        labels = {
            key: joined("–", (_code(part, code) for code in (key[0] if part == "neighbours" else key)))
            for key in items
        }
        yield PartChange(
            part,
            added=tuple(labels[key] for key, one in items.items() if is_dataclass(one)),
            changed=tuple(labels[key] for key, one in items.items() if isinstance(one, Edits)),
            removed=tuple(labels[key] for key, one in items.items() if one is None),
        )


def _span(first: date, last: date) -> str:
    if first == last:
        return say("{day:date}", day=first)
    return say("{first:date} to {last:date}", first=first, last=last)


def _some(codes: tuple[str, ...]) -> str:
    return joined(", ", _first(codes))


def _first(items: tuple[str, ...]) -> tuple[str, ...]:
    return (*items[:_NAMED], *["…"] * (len(items) > _NAMED))


def edits_in_words(change: ScheduledChange) -> Iterator[tuple[str, str]]:
    """The place of each thing that it alters, with what that becomes."""
    for (place, value), path in zip(
        each_edit(PlantSchema(), change.edits), change.edits.paths(), strict=True
    ):
        is_item = len(path) % 2 == 0
        if value is None:
            yield place, say("removed") if is_item else say("none")
        else:
            yield place, say("added") if is_item and isinstance(value, dict) else _plainly(value, path[-1])


def _plainly(value: Any, field: object = None) -> str:
    """A value of the plant file."""
    if field == "weekdays" and value:
        names = (on_pages(say("{day:weekday}", day=WEEKDAYS.index(day)), elsewhere=day) for day in value)
        return joined(", ", names)
    if isinstance(value, dict):
        return (
            "–".join(value.values())
            if value.keys() == {"start", "end"}
            else joined(", ", (joined(" ", (k, _plainly(v, k))) for k, v in value.items()))
        )
    if isinstance(value, list):
        return joined(", ", map(_plainly, value)) or say("none")
    if isinstance(value, bool):
        return say("Yes") if value else say("No")
    return say("{value:n}", value=value) if isinstance(value, int | float) else value or say("none")
