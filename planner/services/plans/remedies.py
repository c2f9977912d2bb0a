"""What would close a cell's shortfall. `remedy_steps` says how to apply them."""

from dataclasses import dataclass
from typing import Literal

from planner.domain.plan import CellPlan, Reason

RemedyCode = Literal[
    "overtime",
    "build_ahead",
    "shorten_station",
    "train_for_cell",
    "cross_train",
    "call_in",
    "larger_crew",
    "remove_pin",
    "move_demand",
]


@dataclass(frozen=True)
class Remedy:
    """`stations` are those to shorten or to train for; a training with none is for the whole cell."""

    code: RemedyCode
    minutes: int | None = None
    stations: tuple[str, ...] = ()


def remedies(cell: CellPlan) -> list[Remedy]:
    """Alternatives to each other, the quickest to arrange first."""
    why = cell.explanation
    slowest = (why.bottleneck_station,) if why.bottleneck_station else ()
    lasting: dict[Reason, list[Remedy]] = {
        "bottleneck": [Remedy("shorten_station", stations=slowest)],
        "skills": [Remedy("call_in"), Remedy("train_for_cell", stations=why.missing_skills)],
        "staff": [Remedy("call_in"), Remedy("cross_train")],
        "max_operators": [Remedy("larger_crew")],
        "pinned": [Remedy("remove_pin")],
        "closed": [Remedy("move_demand")],
    }
    overtime = [] if why.overtime_minutes is None else [Remedy("overtime", minutes=why.overtime_minutes)]
    # Demand that is tied to a shift does not move.
    ahead = [Remedy("build_ahead")] * (cell.shortfall > cell.tied_short)
    return overtime + lasting[cell.reason] + ahead if cell.reason else []
