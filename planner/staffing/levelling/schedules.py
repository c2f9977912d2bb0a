"""One cell's schedule: a crew for each date. The cheapest at given prices is found date by date."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from math import ceil, floor, inf
from typing import Any, NamedTuple

import numpy as np

from planner.staffing.effort import EFFORT
from planner.staffing.levelling.components.requirements import ProductAim
from planner.staffing.levelling.rolled import Aim, Key, Rolled
from planner.staffing.levelling.steps import Crew, CrewTable, Stage, Step


class Schedule(NamedTuple):
    """`crews` are places in each step's list, and `ahead` is the stock built ahead by each date's end.

    A cell that is linked by components has each date's aims for its `products` too.
    """

    crews: tuple[int, ...]
    shortfall: int
    off_published: int
    changes: int
    made: tuple[int, ...]
    ahead: tuple[int, ...]
    below_safety: int = 0
    products: Sequence[Mapping[str | None, ProductAim]] = ()


class Prices(NamedTuple):
    """Of a weighted unit short, a unit off a published target, a change of crew, and each step's supplies."""

    shortfall: float
    off_published: float
    change: float
    supplies: Sequence[Sequence[float]]
    person: float = 0
    below_safety: float = 0


def _after(step: Step, tied_short: Any, balance: Any, most: Any) -> tuple[Any, Any, Any]:
    """What is made and short, and the balance, making all that may be made up to `most`. Also of arrays."""
    waiting = 0 if step.works else np.minimum(0, balance)
    tied, free = step.tied - tied_short, step.need - step.tied - balance + waiting
    made = np.maximum(tied, np.minimum(most, tied + free + step.room))
    spare = made - tied - free
    short = tied_short + np.maximum(0, -spare)
    return made, short, np.maximum(0, spare) + waiting - short * step.carry_over


def _one_after(step: Step, crew: Crew, balance: int, most: int) -> Iterator[int]:
    return map(int, _after(step, crew.tied_short, balance, min(most, crew.capacity)))


