"""What a role sees of the plant, and what it may change in it.

The plant that is shown or edited passes through `as_shown`, and an edited one through `as_permitted`. So no
page, answer or export has to remember either rule. Planning reads the stored plant, and keeps to all of it.
`served` leaves out of documents the field that is emptied here.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields, replace

from planner.domain.access import Role, includes
from planner.domain.errors import ForbiddenError
from planner.domain.plant import Plant
from planner.domain.roster import Operator
from planner.store.jobs import Job
from planner.wording import say

WHO_WORKS_WHEN = (
    *("shifts", "rotas", "closed_dates", "holidays", "operators"),
    *("absences", "shift_changes", "downtime", "overtime"),
)
"""The parts of the plant that a planner may change. Of an operator, that is only `_WORKING_TIME`."""
_WORKING_TIME = ("shift", "rota", "first", "last")

# Outside a request, whoever runs the code has the database itself.
_role: ContextVar[Role] = ContextVar("role", default="admin")
_last_shown: list[tuple[Plant, Plant]] = []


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
    """Restrictions are often medical, so only an admin sees them."""
    if may("admin") or not any(person.restrictions for person in plant.operators):
        return plant
    # Checking a large plant again at every request would be slow.
    shown = next((shown for stored, shown in _last_shown[:] if stored is plant), None)
    if shown is None:
        shown = replace(plant, operators=tuple(replace(one, restrictions={}) for one in plant.operators))
        _last_shown[:] = [(plant, shown)]
    return shown


def is_withheld(job: Job) -> bool:
    """An admin's upload may hold restrictions, and so may whatever quotes it."""
    return job.kind == "import" and job.arguments.get("role") == "admin" and not may("admin")


def job_as_shown(job: Job) -> Job:
    if not is_withheld(job):
        return job
    fault = {"field": "", "detail": say("Only an admin can see why an admin's upload failed.")}
    return replace(job, errors=[fault] * bool(job.errors), result=job.result and job.result | {"tables": []})


def as_permitted(stored: Plant | None, edited: Plant) -> Plant:
    """What to store for an edit of the plant as it was shown: with what was hidden put back."""
    if may("admin"):
        return edited
    if beyond := list(dict.fromkeys(_beyond_a_planner(as_shown(stored), edited) if stored else ["settings"])):
        raise ForbiddenError.at(
            "", say("this changes the plant ({parts:list}), which takes the admin role", parts=beyond)
        )
    hidden = {one.code: one.restrictions for one in (stored.operators if stored else ()) if one.restrictions}
    if not hidden:
        return edited
    people = (replace(one, restrictions=hidden.get(one.code, {})) for one in edited.operators)
    return replace(edited, operators=tuple(people))


def _beyond_a_planner(shown: Plant, edited: Plant) -> Iterator[str]:
    yield from (part for part in _differing(shown, edited) if part not in WHO_WORKS_WHEN)
    if shown.operator_by_code.keys() - edited.operator_by_code.keys():
        yield say("removing an operator")
    for person in edited.operators:
        # A hire knows their home cell, and it takes an admin to say more.
        hire = Operator(person.code, person.home, person.shift, person.name, rota=person.rota)
        was = shown.operator_by_code.get(person.code, hire)
        yield from (
            say("an operator's {field}", field=name)
            for name in _differing(was, person)
            if name not in _WORKING_TIME
        )


def _differing(one: Plant | Operator, other: Plant | Operator) -> list[str]:
    return [part.name for part in fields(one) if getattr(one, part.name) != getattr(other, part.name)]
