"""The rules for cells in which some people know only some of the stations, or are slow."""

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from itertools import combinations, islice
from operator import or_

from pulp import lpSum

from planner.staffing.problem.parts import Side, Slot
from planner.staffing.solving.milp.lessons import SlowPool
from planner.staffing.solving.milp.model import Linear, Model
from planner.staffing.solving.milp.output_rules import ladder_outputs, output, standard_output
from planner.staffing.solving.score import overlap

_MOST_PAIRS = 30


def _qualified(model: Model, slot: Slot) -> list[tuple[int, ...]]:
    """For each station, the skills on hand that include it."""
    places = range(len(model.part.workloads[slot.cell].line.stations))
    return [tuple(skill for skill in model.skilled[slot] if skill >> place & 1) for place in places]


def every_station_has_someone_qualified(model: Model) -> Iterator[Linear]:
    """Σ people who know the station ≥ 1, unless the cell stands still."""
    for slot, sizes in model.size.items():
        for skills in dict.fromkeys(_qualified(model, slot)):
            if len(skills) < len(model.skilled[slot]):
                yield lpSum(model.skilled[slot][skill] for skill in skills) + sizes[0] >= 1


def scarce_skills_bound_the_output(model: Model) -> Iterator[Linear]:
    """made[slot] × the work that only some people know ≤ net time × efficiency × those people."""
    for slot, made in model.made.items():
        if slot.cell not in model.part.partly_skilled:
            continue
        people, stations = model.skilled[slot], model.part.workloads[slot.cell].line.stations
        scarce = list(dict.fromkeys(frozenset(skills) for skills in _qualified(model, slot)))
        pairs = (one | other for one, other in islice(combinations(scarce, 2), _MOST_PAIRS))
        all_but_one = (frozenset(people) - {skill} for skill in people)
        for chosen in dict.fromkeys([*scarce, *pairs, *all_but_one]):
            others = reduce(or_, (skill for skill in people if skill not in chosen), 0)
            work_ms = sum(s.manual_ms for place, s in enumerate(stations) if not others >> place & 1)
            if work_ms and others:
                members = lpSum(people[skill] for skill in people if skill in chosen)
                yield made <= output(model, slot, work_ms) * members


def _outsiders(model: Model, slot: Slot, slow: SlowPool) -> tuple[Linear, list[Linear]]:
    """A count that is 0 unless the crew holds someone beyond the pool, and the rules that make it so."""
    terms, rules = [], []
    for skill, members in model.skilled[slot].items():
        within = slow.pool.get(skill, 0)
        if not within:
            terms.append(members)
        elif within < slow.heads:
            terms.append(beyond := model.integer(1))
            rules.append(members >= (within + 1) * beyond)
    return lpSum(terms), rules


def slow_crews_keep_their_pace(model: Model) -> Iterator[Linear]:
    """A crew from a slow pool makes no more than its cycle allows; one that has no routes is barred."""
    for slot, sizes in model.size.items():
        for slow in model.lessons.slow.get((slot.cell, slot.shift), {}).values():
            if slow.heads >= len(sizes) or (slow.cycle_ms is not None and slot not in model.made):
                continue
            outsiders, rules = _outsiders(model, slot, slow)
            yield from rules
            if slow.cycle_ms is None:
                yield sizes[slow.heads] <= outsiders
                continue
            loss = ladder_outputs(model, slot)[slow.heads] - output(model, slot, slow.cycle_ms)
            yield model.made[slot] <= standard_output(model, slot, [(loss, sizes[slow.heads] - outsiders)])


def slow_crews_share_no_faster_route(model: Model) -> Iterator[Linear]:
    """The flow of a shared route ≤ the people beyond a crew that could not keep up with it."""
    for slot, sharers in model.sharers.items():
        for stay, taken in sharers.items():
            for crew in model.lessons.too_slow_for.get(stay._replace(begin=0, end=0), ()):
                outsiders, rules = _outsiders(model, slot, SlowPool(len(crew), Counter(crew), None))
                yield from rules
                yield taken <= outsiders


def known_shortfalls_stand(model: Model) -> Iterator[Linear]:
    """short ≥ the shortfall found by exact arithmetic × (1 − the slots whose crew could now be faster)."""
    for lesson in model.lessons.short:
        if lesson.cell not in model.excess or model.slots[lesson.cell][0] not in model.size:
            continue
        faster = []
        for slot, pace in (
            (s, pace) for was, pace in lesson.paces for s in model.slots[lesson.cell] if overlap(s, was)
        ):
            if isinstance(pace, int):
                faster += model.size[slot][pace + 1 :]
            elif isinstance(pace, Side):
                slow = (
                    flow
                    for stay, flow in model.sharers[slot].items()
                    if stay.side and stay.side.cycle_ms >= pace.cycle_ms
                )
                faster.append(1 - model.size[slot][0] - lpSum(slow))
            else:
                outsiders, rules = _outsiders(model, slot, pace)
                yield from rules
                faster += [outsiders, *(size for m, size in enumerate(model.size[slot]) if m != pace.heads)]
        excess = lesson.shortfall - model.part.workloads[lesson.cell].least_shortfall
        yield model.excess[lesson.cell] >= excess - excess * lpSum(faster)
