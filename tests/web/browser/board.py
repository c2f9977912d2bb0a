"""The board as a planner uses it: by the words on its pages, and by nothing else."""

import re

from planner.jobs.runner import run_pending

# Of a list of choices, only the chosen one is read.
_READING = """(part) => [...part.querySelectorAll("select")].reduce(
  (text, list) => text.replace(list.innerText, list.selectedOptions[0].text), part.innerText)"""


def printed_pages(page, paper):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


def _words(element):
    return " ".join(element.evaluate(_READING).split())


class Board:
    """`clock` is a traveller of time-machine. Jobs run when they are asked for, and no scheduler does."""

    def __init__(self, page, runtime, clock):
        self.page, self._runtime, self._clock = page, runtime, clock
        self.token = None

    def arrive(self, moment):
        """Come to work. A session lasts two weeks, so now and then that means signing in."""
        self._clock.move_to(moment)
        self.page.goto("/")
        if "/sign-in" in self.page.url:
            self.send("Sign in", {"Token": self.token})

    def follow(self, *links):
        for name in links:
            self.page.get_by_role("link", name=name, exact=True).first.click()
            self.page.wait_for_load_state()

    def open(self, section, day):
        self.follow(section)
        label, button = ("First day", "Show") if section == "Horizon" else ("Date", "Go")
        self.send(button, {label: day})

    def unfold(self, summary):
        self.page.get_by_text(summary, exact=True).first.click()

    def send(self, button, typed=None):
        """Fill in the button's form by its labels, press it, and see any job through."""
        pressed = self.page.get_by_role("button", name=button, exact=True)
        form = self.page.locator("form").filter(has=pressed)
        for label, value in (typed or {}).items():
            self._fill(form, label, value)
        with self.page.expect_navigation():
            pressed.click()
        if "/jobs/" in self.page.url:
            job = self.page.url
            run_pending(self._runtime.db, self._runtime.settings)
            self.page.wait_for_url(lambda address: address != job)
        elif (planning := self.page.get_by_role("link", name="Follow the job")).count():
            run_pending(self._runtime.db, self._runtime.settings)
            planning.wait_for(state="detached")
        assert self.page.get_by_role("alert").all_inner_texts() == []

    def _fill(self, form, label, value):
        choice = form.get_by_role("combobox", name=label, exact=True)
        if isinstance(value, bool):
            form.get_by_role("checkbox", name=label, exact=True).set_checked(value)
        elif choice.count():
            choice.select_option(value)
        else:
            form.get_by_label(label, exact=True).fill(str(value))

    @property
    def text(self):
        return _words(self.page.get_by_role("main"))

    def row(self, table, heading):
        """The cells beside a row's heading, as they read."""
        head = self.page.get_by_role("rowheader", name=heading)
        row = self.page.get_by_role("region", name=table, exact=True).get_by_role("row").filter(has=head)
        return [_words(cell) for cell in row.get_by_role("cell").all()]

    def figure(self, name):
        term = self.page.get_by_role("term").filter(has_text=name)
        return int(_words(term.locator("+ dd")).split()[0])

    def crews(self):
        """Under "Who works where": the people of each run, by its shift and times."""
        return {
            _words(run): [_words(link) for link in run.locator("+ ol").get_by_role("link").all()]
            for run in self.page.get_by_role("heading", level=4).all()
        }
