"""The tie-break among balances of least cycle time: give everyone a route, and even out the loads."""

from planner.balancing.fitting import Nest, Span, route_loads_of
from planner.balancing.walking import Loads
from planner.domain.line import Layout


def spread(loads: Loads, layout: Layout, nest: Nest, operators: int) -> Nest:
    """Exactly `operators` non-empty routes, none heavier than the heaviest of `nest`."""
    nest = list(nest)
    _level(loads, layout, nest, set(range(1, len(nest) - 1)))
    while len(nest) <= operators:
        weights = route_loads_of(loads, nest)
        shareable = (k for k in range(len(weights)) if _size(nest[k]) - _size(nest[k + 1]) > 1)
        k = max(shareable, key=weights.__getitem__)
        first, end = nest[k]
        nest.insert(k + 1, (first + 1, end) if first < nest[k + 1][0] else (first, end - 1))
        _level(loads, layout, nest, {k, k + 1, k + 2})
    while evener := _pass_along(loads, layout, nest):
        nest = evener
    return nest


def _size(span: Span) -> int:
    return span[1] - span[0]


def _level(loads: Loads, layout: Layout, nest: Nest, unsettled: set[int]) -> None:
    """Move borders between neighbouring routes while that lightens the heavier of the two."""
    last = len(nest) - 2
    while unsettled:
        k = min(unsettled)
        unsettled.remove(k)
        if not 0 < k <= last:
            continue
        if k == last and layout == "U":
            # The innermost route is one block, which may shrink or grow on both sides of its middle.
            nest[-1] = (sum(nest[k]) // 2,) * 2
        border = _fairest_border(loads, nest[k - 1], nest[k], nest[k + 1])
        if border != nest[k]:
            nest[k] = border
            unsettled |= {k - 1, k + 1}


def _fairest_border(loads: Loads, outer: Span, border: Span, inner: Span) -> Span:
    """The outer route grows with b and shrinks with c, the inner the reverse: a staircase finds the best."""
    route = loads.route
    (first, end), (b, c), (last_b, first_c) = outer, border, inner
    least = max(route(first, b, c, end), route(b, last_b, first_c, c))
    b, c = first, first_c
    while b <= last_b and c <= end:
        outside, inside = route(first, b, c, end), route(b, last_b, first_c, c)
        if outside < least and inside < least and outer != (b, c) != inner:
            border, least = (b, c), max(outside, inside)
        if outside < inside:
            b += 1
        else:
            c += 1
    return border


def _pass_along(loads: Loads, layout: Layout, nest: Nest) -> Nest | None:
    """Moves any number of borders by one station each, if that lowers the sum of the squared loads.

    Loads of 3, 2, 2, 1 are level pair by pair, and even out only when every route passes a station on.
    It is a shortest path through each border's neighbours.
    """
    route, weights = loads.route, route_loads_of(loads, nest)
    heaviest, squares = max(weights), sum(weight * weight for weight in weights)
    paths = [(0, nest[:1])]
    for at, to in nest[1:-1]:
        near = [(at, to), (at - 1, to), (at + 1, to)] + [(at, to - 1), (at, to + 1)] * (layout == "U")
        longer = []
        for b, c in near:
            least, best = squares, None
            for cost, path in paths:
                first, end = path[-1]
                if first <= b < c <= end and c - b < end - first:
                    load = route(first, b, c, end)
                    if load <= heaviest and cost + load * load < least:
                        least, best = cost + load * load, path
            if best:
                longer.append((least, [*best, (b, c)]))
        paths = longer
    evener = None
    for cost, path in paths:
        first, end = path[-1]
        load = route(first, end, end, end)
        if load <= heaviest and cost + load * load < squares:
            squares, evener = cost + load * load, [*path, (end, end)]
    return evener
