"""The pages' addresses. Codes travel in the query, where any character is safe."""

import re
from datetime import date
from typing import Any
from urllib.parse import quote, urlencode

from flask import request, url_for
from werkzeug.routing import BaseConverter, ValidationError

from planner.domain.checks import check_date

ID = "int(max=2147483647)"
"""The converter of a stored row's id: a larger number would overflow the database's integer."""


class DateConverter(BaseConverter):
    regex = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        try:
            day = date.fromisoformat(value)
        except ValueError:
            raise ValidationError from None
        if any(check_date("date", day)):
            raise ValidationError
        return day


def url(view: str, **values: Any) -> str:
    return url_for(f"board.{view}", **values)


def this_page(**changes: Any) -> str:
    """The address asked for, with some of its query changed. None takes a parameter out."""
    query = {name: value for name, value in (request.args.to_dict() | changes).items() if value is not None}
    return quote(request.script_root + request.path) + (f"?{urlencode(query)}" if query else "")


def local(address: str | None) -> str | None:
    """The address if it is a path on this site, so that no link can send a visitor elsewhere."""
    return address if address and re.fullmatch(r"/(?![/\\])[!-~]*", address) else None
