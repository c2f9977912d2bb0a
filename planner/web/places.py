"""Places and advice in the board's own words. Errors name them as files and the command line do."""

import re

from planner.domain.working_time import GROUPED_SETTINGS
from planner.files.labels import label
from planner.web.editing.catalogue import FORMS
from planner.web.language import told
from planner.web.place_paths import steps_of
from planner.wording import joined, say

_OPTION = re.compile(r'([a-z_]+) \(--[a-z-]+(?: (".*?"))?\)')
_COMMAND = re.compile(r'--table (\w+) --columns (".*")')
_PATH = re.compile(r"\b[a-z_]+\[.*?\](?:\.[a-z_]+(?:\[.*?\])?)*")


_FORMS = {form.name: form for form in FORMS}
_ONE = {
    "cells": say("Cell"),
    "stations": say("Station"),
    "operators": say("Operator"),
    "shifts": say("Shift"),
    "rotas": say("Rota"),
    "products": say("Product"),
    "pins": say("Pin"),
    "absences": say("Absence"),
    "shift_changes": say("Shift change"),
}
_WORDS = {
    **{field.name: field.label for form in reversed(FORMS) for field in form.fields},
    **{form.name: form.title for form in FORMS},
    "code": say("Code"),
    "order": say("Order of the stations"),
    "valid_from": say("Valid from"),
    "replace_from": label("replace_from"),
    "known_days": say("Working days known"),
    "walking": say("Walking"),
    "absences": say("Absences"),
    "shift_changes": say("Shift changes"),
}
_PLAIN = (
    *(say("absences"), say("cell"), say("cells"), say("code"), say("crew"), say("date")),
    *(say("dates"), say("days"), say("decision"), say("end"), say("files"), say("format")),
    *(say("from"), say("hours"), say("item"), say("job"), say("layout"), say("link")),
    *(say("mapping"), say("minutes"), say("name"), say("operator"), say("operators"), say("overtime")),
    *(say("page"), say("pins"), say("plan"), say("plans"), say("plant"), say("product")),
    *(say("products"), say("quantity"), say("revision"), say("role"), say("rotas"), say("seconds")),
    *(say("shift"), say("shifts"), say("start"), say("station"), say("stations"), say("stock")),
    *(say("time"), say("to"), say("token"), say("upload"), say("what")),
    # Translators: "line" is the line of an order.
    # Translators: "sizes" are sizes of safety stock.
    *(say("customer"), say("line"), say("sizes")),
    # Translators: "of" is the field of an address that names what an entry belongs to.
    # Translators: "reader" is the field that chooses the language of the cards.
    *(say("of"), say("reader")),
    # Translators: "made" is the field of a count that holds the units made.
    # Translators: "other" is the field that names the other person of a swap.
    *(say("copies"), say("made"), say("other"), say("reason"), say("scrap"), say("undo")),
    *(say("costs"), say("cover")),
)
"""Places of one word: a field of a small form, or of an address."""


def board_place(place: str) -> str:
    """`cells[A].order` is "Cell A, Order of the stations". Plain words, and names of files, stay."""
    if place in _PLAIN:
        return _PLAIN[_PLAIN.index(place)]
    before, steps = steps_of(place)
    if not steps or steps[0][0] not in _WORDS | _ONE or not re.search(r"[\[_]", place[len(before) :]):
        return place
    if len(steps) > 1 and not any(codes for _, codes in steps):
        return place
    if steps[0][0] in GROUPED_SETTINGS and steps[0][1]:
        # The bracket of `costs[hour]` holds a field, and not a code.
        steps = [(steps[0][0], ""), (steps[0][1], "")]
    named, outer = [], ""
    for name, codes in steps:
        own = {field.name: field.label for field in _FORMS[outer].fields} if outer in _FORMS else {}
        words = (codes and _ONE.get(name)) or own.get(name) or _WORDS.get(name) or name.replace("_", " ")
        named.append(joined(" ", (words, codes)) if codes else words)
        outer = name
    return joined("", (before, joined(", ", named)))


def board_advice(cause: str) -> str:
    """As the pages tell it. Plain text, such as a stored job's, at least loses the command line's flags."""
    cause = told(cause)

    def option(found: re.Match[str]) -> str:
        name = f"“{told(label(found[1]))}”"
        return f"{name} ({found[2]})" if found[2] else name

    return _COMMAND.sub(r'"\1", \2', _OPTION.sub(option, cause)) if "--" in cause else cause


def board_warning(warning: str) -> str:
    """With the places that it names in the board's words."""
    return _PATH.sub(lambda found: f"“{told(board_place(found[0]))}”", told(warning))


FILTERS = (board_place, board_advice)
