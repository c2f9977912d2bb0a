"""The order search's inner loop, compiled by numba: `fitting` on arrays, and steps of annealing.

It stays in one file because numba's cache notices a change only in the file of the function it holds.
"""

import numpy as np
from numpy.typing import NDArray

from planner.balancing.compiling import compiled

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# Rows of `totals`, named as in walking.Loads. WALKED is `arrive` less `work`, which no order changes.
# SEATS is by place, and ends with the most that any place has.
WORK, ARRIVE, FINISH, WALKED, SEATS = range(5)
# Rows of `pad`: the spans left and the heaviest route on the way to each; the same for the next operator,
# by first place; the sliding window; and a count of the effort spent, which bounds a search repeatably.
FIRST, END, PEAK, NEXT_END, NEXT_PEAK, EXCESS, ORIGIN, EFFORT = range(8)
# Where routes can be shared, two more follow for each number of people: by first place, the end and the peak.
TEAMS = EFFORT + 1
# Rows of `orders`. PLACE is the inverse of ORDER, and HOME the order that stands on the floor. HELD is by
# place, and MANUAL and OWN_SEATS by station.
ORDER, PLACE, TRIAL, TRIAL_PLACE, BEST, HOME, HELD, MANUAL, OWN_SEATS = range(9)
# Rows of `steps`, with a column for each headcount.
CREW, BOUND, CYCLE, TRIAL_CYCLE, BEST_CYCLE = range(5)
NO_FIT = 1 << 62


@compiled
def _fit_straight(totals: Ints, legs: Ints, pad: Ints, crew: int, cycle: int) -> int:
    """The heaviest load of some balance within `cycle`, or NO_FIT. Each block starts from an equal share."""
    count, first, peak = len(legs), 0, 0
    for others in range(crew - 1, -1, -1):
        latest = totals[ARRIVE, first] + cycle
        end = first + (count - first + others) // (others + 1)
        while end < count and totals[FINISH, end + 1] + legs[first, end] <= latest:
            end += 1
        while totals[FINISH, end] + legs[first, end - 1] > latest:
            end -= 1
        peak = max(peak, totals[FINISH, end] + legs[first, end - 1] - totals[ARRIVE, first])
        pad[EFFORT, 0] += 1
        if end == count:
            return peak
        if totals[WORK, count] - totals[WORK, end] > others * cycle:
            break
        first = end
    return NO_FIT


@compiled
def _fit_u(totals: Ints, legs: Ints, pad: Ints, crew: int, cycle: int) -> int:
    """The same for a U, by the method of `fitting.after_one_route`, with pointers in place of bisection."""
    count, spans = len(legs), 1
    pad[FIRST, 0], pad[END, 0], pad[PEAK, 0] = 0, count, 0
    for others in range(crew - 1, -1, -1):
        for s in range(spans):
            first, end = pad[FIRST, s], pad[END, s]
            loop = totals[FINISH, end] - totals[ARRIVE, first] + legs[first, end - 1]
            if loop <= cycle:
                return int(max(loop, pad[PEAK, s]))
        # For each first place left, b, find the least end: after a prefix, two blocks, or a suffix.
        lowest = b = pad[FIRST, 0]
        c = tail = pad[END, 0] - 1
        entered = reaching = front = back = 0
        while True:
            best, peak = count + 1, 0
            while reaching < entered:
                first = pad[FIRST, reaching]
                load = totals[FINISH, b] - totals[ARRIVE, first] + legs[first, b - 1]
                if load <= cycle:
                    best, peak = pad[END, reaching], max(load, pad[PEAK, reaching])
                    break
                reaching += 1
            while front < back:
                needed, s = totals[FINISH, b] + pad[EXCESS, front], pad[ORIGIN, front]
                if totals[ARRIVE, pad[END, s] - 1] - legs[b - 1, pad[END, s] - 1] < needed:
                    front += 1
                    continue
                while totals[ARRIVE, c] - legs[b - 1, c] < needed or c < b:
                    c += 1
                while c > b and totals[ARRIVE, c - 1] - legs[b - 1, c - 1] >= needed:
                    c -= 1
                if c < best:
                    best, peak = c, max(cycle + needed - totals[ARRIVE, c] + legs[b - 1, c], pad[PEAK, s])
                break
            if entered < spans and pad[FIRST, entered] == b:
                end = pad[END, entered]
                earliest = totals[FINISH, end] - cycle
                while totals[ARRIVE, tail] - legs[end - 1, tail] < earliest:
                    tail += 1
                while totals[ARRIVE, tail - 1] - legs[end - 1, tail - 1] >= earliest:
                    tail -= 1
                if tail < best:
                    load = totals[FINISH, end] - totals[ARRIVE, tail] + legs[end - 1, tail]
                    best, peak = tail, max(load, pad[PEAK, entered])
                excess = earliest - totals[ARRIVE, b] + legs[b, end - 1]
                while front < back and pad[EXCESS, back - 1] >= excess:
                    back -= 1
                pad[EXCESS, back], pad[ORIGIN, back] = excess, entered
                back, entered = back + 1, entered + 1
            if reaching == spans:
                break
            pad[NEXT_END, b], pad[NEXT_PEAK, b] = best, peak
            b += 1
        pad[EFFORT, 0] += b - lowest + spans
        spans = 0
        for first in range(lowest, b):
            end = pad[NEXT_END, first]
            if end <= count and totals[WORK, end] - totals[WORK, first] <= others * cycle:
                while spans and pad[END, spans - 1] >= end:
                    spans -= 1
                pad[FIRST, spans], pad[END, spans], pad[PEAK, spans] = first, end, pad[NEXT_PEAK, first]
                spans += 1
        if not spans:
            break
    return NO_FIT


