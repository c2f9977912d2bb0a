"""A cell's schedules: a crew and its overtime for each date, and what those take of people and money."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product
from math import floor, prod
from typing import Any, NamedTuple

import numpy as np

from planner.domain.cover import OVERTIME_STEP
from planner.staffing.cover import kernel
from planner.staffing.cover.crews import Crew
from planner.staffing.cover.people import KEEP, Part, People
from planner.staffing.levelling.rolled import Key

Use = tuple[Any, ...]
"""Something that a schedule takes, such as people of one ability on a date. It starts with a word."""

COST, SHORT = ("cost",), ("short",)
Allowed = Mapping[Part, Collection[int]]
_MOST_WAYS = 20_000


class Schedule(NamedTuple):
    """`price` is of all its `uses`."""

    price: float
    crews: Mapping[Part, int]
    uses: Mapping[Use, float]


class Option(NamedTuple):
    """A crew with some overtime. One that keeps the plan's people stands for all the `parts` of its date."""

    parts: Sequence[Part]
    crew: int
    made: float
    tied_short: int
    uses: Mapping[Use, float]


_NOTHING = Option((), 0, 0, 0, {})


def can_be_listed(people: People, code: str) -> bool:
    """Whether a cell has few enough ways to staff each of its dates."""

    def options(crews: Mapping[int, Crew]) -> int:
        return sum(prod(stay.steps + 1 for stay in crew.stays.values()) for crew in crews.values())

    return all(prod(map(options, people.crews((code, day)))) <= _MOST_WAYS for day in people.stage.days)


