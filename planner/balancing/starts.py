"""The orders from which a search may begin, when some stations must stay where they are."""

from collections.abc import Collection, Mapping, Sequence

from planner.balancing.levels import levels_order
from planner.domain.checks import check_known, check_unique
from planner.domain.errors import InputError, refuse
from planner.domain.line import Line, check_order
from planner.wording import say


def held_places(line: Line, hold: Collection[str], start: Sequence[str]) -> dict[str, int]:
    """The place, counted from 0, at which each held station stays."""
    refuse([*check_unique("order", "station", start), *check_known("hold", "station", hold, set(line.order))])
    places = {code: place for place, code in enumerate(start[: len(line.stations)])}
    for code in hold:
        if code not in places:
            raise InputError.at(
                "hold", say("station {code!r} has no place in the present order to keep", code=code)
            )
    return {code: places[code] for code in hold}


def starting_orders(line: Line, start: Sequence[str], held: Mapping[str, int]) -> list[tuple[str, ...]]:
    """The present order if it is still valid, then the paper's, bent round the held stations."""
    valid = [] if any(check_order(line.stations, start)) else [tuple(start)]
    return list(dict.fromkeys([*valid, _around(line, levels_order(line), held)]))


def _around(line: Line, order: tuple[str, ...], held: Mapping[str, int]) -> tuple[str, ...]:
    """Earliest deadline first, which finds an order whenever one keeps both precedence and the holds."""
    if all(order[place] == code for code, place in held.items()):
        return order
    after = {station.code: set(station.after) for station in line.stations}
    latest = {code: held.get(code, len(order)) for code in order}
    for code in reversed(order):
        for before in after[code]:
            latest[before] = min(latest[before], latest[code] - 1)
    waiting = sorted((code for code in order if code not in held), key=latest.__getitem__)
    fixed = {place: code for code, place in held.items()}
    placed: dict[str, None] = {}
    for place in range(len(order)):
        choices = [fixed[place]] if place in fixed else waiting
        chosen = next((code for code in choices if after[code] <= placed.keys()), None)
        if chosen is None:
            stuck = fixed[min(at for at in fixed if at >= place)]
            raise InputError.at(
                "hold",
                say(
                    "no order keeps the precedences with station {stuck!r} at place {place}",
                    stuck=stuck,
                    place=held[stuck] + 1,
                ),
            )
        placed[chosen] = None
        if place not in fixed:
            waiting.remove(chosen)
    return tuple(placed)
