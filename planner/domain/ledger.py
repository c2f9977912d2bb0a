"""A cell's books from date to date."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction
from functools import cache
from math import ceil, floor

from planner.domain import limits
from planner.domain.cell import Cell
from planner.domain.counts import StockCount
from planner.domain.demand import CellDemand, setup_ms
from planner.domain.plant import Plant
from planner.domain.running import spells
from planner.domain.stock import Books, Lot, Position, in_whole_units, serve, share, total, units

_DAY = timedelta(days=1)


class Ledger:
    """`dues` is the cell's forecast, as far as it is looked at.

    Each date is in the cell's units of that date.
    """

    def __init__(
        self, plant: Plant, cell: Cell, dues: Mapping[date, CellDemand], counts: Iterable[StockCount] = ()
    ) -> None:
        self.cell, self._dues, self._last = cell, dues, max(dues, default=limits.FIRST_DATE)
        self.works: Callable[[date], bool] = cache(lambda day: bool(spells(plant, cell, day)))
        self._plant = plant
        self._counts: dict[date, dict[str | None, int]] = {}
        for count in counts:
            product = (
                plant.on(count.date).product_by_code.get(count.item) if count.kind == "product" else None
            )
            for use in (use for use in product.cells if use.cell == cell.code) if product else ():
                self._counts.setdefault(count.date, {})[count.item] = floor(count.stock * use.per_unit)
            if (count.kind, count.item) == ("cell", cell.code):
                self._counts.setdefault(count.date, {})[None] = count.stock

    def cell_on(self, day: date) -> Cell:
        return self._plant.cell_on(self.cell, day) or self.cell

    def carried_into(self, day: date, position: Position) -> Position:
        """What the date before closed with, as this one opens with it."""
        before, then = self._plant.on(day - _DAY), self._plant.on(day)
        if before is then:
            return position
        return opening_in(then, self.cell.code, in_products(before, self.cell.code, position), before)

    def open(self, day: date, position: Position, most: int = 0) -> Books:
        """The books of a date. They look over the cell's window, and on until they hold `most` units."""
        opening = self._counted(day, position)
        stock, backlog = serve(opening.stock, opening.backlog)
        tied, free = self._due(day)
        stock, own = serve(stock, free)
        waiting, needs = ({}, (*self._in_turn(day, backlog), own)) if self.works(day) else (backlog, (own,))
        ahead, unused, end = [], stock, self.window_end(day)
        most -= sum(map(units, (tied, *needs)))
        for later in self._after(day):
            if later > end and most <= 0:
                break
            unused, lot = serve(unused, self._ahead(day, later))
            ahead.append(lot)
            most -= units(lot)
        due = self._dues[day].units if day in self._dues else None
        return Books(due, opening, Position(stock, waiting), tied, needs, tuple(filter(None, ahead)))

    def window_end(self, day: date) -> date:
        """The cell's Nth next working day, or the end of the forecast."""
        working = (later for later in self._after(day) if self.works(later))
        for _ in range(self.cell_on(day).build_ahead_days):
            day = next(working, self._last)
        return day

    def most_stock(self, day: date) -> int:
        """At the end of a date."""
        end = self.window_end(day)
        due = sum(units(self._ahead(day, day + n * _DAY)) for n in range(1, (end - day).days + 1))
        return due if (most := self.cell_on(day).max_stock) is None else min(due, most)

    def room(self, day: date, books: Books) -> int:
        """The most that can be built ahead on a date, beside what is needed. `books` look over the window."""
        return max(0, min(sum(map(units, books.ahead)), self.most_stock(day) - units(books.left.stock)))

    def demand(self, day: date, position: Position, target: int) -> CellDemand:
        """What the day planner staffs. It is never less than what is needed."""
        books = self.open(day, position, target)
        target, tied = max(target, books.needed), self._dues.get(day, CellDemand(0)).by_shift
        return CellDemand(target, tied, books.mix(target), replace(books, ahead=tuple(_until(books, target))))

    def after(self, position: Position, first: date, end: date, made: Mapping[date, int | Lot]) -> Position:
        """The position after the dates from `first` up to `end`. One with no entry met its needs."""
        for day in (first + n * _DAY for n in range((end - first).days)):
            position, output = position if day == first else self.carried_into(day, position), made.get(day)
            books = self.open(day, position, output if isinstance(output, int) else 0)
            met = books.needed if output is None else output
            position = books.close(met, self.cell_on(day).carry_over).position
        return position

    def _in_turn(self, day: date, backlog: Lot) -> list[Lot]:
        """It is worked off a product at a time, lest all their set-ups leave no time to make any."""
        if len(backlog) < 2 or not setup_ms(self._plant.on(day), self.cell, backlog):
            return [backlog]
        lots: list[Lot] = [
            {p: Fraction(floor(backlog[p]))} for p in sorted(backlog, key=lambda p: (-backlog[p], str(p)))
        ]
        return [lot for lot in (*lots, total(backlog, less=total(*lots))) if units(lot)]

    def _after(self, day: date) -> Iterator[date]:
        return (day + n * _DAY for n in range(1, (self._last - day).days + 1))

    def _ahead(self, day: date, later: date) -> Lot:
        """What of a later date's demand may be made on this one, in this one's units."""
        lot, now, then = self._due(later)[1], self._plant.on(day), self._plant.on(later)
        if now is then:
            return lot
        return in_whole_units(_scaled(now, self.cell.code, _scaled(then, self.cell.code, lot, -1), 1), ceil)

    def _due(self, day: date) -> tuple[Lot, Lot]:
        """What is tied to a shift, and what is free to move."""
        due = self._dues.get(day, CellDemand(0))
        tied = sum(due.by_shift.values())
        return share(due.mix, tied), share(due.mix, due.units - tied)

    def _counted(self, day: date, position: Position) -> Position:
        """A cell's count is all of its stock, and products counted with it are part of that."""
        if (counts := self._counts.get(day)) is None:
            return position
        named: Lot = {product: Fraction(count) for product, count in counts.items() if product}
        if None in counts:
            rest = share({}, max(0, counts[None] - units(named)))
        else:
            others = {product: count for product, count in position.stock.items() if product not in named}
            rest = share(others, units(others))
        return replace(position, stock=total(named, rest))


