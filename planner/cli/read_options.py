"""The flags that settle how files are read, for every command that reads one."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from planner.files.options import ReadOptions
from planner.schemas.base import load
from planner.schemas.reading import CHOICES, DESCRIPTIONS, PAIRED, ReadOptionsSchema


def read_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds a flag for each option, and passes them as one argument, `options`."""

    @wraps(command)
    def with_options(*arguments: Any, **named: Any) -> Any:
        given = {name: named.pop(f"read_{name}") for name in DESCRIPTIONS}
        given |= {name: "\n".join(given[name]) for name in PAIRED}
        options = ReadOptions.from_mapping(load(ReadOptionsSchema(), given))
        return command(*arguments, options=options, **named)

    for name, description in reversed(DESCRIPTIONS.items()):
        click.option(
            f"--{name.replace('_', '-')}",
            f"read_{name}",
            type=click.Choice(CHOICES[name], case_sensitive=False) if name in CHOICES else str,
            multiple=name in PAIRED,
            help=description,
        )(with_options)
    return with_options
