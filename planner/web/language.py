"""The language of a visit, and telling a page's text in it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from gettext import NullTranslations
from typing import Any

from flask import g, has_request_context, request
from jinja2 import Environment, pass_context, pass_eval_context
from jinja2.filters import do_xmlattr

from planner.web.visit import cookie, keep_cookie
from planner.wording import say, say_count, translated
from planner.wording.languages import language_codes, language_name, regional, with_numbers_of
from planner.wording.telling import Worded

_CHOICE = "planner_language"
_KEPT = timedelta(days=365)


def language_code() -> str:
    """`?language=de` chooses, and the choice is kept. Until then the browser's languages decide."""
    if not has_request_context():
        return "en"
    if "language" not in g:
        codes = language_codes()
        if (asked := request.args.get("language")) in codes:
            keep_cookie(_CHOICE, asked, _KEPT)
        # In the browser's order, de-CH counts as de before a second choice that is spelt exactly.
        tags = (tag.replace("-", "_") for tag, quality in request.accept_languages if quality)
        liked = (each for tag in tags for each in (tag, tag.partition("_")[0].lower()))
        g.language = next(code for code in (asked, cookie(_CHOICE), *liked, "en") if code in codes)
    return str(g.language)


def number_locale() -> str:
    """With the browser's region, unless it is English: 1,200 in Mexico is 1.200 in Spain."""
    if (code := language_code()) == "en":
        return code
    known = g.setdefault("number_locales", {})
    if code not in known:
        tags = (tag.replace("-", "_")[:20] for tag, quality in request.accept_languages if quality)
        known[code] = next((regional(tag) for tag in tags if tag.partition("_")[0].lower() == code), code)
    return str(known[code])


def follow_form() -> None:
    """A form is read and answered in the language of its page, even if another has been chosen since."""
    if (written := request.form.get("written_in")) in language_codes():
        g.language = written


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """For what someone other than the visitor reads. The visitor's own choice stays as it is."""
    own, g.language = g.get("language"), code
    try:
        yield
    finally:
        g.language = own
        if own is None:
            del g.language


def in_language(code: str, caller: Callable[[], str]) -> str:
    """`{% call in_language(code) %}` speaks it for a part of a page."""
    with speaking(code):
        return caller()


def page_language() -> NullTranslations:
    return with_numbers_of(language_code(), number_locale())


def told(value: Any) -> Any:
    """A sentence or a message in the visitor's language, and anything else as it is."""
    return translated(value, page_language()) if isinstance(value, Worded) else value


def speak_languages(templates: Environment) -> None:
    """Gives templates `{% trans %}`, `_`, `ngettext` and `say`. A message that one prints is told."""
    templates.add_extension("jinja2.ext.i18n")
    templates.policies["ext.i18n.trimmed"] = True
    templates.install_gettext_callables(  # type: ignore[attr-defined]
        lambda text: page_language().gettext(text),
        lambda *forms: page_language().ngettext(*forms),
        newstyle=True,
        pgettext=lambda *text: page_language().pgettext(*text),
        npgettext=lambda *forms: page_language().npgettext(*forms),
    )
    for name in ("gettext", "ngettext", "pgettext", "npgettext"):
        templates.globals[name] = _with_told_facts(templates.globals[name])
    # With the context, so that no text is told once and for all while its template is compiled.
    templates.finalize = pass_context(lambda _, value: told(value))
    templates.filters["told"] = pass_context(lambda _, value: told(value))
    templates.filters["xmlattr"] = _told_attributes
    calls = (say, say_count, in_language, language_code, language_codes, language_name)
    templates.globals.update({call.__name__: call for call in calls})


@pass_eval_context
def _told_attributes(context: Any, attributes: dict[str, Any]) -> str:
    return do_xmlattr(context, {name: told(value) for name, value in attributes.items()})


def _with_told_facts(translate: Any) -> Callable[..., Any]:
    @pass_context
    def call(context: Any, /, *forms: Any, **facts: Any) -> Any:
        return translate(context, *forms, **{name: told(fact) for name, fact in facts.items()})

    return call
