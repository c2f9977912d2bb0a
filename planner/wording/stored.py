"""Sentences and messages in stored JSON, from where they can still be told in any language."""

from typing import Any

from planner.wording.catalogue import SENTENCES
from planner.wording.messages import Message
from planner.wording.sentences import Sentence


def as_facts(document: Any) -> Any:
    """A JSON document with each sentence and message as an object, which `from_facts` reads."""
    if isinstance(document, Sentence):
        return {"says": document.code} | as_facts(dict(document.facts))
    if isinstance(document, Message):
        return {"says": None, "forms": as_facts(document.forms), "facts": as_facts(dict(document.facts))}
    if isinstance(document, dict):
        return {key: as_facts(value) for key, value in document.items()}
    return list(map(as_facts, document)) if isinstance(document, list | tuple) else document


def from_facts(stored: dict[str, Any]) -> Any:
    """An `object_hook` for `json.loads`."""
    if "says" not in stored:
        return stored
    if stored["says"] is None and "forms" in stored:
        forms = stored["forms"]
        return Message.of(forms if isinstance(forms, str) else tuple(forms), stored["facts"])
    # A cell or a station may be called "says", and be the key of a mapping.
    if not isinstance(stored["says"], str) or stored["says"] not in SENTENCES:
        return stored
    return Sentence(stored.pop("says"), **stored)


def with_words(document: Any) -> Any:
    """`from_facts`, for a document that is parsed already."""
    if isinstance(document, dict):
        return from_facts({key: with_words(value) for key, value in document.items()})
    return list(map(with_words, document)) if isinstance(document, list) else document
