"""The yamazumi chart: each operator's work stacked up against takt."""

from collections.abc import Iterator
from fractions import Fraction

from markupsafe import Markup

from planner.domain.balance import Balance, Route, numbered
from planner.domain.line import Line, Station
from planner.web.drawings.svg import (
    box,
    colour,
    fit,
    hint,
    label,
    picture,
    rule,
    tag,
    team_badge,
    text_width,
    value_axis,
)
from planner.web.language import told
from planner.web.local import secs
from planner.wording import say

_LEFT, _RIGHT, _TOP, _BASE = 44, 92, 24, 286
FURTHEST_TAKT = 2.5
"""A takt more than this many cycles away is named but not drawn, as it would flatten the work."""


def yamazumi(line: Line, balance: Balance, takt_ms: Fraction | None) -> Markup:
    """The r people on one route have one bar, r times as wide: each does its work once in r cycles."""
    plot = max(480, 35 * balance.operators)
    step = plot / balance.operators
    takt = float(takt_ms) if takt_ms and takt_ms <= FURTHEST_TAKT * balance.cycle_ms else None
    top = max(balance.cycle_ms, takt or 0) * 1.06
    scale = (_BASE - _TOP) / top
    right = _LEFT + plot
    takt_words = say("Takt {seconds}", seconds=secs(takt_ms))
    cycle_words = say("Cycle {seconds}", seconds=secs(balance.cycle_ms))
    margin = max(_RIGHT, *(text_width(words, 12.5) + 10 for words in (takt_words, cycle_words)))
    parts = [label("tick", 0, 11, say("Seconds")), value_axis(top / 1000, _LEFT, right, _BASE, scale * 1000)]
    cycle_y = _BASE - balance.cycle_ms * scale
    parts.append(rule("cycle", _LEFT, cycle_y, right + 4, cycle_y))
    stations = {station.code: station for station in line.stations}
    for route, number in numbered(balance.routes).items():
        size = route.shared_by
        x = _LEFT + (number - 1 + size / 2) * step
        stack = _stack(route, stations, x, (size - 1) * step + min(step - 5, 76), scale / size)
        load = label("mid small", x, _BASE + 39, secs(route.load_ms) + f" ÷ {size}" * (size > 1))
        parts += [
            tag("g", colour(number), *stack),
            team_badge(range(number, number + size), x, _BASE + 15),
            load,
        ]
    if takt:
        takt_y = _BASE - takt * scale
        parts.append(rule("takt", _LEFT, takt_y, right + 4, takt_y))
        parts.append(label("takt-text", right + 8, takt_y + 4, takt_words))
        if abs(cycle_y - takt_y) < 14:
            cycle_y = takt_y + (14 if cycle_y >= takt_y else -14)
    elif takt_ms:
        above = say("Takt {seconds} s is above the chart", seconds=secs(takt_ms))
        parts.append(label("takt-text end", right, 11, above))
    parts.append(label("code", right + 8, cycle_y + 4, cycle_words))
    return picture(
        say("Each operator's load against takt"), right + margin, _BASE + 46, parts, "chart" * (step >= 60)
    )


def _stack(
    route: Route, stations: dict[str, Station], x: float, width: float, scale: float
) -> Iterator[Markup]:
    y = float(_BASE)
    pieces = [("tinted", code, stations[code].manual_at(route.pace)) for code in route.stations]
    for look, name, ms in [*pieces, ("walked", told(say("walk")), route.walk_ms)]:
        if not ms:
            continue
        height = ms * scale
        y -= height
        words = fit(name, width - 2, 10.5, keep_end=True) if height >= 12 else ""
        yield tag(
            "g",
            "",
            hint(f"{name}: {secs(ms)} s"),
            box(look, x - width / 2, y, width, height),
            label("mid small", x, y + height / 2 + 3.6, words),
        )
