"""What the page of a cover's job shows."""

from typing import Any

from planner.domain.cover import MEASURE_NAMES, proof_in_words
from planner.domain.errors import NotFoundError
from planner.request_context import db
from planner.services.cover.applying import get_cover
from planner.services.cover.results import cover_of
from planner.services.plant.reads import get_plant
from planner.store.jobs import Job
from planner.web.visit import can


def cover_context(job: Job) -> dict[str, Any]:
    if job.kind != "cover" or job.open or not can("planner"):
        return {"cover": None}
    cover = cover_of(job) if job.result else None
    plant = get_plant(db(), ())
    days = (plant.on(day) for day in (cover.dates if cover else ()))
    return {
        "cover": cover,
        "stands": _stands(job),
        "names": {one.code: one.name for then in days for one in then.operators},
        "measure_names": MEASURE_NAMES,
        "proof_in_words": proof_in_words,
    }


def _stands(job: Job) -> bool:
    """Whether the cover that the job stored is still there."""
    if "applied" not in job.arguments:
        return False
    try:
        get_cover(db(), job.arguments["applied"])
    except NotFoundError:
        return False
    return True
