"""A file's bytes, from a disk or an upload."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Self

from planner.domain import limits
from planner.domain.errors import InputError, TooLargeError
from planner.wording import say


def _too_large(name: str) -> TooLargeError:
    return TooLargeError.at(
        name, say("is larger than the limit of {most} MB a file", most=limits.FILE_BYTES >> 20)
    )


@dataclass(frozen=True)
class Source:
    """`name` is only for messages: a file is recognised by its content."""

    name: str
    content: bytes = field(repr=False)

    def __post_init__(self) -> None:
        # The name goes into messages and jobs, so it must be text that every database can store.
        object.__setattr__(self, "name", "".join(char if char.isprintable() else "?" for char in self.name))
        if len(self.content) > limits.FILE_BYTES:
            raise _too_large(self.name)

    @classmethod
    def from_path(cls, path: str | PathLike[str]) -> Self:
        file = Path(path)
        try:
            if file.stat().st_size > limits.FILE_BYTES:
                raise _too_large(str(file))
            # A pipe has no size to check beforehand.
            with file.open("rb") as stream:
                return cls(str(file), stream.read(limits.FILE_BYTES + 1))
        except OSError as error:
            raise InputError.at(
                str(file), say("cannot be read: {cause}", cause=error.strerror or error)
            ) from None
