"""A cell from above: its stations, each route's loop, and where the part changes hands."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from markupsafe import Markup

from planner.balancing.handovers import hand_overs
from planner.domain.balance import Balance, numbered
from planner.domain.line import Line, Station
from planner.web.drawings.loops import Detour, loop
from planner.web.drawings.spots import LANE, NAMED_PITCH, STUB, Floor, lanes, lay_out, places_of
from planner.web.drawings.svg import (
    arrow_head,
    behind,
    box,
    colour,
    fit,
    hint,
    label,
    picture,
    rule,
    squeezed,
    tag,
)
from planner.web.local import secs
from planner.wording import say, say_count

_GAP = 13


def cell_floor(line: Line, balance: Balance, *, only: int | None = None, width: int = 1340) -> Markup:
    """With `only`, all routes but that person's fade."""
    floor = lay_out(line, balance, width)
    words = say_count(
        "{layout} layout with the loops of {count:n} operator",
        "{layout} layout with the loops of {count:n} operators",
        layout=balance.layout,
        count=balance.operators,
    )
    parts = [*flow(line, balance, floor), *routes(line, balance, floor, only)]
    return picture(words, *floor.size, parts, "floor")


def routes(
    line: Line, balance: Balance, floor: Floor, only: int | None, way_out: str = ""
) -> Iterator[Markup]:
    """Each loop with its stations. `way_out` is a path by which the `only` person leaves theirs."""
    walks = places_of(line, balance)
    passes = lanes(walks) if balance.layout == "U" else {}
    for (route, number), places in zip(numbered(balance.routes).items(), walks, strict=True):
        detours = [
            Detour(floor.stand(p), floor.stand(q), passes[p, q] * LANE * floor.spots[p].side)
            for p, q in pairwise(places)
            if (p, q) in passes
        ]
        team = range(number, number + route.shared_by)
        faded = only is not None and only not in team
        band = loop([floor.stand(p) for p in places], team, detours, "" if faded else way_out)
        stations = (_station(line.stations[p], floor, p, number, route.pace) for p in places)
        yield tag("g", colour(number) + " faded" * faded, band, *stations)


def _station(station: Station, floor: Floor, place: int, route: int, pace: Decimal) -> Markup:
    spot, width = floor.spots[place], floor.pitch - _GAP
    top, edge = spot.y - floor.height / 2, spot.y + spot.side * floor.height / 2
    lines = [("code", fit(station.code, width - 5, 12.5, keep_end=True))]
    if floor.pitch >= NAMED_PITCH and station.name:
        lines.append(("small", fit(station.name, width - 4, 10.5)))
    lines.append(("small", fit(f"{secs(station.manual_at(pace))} s", width, 10.5)))
    if station.machine_ms:
        lines.append(("small quiet", fit(f"+{secs(station.machine_ms)}", width, 10.5)))
    if station.copies > 1:
        lines.append(("small strong", f"×{station.copies}"))
    first = spot.y + 4 - (len(lines) - 1) * 7
    about = say(
        "{station}: {manual} s manual, {machine} s machine, route {route}",
        station=f"{station.code} {station.name}".strip(),
        manual=secs(station.manual_at(pace)),
        machine=secs(station.machine_ms),
        route=route,
    )
    return tag(
        "g",
        "station",
        hint(about),
        rule("stub", spot.x, edge, spot.x, edge + spot.side * STUB),
        tag("circle", "solid", cx=spot.x, cy=edge + spot.side * STUB, r=3),
        *behind(station.copies, spot.x - width / 2, top, width, floor.height),
        box("tinted", spot.x - width / 2, top, width, floor.height, 4),
        *(label(f"mid {look}", spot.x, first + 14 * row, words) for row, (look, words) in enumerate(lines)),
    )


def flow(line: Line, balance: Balance, floor: Floor, stocked: tuple[int, int] = (0, 0)) -> Iterator[Markup]:
    """The way of the part: in, from station to station, and out.

    `stocked` is a route's number, and the parts that wait at each of its hand-overs.
    """
    passed = {one.from_station: one for one in hand_overs(line, balance)}
    half = (floor.pitch - _GAP) / 2
    for code, (here, there) in zip(line.order, pairwise(floor.spots), strict=False):
        at, along = ((here.x + there.x) / 2, here.y), (float(here.side), 0.0)
        if here.side != there.side:
            edge, r = here.x + here.side * half, 12 * here.side
            bend = f"M{edge:.1f} {here.y}h{r}q{r} 0 {r} {r}V{there.y - r}q0 {r} {-r} {r}"
            yield tag("path", "flow", d=f"{bend}H{there.x + here.side * half:.1f}")
            at, along = (edge + 2 * r, (here.y + there.y) / 2), (0, here.side)
        elif here.y != there.y:
            at = (here.x + half + _GAP / 2, here.y)
            yield label("tick", at[0] + 9, here.y + 4, "…")
            yield label("tick end", there.x - half - 6, there.y + 4, "…")
        if one := passed.get(code):
            told = hint(
                say(
                    "Hand-over from route {first} to route {second}",
                    first=one.from_route,
                    second=one.to_route,
                )
            )
            yield tag("path", "handover", told, d=f"M{at[0]:.1f} {at[1] - 8:.1f}l5.5 8l-5.5 8l-5.5 -8z")
            if stocked[0] in (one.from_route, one.to_route):
                y = at[1] + 4 - here.side * (floor.height / 2 + 13 if here.y == there.y else 18)
                yield label(
                    "mid small strong halo", at[0], y, say("up to {parts:n} waiting", parts=stocked[1])
                )
        else:
            yield arrow_head("flow-head", at, along, 3.5)
    first, last = floor.spots[0], floor.spots[-1]
    # Translators: "In" marks where parts enter a cell. There is room for about five letters.
    # Translators: "Out" marks where parts leave a cell. There is room for about five letters.
    ends = say("In"), say("Out")
    for words, spot, outward in ((ends[0], first, -first.side), (ends[1], last, last.side)):
        x = spot.x + outward * (half + 8)
        yield arrow_head("flow-head", (x, spot.y), (spot.side, 0), 4.5)
        yield squeezed("tick" + " end" * (outward < 0), x + outward * 9, spot.y + 4, words, 34, 10.5)
