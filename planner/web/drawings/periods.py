"""Figures by week or by month, as lines that differ in dash and marker for the sake of grey print."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import groupby
from math import ceil

from markupsafe import Markup

from planner.web.drawings.svg import (
    Point,
    box,
    hint,
    label,
    picture,
    tag,
    text_width,
    tick_text,
    ticks,
    value_axis,
)
from planner.web.language import told
from planner.web.local import Number, number
from planner.wording import say

_TOP, _BASE, _MARGIN = 12, 150, 20
_TICK_SIZE = 15
"""As large as a phone sets it."""


def period_chart(
    title: str,
    periods: Sequence[str],
    series: Mapping[str, Sequence[Number | None]],
    marked: Collection[int] = (),
    width: int = 440,
) -> Markup:
    """Up to three series of a value for each period. None is a gap. `marked` periods get a triangle."""
    top = 1.08 * (max((float(v) for own in series.values() for v in own if v is not None), default=0) or 1)
    left = 10 + max(text_width(tick_text(value), _TICK_SIZE) for value in ticks(top))
    scale, step = (_BASE - _TOP) / top, (width - _MARGIN - left) / len(periods)
    middles = [left + (index + 0.5) * step for index in range(len(periods))]
    every = ceil((max(text_width(name, _TICK_SIZE) for name in periods) + 4) / step)
    parts = [value_axis(top, left, width - _MARGIN, _BASE, scale)]
    parts += [
        label("tick mid", x, _BASE + 28, name)
        for x, name in zip(middles[::every], periods[::every], strict=True)
    ]
    parts += [_triangle("lacking", (middles[index], _BASE + 9), min(4, step / 2)) for index in marked]
    for place, (name, values) in enumerate(series.items()):
        points = [
            None if v is None else (x, _BASE - float(v) * scale) for x, v in zip(middles, values, strict=True)
        ]
        size = min(3.5, step / 3)
        markers = (
            tag(
                "g",
                "",
                hint(f"{told(name)}, {period}: {number(value, 2)}"),
                _MARKERS[place]("marker", at, size),
            )
            for period, value, at in zip(periods, values, points, strict=True)
            if at
        )
        parts.append(tag("g", f"series series-{place + 1}", *_lines(points), *markers))
    about = say(
        "{title}, from {first} to {last}. The tables below have the figures.",
        title=title,
        first=periods[0],
        last=periods[-1],
    )
    return picture(about, width, _BASE + 36, parts, "chart")


def _lines(points: Sequence[Point | None]) -> list[Markup]:
    runs = ([at for at in run if at] for _, run in groupby(points, bool))
    return [
        tag("polyline", "", points=" ".join(f"{x:.1f},{y:.1f}" for x, y in run)) for run in runs if run[1:]
    ]


def _disc(look: str, at: Point, size: float) -> Markup:
    return tag("circle", look, cx=at[0], cy=at[1], r=size)


def _square(look: str, at: Point, size: float) -> Markup:
    return box(look, at[0] - size, at[1] - size, 2 * size, 2 * size)


def _diamond(look: str, at: Point, size: float) -> Markup:
    far = round(1.3 * size, 1)
    return tag("path", look, d=f"M{at[0] - far:.1f} {at[1]:.1f}l{far} {-far} {far} {far} {-far} {far}Z")


def _triangle(look: str, at: Point, size: float) -> Markup:
    x, y = at
    return tag("path", look, d=f"M{x - size:.1f} {y + size:.1f}H{x + size:.1f}L{x:.1f} {y - size:.1f}Z")


_MARKERS: Sequence[Callable[[str, Point, float], Markup]] = (_disc, _square, _diamond)
