"""The plant as the API answers with it, and as it is exported."""

from typing import Any

from marshmallow import fields, post_dump

from planner.schemas.fields import Text
from planner.schemas.plant import OperatorSchema, PlantSchema
from planner.services.access.rights import may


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
