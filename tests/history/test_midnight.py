"""The board, the wall and a phone follow the clock across midnight, each by the address that it keeps."""

import pytest

from planner.services.access.day_links import secret_for
from tests.history.site import FRI, MON, NEXT_MON, SAT, TUE, WED, operator
from tests.web.visitors import Visitor
from tests.week import EARLY, NIGHT


class Screen:
    """A page that is left open, and fetches what its part with `data-next` names."""

    def __init__(self, visitor, address):
        self._visitor, self._address = visitor, address

    def refresh(self):
        page = self._visitor.open(self._address)
        assert page.status == 200
        (part,) = (one for one in page.all() if "data-refresh" in one.attributes)
        self._address = part.attributes["data-next"]
        return part


def phase(part):
    return "".join({"now", "next", "over"}.intersection(part.attributes["class"].split()))


def shown(part, day):
    return f"{day:%A} {day.day} January" in part.text


def start(site, shifts, own):
    site.start(shifts=shifts, operators=[operator(n, shift=one["code"]) for n, one in enumerate(shifts)])
    site.demand(dict.fromkeys((MON, TUE, WED, FRI, NEXT_MON), 220 * len(shifts)))
    site.plans(MON, 8, "--publish")
    return f"/me/{secret_for(site.db, own)}"


# The moment; the date and phase of the board and the wall; those of the phone.
WITH_NIGHTS = [
    ((MON, "21:59"), (MON, "next"), (MON, "next")),
    ((MON, "23:59"), (MON, "now"), (MON, "now")),
    ((TUE, "00:00"), (MON, "now"), (MON, "now")),
    ((TUE, "05:59"), (MON, "now"), (MON, "now")),
    ((TUE, "06:00"), (TUE, "now"), (TUE, "next")),
    ((SAT, "00:01"), (FRI, "now"), (FRI, "now")),
    ((SAT, "06:00"), (NEXT_MON, "next"), (NEXT_MON, "next")),
]
DAYS_ONLY = [
    ((MON, "13:59"), (MON, "now"), (MON, "now")),
    ((MON, "14:00"), (TUE, "next"), (TUE, "next")),
    ((MON, "23:59"), (TUE, "next"), (TUE, "next")),
    ((TUE, "00:00"), (TUE, "next"), (TUE, "next")),
    ((TUE, "06:00"), (TUE, "now"), (TUE, "now")),
    ((SAT, "00:01"), (NEXT_MON, "next"), (NEXT_MON, "next")),
]


@pytest.mark.parametrize(
    ("shifts", "own", "steps"), [([EARLY, NIGHT], "op1", WITH_NIGHTS), ([EARLY], "op0", DAYS_ONLY)]
)
def test_every_screen_shows_the_shift_at_work_or_the_next(empty_site, shifts, own, steps):
    site = empty_site
    link, display, board = start(site, shifts, own), site.visitor("display"), site.visitor("viewer")
    wall = Screen(display, "/wall")
    phones = [Screen(Visitor(site.api.app), link), Screen(display, f"/my-day?operator={own}")]
    for now, (day, state), (own_day, own_state) in steps:
        site.at(*now)
        assert board.open("/").address == f"/day/{day}", now
        assert shown(part := wall.refresh(), day) and phase(part) == state, now
        for part in (phone.refresh() for phone in phones):
            assert shown(part, own_day) and list(map(phase, part.all(look="duty"))) == [own_state], now


def test_a_phone_left_on_tomorrow_follows_the_clock_once_that_shift_has_begun(empty_site):
    link = start(empty_site, [EARLY], "op0")
    phone = Screen(Visitor(empty_site.api.app), f"{link}?date={TUE}")
    steps = ((MON, "09:00"), TUE, ""), ((TUE, "06:00"), TUE, "now"), ((WED, "00:01"), WED, "next")
    for now, day, state in steps:
        empty_site.at(*now)
        assert shown(part := phone.refresh(), day) and phase(part.all(look="duty")[0]) == state, now
