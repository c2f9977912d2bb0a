"""The steps of a place such as `operators[op1].pace[A]`, by which an error names a field."""

import re

# A code may hold any character, so its bracket ends only where another step starts.
_STEP = r"([a-z_]+)((?:\[.*?\](?=\.[a-z_]+(?:[.\[]|$)|\[|$))*)"
_STEPS = re.compile(rf"{_STEP}(?:\.|$)")
_PATH = re.compile(rf"(?:^|(?<=: )){_STEP}(?:\.{_STEP})*$")


def steps_of(place: str) -> tuple[str, list[tuple[str, str]]]:
    """What stands before a path, such as a file's name, and each step's name and codes."""
    if not (path := _PATH.search(place)):
        return place, []
    steps = [(name, codes[1:-1].replace("][", ", ")) for name, codes in _STEPS.findall(path[0])]
    return place[: path.start()], steps


def last_field(place: str) -> str:
    """Of `operators[op1].pace[A]` it is `pace`."""
    steps = steps_of(place)[1]
    return steps[-1][0] if steps else ""
