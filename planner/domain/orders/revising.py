"""What later rows do to the order book: which units are added, moved, cancelled, delivered or owed.

Cancelled units go back into stock and delivered ones never do, so telling them apart is the point.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from planner.domain.demand import ENDED, GivenRow, ItemKind, given_row
from planner.domain.orders.book import ZERO, BookRow, Key, State, key_of

Missing = Literal["cancelled", "delivered"]
What = Literal["added", "moved", "changed", "removed", "cancelled", "delivered", "owed"]
_Slot = tuple[date, str, bool]
"""A due date, a shift and whether it is firm: what tells the rows of one key apart."""


@dataclass(frozen=True)
class Today:
    """`day` is that of the import, and `present` the first date that has not finished.

    Both are yesterday while its night is worked, though it is already the date `on_the_clock`.

    Work has begun on the dates up to `counted_until`, and to a published plan up to `worked_until`.
    `owed_on` gives the next date on which an item can be made. A forecast for a finished date has
    expired if its item `has_orders` then.
    """

    day: date
    present: date
    worked_until: date
    counted_until: date
    first_plan: date | None
    on_the_clock: date
    owed_on: Callable[[ItemKind, str], date]
    has_orders: Callable[[ItemKind, str, date], bool]


class OrderChange(NamedTuple):
    """`quantity` units that are `due`. One that has moved or changed also has what it `was`."""

    what: What
    key: Key
    due: date
    quantity: Decimal
    was_date: date | None = None
    was_quantity: Decimal | None = None


@dataclass
class Revising:
    """Gathers the rows to drop and to add.

    `missing` says what has become of the units that later rows lack, where their due date is not to decide.
    `ended` has the items of which units are no longer wanted, and `as_history` counts the past orders that
    are not owed. `reopened` has the orders that had been taken as delivered in full.
    """

    today: Today
    missing: Missing | None = None
    dropped: list[BookRow] = field(default_factory=list)
    added: list[BookRow] = field(default_factory=list)
    changes: list[OrderChange] = field(default_factory=list)
    ended: set[tuple[ItemKind, str]] = field(default_factory=set)
    as_history: int = 0
    unknown_units: Decimal = ZERO
    """Those that leave the stock today though the book never had them open."""
    reopened: list[Key] = field(default_factory=list)

    def revise(self, key: Key, old: Sequence[BookRow], new: Sequence[GivenRow]) -> bool:
        """`old` and `new` are all the rows of a key. With no new ones, a release has left the old ones out.

        Returns whether anything differs.
        """
        if new and not key.order and not any(row.terms.is_order for row in new):
            return self._replace_forecast(key, old, new)
        before = len(self.dropped), len(self.added)
        was = {_slot(row.due, row): row for row in old if row.is_open}
        now = _by_slot(row for row in new if row.terms.status not in ENDED)
        if not key.order and new and not now:
            # Rows without a number that are all delivered or cancelled still say that nothing is open.
            now = {_slot(new[0].date, new[0]): _as_open(new[0], ZERO)}
        fall = {
            slot: less
            for slot, row in sorted(was.items())
            if (less := row.quantity - (now[slot].quantity if slot in now else 0)) > 0
        }
        rise = {
            slot: more
            for slot, row in sorted(now.items())
            if (more := row.quantity - (was[slot].quantity if slot in was else 0)) > 0
        }
        if rise and not was and key.order and any(row.is_delivered for row in old):
            self.reopened.append(key)
        self._cancel(key, old, new, was, fall)
        self._deliver(key, old, new, was, fall)
        if fall and rise:
            self._moved(key, was, fall, rise)
        for slot, less in fall.items():
            row = was[slot]
            if less and (row.terms.is_order or (new and not key.order)):
                due_by_now = row.due <= self.today.on_the_clock
                self._end(
                    key, row, less, self.missing or ("delivered" if due_by_now else "cancelled"), slot in now
                )
            elif less and slot not in now and row.date < self.today.present:
                # A finished date's forecast stays as it was worked.
                now[slot] = row.as_given()
            elif less:
                self._lower(key, row, less, slot in now)
        for slot, more in rise.items():
            if more and slot in was:
                self._note("changed", key, slot[0], now[slot].quantity, None, was[slot].quantity)
            elif more:
                self._note("added", key, slot[0], more)
        for slot in was.keys() - now.keys():
            self.dropped.append(was[slot])
        for slot, given in now.items():
            self._keep_open(key, was.get(slot), given)
        return before != (len(self.dropped), len(self.added))

    def _replace_forecast(self, key: Key, old: Sequence[BookRow], new: Sequence[GivenRow]) -> bool:
        before = len(self.dropped), len(self.added)
        was = {row.shift: row for row in old if row.is_open}
        for given in new if len(new) == 1 else _by_slot(new).values():
            self._keep_open(key, was.pop(given.shift, None), given)
        self.dropped += was.values()
        return before != (len(self.dropped), len(self.added))

    def discard(self, rows: Iterable[BookRow]) -> None:
        """They go as if they had never been there."""
        for row in rows:
            self.dropped.append(row)
            if row.terms.is_order and row.is_open and row.quantity:
                self.ended.add((row.kind, row.item))
                self._note("removed", key_of(row), row.due, row.quantity)

    def take_over(self, row: BookRow, given: Decimal, by_orders: bool) -> None:
        """An inherited row makes way for `given` units.

        What orders do not account for on a worked date has left.
        """
        self.dropped.append(row)
        self._leave(row, ZERO)
        if by_orders and row.date < self.today.present and given < row.quantity:
            self.added.append(self._delivered(row, row.quantity - given, "delivered"))

    def _cancel(
        self,
        key: Key,
        old: Sequence[BookRow],
        new: Sequence[GivenRow],
        was: Mapping[_Slot, BookRow],
        fall: dict[_Slot, Decimal],
    ) -> None:
        """What the rows newly call cancelled comes off the `fall` in open units.

        A line of none cancels it all.
        """
        lines = _by_slot(row for row in new if row.terms.status == "cancelled")
        known = {_slot(row.due, row): row for row in old if row.state == "cancelled"}
        for slot, line in lines.items():
            newly = line.quantity - (known[slot].quantity if slot in known else 0)
            # A single line cancels a single date, whichever date it has.
            own = next(iter(was)) if len(was) == len(new) == 1 else slot
            if (units := min(newly if line.quantity else fall.get(own, ZERO), fall.get(own, ZERO))) > 0:
                # Less than was open is still the whole order, if the file has nothing else of it.
                units = fall[own] if len(new) == 1 and slot not in known else units
                self._end(key, was[own], units, "cancelled")
                fall[own] -= units
        if new and {slot: row.quantity for slot, row in known.items()} != {
            slot: row.quantity for slot, row in lines.items()
        }:
            self.dropped += known.values()
            self.added += (BookRow.of(line)._replace(state="cancelled") for line in lines.values())

    def _deliver(
        self,
        key: Key,
        old: Sequence[BookRow],
        new: Sequence[GivenRow],
        was: Mapping[_Slot, BookRow],
        fall: dict[_Slot, Decimal],
    ) -> None:
        """So does what they newly call delivered. Any more than that was never open on the book."""
        if not (lines := _by_slot(row for row in new if row.terms.status == "delivered")):
            return
        still_open = {row.date for row in new if row.quantity and row.terms.status not in ENDED}
        had: dict[_Slot, Decimal] = defaultdict(Decimal)
        for row in (row for row in old if row.is_delivered):
            had[_slot(row.due, row)] += row.quantity
        # A file may give all that has been delivered so far, or only the lines that have just been closed.
        closed = (slot for slot in lines if slot in fall and slot[0] not in still_open)
        just_closed = sum((min(lines[slot].quantity or fall[slot], fall[slot]) for slot in closed), ZERO)
        newly = max(_total(lines.values()) - sum(had.values()), just_closed)
        if not (_total(lines.values()) or still_open):
            newly = sum(fall.values(), ZERO)
        for slot in sorted(fall, key=lambda slot: slot not in lines):
            if (units := min(newly, fall[slot])) > 0:
                self._end(key, was[slot], units, "delivered")
                newly, fall[slot], had[slot] = newly - units, fall[slot] - units, had[slot] + units
        for slot, line in sorted(lines.items(), reverse=True):
            if (units := min(newly, line.quantity - had[slot])) > 0:
                row, is_past = BookRow.of(line), line.date < self.today.present
                self._note("delivered", key, row.due, units)
                self.added.append(self._delivered(row, units, "delivered" if is_past else "early"))
                newly -= units
                self.unknown_units += ZERO if is_past else units

    def _moved(
        self, key: Key, was: Mapping[_Slot, BookRow], fall: dict[_Slot, Decimal], rise: dict[_Slot, Decimal]
    ) -> None:
        """Of an order with several dates, one that has come and is no longer listed is delivered.

        It has moved only if just its units now stand on a new date before the last.
        """
        for source in reversed(fall):
            for target in reversed(rise):
                has_come = len(was) > 1 and source[0] <= self.today.on_the_clock and source[0] != target[0]
                rolled_off = has_come and (target in was or target > max(was) or fall[source] != rise[target])
                if not rolled_off and (units := min(fall[source], rise[target])):
                    fall[source], rise[target] = fall[source] - units, rise[target] - units
                    if source[0] == target[0]:
                        self._note("changed", key, target[0], units, None, units)
                    else:
                        self._leave(was[source], units)
                        self._note("moved", key, target[0], units, source[0])

    def _end(self, key: Key, row: BookRow, units: Decimal, how: Missing, partly: bool = False) -> None:
        if how == "cancelled" and partly:
            self._note("changed", key, row.due, row.quantity - units, None, row.quantity)
        else:
            self._note(how, key, row.due, units)
        if how == "delivered" and row.date <= self.today.worked_until:
            self.added.append(self._delivered(row, units, "delivered"))
            return
        self.ended.add((row.kind, row.item))
        if how == "delivered":
            self.added.append(self._delivered(row, units, "early"))
        self._leave(row, units if how == "cancelled" else ZERO)

    def _lower(self, key: Key, row: BookRow, units: Decimal, partly: bool) -> None:
        """Of a forecast."""
        if partly:
            self._note("changed", key, row.due, row.quantity - units, None, row.quantity)
        else:
            self._note("removed", key, row.due, units)
            self.ended.add((row.kind, row.item))
            self._leave(row, ZERO)

    def _delivered(self, row: BookRow, units: Decimal, state: Literal["delivered", "early"]) -> BookRow:
        terms, day = row.terms._replace(status="delivered"), self.today.day if state == "early" else row.date
        until = self.today.worked_until, self.today.counted_until
        return BookRow(day, row.kind, row.item, units, row.shift, terms, row.due, state, None, *until)

    def _leave(self, row: BookRow, units: Decimal, state: State = "removed") -> None:
        """These units of a row are no longer its date's demand."""
        self.added.append(BookRow(row.date, row.kind, row.item, units, row.shift, row.terms, row.due, state))

    def _keep_open(self, key: Key, old: BookRow | None, given: GivenRow) -> None:
        if not given.quantity and key.order:
            self.dropped += [old] if old else []
            return
        terms = given.terms
        day = old.date if old and terms.is_order else given.date
        if day < self.today.present and given.quantity and (key.order or terms.status):
            if self._is_owed(old, given):
                day = self.today.owed_on(given.kind, given.item)
                self._note("owed", key, given.date, given.quantity)
                if old:
                    self._leave(old, min(old.quantity, given.quantity), "owed_later")
            elif (
                terms.is_order
                and terms.status in (None, "confirmed")
                and (not old or old.terms.status == "history")
            ):
                self.as_history += not old
                terms = terms._replace(status="history")
        if terms.status == "history" and old and old.terms.status != "history":
            terms = terms._replace(status=old.terms.status)
        if old and old.quantity == given.quantity and not terms.period:
            # An export gives a month's forecast date by date.
            terms = terms._replace(period=old.terms.period)
        if old and (old.date, old.quantity, old.terms) == (day, given.quantity, terms):
            return
        self.dropped += [old] if old else []
        row = BookRow(day, given.kind, given.item, given.quantity, given.shift, terms, given.date)
        if day < self.today.present and not terms.is_order:
            expired = old.state == "expired" if old else self.today.has_orders(row.kind, row.item, day)
            row = row._replace(state="expired", netted=(old and old.netted) or ZERO) if expired else row
        self.added.append(row)

    def _is_owed(self, old: BookRow | None, given: GivenRow) -> bool:
        """Whether a row that is listed as open, on a finished date, is still to be made."""
        terms, today = given.terms, self.today
        last = max(terms.period[1] if terms.period else given.date, old.date if old else given.date)
        if not terms.is_order or terms.status == "history" or last >= today.present:
            return False
        was_planning = today.first_plan is not None and today.first_plan <= given.date
        if last >= today.day:
            # Its date has been worked but is not over, so only what no plan could know of is owed.
            return was_planning and (old is None or old.quantity < given.quantity)
        return terms.status == "open" or was_planning or (old is not None and old.terms.status != "history")

    def _note(
        self,
        what: What,
        key: Key,
        day: date,
        quantity: Decimal,
        was_date: date | None = None,
        was_quantity: Decimal | None = None,
    ) -> None:
        self.changes.append(OrderChange(what, key, day, quantity, was_date, was_quantity))


def _slot(due: date, row: GivenRow | BookRow) -> _Slot:
    return due, row.shift or "", row.terms.firm


def _by_slot(rows: Iterable[GivenRow]) -> dict[_Slot, GivenRow]:
    found: dict[_Slot, GivenRow] = {}
    for row in rows:
        other = found.get(slot := _slot(row.date, row))
        found[slot] = row._replace(quantity=row.quantity + other.quantity) if other else row
    return found


def _as_open(row: GivenRow, quantity: Decimal) -> GivenRow:
    return given_row(row.date, row.kind, row.item, quantity, row.shift, row.terms._replace(status="open"))


def _total(rows: Iterable[GivenRow | BookRow]) -> Decimal:
    return sum((row.quantity for row in rows), ZERO)
