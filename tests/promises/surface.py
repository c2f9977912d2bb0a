"""What a program can rely on, as {owner: {member: facts}}, and how a later surface breaks an earlier one.

A fact is something offered, such as `optional` or `position 2`, so facts may be added but not taken away.
`python tests/promises/surface.py FOLDER` records a release.
"""

import ast
import inspect
import json
import pkgutil
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from marshmallow import Schema

import planner
from planner.cli import main
from planner.domain.access import ROLES
from planner.server.factory import create_app
from planner.store.database import open_database

CALLERS = ("anyone", *ROLES)
PACKAGES = ("planner.domain", "planner.schemas", "planner.balancing")
NAMED_IN_THE_MANUAL = (
    "planner.staffing.day:plan_day",
    "planner.staffing.checker:check_plan",
    "planner.staffing.pins:pin_conflicts",
    "planner.staffing.compare:compare_plans",
    "planner.staffing.outlook:outlook",
    "planner.staffing.outlook:DayInput",
    "planner.server.factory:create_app",
)


def breaks(released, today):
    for owner, members in released.items():
        if owner not in today:
            yield f"{owner} is gone"
            continue
        for name, facts in members.items():
            if name not in today[owner]:
                yield f"{owner}: {name} is gone"
            else:
                yield from (f"{owner}: {name} lost {f!r}" for f in facts if f not in today[owner][name])
        for name, facts in today[owner].items():
            if "required" in facts and name not in members:
                yield f"{owner}: {name} is new and required"


def need(required):
    """Both are said, so that the loss of `optional` shows. `required` is no offer, and is never recorded."""
    return "required" if required else "optional"


def offers(surface):
    return {
        owner: {name: [fact for fact in facts if fact != "required"] for name, facts in members.items()}
        for owner, members in surface.items()
    }


def default(value):
    return [f"default {value!r}"] if isinstance(value, bool | int | float | str) else []


def commands(command=main, path="planner"):
    context, members = click.Context(command), {}
    for position, argument in enumerate(p for p in command.params if isinstance(p, click.Argument)):
        members[f"argument {position}"] = _parameter(argument)
    for option in (p for p in command.params if isinstance(p, click.Option)):
        members |= dict.fromkeys([*option.opts, *option.secondary_opts], _parameter(option))
    surface = {path: members}
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        surface |= commands(command.get_command(context, name), f"{path} {name}")
    return surface


def _parameter(parameter):
    values = 0 if getattr(parameter, "is_flag", False) else 1 if parameter.nargs < 0 else parameter.nargs
    return [
        need(parameter.required),
        f"takes {values}",
        *["many"] * (parameter.multiple or parameter.nargs < 0),
        *default(parameter.default),
        *(f"choice {choice}" for choice in getattr(parameter.type, "choices", ())),
    ]


def public_names():
    for package in map(import_module, PACKAGES):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for node in ast.parse(inspect.getsource(import_module(found.name))).body:
                targets = getattr(node, "targets", [getattr(node, "target", node)])
                for name in (getattr(one, "id", getattr(one, "name", "_")) for one in targets):
                    if not name.startswith("_"):
                        yield f"{found.name}:{name}"
    yield from NAMED_IN_THE_MANUAL
    yield from (f"planner:{name}" for name in planner.__all__)


def signatures(names):
    """A name may be defined anywhere, so long as it can be imported from where it was."""
    surface = {}
    for name in names:
        try:
            thing = pkgutil.resolve_name(name)
        except (ImportError, AttributeError):
            continue
        surface[name] = arguments(thing)
        own = [kind for kind in getattr(thing, "__mro__", ()) if kind.__module__.startswith("planner.")]
        for member in sorted({member for kind in own for member in vars(kind)}):
            if not member.startswith("_") and member not in {*surface[name], "Meta", "opts"}:
                surface[f"{name}.{member}"] = arguments(getattr(thing, member))
    return surface


