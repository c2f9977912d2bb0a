"""The best split of a number of whole-shift people over a cell's shifts."""

from collections.abc import Sequence

import numpy as np


class Splits:
    """`outputs[shift][n]` is what the shift makes with n people more than its `least` crew.

    Of two splits that make the same, the more even wins, and then the one that works earlier.
    """

    def __init__(self, outputs: Sequence[Sequence[int]], least: Sequence[int]) -> None:
        self._least = least
        # One whole number ranks by output and then by evenness, as squares never add up to this weight.
        self._weight = 1 + sum((base + len(row)) ** 2 for base, row in zip(least, outputs, strict=True))
        self._values = [
            [made * self._weight - heads * heads for heads, made in enumerate(row, base)]
            for base, row in zip(least, outputs, strict=True)
        ]
        # Arrays of Python's own integers: exact at any size, and still far quicker than a loop.
        self._best = [np.zeros(1, dtype=object)]
        for row in reversed(self._values):
            later = self._best[0]
            best = np.full(len(later) + len(row) - 1, -self._weight, dtype=object)
            for added, value in enumerate(row):
                reached = best[added : added + len(later)]
                np.maximum(reached, later + value, out=reached)
            self._best.insert(0, best)

    @property
    def made(self) -> list[int]:
        """For each number of people added, from 0, the most that any split makes."""
        return [-(-value // self._weight) for value in self._best[0]]

    def crews(self, added: int) -> list[int]:
        crews = []
        for shift, row in enumerate(self._values):
            best, later = self._best[shift][added], self._best[shift + 1]
            choices = range(min(added, len(row) - 1), max(-1, added - len(later)), -1)
            own = next(n for n in choices if row[n] + later[added - n] == best)
            crews.append(self._least[shift] + own)
            added -= own
        return crews
