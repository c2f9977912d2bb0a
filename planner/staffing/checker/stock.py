"""The rules on stock. They replay a horizon from its plans and dues, with no code of the ledger's."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from planner.domain.cell import Cell
from planner.domain.demand import CellDemand, Demand
from planner.domain.plan import CellPlan, Plan
from planner.domain.plant import Plant
from planner.staffing.checker.case import Breach
from planner.staffing.checker.timeline import Timeline


class Allowances(NamedTuple):
    """By cell and date: the stocks that a count has `reset`, and the `published` targets, which may stand."""

    reset: Collection[tuple[str, date]] = ()
    published: Mapping[tuple[str, date], int] = {}


_NONE = Allowances()


class _Day(NamedTuple):
    date: date
    due: CellDemand
    planned: CellPlan
    works: bool


def check_horizon(
    plant: Plant, dues: Sequence[Demand], plans: Sequence[Plan], allowances: Allowances = _NONE
) -> list[Breach]:
    """`dues` and `plans` are of the same dates in a row."""
    running = [Timeline(plant, due.date).cells for due in dues]
    planned = [{one.cell: one for one in plan.cells} for plan in plans]
    breaches = []
    for cell in plant.cells:
        days = [
            _Day(
                due.date,
                due.cells.get(cell.code, CellDemand(0)),
                own[cell.code],
                bool(times[cell.code].running),
            )
            for due, own, times in zip(dues, planned, running, strict=True)
        ]
        for rule in STOCK_RULES:
            for day, detail in rule(cell, days, allowances):
                breaches.append(Breach(rule.__name__, f"{day}, {cell.code}", detail))
    return breaches


def a_date_opens_as_the_last_closed(
    cell: Cell, days: Sequence[_Day], allowances: Allowances
) -> Iterator[tuple[date, str]]:
    for before, day in pairwise(days):
        was, now = before.planned, day.planned
        closing = {flow.product: flow.closing for flow in was.products if flow.closing}
        opening = {flow.product: flow.opening for flow in now.products if flow.opening}
        # A cell that keeps no books lists no products.
        closing = closing if was.products else opening
        same = (was.stock, was.backlog, closing) == (now.opening_stock, now.opening_backlog, opening)
        if not same and (cell.code, day.date) not in allowances.reset:
            yield (
                day.date,
                f"does not open with the {was.stock} in stock and {was.backlog} owed of the day before",
            )


def units_are_conserved(
    cell: Cell, days: Sequence[_Day], allowances: Allowances
) -> Iterator[tuple[date, str]]:
    """What is not delivered is short, or waits for a working day."""
    for day, due, one, works in days:
        delivered = one.opening_stock + one.made - one.stock
        waiting = one.backlog - one.shortfall if cell.carry_over else 0
        if one.demand != due.units or min(one.stock, delivered, waiting) < 0 or (works and waiting):
            yield day, f"has {due.units} due, and cannot end with {one.stock} in stock and {one.backlog} owed"
        elif delivered + one.shortfall + waiting != due.units + one.opening_backlog or (
            one.backlog and not cell.carry_over
        ):
            yield (
                day,
                f"delivers {delivered} and is {one.shortfall} short, of {due.units + one.opening_backlog}",
            )
        for flow in one.products:
            if (
                flow.opening + flow.made != flow.delivered + flow.closing
                or min(flow.delivered, flow.closing) < 0
            ):
                yield day, f"loses or invents units of {flow.product}"
        if one.products and (sum(f.made for f in one.products), sum(f.closing for f in one.products)) != (
            one.made,
            one.stock,
        ):
            yield day, "its products do not add up"


def stock_stays_within_its_limits(
    cell: Cell, days: Sequence[_Day], allowances: Allowances
) -> Iterator[tuple[date, str]]:
    """Nothing is built ahead beyond them, but for what has been counted or published."""
    for index, (day, due, one, _) in enumerate(days):
        most, left = 0, cell.build_ahead_days
        for later in days[index + 1 :]:
            if left:
                most, left = most + later.due.units - sum(later.due.by_shift.values()), left - later.works
        most = most if cell.max_stock is None else min(most, cell.max_stock)
        allowed = max(due.counted.made if due.counted else 0, allowances.published.get((cell.code, day), 0))
        if one.stock > max(most, one.opening_stock) and one.made > allowed:
            yield day, f"ends with {one.stock} in stock; the limit is {most}"


STOCK_RULES = (a_date_opens_as_the_last_closed, units_are_conserved, stock_stays_within_its_limits)