def arguments(thing):
    if inspect.isclass(thing) and issubclass(thing, Schema):
        return {field.data_key or name: [need(field.required)] for name, field in thing().fields.items()}
    if not (callable(thing) and (getattr(thing, "__module__", None) or "").startswith("planner.")):
        return {}
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:
        return {}
    return {
        {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, p.name): [
            need(p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)),
            *[f"position {position}"] * (p.kind <= p.VAR_POSITIONAL),
            *["keyword"] * (p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)),
            *default(p.default),
        ]
        for position, p in enumerate(parameters)
    }


def routes(document):
    """From an OpenAPI document. References are followed, since a schema's name is no part of a request."""
    surface = {}

    def resolved(node):
        while "$ref" in node:
            _, _, kind, name = node["$ref"].split("/")
            node = document["components"][kind][name]
        return node

    def facts(place, schema, sent):
        schema = resolved(schema)
        found = [fact for one in schema.get("anyOf", ()) for fact in facts(place, one, sent)]
        kinds = schema.get("type", [])
        kinds = [kinds] if isinstance(kinds, str) else kinds
        found += [f"type {kind}" for kind in kinds if sent or kind != "null"]
        found += [f"choice {choice}" for choice in schema.get("enum", ())]
        found += [f"format {schema['format']}"] if "format" in schema else []
        found += default(schema.get("default"))
        if kinds and not sent and "null" not in kinds:
            found.append("never null")
        for key in ("items", "additionalProperties"):
            if isinstance(schema.get(key), dict):
                found += [f"each {fact}" for fact in facts(f"{place}[]", schema[key], sent)]
        for name, field in schema.get("properties", {}).items():
            required = name in schema.get("required", ())
            presence = [need(required)] if sent else ["always there"] * required
            surface.setdefault(place, {})[name] = presence + facts(f"{place}.{name}", field, sent)
        return found

    def contents(place, body, sent):
        return {
            media: facts(f"{place} {media}", content.get("schema", {}), sent)
            for media, content in body.get("content", {}).items()
        }

    for path, item in document["paths"].items():
        for method, operation in ((key, value) for key, value in item.items() if key != "parameters"):
            route = f"{method.upper()} {path}"
            body = operation.get("requestBody", {})
            surface[route] = {
                "body": [need(body.get("required"))],
                # Every role that is admitted, since asking for less breaks no client.
                "role": list(CALLERS[CALLERS.index(operation.get("x-role", "anyone")) :]),
                **contents(route, body, True),
            }
            for one in [*item.get("parameters", ()), *operation.get("parameters", ())]:
                name = f"{one['in']} {one['name']}"
                surface[route][name] = [need(one.get("required")), *facts(name, one["schema"], True)]
            for status, response in operation["responses"].items():
                answer, response = f"{route} {status}", resolved(response)
                headers = {header: [] for header in response.get("headers", ())}
                surface[answer] = headers | contents(answer, response, False)
    return surface


def openapi(db):
    return create_app(db).test_client().get("/api/v1/openapi.json").json


def _without_prose(node, names=False):
    if isinstance(node, dict):
        prose = () if names else ("description", "summary", "example", "examples", "tags")
        return {k: _without_prose(v, k == "properties") for k, v in node.items() if k not in prose}
    return list(map(_without_prose, node)) if isinstance(node, list) else node


def _lines(node, depth):
    if depth == 0 or not isinstance(node, dict):
        return json.dumps(node, separators=(",", ":"))
    return "{\n" + ",\n".join(f"{json.dumps(k)}:{_lines(v, depth - 1)}" for k, v in node.items()) + "\n}"


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True)
    with TemporaryDirectory() as scratch:
        document = _without_prose(openapi(open_database(f"sqlite:///{scratch}/planner.db")))
    for file, recorded, depth in (
        ("openapi.json", document, 3),
        ("commands.json", offers(commands()), 1),
        ("signatures.json", offers(signatures(public_names())), 1),
    ):
        (folder / file).write_text(_lines(recorded, depth) + "\n", encoding="utf-8")
