"""The errors that a user can cause, each naming its place and its cause."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import islice
from typing import Self

from planner.wording import joined, say

MOST_PROBLEMS = 100


@dataclass(frozen=True)
class Problem:
    """One fault: `place` is a field such as `cells[A].efficiency`, or a file, row and column."""

    place: str
    cause: str

    def __str__(self) -> str:
        return joined(": ", (self.place, self.cause)) if self.place else self.cause


class InputError(Exception):
    """Input that is refused. It exits 2 on the command line and answers 4xx over HTTP."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return joined("\n", map(str, self.problems))

    @classmethod
    def at(cls, place: str, cause: str) -> Self:
        return cls(Problem(place, cause))

    def within(self, outer: str, joint: str = ": ") -> Self:
        """The same error, with every place put inside `outer`."""
        return type(self)(
            *(replace(p, place=joined(joint, (outer, p.place)) if p.place else outer) for p in self.problems)
        )


class NotFoundError(InputError):
    """The thing asked for is not stored."""


class ConflictError(InputError):
    """The request is well formed but contradicts what is stored."""


class UnconfirmedError(ConflictError):
    """It may well be a slip, so it is done only once it has been confirmed."""


class ForbiddenError(InputError):
    """The role of whoever asks does not allow it."""


class BusyError(InputError):
    """Too much of the same work is under way; it can be asked for again shortly."""


class CutShortError(Exception):
    """A process that the work needs was stopped along with the service. It can be done again."""


class TooLargeError(InputError):
    """A file or body is past the size limit."""


def refuse(problems: Iterable[Problem]) -> None:
    """Raise the problems together, if there are any. The first hundred are enough to act on."""
    if found := tuple(islice(problems, MOST_PROBLEMS)):
        raise InputError(*found)


_NAMED: dict[str, Callable[[str], str]] = {
    "cell": lambda code: say("cell {code!r}", code=code),
    "station": lambda code: say("station {code!r}", code=code),
    "product": lambda code: say("product {code!r}", code=code),
    "operator": lambda code: say("operator {code!r}", code=code),
    "shift": lambda code: say("shift {code!r}", code=code),
    "rota": lambda code: say("rota {code!r}", code=code),
    "setting": lambda code: say("setting {code!r}", code=code),
}
# Whole phrases, since "unknown" agrees with its noun in other languages.
_UNKNOWN: dict[str, Callable[[str], str]] = {
    "cell": lambda code: say("unknown cell {code!r}", code=code),
    "station": lambda code: say("unknown station {code!r}", code=code),
    "product": lambda code: say("unknown product {code!r}", code=code),
    "operator": lambda code: say("unknown operator {code!r}", code=code),
    "shift": lambda code: say("unknown shift {code!r}", code=code),
    "rota": lambda code: say("unknown rota {code!r}", code=code),
    "field": lambda code: say("unknown field {code!r}", code=code),
    "header": lambda code: say("unknown header {code!r}", code=code),
    "mapping": lambda code: say("unknown mapping {code!r}", code=code),
    "setting": lambda code: say("unknown setting {code!r}", code=code),
    "time zone": lambda code: say("unknown time zone {code!r}", code=code),
    "weekday": lambda code: say("unknown weekday {code!r}", code=code),
    "region": lambda code: say("unknown country or subdivision, such as FR or DE-BY: {code!r}", code=code),
    "token": lambda code: say("unknown token {code!r}", code=code),
}


def named(kind: str, code: str) -> str:
    """Such as "cell 'A'", for a message that holds for several kinds of thing."""
    return _NAMED[kind](code) if kind in _NAMED else f"{kind} {code!r}"


def unknown(kind: str, code: str, known: Iterable[str]) -> str:
    """The cause for a code that does not exist, with the nearest one that does."""
    short = code[:100]
    cause = (
        _UNKNOWN[kind](short) if kind in _UNKNOWN else say("unknown {kind} {code!r}", kind=kind, code=short)
    )
    return cause + suggestion(code, known)


def suggestion(code: str, known: Iterable[str]) -> str:
    """To follow a cause: the known code that is nearest, if any is near."""
    by_folded = {other.casefold(): other for other in known}
    nearest = get_close_matches(code.casefold()[:100], by_folded, n=1)
    return "; " + say("did you mean {code!r}?", code=by_folded[nearest[0]]) if nearest else ""
