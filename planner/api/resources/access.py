"""Tokens, personal links and the change log."""

from typing import Any

from marshmallow import fields, validate

from planner.api import examples
from planner.api.resource import Resource
from planner.api.shapes import window
from planner.domain.access import ROLES
from planner.request_context import actor, db, public_address
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Text
from planner.schemas.operations import ChangeSchema, TokenSchema
from planner.services.access import day_links
from planner.services.access import tokens as grants
from planner.services.access import tokens as reads

blp = Resource("access", "Tokens, personal links, and the log of who changed what.")


class TokenRequestSchema(StrictSchema):
    name = Text(required=True, metadata={"description": "What the change log calls its holder."})
    role = Text(required=True, validate=validate.OneOf(ROLES))


class NewTokenSchema(TokenSchema):
    token = fields.String(required=True, metadata={"description": "Shown once; only its hash is stored."})


class HolderSchema(StrictSchema):
    operator = Text(required=True, metadata={"example": examples.OPERATOR["code"]})


class DayLinkSchema(HolderSchema):
    url = fields.String(required=True, metadata={"description": "Opens their published day with no sign-in."})


@blp.lists("/tokens", "admin", TokenSchema)
def list_tokens(query: dict[str, Any]) -> Any:
    """List the tokens"""
    return reads.list_tokens(db(), window(query))


@blp.serves("POST", "/tokens", "admin")
@blp.arguments(TokenRequestSchema, example={"name": "mes", "role": "planner"})
@blp.response(201, NewTokenSchema)
def create_token(body: dict[str, Any]) -> Any:
    """Create a token"""
    token, secret = grants.create_token(db(), actor(), **body)
    return {**vars(token), "signed_on": False, "token": secret}


@blp.serves("GET", "/tokens/<id:id>", "admin")
@blp.response(200, TokenSchema)
def get_token(id: int) -> Any:
    """Get one token"""
    return reads.get_token(db(), id)


@blp.serves("DELETE", "/tokens/<id:id>", "admin", etag_of=get_token)
@blp.response(204)
def revoke_token(id: int) -> None:
    """Revoke a token, and end its browser sessions"""
    grants.revoke_token(db(), actor(), id)


@blp.serves("POST", "/day-links", "planner")
@blp.arguments(HolderSchema, example={"operator": examples.OPERATOR["code"]})
@blp.response(200, DayLinkSchema)
def get_day_link(body: dict[str, str]) -> Any:
    """Get the link that is on an operator's card, making it if they have none"""
    return body | {"url": public_address(day_links.PATH + day_links.secret_for(db(), body["operator"]))}


@blp.serves("DELETE", "/day-links", "planner")
@blp.arguments(HolderSchema, location="query")
@blp.response(204)
def revoke_day_link(query: dict[str, str]) -> None:
    """Revoke an operator's link. Their next card has a new one"""
    day_links.revoke(db(), actor(), query["operator"])


@blp.lists("/changes", "admin", ChangeSchema)
def list_changes(query: dict[str, Any]) -> Any:
    """List who changed what and when, newest first"""
    return reads.list_changes(db(), window(query))
