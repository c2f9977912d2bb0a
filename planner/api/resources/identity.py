"""New codes for cells and operators, and anonymising."""

from typing import Any

from planner.api.resource import Resource
from planner.request_context import actor, db
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Text
from planner.schemas.identity import AnonymisedSchema
from planner.services.privacy import anonymising, renaming

blp = Resource("identity", "Changing a code with its history intact, and forgetting a person.")


class NewCodeSchema(StrictSchema):
    code = Text(required=True, metadata={"description": "The new code.", "example": "A2"})


@blp.serves("POST", "/cells/<path:code>/rename", "admin")
@blp.arguments(NewCodeSchema, example={"code": "A2"})
@blp.response(200, NewCodeSchema)
def rename_cell(body: dict[str, str], code: str) -> Any:
    """Give a cell another code

    Its plans, demand, counts and people follow, and no plan goes stale. A code that is taken gives 409.
    """
    renaming.rename_cell(db(), actor(), code, body["code"])
    return body


@blp.serves("POST", "/operators/<path:code>/rename", "admin")
@blp.arguments(NewCodeSchema, example={"code": "op12"})
@blp.response(200, NewCodeSchema)
def rename_operator(body: dict[str, str], code: str) -> Any:
    """Give an operator another code

    Their plans, absences and pins follow, and no plan goes stale. A code that is taken gives 409.
    """
    renaming.rename_operator(db(), actor(), code, body["code"])
    return body


@blp.serves("POST", "/operators/<path:code>/anonymise", "admin")
@blp.response(200, AnonymisedSchema)
def anonymise_operator(code: str) -> Any:
    """Take a person's name and code out of everything stored

    Also for someone who has been deleted. Plans keep their figures. It cannot be undone.
    """
    return anonymising.anonymise(db(), actor(), code)
