"""A choice of one among very many options, kept as arrays because PuLP takes long over so many columns."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[Any]


class Aspect(NamedTuple):
    """Each option is of one of few `kinds`, and each kind `takes` some amount from each of the `rows`."""

    kinds: Numbers
    rows: Numbers
    takes: Numbers


class Options(NamedTuple):
    """A choice as the solver's process gets it. The `likely` options are tried first."""

    aspects: Sequence[Aspect]
    likely: Numbers

    def prices(self, duals: Numbers) -> Numbers:
        return np.asarray(sum((one.takes @ duals[one.rows])[one.kinds] for one in self.aspects))

    def columns(self, options: Numbers) -> tuple[Numbers, Numbers]:
        """The rows, and for each of these options what it takes from them."""
        return np.concatenate([one.rows for one in self.aspects]), np.hstack(
            [one.takes[one.kinds[options]] for one in self.aspects]
        )


class Choice:
    """`kinds` has a row for each aspect of the options, such as a shift, and a column for each option."""

    def __init__(self, kinds: Numbers, likely: Numbers) -> None:
        self._kinds: dict[int | None, Numbers] = {None: np.arange(kinds.shape[1])}
        self._kinds.update(enumerate(kinds))
        self._likely = likely
        self._taken: dict[int | None, list[tuple[Any, Numbers]]] = {}

    def __len__(self) -> int:
        return len(self._kinds[None])

    def takes(self, row: Any, amounts: Numbers, aspect: int | None = None) -> Any:
        """Takes the chosen option's amount off the left side of this PuLP constraint, which it gives back.

        There is an amount for each kind of the `aspect`, or else for each option.
        """
        self._taken.setdefault(aspect, []).append((row, amounts))
        return row

    def options(self, places: Mapping[int, int]) -> Options:
        """`places` has the index of each constraint by its `id`."""
        aspects = [
            Aspect(
                self._kinds[aspect].astype(np.int32),
                np.array([places[id(row)] for row, _ in taken]),
                np.array([amounts for _, amounts in taken], dtype=float).T,
            )
            for aspect, taken in self._taken.items()
        ]
        return Options(aspects, self._likely)
