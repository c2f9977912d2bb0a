"""Places for the cells on a grid. A plant says only which cells are neighbours, so these are kept close."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from math import ceil, sqrt

Square = tuple[int, int]
Link = tuple[str, str]
_AROUND = [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]
_PASSES = 6


@lru_cache(maxsize=8)
def arrange(cells: tuple[str, ...], links: tuple[Link, ...]) -> Mapping[str, Square]:
    """Each cell's column and row: the best way of filling rows, improved by swaps."""
    near = defaultdict(list)
    for one, other in links:
        near[one].append(other)
        near[other].append(one)
    side = sqrt(len(cells))
    widths = range(max(int(side * 0.8), 1), min(ceil(side * 1.6), len(cells)) + 1)
    fillings = (
        _filled(order, columns, winding)
        for columns in sorted(widths, key=lambda columns: abs(columns - side * 1.15))
        for order in (cells, list(_walked(cells, near)))
        for winding in (False, True)
    )
    at = min(fillings, key=lambda at: sum(_length(at[one], at[other]) for one, other in links))
    _improve(at, near)
    return at


def _length(one: Square, other: Square) -> int:
    return (one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2


def _filled(order: Sequence[str], columns: int, winding: bool) -> dict[str, Square]:
    squares = (divmod(index, columns) for index in range(len(order)))
    return {
        code: (columns - 1 - column if winding and row % 2 else column, row)
        for code, (row, column) in zip(order, squares, strict=True)
    }


def _walked(cells: Sequence[str], near: Mapping[str, list[str]]) -> Iterator[str]:
    """Depth first, so that a chain of neighbours stays together however the cells are listed."""
    seen, waiting = set(), list(reversed(cells))
    while waiting:
        if (code := waiting.pop()) not in seen:
            seen.add(code)
            yield code
            waiting += reversed(near[code])


def _improve(at: dict[str, Square], near: Mapping[str, list[str]]) -> None:
    holder = {square: code for code, square in at.items()}

    def strain(*codes: str) -> int:
        return sum(_length(at[code], at[other]) for code in codes for other in near[code])

    for _ in range(_PASSES):
        for code in (code for code in at if strain(code) > len(near[code])):
            x, y = (round(sum(at[other][axis] for other in near[code]) / len(near[code])) for axis in (0, 1))
            for square in [(x, y), *((x + dx, y + dy) for dx, dy in _AROUND)]:
                other = holder.get(square, code)
                before = strain(code, other)
                at[code], at[other] = at[other], at[code]
                if strain(code, other) < before:
                    holder[at[code]], holder[at[other]] = code, other
                else:
                    at[code], at[other] = at[other], at[code]