def cheapest(
    steps: Sequence[Step], prices: Prices, allowed: Mapping[int, Collection[int]]
) -> tuple[float, tuple[int, ...]]:
    """Its cost and its crews. Each way to a date has a cost, a balance and the size of its last crew."""
    cost, balance, size = np.zeros(1), np.zeros(1, dtype=np.int64), np.full(1, -1)
    trail = []
    for index, step in enumerate(steps):
        crews, places = step.table, allowed.get(index)
        price = crews.uses @ np.array(prices.supplies[index], float) + prices.person * crews.people
        place = np.arange(len(price)) if places is None else np.array(sorted(places))
        place = _worthwhile(crews, price, place, bool(prices.change)) if len(place) > 1 else place
        most, keeps = crews.capacity[place], step.published if prices.off_published else None
        if keeps is not None:
            place, most = (
                np.append(place, place[most > keeps]),
                np.append(most, np.minimum(keeps, most[most > keeps])),
            )
        price, people, tied_short = price[place], crews.people[place], crews.tied_short[place]
        made, short, left = _after(step, tied_short, balance[:, None], most)
        total = cost[:, None] + price + prices.shortfall * step.priority * short
        if keeps is not None:
            total += prices.off_published * np.abs(made + short - keeps)
        if step.safety:
            total += prices.below_safety * np.clip(step.safety - left, 0, step.safety)
        if prices.change:
            now = np.broadcast_to(people if step.works else size[:, None], total.shape)
            total += prices.change * ((size[:, None] >= 0) & (size[:, None] != now))
            size = now.ravel()
        kept = _undominated(total.ravel(), left.ravel(), size, prices.change)
        cost, balance, size = total.ravel()[kept], left.ravel()[kept], size[kept] if prices.change else size
        trail.append((kept // len(place), place[kept % len(place)]))
    way, taken = int(cost.argmin()), []
    for before, places_taken in reversed(trail):
        taken.append(int(places_taken[way]))
        way = before[way]
    return float(cost.min()), tuple(reversed(taken))


def _worthwhile(crews: CrewTable, price: Any, places: Any, by_size: bool) -> Any:
    """Those that make more than any cheaper crew of their kind."""
    capacity = crews.capacity[places]
    kind = crews.people[places] * by_size
    if crews.tied_short.any():
        kind = np.unique(kind + crews.tied_short[places] * (crews.people.max() + 1), return_inverse=True)[1]
    order = np.lexsort((-capacity, price[places], kind))
    rank = (kind * (capacity.max() + 1) + capacity)[order]
    return places[order[np.concatenate(([True], rank[1:] > np.maximum.accumulate(rank)[:-1]))]]


def _undominated(cost: Any, balance: Any, size: Any, change: float) -> Any:
    """Of two ways, one with more in hand for no more cost wins, a change of crew allowed for.

    Where changes count there are too many ways for that, so those with nearly as much in hand count as equal.
    """
    place = balance.max() - balance
    if (span := int(place.max()) + 1) > (most := EFFORT.balances if change else 4 * len(cost)):
        if change:
            cost, place = cost + change / 100 * place / span, place * most // span
        else:
            place = np.unique(place, return_inverse=True)[1]
        span = int(place.max()) + 1
    if change:
        place = place + span * (size - size.min())
    least = np.full((int(place.max()) // span + 1) * span, inf)
    np.minimum.at(least, place, cost)
    way, cheapest = np.empty(len(least), int), np.flatnonzero(cost == least[place])[::-1]
    way[place[cheapest]] = cheapest
    table = least.reshape(-1, span)
    kept = table < inf
    kept[:, 1:] = table[:, 1:] < np.minimum.accumulate(table, axis=1)[:, :-1] - 1e-9
    if change:
        kept &= table < np.minimum.accumulate(table.min(axis=0)) + change - 1e-9
    return way[kept.ravel()]


def schedule_of(steps: Sequence[Step], places: Sequence[int]) -> Schedule:
    """These crews leave as little short as they can, keep published targets, and fill a safety stock.

    Otherwise they make all as late as they can.
    """
    crews = [step.crews[place] for step, place in zip(steps, places, strict=True)]
    balance, shorts = 0, []
    for step, crew in zip(steps, crews, strict=True):
        _, short, balance = _one_after(step, crew, balance, crew.capacity)
        shorts.append(short)
    # The stock that each date must leave, and that it should leave lest a published date have to make more.
    must, should = [0], [steps[-1].room * steps[-1].fills]
    for before, step, crew, short in zip(
        steps[-2::-1], steps[:0:-1], crews[:0:-1], shorts[:0:-1], strict=True
    ):
        due = step.need - (0 if step.carry_over and short else short)
        kept = crew.capacity if step.published is None else min(crew.capacity, step.published)
        must.append(max(0, must[-1] + due - crew.capacity))
        should.append(max(before.room * before.fills, should[-1] + due - kept))
    balance, shortfall, off, made, ahead = 0, 0, 0, [], []
    for step, crew, hard, soft in zip(steps, crews, reversed(must), reversed(should), strict=True):
        wanted = step.need - balance + (soft if step.published is None else hard)
        output, short, balance = _one_after(step, crew, balance, max(wanted, step.published or 0))
        shortfall = shortfall + step.priority * short
        off = off + (0 if step.published is None else abs(output + short - step.published))
        made.append(output)
        ahead.append(max(0, balance))
    sizes = [crew.people for step, crew in zip(steps, crews, strict=True) if step.works]
    changes = sum(a != b for a, b in pairwise(sizes))
    below = sum(max(0, step.safety - stock) for step, stock in zip(steps, ahead, strict=True))
    return Schedule(tuple(places), shortfall, off, changes, tuple(made), tuple(ahead), below)


def aims_of(stage: Stage, chosen: Mapping[str, Schedule]) -> dict[Key, Aim]:
    aims = {}
    for code, steps in stage.steps.items():
        own = chosen[code]
        for index, (step, made, ahead) in enumerate(zip(steps, own.made, own.ahead, strict=True)):
            aim = Aim(ceil(made / step.scale), ceil((step.old_stock + ahead) / step.scale))
            if own.products:
                aim = aim._replace(
                    products=own.products[index], capacity=step.crews[own.crews[index]].capacity
                )
            aims[code, step.date] = aim
    return aims


def learn(stage: Stage, chosen: Mapping[str, Schedule], rolled: Rolled) -> bool:
    """Whether a crew made less than was assumed. No crew up to its size is then trusted to make more."""
    planned, news = {(one.cell, plan.date): one for plan in rolled.plans for one in plan.cells}, False
    for code, schedule in chosen.items():
        for step, place, made in zip(stage.steps[code], schedule.crews, schedule.made, strict=True):
            if (one := planned.get(key := (code, step.date))) and one.made < min(
                ceil(made / step.scale), inf if key in rolled.could else one.target
            ):
                size, news = step.crews[place].people, True
                most = {
                    crew: min(crew.capacity, floor(one.made * step.scale))
                    if crew.people <= size
                    else crew.capacity
                    for crew in step.crews
                }
                step.crews = [crew._replace(capacity=most[crew]) for crew in step.crews]
    return news
