"""Saved mappings, and the options that they add to an import."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.domain.errors import InputError, NotFoundError, unknown
from planner.files.mappings import NO_HEADER
from planner.files.options import ReadOptions, option
from planner.services.queries import in_snapshot
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.mappings import SavedMapping, all_mappings, delete_mapping, put_mapping
from planner.wording import say

list_mappings = in_snapshot(all_mappings)


def get_mapping(db: Database, name: str) -> SavedMapping:
    by_name = {saved.name: saved for saved in list_mappings(db)}
    if name not in by_name:
        raise NotFoundError.at("mapping", unknown("mapping", name, by_name))
    return by_name[name]


def with_mappings(db: Database, options: ReadOptions) -> ReadOptions:
    """Of two that were saved for the same headers the later counts, unless the other is named."""
    if options.mapping == "none":
        return options
    saved = list_mappings(db)
    if options.mapping and options.mapping not in (names := [each.name for each in saved]):
        raise InputError.at(option("mapping"), unknown("mapping", options.mapping, names))
    by_headers = {
        key: {**own, "mapping": each.name}
        for each in saved
        for key, own in each.tables.items()
        if each.name == options.mapping or not (options.mapping or key.startswith(NO_HEADER))
    }
    return replace(options, by_headers={**by_headers, **options.by_headers})


def save_mapping(db: Database, actor: str, name: str, tables: Mapping[str, Mapping[str, Any]]) -> None:
    if not tables:
        raise InputError.at(
            option("save_mapping"), say("the files hold no table whose headers could be mapped")
        )
    with db.write() as connection:
        put_mapping(connection, name, tables, actor)
        log_change(connection, actor, "save mapping", name)


def remove_mapping(db: Database, actor: str, name: str) -> None:
    with db.write() as connection:
        delete_mapping(connection, get_mapping(db, name).name)
        log_change(connection, actor, "remove mapping", name)
