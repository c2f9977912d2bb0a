"""Brings the .po files up to date with the source: `python -m planner.wording.extraction [NEW_LANGUAGE…]`."""

import ast
import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.pofile import read_po, write_po

from planner.wording.catalogue import JOINTS, SENTENCES
from planner.wording.languages import LOCALES, empty_catalogue, language_codes
from planner.wording.telling import QUOTED, Forms

PACKAGE = Path(__file__).parents[1]
AREAS = {
    "plans": r"wording/|staffing/|balancing/",
    "checks": r"domain/|schemas/|store/",
    "files": r"files/|services/files/",
    "services": r"(?!web/)",
    "floor": r"web/.*(wall|floor|my_day|card|sheet|chart|standard_work|drawings/|sign_in|access)",
    "days": r"web/.*(day|week|horizon|what_if|changes|training|remed|comparison|wording)",
    "pages": r"web/",
}
"""A .po file each, by the paths that it is for. A message that several use is in the first of them."""
_FORMS = {"say": 1, "say_count": 2}
_KEYWORDS = {**DEFAULT_KEYWORDS, "say": (1,), "say_count": (1, 2)}
_JINJA = {"trimmed": "true", "newstyle_gettext": "true", "silent": "false"}
_NOTE = re.compile(r'# Translators: ((?:"(.+?)")?.*?)(?: #}|$)')
_HEADER = "# Model-written. See docs/languages.md.\n"
_KEPT_HEADERS = ("Language", "Plural-Forms", "MIME-Version", "Content-Type", "Content-Transfer-Encoding")


def marked_calls(tree: ast.AST) -> Iterator[tuple[ast.Call, int]]:
    """Each call of `say` or `say_count`, with how many of its arguments are templates.

    They are known by their import, since the terminal has a `say` of its own.
    """
    imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    aliases = (
        alias for node in imports if str(node.module).startswith("planner.wording") for alias in node.names
    )
    names = {alias.asname or alias.name: _FORMS[alias.name] for alias in aliases if alias.name in _FORMS}
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name) and call.func.id in names:
            yield call, names[call.func.id]


def _in_file(path: Path) -> Iterator[tuple[Forms, str | None, int]]:
    """Each message with its context and its line."""
    if path == PACKAGE / "wording" / "catalogue.py":
        yield from ((forms, None, 0) for forms in (*JOINTS.values(), *SENTENCES.values()))
    elif path.suffix == ".py":
        for call, count in marked_calls(ast.parse(path.read_bytes())):
            forms = [str(arg.value) for arg in call.args[:count] if isinstance(arg, ast.Constant)]
            if len(forms) == count:
                yield (forms[0] if count == 1 else (forms[0], forms[1])), None, call.lineno
    else:
        with path.open("rb") as file:
            for line, found, _, context in extract("jinja2.ext:babel_extract", file, _KEYWORDS, (), _JINJA):
                yield (found if isinstance(found, str) else (found[0], found[1])), context, line


def _commented(path: Path) -> Iterator[tuple[Forms, str | None, list[str]]]:
    """A comment is for the message that it begins by quoting, or else for those on its line and the next."""
    lines = enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
    notes = [(at, found[1], found[2]) for at, line in lines if (found := _NOTE.search(line))]
    for forms, context, line in _in_file(path):
        own = (note for at, note, quoted in notes if (quoted == forms if quoted else 0 <= line - at <= 1))
        yield forms, context, list(own)


def extracted(package: Path = PACKAGE) -> dict[str, Catalog]:
    """The messages of each area, with the files that use them. One with no word needs no translation."""
    found = {area: Catalog() for area in AREAS}
    found["checks"].add(QUOTED, auto_comments=["The quotes round a user's own text."])
    paths = {path.relative_to(package).as_posix(): path for path in package.rglob("*.*")}
    homes = {name: next(area for area in AREAS if re.match(AREAS[area], name)) for name in paths}
    for name in sorted(paths, key=lambda name: (list(AREAS).index(homes[name]), name)):
        for forms, context, notes in (
            _commented(paths[name]) if name.endswith((".py", ".html", ".svg")) else ()
        ):
            one = forms if isinstance(forms, str) else forms[0]
            if re.search(r"[^\W\d]", re.sub(r"\{[^{}]*\}", "", one)):
                home = next((each for each in found.values() if each.get(one, context)), found[homes[name]])
                home.add(forms, locations=[(name, 0)], auto_comments=notes, context=context)
    return found


def stored(folder: Path) -> Iterator[Message]:
    for path in sorted(folder.glob("*.po")):
        with path.open("rb") as file:
            yield from (message for message in read_po(file, folder.name, abort_invalid=True) if message.id)


def key_of(message: Message) -> tuple[Forms, str | None]:
    forms = message.id
    return (forms if isinstance(forms, str) else (forms[0], forms[1])), message.context


def update(folder: Path, areas: dict[str, Catalog]) -> int:
    """A translation follows its message from file to file, and goes with it. Returns how many are missing."""
    before = {key_of(message): message for message in stored(folder)}
    folder.mkdir(exist_ok=True)
    missing = 0
    for area, messages in areas.items():
        catalog = empty_catalogue(folder.name)
        for message in (message.clone() for message in messages if message.id):
            message.flags.clear()
            if old := before.get(key_of(message)):
                message.string, message.user_comments = old.string, old.user_comments
                message.flags |= old.flags & {"fuzzy"}
            catalog[message.id] = message
            missing += not is_translated(message)
        _write(folder / f"{area}.po", catalog)
    return missing


def is_translated(message: Message) -> bool:
    return bool(message.string) and all(message.string or ())


def _write(path: Path, catalog: Catalog) -> None:
    """Without dates or line numbers, so that a file changes only where its messages do.

    The comment at its head is the translator's, and stays.
    """
    head = re.match(r"(?:#.*\n)+", path.read_text(encoding="utf-8")) if path.exists() else None
    content = io.BytesIO()
    write_po(content, catalog, width=110, omit_header=True, include_lineno=False)
    fields = "".join(
        f'"{name}: {value}\\n"\n' for name, value in catalog.mime_headers if name in _KEPT_HEADERS
    )
    text = f'{head[0] if head else _HEADER}msgid ""\nmsgstr ""\n{fields}\n{content.getvalue().decode()}'
    path.write_text(text.rstrip() + "\n", encoding="utf-8", newline="\n")


def main(new: list[str]) -> None:
    try:
        codes = [*language_codes()[1:], *(str(Locale.parse(code)) for code in new)]
    except (UnknownLocaleError, ValueError) as error:
        sys.exit(f"Give a language by its code, such as it or pt_BR: {error}")
    areas = extracted()
    for code in dict.fromkeys(code for code in codes if code != "en"):
        missing = update(LOCALES / code, areas)
        print(f"{code}: {missing} of {sum(map(len, areas.values()))} messages are not translated")


if __name__ == "__main__":
    main(sys.argv[1:])
