"""The capacity staircase: what each crew makes in a day, on L beside U."""

from collections.abc import Collection, Mapping, Sequence

from markupsafe import Markup

from planner.domain.line import Layout
from planner.web.drawings.svg import box, hint, label, picture, rule, tag, text_width, value_axis
from planner.web.local import count
from planner.wording import say

_LEFT, _PLOT, _RIGHT, _TOP, _BASE = 56, 480, 80, 24, 286


def staircase(
    capacities: Mapping[Layout, Sequence[int]], demand: int | None, crew: int, teamed: Collection[int] = ()
) -> Markup:
    """The `teamed` crews, in which several people share a route, are marked."""
    steps = len(capacities["U"])
    step, right = _PLOT / steps, _LEFT + _PLOT
    top = max(*capacities["L"], *capacities["U"], demand or 0, 1) * 1.08
    scale = (_BASE - _TOP) / top
    parts = [
        label("tick", 0, 11, say("Units a day")),
        box("chosen", _LEFT + (crew - 1) * step, _TOP, step, _BASE - _TOP + 22, 3),
        value_axis(top, _LEFT, right, _BASE, scale, step=1),
        label("tick mid", _LEFT + _PLOT / 2, _BASE + 39, say("Operators in each shift")),
    ]
    for layout in ("U", "L"):
        treads = (
            f"V{_BASE - units * scale:.1f}H{_LEFT + size * step:.1f}"
            for size, units in enumerate(capacities[layout], 1)
        )
        parts.append(tag("path", f"stairs stairs-{layout}", d=f"M{_LEFT} {_BASE}{''.join(treads)}"))
    every = 1 if steps <= 24 else 5 if steps <= 60 else 10
    for size, (on_l, on_u) in enumerate(zip(capacities["L"], capacities["U"], strict=True), 1):
        x = _LEFT + (size - 0.5) * step
        told = hint(say("Crew of {crew}: {on_l:n} on L, {on_u:n} on U", crew=size, on_l=on_l, on_u=on_u))
        parts.append(tag("g", "", told, box("target", x - step / 2, _TOP, step, _BASE - _TOP)))
        if size in teamed:
            parts.append(tag("circle", "teamed", cx=x, cy=_BASE - 7, r=min(3.5, step / 2)))
        if size % every == 0:
            parts.append(label("mid code" if size == crew else "mid tick", x, _BASE + 16, str(size)))
    if demand:
        y = _BASE - demand * scale
        parts += [
            rule("takt", _LEFT, y, right + 4, y),
            label("takt-text", right + 8, y - 4, say("Demand")),
            label("takt-text", right + 8, y + 13, count(demand)),
        ]
    width = right + max(_RIGHT, text_width(say("Demand"), 12.5) + 10)
    return picture(say("Capacity by crew size, on L and on U"), width, _BASE + 46, parts, "chart")
