"""The .po files say what the source says, with the same facts."""

import re
from datetime import date
from functools import cache

import pytest
from babel.messages import Message

from planner.files.template import write_template
from planner.wording import extraction, say_count, translated
from planner.wording.extraction import extracted, is_translated, key_of, stored, update
from planner.wording.languages import LOCALES, compiled, language, language_codes
from planner.wording.telling import FORMATS, pieces
from tests.files.samples import read, said
from tests.languages.speaking import from_compiled

CODES = language_codes()[1:]
_JINJA = re.compile(r"%(?:%|\(\w+\)s)?")
_TAG = re.compile(r"</?(?:a|b|i|em|strong|span|code|kbd|small|abbr|time|br)\b[^<>]*>")


@cache
def source():
    return {key_of(message): message for area in extracted().values() for message in area if message.id}


def forms_of(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text, jinja):
    """With the markup, which a page does not escape in a translation."""
    if jinja:
        return {*_JINJA.findall(text), *_TAG.findall(text), *re.findall("[<>]", _TAG.sub("", text))} - {"%%"}
    return {piece[1:] for piece in pieces(text) if piece[1] is not None}


def faults(message):
    english, jinja = forms_of(message.id), any("%(" in each or "</" in each for each in forms_of(message.id))
    if message.fuzzy:
        yield "is fuzzy"
    for number, text in enumerate(forms_of(message.string) if is_translated(message) else ()):
        try:
            own = placeholders(text, jinja)
        except ValueError as error:
            yield str(error)
            continue
        least = placeholders(english[min(number, len(english) - 1)], jinja)
        most = set().union(*(placeholders(each, jinja) for each in english))
        if not least <= own <= most:
            yield f"has the placeholders {sorted(map(str, own))}"


def test_the_languages():
    assert {"en", "fr", "de", "es"} <= set(language_codes())


def test_every_template_uses_known_formats():
    templates = (each for key, _ in source() for each in forms_of(key))
    specs = {(each, piece[2]) for each in templates for piece in pieces(each) if piece[1] is not None}
    assert [(each, spec) for each, spec in specs if not FORMATS.fullmatch(spec)] == []


@pytest.mark.parametrize("code", CODES)
def test_no_translation_is_fuzzy_or_has_other_placeholders(code):
    assert [(message.id, fault) for message in stored(LOCALES / code) for fault in faults(message)] == []


@pytest.mark.parametrize("code", CODES)
def test_no_translation_is_obsolete(code):
    kept = stored(LOCALES / code)
    assert [message.id for message in kept if key_of(message) not in source()] == [], "run make messages"
    assert not any("\n#~" in path.read_text(encoding="utf-8") for path in (LOCALES / code).glob("*.po"))


@pytest.mark.parametrize("code", CODES)
def test_no_translation_is_missing(code):
    done = {key_of(message) for message in stored(LOCALES / code) if is_translated(message)}
    assert [key for key in source() if key not in done] == [], "run make messages, and translate"


@pytest.mark.parametrize(
    ("english", "translation"),
    [
        ("row {row}", "Zeile {zeile}"),
        ("{count:n} rows", "{count} Zeilen"),
        ("cell {code!r}", "Zelle {code!r"),
        (("one row", "{count:n} rows"), ("eine Zeile", "Zeilen")),
        ("%(count)s rows", "%(count)s Zeilen, 5 %"),
        ('<a href="%(url)s">Start</a>', '<a href="%(url)s">Start'),
    ],
)
def test_other_placeholders_are_found(english, translation):
    assert list(faults(Message(english, translation)))


@pytest.mark.parametrize("code", CODES)
def test_the_template_reads_back_in_every_language(code):
    english, own = (
        read(write_template(date(2027, 1, 4), language(each)), plant=None) for each in ("en", code)
    )
    assert own.rows == english.rows
    assert said(own).count("Warning") == said(english).count("Warning")


def test_a_translation_goes_from_the_source_to_a_told_message(tmp_path):
    package, folder = tmp_path / "planner", tmp_path / "fr"
    for name, text in {
        "files/rows.py": "from planner.wording import say, say_count as count\n"
        "count('{count:n} row of {what}', '{count:n} rows of {what}', count=1, what=say('old'))",
        "cli/terminal.py": "from planner.cli.terminal import say\nsay('not for the pages')",
        "web/wall.html": "{% trans %}Next\n  shift{% endtrans %} {{ say('old') }}",
    }.items():
        (package / name).parent.mkdir(parents=True)
        (package / name).write_text(text)
    assert update(folder, extracted(package)) == 4
    assert 'msgid "Next shift"' in (folder / "floor.po").read_text()
    rows = (folder / "files.po").read_text().replace('"old"\nmsgstr ""', '"old"\nmsgstr "vieux"')
    rows = rows.replace('[0] ""', '[0] "{count:n} ligne"').replace('[1] ""', '[1] "{count:n} lignes"')
    (folder / "files.po").write_text("# row: ligne\n" + rows)

    (package / "files/rows.py").rename(package / "web/rows.py")
    assert update(folder, extracted(package)) == 2
    assert (folder / "files.po").read_text().startswith("# row: ligne\n# Model-written.")
    french = from_compiled(compiled(folder))
    counted = (say_count("{count:n} row of {what}", "", count=count, what="") for count in (0, 1200))
    assert [translated(each, french) for each in counted] == ["0 ligne", "1\u202f200 lignes"]
    assert (french.gettext("old"), french.gettext("Next shift")) == ("vieux", "Next shift")


def test_an_unknown_language_is_refused():
    with pytest.raises(SystemExit, match="Give a language by its code"):
        extraction.main(["klingon"])