class CellDates:
    """Some dates in a row of one cell. No stock or backlog passes between them and its others.

    A way to staff a date is an option for each of its parts.
    """

    def __init__(self, people: People, code: str, indexes: Sequence[int]) -> None:
        self._people, self.options = people, [_NOTHING]
        each = [self._ways_of(code, index) for index in indexes]
        width = max(rows.shape[1] for rows, _ in each)
        self._rows = np.concatenate([np.pad(rows, ((0, 0), (0, width - rows.shape[1]))) for rows, _ in each])
        self._ways = np.concatenate([ways for _, ways in each])
        ends = np.cumsum([len(ways) for _, ways in each])
        self._dates = np.array(
            [self._date(code, *pair) for pair in zip(indexes, ends, strict=True)], dtype=float
        )
        self.names = list(dict.fromkeys(name for one in self.options for name in one.uses))
        places = {name: place for place, name in enumerate(self.names)}
        uses = [
            (row, places[name], n) for row, one in enumerate(self.options) for name, n in one.uses.items()
        ]
        self._users, self._used = (np.array([use[n] for use in uses], dtype=int) for n in (0, 1))
        self._amounts = np.array([use[2] for use in uses])
        self._by_crew: dict[Part, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for row, one in enumerate(self.options):
            for part in one.parts:
                self._by_crew[part][one.crew].append(row)
        self._scratch = np.zeros((3, 100 * len(indexes), kernel.STATE_COLUMNS))

    @classmethod
    def all_of(cls, people: People, code: str) -> Iterator["CellDates"]:
        steps, first = people.stage.steps[code], 0
        for index, step in enumerate(steps):
            passes = step.room or step.carry_over or (code, step.date) in people.stage.lost_room
            if not passes or step is steps[-1]:
                yield cls(people, code, range(first, index + 1))
                first = index + 1

    @property
    def choices(self) -> dict[Part, set[int]]:
        return {part: set(own) for part, own in self._by_crew.items()}

    def _listed(self, options: Sequence[Option]) -> range:
        self.options += options
        return range(len(self.options) - len(options), len(self.options))

    def _ways_of(self, code: str, index: int) -> tuple[Any, Any]:
        """The options that each is made of, and its row of the kernel's `ways`."""
        people, step = self._people, self._people.stage.steps[code][index]
        key, load = (code, step.date), people.stage.days[step.date].day.workloads.get(code)
        parts = {(*key, number): crews for number, crews in enumerate(people.crews(key))}
        past = Option(
            (),
            0,
            float(sum(load.made_before.values())) if load else 0,
            0 if parts else self._tied_short(key, {}),
            {},
        )
        lists = [
            [one for pair in crews.items() for one in self._with_overtime(part, *pair)]
            for part, crews in parts.items()
        ]
        ways = list(product(*map(self._listed, [[past], *lists])))
        if key in people.is_open:
            (opening,) = self._listed([_NOTHING._replace(uses={("open", key): 1})])
            ways = [(*way, opening * any(self.options[row].crew for row in way)) for way in ways]
        if key in people.keeps:
            planned = people.keeps[key][0]
            kept = Option(list(parts), KEEP, planned.capacity, planned.tied_short, {("keeps", key): 1})
            ways.append((*self._listed([kept]), *[0] * len(parts)))
        rows = np.array(ways)
        figures = np.array([(0, one.made * float(step.scale), one.tied_short) for one in self.options])[
            rows
        ].sum(axis=1)
        order = np.argsort(-figures[:, kernel.MADE], kind="stable")
        return rows[order], figures[order]

    def _with_overtime(self, part: Part, number: int, crew: Crew) -> Iterator[Option]:
        key, people = part[:2], self._people
        price, share = people.price("overtime", key[1], OVERTIME_STEP), people.lessons.yields.get(key, 1)
        usual = {shift: float(units) for shift, units in crew.made.items()}
        for counts in product(*(range(stay.steps + 1) for stay in crew.stays.values())):
            made, uses = (
                dict(usual),
                dict[Use, float]({("heads", key, one): n for one, n in crew.heads.items()}),
            )
            for (shift, stay), count in (
                pair for pair in zip(crew.stays.items(), counts, strict=True) if pair[1]
            ):
                made[shift] = made.get(shift, 0) + count * float(stay.units)
                uses["steps", *key, shift], uses["worked", *key, shift] = count, count * stay.people
                uses[COST] = uses.get(COST, 0) + price * count * stay.people
            yield Option([part], number, share * sum(made.values()), self._tied_short(key, made), uses)

    def _tied_short(self, key: Key, made: Mapping[str, float]) -> int:
        if (load := self._people.stage.days[key[1]].day.workloads.get(key[0])) is None:
            return 0
        tied = load.demand.by_shift.items()
        return sum(max(0, n - floor(made.get(s, 0) + load.made_before.get(s, 0) + 1e-7)) for s, n in tied)

    def _date(self, code: str, index: int, last_way: int) -> tuple[float, ...]:
        """Its row of the kernel's `dates`."""
        stage = self._people.stage
        step = stage.steps[code][index]
        wide_room, is_saturday = (
            step.room + stage.lost_room.get((code, step.date), 0),
            (code, step.date) in self._people.is_open,
        )
        books = step.need, step.tied, step.room, wide_room, step.works, step.carry_over, step.priority
        return *books, last_way, is_saturday, stage.opening_backlog(code, index)

    def cheapest(self, prices: Mapping[Use, float], allowed: Allowed) -> Schedule | None:
        """None if nothing is allowed on some date."""
        each = np.array([prices.get(name, 0.0) for name in self.names])[self._used] * self._amounts
        options = np.bincount(self._users, each, len(self.options)).astype(float)
        for part in self._by_crew.keys() & allowed.keys():
            options[
                [
                    row
                    for crew, rows in self._by_crew[part].items()
                    if crew not in allowed[part]
                    for row in rows
                ]
            ] = np.inf
        self._ways[:, kernel.PRICE] = options[self._rows].sum(axis=1)
        while (
            row := kernel.cheapest(self._ways, self._dates, prices[SHORT], *self._scratch)
        ) == kernel.OUT_OF_ROOM:
            self._scratch = np.zeros((3, 4 * self._scratch.shape[1], kernel.STATE_COLUMNS))
        if row == kernel.NO_WAY:
            return None
        trail, crews = self._scratch[0], dict[Part, int]()
        price, uses = (
            trail[row, kernel.PRICE],
            defaultdict[Use, float](float, {SHORT: trail[row, kernel.SHORT]}),
        )
        while row:
            for one in map(self.options.__getitem__, self._rows[int(trail[row, kernel.WAY])]):
                crews |= dict.fromkeys(one.parts, one.crew)
                for name, amount in one.uses.items():
                    uses[name] += amount
            row = int(trail[row, kernel.BEFORE])
        return Schedule(price, crews, uses)
