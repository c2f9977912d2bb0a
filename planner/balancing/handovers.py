"""Where the part changes hands."""

from itertools import pairwise

from planner.domain.balance import Balance, HandOver, numbered
from planner.domain.line import Line


def hand_overs(line: Line, balance: Balance) -> tuple[HandOver, ...]:
    """The places where the part passes from one operator to another, in the order that it meets them."""
    owner = {code: number for route, number in numbered(balance.routes).items() for code in route.stations}
    return tuple(
        HandOver(before, after, owner[before], owner[after])
        for before, after in pairwise(line.order)
        if owner[before] != owner[after]
    )
