"""The plant as one document."""

from typing import Any

from planner.api import examples
from planner.api.importing import UpdateQuerySchema, update_or_queue
from planner.api.resource import Resource
from planner.api.shapes import ACCEPTED
from planner.domain.update import PlantUpdate
from planner.request_context import db
from planner.schemas.outcome import OutcomeSchema
from planner.schemas.plant import PlantSchema
from planner.services.access.served import ServedPlantSchema
from planner.services.plant import reads

blp = Resource("plant", "The plant file.")


@blp.serves("GET", "/plant", "viewer")
@blp.response(200, ServedPlantSchema, example=examples.PLANT)
def get_plant() -> Any:
    """Get the plant file"""
    return reads.get_plant(db())


@blp.serves("PUT", "/plant", "admin", etag_of=get_plant)
@blp.arguments(PlantSchema, example=examples.PLANT)
@blp.arguments(UpdateQuerySchema, location="query")
@blp.response(200, OutcomeSchema)
@blp.alt_response(202, **ACCEPTED)
def put_plant(update: PlantUpdate, query: dict[str, Any]) -> Any:
    """Store a plant file

    It updates by code and deletes nothing without `prune`. The first needs `timezone`, `shifts` and `cells`.
    Where finding orders or ladders would take long, or with `Prefer: respond-async`, it runs as a job.
    """
    return update_or_queue(update, query)
