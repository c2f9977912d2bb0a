"""The rules that tie a cell's shortfall to its headcounts."""

from collections.abc import Iterable, Iterator

from pulp import LpAffineExpression, lpSum

from planner.staffing.problem.parts import Slot
from planner.staffing.solving.milp.model import Linear, Model

# Far more than any rounding error, so that floats never rule out a plan that exactly meets its demand.
_MARGIN, _MARGIN_PER_UNIT = 1e-3, 1e-9


def output(model: Model, slot: Slot, cycle_ms: int) -> float:
    """The date's first slot is sure to bear the set-up, if it is staffed at all."""
    load = model.part.workloads[slot.cell]
    cycle_ms = max(cycle_ms, load.floor_ms(slot.begin))
    if slot in model.setting_up:
        return float(load.efficiency) * slot.net_ms / cycle_ms
    # More than the whole demand is of no use, and would only widen the coefficients.
    return min(float(load.efficiency) * max(0, slot.net_ms - load.setup_left) / cycle_ms, load.demand.units)


def ladder_outputs(model: Model, slot: Slot) -> list[float]:
    """For each headcount from 0."""
    steps = model.part.workloads[slot.cell].ladder[: model.most[slot]]
    return [0.0, *(output(model, slot, step.cycle_ms) for step in steps)]


def standard_output(model: Model, slot: Slot, losses: Iterable[tuple[float, Linear]] = ()) -> Linear:
    """At the ladder's pace, less each loss of a whole slot where its switch is 1. Set-up time has no pace."""
    outputs, idle, losses = ladder_outputs(model, slot), model.setting_up.get(slot, ()), list(losses)
    most = max((loss for loss, _ in losses), default=0)
    spared = LpAffineExpression((share, most - units) for share, units in zip(idle, outputs, strict=False))
    lost = lpSum(loss * switch for loss, switch in losses)
    return LpAffineExpression(zip(model.size[slot], outputs, strict=True)) + spared - lost


def crews_make_at_most_the_ladders_output(model: Model) -> Iterator[Linear]:
    """made[slot] ≤ Σ output of m people × size[slot, m] − Σ what a shared route loses × its flow."""
    for slot, made in model.made.items():
        outputs = ladder_outputs(model, slot)
        losses = (
            (outputs[side.others + 1] - output(model, slot, side.cycle_ms), taken)
            for stay, taken in model.sharers[slot].items()
            if (side := stay.side) and side.others + 1 < len(outputs)
        )
        yield made <= standard_output(model, slot, losses)


def nothing_is_made_before_the_set_up(model: Model) -> Iterator[Linear]:
    """Σ set-up time so far ≥ all of it × ready[slot], and the share of the slot that makes ≤ ready[slot]."""
    for cell, (first, *later) in model.slots.items():
        if not later or later[0] not in model.setting_up:
            continue
        setup_ms = model.part.workloads[cell].setup_left
        done = min(1, first.net_ms / setup_ms) * (1 - model.size[first][0])
        for slot in later:
            shares, sizes, ready = model.setting_up[slot], model.size[slot], model.integer(1)
            yield shares[0] == 0
            yield from (share <= size for share, size in zip(shares, sizes, strict=True))
            done = done + slot.net_ms / setup_ms * lpSum(shares)
            yield done >= (1 - _MARGIN_PER_UNIT) * ready
            yield 1 - sizes[0] - lpSum(shares) <= ready


def what_is_not_made_is_short(model: Model) -> Iterator[Linear]:
    """short ≥ demand − Σ made[slot], and short ≥ Σ over shifts of what their tied demand lacks."""
    for cell, slots in model.slots.items():
        if slots[0] not in model.made:
            continue
        load = model.part.workloads[cell]
        short = model.excess[cell] + load.least_shortfall
        margin = _MARGIN + _MARGIN_PER_UNIT * load.demand.units
        yield short + lpSum(model.made[slot] for slot in slots) >= load.owed / load.scale - margin
        lacks = {shift: model.integer(units) for shift, units in load.demand.by_shift.items()}
        for shift, owed in load.owed_in.items():
            made = lpSum(model.made[slot] for slot in slots if slot.shift == shift)
            yield lacks[shift] + made >= owed / load.scale - margin
        if lacks:
            yield short >= lpSum(lacks.values())
