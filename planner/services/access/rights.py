"""What a role sees of the plant, and what it may change in it.

The plant that is shown or edited passes through `as_shown`, and an edited one through `as_permitted`. So no
page, answer or export has to remember either rule. Planning reads the stored plant, and keeps to all of it.
`served` leaves out of documents the field that is emptied here.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from datetime import date
from typing import Any

from marshmallow import fields, post_dump

from planner.domain.access import Role, includes
from planner.domain.errors import ForbiddenError
from planner.domain.plant import MASTER_DATA, Plant
from planner.domain.roster import Absence, Operator, Unstated
from planner.domain.scheduled import ORDER_OF_SHIFTS, Edits, ScheduledChange, edits_between
from planner.domain.working_time import Costs
from planner.schemas.fields import Text
from planner.schemas.plant import OperatorSchema, PlantSchema
from planner.store.jobs import Job
from planner.wording import say

WHO_WORKS_WHEN = (
    *("shifts", "rotas", "closed_dates", "holidays", "operators"),
    *("absences", "shift_changes", "downtime", "overtime"),
)
"""The parts of the plant that a planner may change. Of an operator, that is only `_WORKING_TIME`."""
_WORKING_TIME = ("shift", "rota", "first", "last", "temp")

# Outside a request, whoever runs the code has the database itself.
_role: ContextVar[Role] = ContextVar("role", default="admin")
_BY_VALUE = ("keep", "skip", "fill", "values")
_SHOWN_KEPT = 8
_last_shown: list[tuple[Plant, bool, Plant]] = []


@contextmanager
def acting_as(role: Role) -> Iterator[None]:
    before = _role.set(role)
    try:
        yield
    finally:
        _role.reset(before)


def may(role: Role) -> bool:
    return includes(_role.get(), role)


def as_shown(plant: Plant) -> Plant:
    """Only an admin sees restrictions, which are often medical. Rates and reasons are for planners too."""
    planner = may("planner")
    confidential = not planner and (plant.costs or any(one.reason for one in plant.absences))
    if may("admin") or not (
        confidential or plant.scheduled or plant.history or any(one.restrictions for one in plant.operators)
    ):
        return plant
    # Checking a large plant again at every request would be slow.
    shown = next(
        (shown for stored, role, shown in _last_shown[:] if stored is plant and role == planner), None
    )
    if shown is None:
        shown = _throughout(plant, _without_restrictions)
        shown = shown if planner else _throughout(shown, without_rates_and_reasons)
        _last_shown[:] = [*_last_shown[-_SHOWN_KEPT:], (plant, planner, shown)]
    return shown


def entry_as_shown(entry: Any) -> Any:
    """A dated entry that has been read apart from its plant."""
    hidden = isinstance(entry, Absence) and entry.reason and not may("planner")
    return replace(entry, reason=None) if hidden else entry


def is_withheld(job: Job) -> bool:
    """An admin's upload may hold restrictions, and so may whatever quotes it."""
    return job.kind == "import" and job.arguments.get("role") == "admin" and not may("admin")


def job_as_shown(job: Job) -> Job:
    hidden = {"field": "", "detail": say("Only a planner can see why this job failed.")}
    if job.kind == "cover" and not may("planner"):
        # Even without its costs, the choice of measures would tell how the rates compare.
        return replace(job, result=None, errors=[hidden] * bool(job.errors))
    if job.kind == "import" and not may("planner") and _may_sort_by_reason(job):
        reading = {name: own for name, own in job.arguments["reading"].items() if name not in _BY_VALUE}
        result, errors = job.result and job.result | {"tables": []}, [hidden] * bool(job.errors)
        return replace(job, arguments=job.arguments | {"reading": reading}, result=result, errors=errors)
    if not is_withheld(job):
        return job
    fault = {"field": "", "detail": say("Only an admin can see why an admin's upload failed.")}
    return replace(job, errors=[fault] * bool(job.errors), result=job.result and job.result | {"tables": []})


def _may_sort_by_reason(job: Job) -> bool:
    """Whose absences a file gave with `--keep reason=sick` would tell who is sick."""
    by_value = any(job.arguments.get("reading", {}).get(name) for name in _BY_VALUE)
    return by_value and (not job.result or any(one.get("kind") == "absences" for one in job.result["tables"]))


