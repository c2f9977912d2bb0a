"""A visitor who uses the pages without JavaScript: reads them, fills in their forms and sends them."""

from html.parser import HTMLParser
from io import BytesIO

from werkzeug.datastructures import MultiDict

from planner.jobs.runner import run_pending
from planner.services.access import tokens as grants
from planner.web.visit import SESSION, csrf_token

_EMPTY = {"input", "meta", "link", "img"}


class Element:
    def __init__(self, tag, attributes):
        self.tag, self.attributes, self.children = tag, attributes, []

    def all(self, tag=None, look=None):
        found = []
        for child in (child for child in self.children if isinstance(child, Element)):
            if tag in (None, child.tag) and look in (None, *child.attributes.get("class", "").split()):
                found.append(child)
            found += child.all(tag, look)
        return found

    @property
    def text(self):
        return " ".join(" ".join(c if isinstance(c, str) else c.text for c in self.children).split())


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("document", {})]

    def handle_starttag(self, tag, attributes):
        element = Element(tag, {name: value or "" for name, value in attributes})
        self.open[-1].children.append(element)
        if tag not in _EMPTY:
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag, f"</{tag}> closes another element"

    def handle_data(self, text):
        self.open[-1].children.append(text)


def parse(markup):
    parser = _Parser()
    parser.feed(str(markup))
    (document,) = parser.open
    return document


def fields_of(form):
    """What a browser would send if nothing were touched."""
    fields = MultiDict()
    for element in form.all():
        given = element.attributes
        if element.tag == "select":
            options = element.all("option")
            chosen = next((one for one in options if "selected" in one.attributes), options[0])
            fields.add(given["name"], chosen.attributes.get("value", chosen.text))
        elif element.tag == "input" and given.get("type") not in ("checkbox", "radio"):
            fields.add(given["name"], given.get("value", ""))
        elif element.tag == "input" and "checked" in given:
            fields.add(given["name"], given.get("value", "on"))
    return fields


class Page:
    def __init__(self, visitor, response):
        self.visitor, self.response, self.status = visitor, response, response.status_code
        self.address = response.request.full_path.removesuffix("?")
        self.root = parse(response.text)
        self.text, self.all = self.root.text, self.root.all

    @property
    def stats(self):
        return {stat.all("dt")[0].text: stat.all("b")[0].text for stat in self.all(look="stat")}

    def rows(self, region):
        (frame,) = (one for one in self.all(look="scroll") if one.attributes["aria-label"] == region)
        return [row.text for row in frame.all("tbody")[0].all("tr")]

    def fault(self, name):
        """What stands beside a field of one of the plant's forms."""
        (notes,) = (one for one in self.all("div") if one.attributes.get("id") == f"about-{name}")
        return " ".join(one.text for one in notes.all(look="problems"))

    @property
    def notice(self):
        """What the page says has just been done."""
        return " ".join(one.all("span")[0].text for one in self.all(look="notice"))

    @property
    def warnings(self):
        return [one.text for one in self.all("p", "warn") if one.attributes.get("role") == "status"]

    def buttons(self):
        return [button.text for button in self.all("button")]

    def form(self, words):
        found = [(f, b) for f in self.all("form") for b in f.all("button") if b.text == words]
        assert found, f"no button {words!r} among {self.buttons()}"
        return found[0]

    def value(self, words, name):
        return fields_of(self.form(words)[0]).getlist(name)

    def press(self, words, typed=None):
        form, button = self.form(words)
        fields = fields_of(form)
        for name, value in (typed or {}).items():
            assert any(one.attributes.get("name") == name for one in form.all()), f"no field {name!r}"
            fields.setlist(name, value if isinstance(value, list) else [value])
        if "name" in button.attributes:
            fields.add(button.attributes["name"], button.attributes["value"])
        action = button.attributes.get("formaction") or form.attributes.get("action", self.address)
        action = action.partition("#")[0]
        client = self.visitor.client
        if form.attributes.get("method") == "post":
            return Page(self.visitor, client.post(action, data=fields, follow_redirects=True))
        return Page(
            self.visitor, client.get(action.partition("?")[0], query_string=fields, follow_redirects=True)
        )

    def follow(self, words):
        return self.visitor.open(next(a for a in self.all("a") if a.text == words).attributes["href"])

    def finished(self):
        """What a page that follows a job turns into once the job has run."""
        runtime = self.visitor.runtime
        assert run_pending(runtime.db, runtime.settings)
        return self.visitor.open(self.address)


class Visitor:
    def __init__(self, app, role=None):
        self.client, self.runtime = app.test_client(), app.extensions["planner"]
        if role:
            self.token, _ = grants.create_token(self.runtime.db, "test", f"the {role}", role)
            self.client.set_cookie(SESSION, grants.sign_in(self.runtime.db, self.token))

    @property
    def csrf(self):
        return csrf_token(self.client.get_cookie(SESSION).value)

    def open(self, address, **query):
        return Page(self, self.client.get(address, query_string=query or None, follow_redirects=True))

    def upload(self, **files):
        chosen = [
            (BytesIO(text if isinstance(text, bytes) else text.encode()), name)
            for name, text in files.items()
        ]
        return self.open("/data").press("Preview", {"files": chosen})
