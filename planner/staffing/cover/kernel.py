"""A cell's cheapest way through its dates, as a dynamic program that numba compiles.

The state is the cell's balance: what it has built ahead, or owes. Of two states, one with more in hand for no
higher price wins. It stays in one file because numba's cache notices a change only in that of a function.
"""

from math import floor, inf

import numpy as np
from numpy.typing import NDArray

from planner.balancing.compiling import compiled

Table = NDArray[np.float64]

# Columns of `ways`, which has each way to staff each date. Those of a date have the largest output first.
PRICE, MADE, TIED_SHORT = range(3)
# Columns of `dates`. A date has the ways up to LAST_WAY.
NEED, TIED, ROOM, WIDE_ROOM, WORKS, CARRY_OVER, PRIORITY, LAST_WAY, IS_SATURDAY, WAITING = range(10)
# Columns of the states, after their PRICE.
BALANCE, BEFORE, WAY, SHORT, STATE_COLUMNS = range(1, 6)
OUT_OF_ROOM, NO_WAY = -1, -2


@compiled
def _merge(
    old: Table,
    new: Table,
    count: int,
    trail: Table,
    first: int,
    end: int,
    way: Table,
    number: int,
    day: Table,
    room: float,
    a_unit: float,
) -> int:
    """Puts in `new` those that no other beats: of `count` states, and of those that one way leads to.

    The way starts from a part of the `trail`. Each of the lists has the highest balance first.
    """
    shut, kept, row = day[IS_SATURDAY] > 0 and way[MADE] <= 0, 0, 0
    for state in range(first, end + 1):
        balance, price, counted = -inf, inf, 0.0
        if state < end:
            waiting = 0.0 if day[WORKS] and not shut else min(0.0, trail[state, BALANCE])
            free = day[NEED] - day[TIED] - trail[state, BALANCE] + waiting
            spare = min(max(0.0, floor(way[MADE] + 1e-7) - day[TIED] + way[TIED_SHORT]) - free, room)
            short = way[TIED_SHORT] + max(0.0, -spare)
            counted = day[PRIORITY] * max(0.0, short - day[WAITING] * shut)
            balance = max(0.0, spare) + waiting - short * day[CARRY_OVER]
            price = trail[state, PRICE] + way[PRICE] + a_unit * counted
        while row < count and old[row, BALANCE] >= balance:
            if not kept or old[row, PRICE] < new[kept - 1, PRICE]:
                for column in range(STATE_COLUMNS):
                    new[kept, column] = old[row, column]
                kept += 1
            row += 1
        if state < end and (not kept or price < new[kept - 1, PRICE] - 1e-12):
            if kept and new[kept - 1, BALANCE] == balance:
                kept -= 1
            new[kept, PRICE], new[kept, BALANCE], new[kept, SHORT] = (
                price,
                balance,
                trail[state, SHORT] + counted,
            )
            new[kept, BEFORE], new[kept, WAY] = state, number
            kept += 1
    return kept


@compiled
def cheapest(ways: Table, dates: Table, a_unit: float, trail: Table, old: Table, new: Table) -> int:
    """The row of the `trail` at which it ends. Each row names its way, and the row before it.

    `old` and `new` are scratch as long as the trail, whose first row must be all zeros. A date's states are
    in two lists. Those of the second hold stock that is only allowed if the next Saturday stays closed.
    """
    first, middle, end, first_way = 0, 1, 1, 0
    for index in range(len(dates)):
        day, filled, split = dates[index], end, end
        for closed in range(2):
            count, least, split, room = 0, inf, filled, day[WIDE_ROOM] if closed else day[ROOM]
            for number in range(first_way, int(day[LAST_WAY])):
                way = ways[number]
                if way[PRICE] == inf or (way[PRICE] >= least and way[MADE] > 0 and not day[TIED]):
                    continue
                least = min(least, way[PRICE])
                for was in range(2):
                    possible = closed == was or (closed > was and day[WIDE_ROOM] > day[ROOM])
                    if day[IS_SATURDAY]:
                        possible = not closed and not (was and way[MADE] > 0)
                    start, stop = (middle, end) if was else (first, middle)
                    if possible and start < stop:
                        if filled + count + stop - start >= len(trail):
                            return OUT_OF_ROOM
                        count = _merge(old, new, count, trail, start, stop, way, number, day, room, a_unit)
                        old, new = new, old
            for row in range(count):
                for column in range(STATE_COLUMNS):
                    trail[filled + row, column] = old[row, column]
            filled += count
        first, middle, end, first_way = end, split, filled, int(day[LAST_WAY])
    best = NO_WAY
    for row in range(first, end):
        if best < 0 or trail[row, PRICE] < trail[best, PRICE]:
            best = row
    return best