def as_permitted(stored: Plant | None, edited: Plant) -> Plant:
    """What to store for an edit of the plant as it was shown: with what was hidden put back."""
    if stored is None:
        _refuse_parts([] if may("admin") else ["settings"])
        return edited
    # A change that comes back from an export without its restrictions is still the stored one.
    whole = {shown: one for one in stored.scheduled if (shown := _unrestricted(one)) != one}
    scheduled = tuple(dict.fromkeys(whole.get(one, one) for one in edited.scheduled))
    if may("admin"):
        return edited if scheduled == edited.scheduled else replace(edited, scheduled=scheduled)
    kept = {*scheduled, *(one for shown, one in whole.items() if not shown.edits)}
    scheduled = tuple(dict.fromkeys((*(one for one in stored.scheduled if one in kept), *scheduled)))
    _refuse_parts(_edits_beyond_a_planner(edits_between(as_shown(stored), edited, MASTER_DATA), {}))
    for change in set(stored.scheduled) ^ set(scheduled):
        there = {} if change in stored.scheduled else as_shown(stored).on(change.valid_from).operator_by_code
        _refuse_parts(_edits_beyond_a_planner(change.edits, there))
    hidden = {one.code: one.restrictions for one in stored.operators if one.restrictions}
    people = tuple(
        replace(one, restrictions=hidden[one.code]) if one.code in hidden else one for one in edited.operators
    )
    return replace(edited, operators=people, scheduled=scheduled, history=stored.history)


class ExportedOperatorSchema(OperatorSchema):
    @post_dump
    def _withhold(self, document: dict[str, Any], **_: Any) -> dict[str, Any]:
        """Empty restrictions would lift the real ones when an admin imports the document."""
        if not may("admin"):
            document.pop("restrictions", None)
        return document


class ExportedPlantSchema(PlantSchema):
    operators = fields.List(fields.Nested(ExportedOperatorSchema))


class ServedOperatorSchema(ExportedOperatorSchema):
    """Clients count on every operator that they are served having a `shift`, as text."""

    shift = Text(required=True, metadata={"description": "Empty with only a rota.", "example": "early"})

    @post_dump
    def _drop_unset(self, document: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {**super()._drop_unset(document), "shift": document["shift"] or ""}


class ServedPlantSchema(PlantSchema):
    operators = fields.List(fields.Nested(ServedOperatorSchema))


def _edits_beyond_a_planner(edits: Edits, there: Mapping[str, Operator]) -> Iterator[str]:
    """Whoever is `there` is no hire, even in a change that adds them."""
    yield from (part for part in edits if part not in (*WHO_WORKS_WHEN, ORDER_OF_SHIFTS))
    for edit in edits.get("operators", {}).values():
        if edit is None:
            yield say("removing an operator")
        elif isinstance(edit, Operator):
            # A hire knows their home cell, and it takes an admin to say more.
            hire = Operator(edit.code, edit.home, edit.shift, edit.name, rota=edit.rota)
            edit = edits_between(there.get(edit.code, hire), edit)
        yield from (
            say("an operator's {field}", field=name) for name in edit or () if name not in _WORKING_TIME
        )


def _refuse_parts(parts: Iterable[str]) -> None:
    if beyond := list(dict.fromkeys(parts)):
        raise ForbiddenError.at(
            "", say("this changes the plant ({parts:list}), which takes the admin role", parts=beyond)
        )


def _throughout(plant: Plant, strip: Callable[[Plant], Plant]) -> Plant:
    """The plant and its past, each stripped."""
    past, stripped = plant.history, dict[int, tuple[Plant, Plant]]()

    def history(day: date) -> Plant | None:
        if (then := past(day) if past else None) is None:
            return None
        if id(then) not in stripped:
            stripped[id(then)] = then, _throughout(then, strip)
        return stripped[id(then)][1]

    return replace(strip(plant), history=history) if past else strip(plant)


def without_rates_and_reasons(plant: Plant) -> Plant:
    rest = (
        Edits({part: own for part, own in one.edits.items() if part != "costs"}) for one in plant.scheduled
    )
    changes = (replace(one, edits=edits) for one, edits in zip(plant.scheduled, rest, strict=True) if edits)
    absences = (replace(one, reason=None) if one.reason else one for one in plant.absences)
    return replace(plant, costs=Costs(), scheduled=tuple(changes), absences=tuple(absences))


def _without_restrictions(plant: Plant) -> Plant:
    """A scheduled change that alters nothing else is left out."""
    people = tuple(replace(one, restrictions={}) if one.restrictions else one for one in plant.operators)
    scheduled = tuple(one for one in map(_unrestricted, plant.scheduled) if one.edits)
    return replace(plant, operators=people, scheduled=scheduled)


def _unrestricted(change: ScheduledChange) -> ScheduledChange:
    def person(edit: Any) -> Any:
        if isinstance(edit, Edits):
            return Edits({name: value for name, value in edit.items() if name != "restrictions"})
        return edit and replace(edit, restrictions=Unstated())

    if "operators" not in change.edits:
        return change
    people = Edits(
        {key: own for key, edit in change.edits["operators"].items() if (own := person(edit)) != {}}
    )
    return replace(
        change,
        edits=Edits({part: own for part, own in {**change.edits, "operators": people}.items() if own != {}}),
    )
