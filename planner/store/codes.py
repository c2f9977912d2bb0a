"""Stored documents name cells and people by id, so that a new code or a forgotten name changes one row.

An id stands between two marks, which no code or name can hold, and ends in a letter: `c` is the code, `n`
the name, and `l` both, as in "Operator 12 (op12)". A field is known by its name, so a new `cell`,
`operator` or `by_cell` needs nothing here.
"""

import json
import re
import secrets
from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any, Literal
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine, select

from planner.store.tables import plant as t
from planner.store.tables.history import codes

CodeKind = Literal["cell", "operator"]
MARK = "\x7f"

_FIELDS: dict[CodeKind, re.Pattern[str]] = {
    "cell": re.compile(r"(\w+_)?cells?|home|one|other|reordered"),
    "operator": re.compile(r"(\w+_)?operators?"),
}
_KEYED: dict[str, CodeKind] = {
    **dict.fromkeys(("by_cell", "skills", "pace", "restrictions", "skills_until"), "cell"),
    "by_operator": "operator",
}
# Stations only, or a file's own headers and values.
_APART = {"line", "stations", "columns", "keep", "skip"}


@cache
def kind_of(name: str) -> CodeKind | None:
    """Whose codes a column, a JSON field or a fact of this name holds."""
    return next((kind for kind, names in _FIELDS.items() if names.fullmatch(name)), None)


class CodeWalker:
    """Goes through a JSON document. A subclass says what becomes of a code, and may of a name or a text."""

    def code(self, kind: CodeKind, code: str) -> str:
        raise NotImplementedError

    def name(self, code: str, name: str) -> str:
        return name

    def text(self, field: str, text: str) -> str:
        return text

    def walk(self, node: Any, field: str = "") -> Any:
        if isinstance(node, str):
            return self.code(kind, node) if (kind := kind_of(field)) else self.text(field, node)
        if isinstance(node, list | tuple):
            return [self.walk(item, field) for item in node]
        if not isinstance(node, dict):
            return node
        if field in _KEYED or field in _APART:
            keys = (self.code(_KEYED[field], key) for key in node) if field in _KEYED else node
            return dict(zip(keys, map(self._apart, node.values()), strict=True))
        new = {key: self.walk(value, _meaning(field, key)) for key, value in node.items()}
        if node.get("name") and isinstance(
            who := node.get("code" if field == "operators" else "operator"), str
        ):
            new["name"] = self.name(who, node["name"])
        return new

    def _apart(self, node: Any) -> Any:
        if isinstance(node, dict):
            return {key: self._apart(value) for key, value in node.items()}
        if isinstance(node, list | tuple):
            return list(map(self._apart, node))
        return self.text("", node) if isinstance(node, str) else node


def _meaning(outer: str, key: str) -> str:
    """Of the fields whose own name does not say what they hold."""
    if key == "codes" or (key == "code" and outer in ("cells", "operators")):
        return outer
    return "cell" if outer == "transfers" and key in ("from", "to") else key


class Ids(CodeWalker):
    """Puts ids in the place of codes and names, and stores those that are new."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def code(self, kind: CodeKind, code: str) -> str:
        if kind == "operator" and code.endswith(")") and code not in self._operators:
            for cut in re.finditer(r" \(", code):
                if (own := code[cut.end() : -1]) in self._operators:
                    return f"{MARK}{self._id(kind, own, code[: cut.start()])}l{MARK}"
        return f"{MARK}{self._id(kind, code, '')}c{MARK}"

    def name(self, code: str, name: str) -> str:
        return f"{MARK}{self._id('operator', code, name)}n{MARK}"

    def text(self, field: str, text: str) -> str:
        return text.replace(MARK, MARK * 2)

    @cached_property
    def _ids(self) -> dict[tuple[str, str, str], str]:
        return {(kind, code, name): own for own, kind, code, name in self._connection.execute(select(codes))}

    @cached_property
    def _operators(self) -> set[str]:
        known = (code for kind, code, _ in self._ids if kind == "operator")
        return {*known, *self._connection.scalars(select(t.operators.c.code))}

    def _id(self, kind: CodeKind, code: str, name: str) -> str:
        if (kind, code, name) not in self._ids:
            # Random, so that an id that was rolled back is never given to another code.
            self._ids[kind, code, name] = own = secrets.token_hex(6)
            self._connection.execute(codes.insert(), {"id": own, "kind": kind, "item": code, "name": name})
        return self._ids[kind, code, name]


def pack(connection: Connection, document: Any) -> str:
    return as_text(Ids(connection).walk(document))


def as_text(document: Any) -> str:
    """The marks stay as they are, so that `unpack` finds them without parsing."""
    return json.dumps(document, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def unpack(connection: Connection, text: str, stamp: str | None = None) -> str:
    """The JSON with its codes and names. `stamp` is the plant's digest, for a caller that has read it."""
    if MARK not in text:
        return text
    parts = text.split(MARK)
    spellings = _spellings(connection, parts[1::2], stamp)
    parts[1::2] = [spellings[own] for own in parts[1::2]]
    return "".join(parts)


def with_codes(connection: Connection, node: Any) -> Any:
    """The same for a document that is parsed already."""
    return json.loads(unpack(connection, as_text(node)))


_known: WeakKeyDictionary[Engine, tuple[str | None, dict[str, str]]] = WeakKeyDictionary()


def _spellings(connection: Connection, wanted: Iterable[str], stamp: str | None) -> dict[str, str]:
    stamp = stamp or connection.scalar(select(t.plant.c.digest))
    kept, spellings = _known.get(connection.engine, ("", {}))
    if kept != stamp or not spellings.keys() >= set(wanted):
        plain = {"": MARK}
        for own, _, code, name in connection.execute(select(codes)):
            plain |= {f"{own}c": code, f"{own}n": name, f"{own}l": f"{name} ({code})" if name else code}
        spellings = {own: json.dumps(text)[1:-1] for own, text in plain.items()}
        _known[connection.engine] = stamp, spellings
    return spellings


def ids_of(connection: Connection, kind: CodeKind, code: str) -> dict[str, str]:
    """With the name that each stands beside."""
    return {row.id: row.name for row in connection.execute(select(codes).filter_by(kind=kind, item=code))}