@compiled
def _load(totals: Ints, legs: Ints, a: int, b: int, c: int, d: int) -> int:
    """As `Loads.route`."""
    if a == b:
        return int(totals[FINISH, d] - totals[ARRIVE, c] + legs[d - 1, c]) if c < d else 0
    if c == d:
        return int(totals[FINISH, b] - totals[ARRIVE, a] + legs[b - 1, a])
    along = totals[FINISH, b] - totals[ARRIVE, a] + totals[FINISH, d] - totals[ARRIVE, c]
    return int(along + legs[b - 1, c] + legs[d - 1, a])


@compiled
def _fit_teams(u: bool, totals: Ints, legs: Ints, pad: Ints, crew: int, cycle: int) -> int:
    """The same where people can share a route, as in `teams`."""
    count = len(legs)
    for people in range(crew + 1):
        for first in range(count):
            pad[TEAMS + 2 * people, first] = count + 1
    pad[TEAMS, 0], pad[TEAMS + 1, 0] = count, 0
    for people in range(crew):
        row, inner = TEAMS + 2 * people, count + 1
        for a in range(count - 1, -1, -1):
            d = pad[row, a]
            if d >= inner or totals[WORK, d] - totals[WORK, a] > (crew - people) * cycle:
                continue
            inner = d
            for size in range(1, min(totals[SEATS, count], crew - people) + 1):
                b, c, then = a, d, row + 2 * size
                while u and c > a and totals[SEATS, c - 1] >= size:
                    if _load(totals, legs, a, a, c - 1, d) > size * cycle:
                        break
                    c -= 1
                while c <= d:
                    load = _load(totals, legs, a, b, c, d)
                    if load > size * cycle:
                        c += 1
                        continue
                    pad[EFFORT, 0] += 2
                    peak = max(int(pad[row + 1, a]), (load + size - 1) // size)
                    if b == c:
                        return peak
                    if c < pad[then, b]:
                        pad[then, b], pad[then + 1, b] = c, peak
                    if totals[SEATS, b] < size:
                        break
                    b += 1
        pad[EFFORT, 0] += count // 4
    return NO_FIT


@compiled
def least_cycle(u: bool, totals: Ints, legs: Ints, pad: Ints, crew: int, low: int, high: int) -> int:
    """The least cycle time from `low` to `high` that fits, or NO_FIT."""
    best, trial, probes = NO_FIT, high, 0
    while low <= high:
        if totals[SEATS, len(legs)] > 1:
            peak = _fit_teams(u, totals, legs, pad, crew, trial)
        elif u:
            peak = _fit_u(totals, legs, pad, crew, trial)
        else:
            peak = _fit_straight(totals, legs, pad, crew, trial)
        if peak == NO_FIT:
            low = trial + 1
        else:
            best = max(peak, low)
            high = best - 1
        # A balance in hand is often the best already, so every other probe only asks that.
        probes += 1
        trial = high if probes % 2 else (low + high) // 2
    return best


@compiled
def add_up(orders: Ints, totals: Ints, low: int, high: int) -> None:
    """Brings the totals in line with TRIAL, which has changed from `low` to `high`."""
    for place in range(low, high + 1):
        work = totals[WORK, place] + orders[MANUAL, orders[TRIAL, place]]
        totals[WORK, place + 1], totals[SEATS, place] = work, orders[OWN_SEATS, orders[TRIAL, place]]
        totals[ARRIVE, place + 1] = work + totals[WALKED, place + 1]
        totals[FINISH, place + 1] = work + totals[WALKED, place]


@compiled
def _propose(orders: Ints, links: Ints, source: int, reach: float, swap: bool) -> int:
    """Moves the station at `source` within its precedences, in TRIAL. Returns where to, or `source`."""
    count, station = orders.shape[1], orders[ORDER, source]
    low, high = 0, count - 1
    for link in range(links[station], links[station + 1]):
        place = orders[PLACE, links[link]]
        low, high = (max(low, place + 1), high) if place < source else (low, min(high, place - 1))
    target = low + int(reach * (high - low))
    target += target >= source
    if low == high or orders[HELD, source] or orders[HELD, target]:
        return source
    hole, step = source, target - source if swap else 1 if source < target else -1
    while hole != target:
        place = hole + step
        while orders[HELD, place]:
            place += step
        orders[TRIAL, hole], orders[TRIAL_PLACE, orders[ORDER, place]] = orders[ORDER, place], hole
        hole = place
    orders[TRIAL, target], orders[TRIAL_PLACE, station] = station, target
    return int(target)


@compiled
def _keeps_precedence(orders: Ints, links: Ints, low: int, high: int) -> bool:
    for place in range(low, high + 1):
        station = orders[TRIAL, place]
        # A station that moved by one passed only the station chosen, which stayed within its precedences.
        if abs(orders[PLACE, station] - place) > 1:
            for link in range(links[station], links[station + 1]):
                other = links[link]
                if (orders[PLACE, other] < orders[PLACE, station]) != (orders[TRIAL_PLACE, other] < place):
                    return False
    return True


@compiled
def _affordable(
    u: bool, totals: Ints, legs: Ints, pad: Ints, steps: Ints, prices: Floats, budget: float, hope: float
) -> bool:
    """Fills TRIAL_CYCLE, unless the cost rises by more than `budget`.

    Most moves are bad, so it gives up once the crews still to try would have to win back more than their
    share of `hope`. Large crews go first, as the likeliest to lose.
    """
    for k in range(len(prices) - 1, -1, -1):
        crew, now = steps[CREW, k], steps[CYCLE, k]
        most = now + int(max(-now, min((budget + hope * k / len(prices)) / prices[k], now)))
        cycle = least_cycle(u, totals, legs, pad, crew, steps[BOUND, k], min(now, most))
        if cycle == NO_FIT:
            cycle = least_cycle(u, totals, legs, pad, crew, now + 1, most)
        if cycle == NO_FIT:
            return False
        steps[TRIAL_CYCLE, k] = cycle
        budget -= prices[k] * (cycle - now)
    return budget >= 0


@compiled
def _copy(orders: Ints, source: int, target: int, low: int, high: int) -> None:
    """Copies part of an order, and mends its inverse in the row below."""
    for place in range(low, high + 1):
        orders[target, place], orders[target + 1, orders[source, place]] = orders[source, place], place


@compiled
def anneal(
    u: bool,
    orders: Ints,
    links: Ints,
    totals: Ints,
    legs: Ints,
    pad: Ints,
    steps: Ints,
    prices: Floats,
    hope: float,
    toll: float,
    draws: Floats,
) -> tuple[int, int]:
    """Takes a step for each row of `draws`. Returns how many moves uphill it made, and how many it refused.

    The cost is Σ price × cycle time, plus `toll` for each station away from HOME. A row holds three
    uniform numbers that choose the move, then the rise in cost that the step may accept.
    """
    count, made, refused = orders.shape[1], 0, 0
    for draw in range(len(draws)):
        source = int(draws[draw, 0] * count)
        target = _propose(orders, links, source, draws[draw, 1], draws[draw, 2] < 0.5)
        low, high, strayed = min(source, target), max(source, target), 0
        pad[EFFORT, 0] += 3 + (high - low) // 2
        if low == high or not _keeps_precedence(orders, links, low, high):
            _copy(orders, ORDER, TRIAL, low, high)
            continue
        for place in range(low, high + 1):
            strayed += int(orders[ORDER, place] == orders[HOME, place])
            strayed -= int(orders[TRIAL, place] == orders[HOME, place])
        add_up(orders, totals, low, high)
        if not _affordable(u, totals, legs, pad, steps, prices, draws[draw, 3] - toll * strayed, hope):
            _copy(orders, ORDER, TRIAL, low, high)
            add_up(orders, totals, low, high)
            refused += 1
            continue
        _copy(orders, TRIAL, ORDER, low, high)
        rise = over_best = 0.0
        for k in range(len(prices)):
            rise += prices[k] * (steps[TRIAL_CYCLE, k] - steps[CYCLE, k])
            over_best += prices[k] * (steps[TRIAL_CYCLE, k] - steps[BEST_CYCLE, k])
            steps[CYCLE, k] = steps[TRIAL_CYCLE, k]
        made += rise > 0
        if over_best <= 0:
            for k in range(len(prices)):
                steps[BEST_CYCLE, k] = steps[CYCLE, k]
            for place in range(count):
                orders[BEST, place] = orders[ORDER, place]
    return made, refused
