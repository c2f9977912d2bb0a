"""A found cover as a job's result, from which it can be applied later."""

from datetime import date, datetime
from typing import Any

from planner.domain.cover import Cover
from planner.domain.errors import ConflictError
from planner.schemas.cover import CoverSchema
from planner.services.cover.finding import Aims, FoundCover
from planner.store.jobs import Job
from planner.wording import say


def as_result(found: FoundCover) -> dict[str, Any]:
    targets = [
        {"kind": kind, "cell": cell, "date": day.isoformat(), "made": aim.made, "stock": aim.stock}
        | {"products": aim.products and [[code, *own] for code, own in aim.products.items()]}
        for kind, aims in found.aims.items()
        for (cell, day), aim in aims.items()
    ]
    basis = {"version": found.version, "at": found.at.isoformat(), "targets": targets}
    return {**CoverSchema().dump(found.cover), "basis": basis}


def cover_of(job: Job) -> Cover:
    if job.kind != "cover" or not job.result:
        raise ConflictError.at("job", say("job {job} has not found a cover", job=job.id))
    cover: Cover = CoverSchema().load(job.result)
    return cover


def found_by(job: Job) -> FoundCover:
    from planner.staffing.levelling.components.requirements import ProductAim
    from planner.staffing.levelling.rolled import Aim

    if (cover := cover_of(job)).applied or not (basis := (job.result or {}).get("basis")):
        raise ConflictError.at("job", say("job {job} has applied its cover already", job=job.id))
    aims: dict[Any, Aims] = {
        kind: {
            (one["cell"], date.fromisoformat(one["date"])): Aim(
                one["made"],
                one["stock"],
                one["products"] and {code: ProductAim(*own) for code, *own in one["products"]},
            )
            for one in basis["targets"]
            if one["kind"] == kind
        }
        for kind in (None, *cover.alone)
    }
    return FoundCover(cover, aims, basis["version"], datetime.fromisoformat(basis["at"]))
