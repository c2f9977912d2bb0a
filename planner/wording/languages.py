"""The languages, one for each folder of `locales`.

The wheel holds each compiled. A checkout holds the .po files, and compiles them in memory on first use.
"""

import io
from copy import copy
from functools import cache, lru_cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    from babel.messages import Catalog

# Babel's rules for these have a third form, for "a million of", which figures in digits do not need.
_PLURALS = {"es": "nplurals=2; plural=(n != 1);", "fr": "nplurals=2; plural=(n > 1);"}
LOCALES = Path(__file__).with_name("locales")
COMPILED = "messages.mo"


@cache
def language_codes() -> tuple[str, ...]:
    """English first."""
    return ("en", *sorted(folder.name for folder in LOCALES.iterdir() if folder.is_dir()))


def language_name(code: str) -> str:
    """In that language, so that its readers find it."""
    from babel import Locale

    name = Locale.parse(code).get_display_name() or code
    return name[0].upper() + name[1:]


@cache
def language(code: str) -> NullTranslations:
    """For `translated`. What it has no translation of stays English."""
    if code not in language_codes():
        raise LookupError(f"there is no language {code!r}, only {', '.join(language_codes())}")
    if code == "en":
        return NullTranslations()
    folder = LOCALES / code
    built = folder / COMPILED
    return GNUTranslations(io.BytesIO(built.read_bytes() if built.exists() else compiled(folder)))


@lru_cache(maxsize=256)
def regional(tag: str) -> str:
    """The locale for numbers in a browser's tag, such as es_MX. That of its language if it is not known."""
    from babel import Locale, UnknownLocaleError

    try:
        return str(Locale.parse(tag))
    except (ValueError, UnknownLocaleError):
        return tag.partition("_")[0].lower()


@cache
def with_numbers_of(code: str, locale: str) -> NullTranslations:
    """The language, with the separators of one of its regions."""
    if locale == code:
        return language(code)
    own: Any = copy(language(code))
    own._info = {**own.info(), "numbers": locale}
    return cast(NullTranslations, own)


def empty_catalogue(code: str) -> "Catalog":
    from babel.messages import Catalog

    catalogue = Catalog(code, fuzzy=False)
    if code in _PLURALS:
        catalogue.mime_headers = [("Plural-Forms", _PLURALS[code])]
    return catalogue


def compiled(folder: Path) -> bytes:
    """All the .po files of a language as one .mo."""

    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    whole = empty_catalogue(folder.name)
    for path in sorted(folder.glob("*.po")):
        with path.open("rb") as file:
            for message in read_po(file, folder.name, abort_invalid=True):
                if message.id and message.string and all(message.string):
                    whole[message.id] = message
    content = io.BytesIO()
    write_mo(content, whole)
    return content.getvalue()
