"""The forms of the settings that have fields of their own: the limits on working time, and the rates."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from planner.domain.plant import Plant
from planner.domain.working_time import GROUPED_SETTINGS
from planner.schemas.plant import CostsSchema, WorkingTimeSchema
from planner.services.plant.entries import Entries
from planner.web.editing.description import Form, described
from planner.wording import say


class _Group(Entries):
    """The plant's one entry of such a group, whose key is empty."""

    def __init__(self, part: str) -> None:
        super().__init__(part, GROUPED_SETTINGS[part])

    def items(self, plant: Plant, owner: str) -> Sequence[Any]:
        return [getattr(plant, self.part)]

    def with_items(self, plant: Plant, owner: str, items: tuple[Any, ...]) -> Plant:
        return replace(plant, **{self.part: items[0]})

    def identity(self, item: Any) -> Hashable:
        return ""


WORKING_TIME = Form(
    name="working_time",
    path="/plant/working-time",
    entries=_Group("working_time"),
    title=say("Working time"),
    heading=lambda *_: say("Working time"),
    about=say(
        "These limits are the plant's own settings, and are not legal advice. Each is optional. "
        "A plan that breaks one is published only if a planner allows the breach."
    ),
    fields=described(WorkingTimeSchema),
)

RATES = Form(
    name="costs",
    path="/plant/rates",
    entries=_Group("costs"),
    reader="planner",
    title=say("Rates"),
    heading=lambda *_: say("Rates"),
    about=say(
        "Each rate is what one person costs for one hour. Only planners and admins see the rates, "
        "and nobody's own pay is stored."
    ),
    fields=described(CostsSchema),
)
