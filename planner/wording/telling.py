"""Filling a template with facts, in a language.

After a fact, `!r` quotes a user's text, `:n` writes a number (`:.1f` with one decimal), `:s` seconds, `:date`
a date, `:weekday` the name of a day (0 is Monday), `:clause` a sentence within another, and a joint a list.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache
from gettext import NullTranslations
from string import Formatter
from typing import Any, Self

from planner.wording.catalogue import JOINTS

Forms = str | tuple[str, str]
ENGLISH = NullTranslations()
"""That of JSON and the terminal. The pages' English is a language like the others."""
QUOTED = "'{text}'"
FORMATS = re.compile("|".join(("", "n", "s", r"\.\df", "date", "weekday", "clause", *JOINTS)))
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class Worded(str):
    """It is its English text, and keeps what it was made from, so that it can be told in another language.

    `forms` is a template, or a singular and a plural, between which the fact `count` chooses.
    """

    forms: Forms
    facts: Mapping[str, Any]

    @classmethod
    def of(cls, forms: Forms, facts: Mapping[str, Any], english: str | None = None) -> Self:
        worded = str.__new__(cls, english or _tell(forms, facts, ENGLISH))
        worded.forms, worded.facts = forms, facts
        return worded

    def __str__(self) -> str:
        # So `str(error)` and marshmallow's dump hand it on whole.
        return self

    def format(self, *_: object, **__: object) -> str:
        # It is filled already, and marshmallow's validators fill the message that they are given.
        return self


def translated(text: str, language: NullTranslations) -> str:
    """Plain text, such as that of a plan from the first release, stays as it is."""
    if isinstance(text, Worded) and language is not ENGLISH:
        return _tell(text.forms, text.facts, language)
    return text


@lru_cache(maxsize=4096)
def pieces(template: str) -> tuple[tuple[str, str | None, str | None, str | None], ...]:
    """Each stretch of text, with the name, format and conversion of the fact after it."""
    return tuple(Formatter().parse(template))


def _tell(forms: Forms, facts: Mapping[str, Any], language: NullTranslations) -> str:
    template = (
        language.gettext(forms) if isinstance(forms, str) else language.ngettext(*forms, facts["count"])
    )
    told = []
    for text, name, spec, conversion in pieces(template):
        told.append(text)
        if name is not None:
            told.append(_fact(facts[name], spec or "", conversion, language))
    return "".join(told)


def _fact(value: Any, spec: str, conversion: str | None, language: NullTranslations) -> str:
    if spec == "either":
        return _fact(value[language is not ENGLISH], "", None, language)
    if spec in JOINTS or spec == "run":
        joint = "" if spec == "run" else language.gettext(JOINTS[spec])
        return joint.join(_fact(each, "", conversion, language) for each in value)
    if isinstance(value, str):
        value = translated(value, language)
    if conversion:
        quoted = repr(value)
        if language is ENGLISH or not isinstance(value, str):
            return quoted
        return language.gettext(QUOTED).format(text=quoted[1:-1])
    if not spec:
        return str(value)
    locale = language.info().get("language")
    if spec == "clause":
        # In German a whole sentence keeps its capital after a colon, as do nouns anywhere.
        return str(value if locale == "de" else value[:1].lower() + value[1:])
    if spec == "date":
        return _date(value, locale)
    if spec == "weekday":
        return _weekday(value, locale)
    return _number(
        value, "f" if spec in ("n", "s") else spec, language.info().get("numbers", locale)
    ) + " s" * (spec == "s")


def _number(value: Any, spec: str, locale: str | None) -> str:
    exact = Decimal(str(value))
    # A refused number may be 1e999999999, which is not to be written out.
    english = format(exact, f",{spec}") if abs(exact.adjusted()) < 30 else str(exact)
    if not locale:
        return english
    return english.translate(_marks(locale))


@lru_cache
def _marks(locale: str) -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord(","): get_group_symbol(locale), ord("."): get_decimal_symbol(locale)}


def _date(iso: str, locale: str | None) -> str:
    if locale:
        from babel.dates import format_date

        with suppress(ValueError):
            return format_date(date.fromisoformat(iso), "medium", locale)
    return iso


def _weekday(day: int, locale: str | None) -> str:
    if not locale:
        return _WEEKDAYS[day]
    from babel.dates import get_day_names

    return str(get_day_names("wide", locale=locale)[day])
