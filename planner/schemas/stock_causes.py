"""marshmallow's own messages as the pages tell them. JSON and the terminal keep marshmallow's words."""

import re
from collections.abc import Callable

from planner.wording import on_pages, say

_CAUSES: dict[str, Callable[..., str]] = {
    r"Missing data for required field\.|Field may not be null\.": lambda: say("is required"),
    r"Must be one of: (.*)\.": lambda choices: say("must be one of: {choices}", choices=choices),
    r"Longer than maximum length (\d+)\.": lambda most: say("is too long; the limit is {most:n}", most=most),
    r"Not a valid list\.": lambda: say("must be a list"),
    r"Not a valid mapping type\.": lambda: say("must be an object"),
    r"Not a valid (?:utf-8 )?string\.": lambda: say("must be text"),
    r"Not a valid integer\.": lambda: say("must be a whole number"),
    r"Unknown field\.": lambda: say("is not a known field"),
}


def translatable(cause: str) -> str:
    """Any other cause stays as it is."""
    for pattern, told in _CAUSES.items() if type(cause) is str else ():
        if found := re.fullmatch(pattern, cause):
            return on_pages(told(*found.groups()), elsewhere=cause)
    return cause
