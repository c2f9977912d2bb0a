"""Codes in stored JSON. A field is followed by its name, so a new `operator` or `cell` needs nothing here."""

import json
from collections.abc import Callable
from typing import Any

from planner.store.identity.phrases import in_items, reworded
from planner.store.identity.recoding import Recoding
from planner.wording import with_words

# Plain text stands here in the first release's plans, and in jobs.
_TOLD = {"text", "warnings", "cause", "field", "detail", "summary", "notes", "task"}
# Stations only, or a file's own headers and values.
_APART = {"line", "columns", "keep", "skip"}


def in_document(node: Any, recoding: Recoding, name: str = "") -> Any:
    """In a plan with its sentences' facts, an event, or a job. `name` is the field that `node` stands in."""
    if isinstance(node, str):
        if recoding.is_held_by(name):
            return recoding.label(node)
        return reworded(node, recoding) if name in _TOLD else node
    if isinstance(node, list):
        return [in_document(item, recoding, name) for item in node]
    if not isinstance(node, dict) or name in _APART:
        return node
    if "part" in node and name == "parts":
        return {
            key: [in_items(node["part"], item, recoding) for item in value] if key != "part" else value
            for key, value in node.items()
        }
    new = {key: in_document(value, recoding, _field(name, key)) for key, value in node.items()}
    if "forms" in node:
        # A message's facts have any names, and hold whatever it quotes.
        new = _each_text(new, recoding.swept)
        # A summary's codes are known only by their place in its English, which then has to stand for it.
        english = with_words(new) if name == "summary" else ""
        return new if (told := reworded(english, recoding)) == english else told
    if recoding.kind == "operator" and node.get("operator") == recoding.old and node.get("name"):
        recoding.seen.add(node["name"])
        new["name"] = "" if recoding.forget else node["name"]
    return new


def _field(outer: str, key: str) -> str:
    """What the fields mean whose own name does not say."""
    if key == "codes":
        return outer
    return "cell" if key == "reordered" or (outer == "transfers" and key in ("from", "to")) else key


def in_plan(plan: dict[str, Any], recoding: Recoding) -> Any:
    """Most of a large plan is other cells, which are much quicker to search than to walk."""

    def in_cell(cell: dict[str, Any]) -> Any:
        text = json.dumps(cell | {"line": None})
        plain = any(isinstance(one, str) for one in cell.get("explanation", {}).get("text", ()))
        return in_document(cell, recoding) if plain or any(map(text.__contains__, recoding.in_json)) else cell

    return in_document(plan | {"cells": []}, recoding) | {"cells": list(map(in_cell, plan["cells"]))}


def in_turns(turns: list[Any], recoding: Recoding) -> list[Any]:
    spare, lent, routes = turns
    if recoding.kind == "cell":
        return [spare, lent, {who: [recoding.code(cell), route] for who, (cell, route) in routes.items()}]
    return [sorted(map(recoding.code, spare)), sorted(map(recoding.code, lent)), recoding.keys(routes)]


def in_options(options: dict[str, Any], recoding: Recoding) -> dict[str, Any]:
    """How a table is read. `values` does not say what kind its codes are, so a shared one is left."""
    new: dict[str, Any] = in_document(options, recoding)
    if options.get("values") and recoding.old not in recoding.others:
        new["values"] = {own: recoding.code(meant) for own, meant in options["values"].items()}
    for name, value in options.items():
        if isinstance(value, dict):
            typed = _each_text(new[name], recoding.swept)
            new[name] = {recoding.swept(k): v for k, v in typed.items()} if name != "columns" else typed
        elif name in ("sheet", "measure", "mapping", "save_mapping"):
            new[name] = value and recoding.swept(value)
    return new


def in_arguments(arguments: dict[str, Any], recoding: Recoding) -> Any:
    reading = {"reading": in_options(arguments["reading"], recoding)} if "reading" in arguments else {}
    return in_document(arguments, recoding) | reading


def in_messages(node: Any, recoding: Recoding) -> Any:
    """Errors and reports on files quote whatever was in the files."""
    return _each_text(in_document(node, recoding), recoding.swept)


def in_result(result: dict[str, Any], recoding: Recoding) -> Any:
    new = in_document(result, recoding)
    for plan in new.get("plans", ()):
        plan.update({key: who and recoding.swept(who) for key, who in plan.items() if key.endswith("_by")})
    return new | ({"tables": in_messages(new["tables"], recoding)} if "tables" in new else {})


def in_event(data: dict[str, Any], recoding: Recoding) -> Any:
    actors = {key: recoding.swept(who) for key, who in data.items() if key.endswith("_by") and who}
    return in_document(data, recoding) | actors


def _each_text(node: Any, change: Callable[[str], str]) -> Any:
    if isinstance(node, dict):
        return {
            key: value if key in ("says", "forms") else _each_text(value, change)
            for key, value in node.items()
        }
    if isinstance(node, list):
        return [_each_text(item, change) for item in node]
    return change(node) if isinstance(node, str) else node
