"""Readable output where the terminal or the pipe cannot take every character, as on Windows."""

import codecs
import sys
import unicodedata

# One character each, so that the columns of a table stay in line.
_STAND_INS = {"–": "-", "—": "-", "−": "-", "→": ">", "×": "x", "…": ".", "“": '"', "”": '"', "’": "'"}
_HANDLER = "planner.stand_in"


def use_stand_ins() -> None:
    codecs.register_error(_HANDLER, _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_HANDLER)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    bare = _STAND_INS.get(character) or unicodedata.normalize("NFKD", character)[0]
    return bare if bare.isascii() else "?", error.start + 1
