"""The exact method on a fixed order: whether a crew fits a cycle time, and the least that it fits.

Both rest on one fact: dropping a station never lengthens a route, even with walking, because legs that
are rounded up still obey the triangle inequality.
"""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable
from itertools import pairwise

from planner.balancing.walking import Loads
from planner.domain.line import Layout

Span = tuple[int, int]
"""The places [first, end) that are still to be shared out."""

Nest = list[Span]
"""What is left before each operator chooses, then an empty span. A route is what lies between two spans."""


def route_loads_of(loads: Loads, nest: Nest) -> list[int]:
    return [loads.route(a, b, c, d) for (a, d), (b, c) in pairwise(nest)]


def lightest_nest(loads: Loads, layout: Layout, operators: int) -> Nest:
    """At most `operators` routes whose heaviest is as light as can be."""
    grain = loads.grain
    low = max(loads.longest, -(-loads.work[-1] // (operators * grain)) * grain)
    # The optimum is seldom far above the bound, and a tight trial is the quickest to settle.
    trial, stride = low, max(1, loads.work[-1] // (8 * loads.count * grain)) * grain
    while (best := fit(loads, layout, operators, trial)) is None:
        low, trial, stride = trial + grain, trial + stride, 2 * stride
    while low < trial and low < (high := max(route_loads_of(loads, best))):
        middle = low + (high - low) // (2 * grain) * grain
        if nest := fit(loads, layout, operators, middle):
            best = nest
        else:
            low = middle + grain
    return best


def fit(loads: Loads, layout: Layout, operators: int, cycle: int) -> Nest | None:
    """The fewest routes within `cycle`, if `operators` are enough. No station may be longer than `cycle`."""
    return (_fit_straight if layout == "L" else _fit_u)(loads, operators, cycle)


def _fit_straight(loads: Loads, operators: int, cycle: int) -> Nest | None:
    nest = [(0, loads.count)]
    for _ in range(operators):
        first = longest_prefix(loads, nest[-1][0], loads.count, cycle)
        nest.append((first, loads.count))
        if first == loads.count:
            return nest
    return None


def _fit_u(loads: Loads, operators: int, cycle: int) -> Nest | None:
    layers: list[dict[Span, Span]] = []
    spans = [(0, loads.count)]
    for others in reversed(range(operators)):
        for first, end in spans:
            if loads.route(first, end, end, end) <= cycle:
                nest = [(end, end), (first, end)]
                for layer in reversed(layers):
                    nest.append(layer[nest[-1]])
                return nest[::-1]
        if not others or not spans:
            break
        layers.append(after_one_route(loads, spans, cycle, most_work=others * cycle))
        spans = innermost(layers[-1])
    return None


def after_one_route(loads: Loads, spans: list[Span], cycle: int, most_work: int) -> dict[Span, Span]:
    """The spans that one more full route can leave, each with the span that it came from.

    A route of two blocks costs the loop round the whole span, less what it saves by crossing from b − 1
    to c. The saving does not depend on the span, so for each b only the span with the shortest loop
    matters: a sliding-window minimum, which makes one pass over the places enough.
    """
    work, arrive, finish, legs = loads.work, loads.arrive, loads.finish, loads.legs
    left: dict[Span, Span] = {}
    window: deque[tuple[int, Span]] = deque()
    for index, span in enumerate(spans):
        first, end = span
        b = longest_prefix(loads, first, end, cycle)
        if work[end] - work[b] <= most_work:
            left[b, end] = span
        c = _longest_suffix(loads, first, end, cycle)
        if work[c] - work[first] <= most_work:
            left[first, c] = span

        excess = finish[end] - arrive[first] + legs[end - 1][first] - cycle
        while window and window[-1][0] >= excess:
            window.pop()
        window.append((excess, span))
        b, stop = first + 1, spans[index + 1][0] if index + 1 < len(spans) else loads.count - 1
        while window and b <= stop:
            excess, origin = window[0]
            across, needed, end = legs[b - 1], finish[b] + excess, origin[1]
            c = bisect_left(arrive, needed, b)
            while c < end and arrive[c] - across[c] < needed:
                c += 1
            if c >= end:
                window.popleft()
                continue
            if work[c] - work[b] <= most_work:
                left[b, c] = origin
            b += 1
    return left


def innermost(left: Iterable[Span]) -> list[Span]:
    """The spans that hold no other, in order. A span inside another is never the harder to share out."""
    kept: list[Span] = []
    for span in sorted(left):
        if not kept or kept[-1][0] != span[0]:
            while kept and kept[-1][1] >= span[1]:
                kept.pop()
            kept.append(span)
    return kept


def longest_prefix(loads: Loads, first: int, end: int, cycle: int) -> int:
    """Bisection leaves out the walk back, so it can only overshoot."""
    finish, back, latest = loads.finish, loads.legs[first], loads.arrive[first] + cycle
    b = bisect_right(finish, latest, first, end + 1) - 1
    while b > first and finish[b] + back[b - 1] > latest:
        b -= 1
    return b


def _longest_suffix(loads: Loads, first: int, end: int, cycle: int) -> int:
    arrive, back, earliest = loads.arrive, loads.legs[end - 1], loads.finish[end] - cycle
    c = bisect_left(arrive, earliest, first, end)
    while c < end and arrive[c] - back[c] < earliest:
        c += 1
    return c
