"""The plant as one document, and its scheduled changes."""

from typing import Any

from planner.api import examples
from planner.api.importing import UpdateQuerySchema, update_or_queue
from planner.api.resource import Resource
from planner.api.shapes import ACCEPTED, OnDateSchema, window
from planner.domain.update import PlantUpdate
from planner.request_context import actor, db
from planner.schemas.outcome import OutcomeSchema
from planner.schemas.plant import PlantSchema, StoredChangeSchema
from planner.services.access.rights import ServedPlantSchema
from planner.services.plant import reads
from planner.services.plant.edits import scheduled_changes, withdraw_change

blp = Resource("plant", "The plant file, and the changes that are scheduled for it.")


@blp.serves("GET", "/plant", "viewer")
@blp.arguments(OnDateSchema, location="query")
@blp.response(200, ServedPlantSchema, example=examples.PLANT)
def get_plant(query: dict[str, Any]) -> Any:
    """Get the plant file, with the changes still to come"""
    return reads.plant_on(db(), query.get("date"))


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


@blp.lists("/scheduled", "viewer", StoredChangeSchema)
def list_scheduled(query: dict[str, Any]) -> Any:
    """List the scheduled changes, soonest first"""
    return window(query).of_list(scheduled_changes(db()))


@blp.serves("DELETE", "/scheduled/<id:id>", "planner")
@blp.response(204)
def withdraw_scheduled(id: int) -> None:
    """Withdraw a scheduled change

    It takes the role that making the change takes. It is refused while a later change or demand counts on it.
    """
    withdraw_change(db(), actor(), id)
