"""Text for users is marked for translation."""

import ast
import re

import pytest
from jinja2 import Environment, nodes

from planner.wording.extraction import PACKAGE, marked_calls

ENGLISH = (
    *("api/", "cli/", "server/", "library.py", "services/webhooks/", "services/settings.py"),
    *(f"services/running/{name}.py" for name in ("backup", "demo", "idempotency")),
    *(f"store/{name}.py" for name in ("database", "engine", "migrate")),
)
"""JSON and the terminal are not translated, nor is what only they can meet, such as a fault at start-up."""
_TOLD = re.compile(
    r"(^|\.)(Problem|\w+Error\.at|ValidationError|fail|disown|too_large|warnings\.append|progress|go)$"
)
_CAUSES = re.compile("ValueError|NotAPeriod|Undecided")
"""Among the file readers, these carry the cause of a problem."""
_PROSE = re.compile(r"(?<![\w.=-])[A-Za-z]{2,}[,:]? [a-z]+\b|[a-z]{2} \0|\0 [a-z]{2}")
_MARKS = ("_", "gettext", "ngettext", "pgettext", "npgettext", "say", "say_count")
_SHOWN = re.compile(r'\b(?:title|alt|placeholder|aria-label|data-busy|data-confirm)="([^"]*)"')


def unmarked_in_python(text, readers=False):
    """Prose that reaches a problem or a notice, directly or through a variable of the same name."""
    tree = ast.parse(text)
    marked = dict(marked_calls(tree))
    assigned = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign | ast.AugAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                assigned.setdefault(ast.unparse(target), []).append(node.value)

    def prose(node):
        if isinstance(node, ast.Name):
            for value in assigned.pop(node.id, ()):
                yield from prose(value)
        elif isinstance(node, ast.Constant | ast.JoinedStr):
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            said = "".join(str(part.value) if isinstance(part, ast.Constant) else "\0" for part in parts)
            if _PROSE.search(said) or any(inner in marked for inner in ast.walk(node)):
                yield ast.unparse(node)
        elif isinstance(node, ast.BinOp | ast.BoolOp):
            for inner in ast.iter_child_nodes(node):
                yield from prose(inner)
        elif isinstance(node, ast.IfExp):
            yield from (*prose(node.body), *prose(node.orelse))

    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        name = ast.unparse(call.func)
        if call in marked and not all(isinstance(arg, ast.Constant) for arg in call.args):
            yield f"{ast.unparse(call)}: a template must be a literal"
        elif _TOLD.search(name) or (readers and _CAUSES.fullmatch(name)):
            for argument in call.args:
                yield from prose(argument)


def unmarked_in_page(text):
    """Words between tags and in the attributes that are shown, and texts with a capital in expressions."""
    markup, found = [], []

    def visit(node):
        if isinstance(node, nodes.TemplateData):
            markup.append(node.data)
        elif (
            isinstance(node, nodes.Compare) or getattr(getattr(node, "target", None), "name", "") == "section"
        ):
            # English serves as a key here, and is not shown.
            markup.append(" ")
        elif isinstance(node, nodes.Const) and re.match(
            r"[A-Z][a-z]+\b", str(node.value) * (type(node.value) is str)
        ):
            found.append(node.value)
        elif not (isinstance(node, nodes.Call) and getattr(node.node, "name", "") in _MARKS):
            markup.append(" ")
            for inner in node.iter_child_nodes():
                visit(inner)

    visit(Environment(extensions=["jinja2.ext.i18n"]).parse(text))
    html = re.sub(r"(?s)<(code|kbd|pre)\b.*?</\1>|&#?\w+;", "", "".join(markup))
    between = (" ".join(each.split()) for each in (*re.split(r"<[^<>]*>", html), *_SHOWN.findall(html)))
    return [*found, *(each for each in between if re.search(r"[^\W\d]{2}", each))]


def sources(ending):
    paths = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob(f"*{ending}")}
    return {
        name: path.read_text(encoding="utf-8") for name, path in paths.items() if not name.startswith(ENGLISH)
    }


def test_every_problem_and_notice_is_marked():
    found = {
        name: list(unmarked_in_python(text, name.startswith("files/")))
        for name, text in sources(".py").items()
    }
    assert {name: texts for name, texts in found.items() if texts} == {}


def test_the_text_of_every_page_is_marked():
    found = {name: unmarked_in_page(text) for name, text in sources(".html").items()}
    assert {name: texts for name, texts in found.items() if texts} == {}


def test_scripts_and_styles_hold_no_words():
    """They take what they show from the page's attributes, which are translated with it."""
    for path in (PACKAGE / "web" / "static").rglob("*.js"):
        code = re.sub(r"(?m)^\s*//.*", "", path.read_text(encoding="utf-8"))
        assert re.findall(r"""["`][A-Z][a-z]+[ .…!?][^"`]*["`]""", code) == []
    for path in (PACKAGE / "web" / "static").rglob("*.css"):
        assert re.findall(r'content: *"[^"\\]*[A-Za-z]{2}', path.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    ("code", "count"),
    [
        ("Problem('cell', 'is empty')", 1),
        ("cause = f'row {n}'\nInputError.at('cell', cause)", 1),
        ("go(url, say('Done.') if done else 'Nothing changed.')", 1),
        ("table.fail(f'{say(\"is empty\")}!')", 1),
        ("say(template)", 1),
        ("Problem(f'cells[{code}].order', say('is empty') + '; ' + str(error))", 0),
    ],
)
def test_unmarked_python_is_found(code, count):
    assert len(list(unmarked_in_python(f"from planner.wording import say\n{code}"))) == count


def test_unmarked_text_of_a_page_is_found():
    page = """<p class="quiet note" title="Tip">{% trans %}Marked{% endtrans %} {{ _("Marked") }} <b>Bare</b>
        {{ button("Save", "wide") }} {{ count }} s <code>planner plan</code></p>"""
    assert unmarked_in_page(page) == ["Save", "Bare", "Tip"]