def _until(books: Books, target: int) -> Iterator[Lot]:
    """Only what the target reaches, so that a change further ahead does not change this date's input."""
    left = target - books.needed
    for lot in books.ahead:
        if left > 0:
            yield share(lot, min(left, units(lot)))
        left -= units(lot)


def in_products(plant: Plant, cell: str, position: Position) -> Position:
    """A cell's units as numbers of products, which stay the same whatever becomes of `per_unit`."""
    return Position(_scaled(plant, cell, position.stock, -1), _scaled(plant, cell, position.backlog, -1))


def opening_in(plant: Plant, cell: str, products: Position, before: Plant) -> Position:
    """What the plant of a date `before` closed with, in the cell's units. Only a cell that carries over owes.

    Stock of no product in particular can only be of one, where the cell makes no other.
    """
    if (own := plant.cell_by_code.get(cell)) is None:
        return Position()
    stock = dict(_scaled(plant, cell, products.stock, 1))
    if (
        None in stock
        and len(made := _made_in(before, cell)) == 1
        and made.keys() == (now := _made_in(plant, cell)).keys()
    ):
        stock[None] *= sum(now.values(), Fraction(0)) / sum(made.values(), Fraction(0))
    owed = _scaled(plant, cell, products.backlog, 1) if own.carry_over else {}
    return Position(in_whole_units(stock, floor), in_whole_units(owed, ceil))


def _scaled(plant: Plant, cell: str, lot: Lot, power: int) -> Lot:
    """By a power of each product's `per_unit`, and less the products that the cell does not make."""
    scaled: dict[str | None, Fraction] = {None: lot[None]} if None in lot else {}
    for product in filter(None, map(plant.product_by_code.get, filter(None, lot))):
        for use in (use for use in product.cells if use.cell == cell):
            scaled[product.code] = lot[product.code] * Fraction(use.per_unit) ** power
    return scaled


def cycles_of(plant: Plant, cell: str, products: Lot) -> Fraction:
    return sum(_scaled(plant, cell, products, 1).values(), Fraction(0))


def _made_in(plant: Plant, cell: str) -> dict[str, Fraction]:
    return {
        one.code: Fraction(use.per_unit) for one in plant.products for use in one.cells if use.cell == cell
    }
