"""The past of a replan: the published plan up to a moment, less those now known to have been away."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from planner.domain.plan import Assignment, CellPlan, Plan, Run
from planner.domain.plant import Plant
from planner.domain.presence import Presence
from planner.staffing.problem.clock import Span, time_of
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import Side, Slot, Stay
from planner.staffing.problem.seating import Member, run_of
from planner.staffing.problem.workload import Workload


def span_of(load: Workload, run: Run) -> Span:
    return load.hold_of(run)[1:]


def past_runs(
    plant: Plant, load: Workload, published: CellPlan, presence: Mapping[str, Presence], pace: Pace
) -> Iterator[Run]:
    """Each with the products that it was for. A set-up that nobody was there for falls to the next crew."""
    setup_ms = 0
    for run in published.runs:
        setup_ms += run.setup_ms
        for piece in _as_worked(plant, load, published, run, presence, pace):
            yield replace(piece, setup_ms=min(setup_ms, piece.net_ms), mix=run.mix)
            setup_ms = max(0, setup_ms - piece.net_ms)


def without_names(plan: Plan) -> Plan:
    """For a plant that has given up its roster since."""

    def counted(run: Run) -> Run:
        return replace(
            run, assignments=tuple(replace(a, operator=None, name="", shift=None) for a in run.assignments)
        )

    if not any(one.operator for cell in plan.cells for run in cell.runs for one in run.assignments):
        return plan
    return replace(
        plan, transfers=(), cells=tuple(replace(c, runs=tuple(map(counted, c.runs))) for c in plan.cells)
    )


def _as_worked(
    plant: Plant, load: Workload, published: CellPlan, run: Run, presence: Mapping[str, Presence], pace: Pace
) -> Iterator[Run]:
    """A crew that was all there keeps its routes. What was left of one is balanced again, if it can be."""
    clock, (begin, end) = load.clock, span_of(load, run)
    there: list[Sequence[Span]] = [
        clock.open_to(presence[str(one.operator)])
        if one.operator in presence
        else [(begin, end)] * (not one.operator)
        for one in run.assignments
    ]
    edges = {begin, end, load.now, *(hold.end for hold in clock.holds)}
    edges |= {point for spans in there for span in spans for point in span}
    for a, b in pairwise(sorted(p for p in edges if begin <= p <= min(end, load.now))):
        crew = [one for one, spans in zip(run.assignments, there, strict=True) if _covers(spans, a)]
        slot = Slot(load.code, next(h.shift for h in clock.holds if h.end > a), a, b)
        if len(crew) == run.operators and published.line.order == load.line.order and slot.shift == run.shift:
            start, stop = time_of(clock.start_of(a), plant.zone), time_of(clock.end_of(b), plant.zone)
            floor_ms = load.floor_ms(a, (one.route for one in run.assignments))
            yield replace(run, start=start, end=stop, net_ms=b - a).no_faster_than(floor_ms)
            continue
        members = [_member(plant, load, presence, slot, one) for one in crew]
        for one, member in zip(crew, members, strict=True):
            if one.sharing and published.line.order == load.line.order:
                slot = slot._replace(sharer=_as_it_was(load, slot, one, member, len(crew) - 1))
        if smaller := run_of(load, pace, slot, members, plant.zone):
            yield smaller


def _member(
    plant: Plant, load: Workload, presence: Mapping[str, Presence], slot: Slot, one: Assignment
) -> Member:
    if (person := plant.operator_by_code.get(one.operator or "")) is None:
        return Member(None, slot.shift, load.full_skill, (), one.sharing)
    # Whatever has changed since, someone who came from next door did work their own route.
    skill = load.full_skill if one.sharing and not load.skill_of(person) else load.skill_of(person)
    skill |= sum(load.bit.get(code, 0) for code in one.route.stations) if one.sharing else 0
    return Member(person, presence[person.code].shift.code, skill, one.route.stations, one.sharing)


def _as_it_was(load: Workload, slot: Slot, one: Assignment, member: Member, others: int) -> Stay | None:
    """A shared route kept its stations and its trip, and found fewer parts if the others were slow."""
    left = [place for place, code in enumerate(load.line.order) if code not in one.route.stations]
    span = (left[0], left[-1] + 1) if left else (len(load.line.order),) * 2
    side = Side(span, others, one.sharing.parts, one.sharing.trip_ms) if one.sharing else None
    return Stay(load.code, slot.begin, slot.end, member.skill, side)


def _covers(spans: Sequence[Span], point: int) -> bool:
    return any(begin <= point < end for begin, end in spans)
