"""The forms of when the plant works."""

from collections.abc import Sequence
from datetime import date, timedelta

from planner.domain.shifts import Break, Hours
from planner.schemas.plant import (
    DowntimeSchema,
    HoursSchema,
    OvertimeSchema,
    PlantSchema,
    RotaSchema,
    ShiftSchema,
)
from planner.services.plant.calendar_entries import Closures, Dated, Settings, ShiftHours
from planner.services.plant.entries import Entries
from planner.web import local
from planner.web.editing import offers
from planner.web.editing.choices import Cycle, OneOf, SomeOf
from planner.web.editing.description import Field, Form, described
from planner.web.editing.kinds import CLOCK, DATE, END, REGION, TICK, WHOLE, Kind
from planner.web.editing.rows import Column, Rows
from planner.wording import joined, say

_WEEKDAYS = SomeOf(offers.weekdays, offers.weekday)
_BREAKS = Rows((Column("start", say("From"), CLOCK), Column("end", say("Until"), CLOCK)), Break)
_CELL = Field("cell", say("Cell"), kind=OneOf(offers.cells))
_FIRST = Field("first", say("First day"))
_LAST = Field("last", say("Last day"), say("Leave it blank for one day."), required=False, also=("days",))


class _OtherHours(Kind):
    """For the list of shifts. Those of every week come first, and then the latest dates."""

    def words(self, value: Sequence[Hours]) -> str:
        def told(one: Hours) -> str:
            days = joined(", ", (*map(offers.weekday, one.weekdays), *map(local.plain_date, one.dates)))
            times = say("Off") if one.off else f"{CLOCK.words(one.start)}–{END.words(one.end)}"
            return joined(" ", (days, times))

        latest_first = sorted(value, key=lambda one: max(one.dates, default=date.max), reverse=True)
        return joined("; ", map(told, latest_first))


def _coming_monday(today: date) -> date:
    return today + timedelta(days=-today.weekday() % 7)


SHIFTS = Form(
    name="shifts",
    path="/plant/shift",
    entries=Entries("shifts"),
    role="planner",
    remover="admin",
    title=say("Shifts"),
    adding=say("Add a shift"),
    heading=lambda code, _: say("Shift {code}", code=code),
    about=say("Open a shift to give it other hours on some weekdays or dates, such as a short Friday."),
    removal=say("A shift can be removed once no person, rota, cell or coming demand names it."),
    fields=described(
        ShiftSchema,
        Field("code", say("Shift"), say("A short name, such as early."), only="new"),
        Field("start", say("Start")),
        Field(
            "end", say("End"), say("Such as 14:00 or 24:00. An end before the start is on the next day."), END
        ),
        Field("weekdays", say("Weekdays"), say("The days on which it starts."), _WEEKDAYS),
        Field("breaks", say("Breaks"), kind=_BREAKS),
        Field("hours", say("Other hours"), kind=_OtherHours(), only="list"),
        Field(
            "place",
            say("Rank"),
            say("Where two shifts overlap, the one with the lower number holds the cell."),
            WHOLE,
            only="stored",
            listed=False,
        ),
    ),
)

HOURS = Form(
    name="hours",
    path="/plant/shift/hours",
    entries=ShiftHours(),
    owner=SHIFTS,
    role="planner",
    title=say("Other hours"),
    adding=say("Add other hours"),
    heading=lambda _, owner: say("Other hours of shift {code}", code=owner),
    about=say("A date outranks a weekday, and also opens a weekend, a closed date or a holiday."),
    removal=say("The shift keeps its usual hours on these days."),
    fields=described(
        HoursSchema,
        Field("weekdays", say("Every week on"), kind=_WEEKDAYS),
        Field("dates", say("Or on these dates"), kind=Rows((Column("date", say("Date"), DATE),))),
        Field("start", say("Start")),
        Field("end", say("End"), kind=END),
        Field("breaks", say("Breaks"), say("Leave them blank to keep the usual ones that fit."), _BREAKS),
        Field("unbroken", say("No break at all"), kind=TICK),
        Field("off", say("The shift does not run")),
    ),
)

ROTAS = Form(
    name="rotas",
    path="/plant/rota",
    entries=Entries("rotas"),
    role="planner",
    title=say("Rotas"),
    adding=say("Add a rota"),
    heading=lambda code, _: say("Rota {code}", code=code),
    about=say("A rota is a pattern of shifts and days off that repeats. Give it to people on their pages."),
    removal=say("A rota can be removed once nobody follows it."),
    initial=lambda plant: {"first": _coming_monday(plant.today()), "days": (None,) * 14},
    fields=described(
        RotaSchema,
        Field("code", say("Rota"), say("A short name, such as swap."), only="new"),
        Field("first", say("Date of day 1"), say("The weekdays below follow this date once it is saved.")),
        Field("days", say("Days"), kind=Cycle(offers.of_plant("shifts"))),
    ),
)

CLOSED_DATES = Form(
    name="closed_dates",
    path="/plant/closure",
    entries=Closures(),
    role="planner",
    title=say("Closed dates"),
    adding=say("Add closed dates"),
    heading=lambda *_: say("Closed dates"),
    about=say("No shift runs on these dates, unless it has other hours for that very date."),
    removal=say("The plant works on these dates again."),
    fields=described(DowntimeSchema, _FIRST, _LAST),
)

DOWNTIME = Form(
    name="downtime",
    path="/plant/downtime/entry",
    entries=Dated("downtime"),
    role="planner",
    title=say("Downtime"),
    adding=say("Add downtime"),
    heading=lambda *_: say("Downtime"),
    about=say("A cell or a machine stands still for whole days, or between the same times on each."),
    removal=say("The cell runs at these times again."),
    fields=described(
        DowntimeSchema,
        _CELL,
        _FIRST,
        _LAST,
        Field("start", say("From"), say("Leave both times blank for whole days.")),
        Field("end", say("Until")),
        Field("station", say("Station"), say("Its code, if only a machine there is down.")),
        Field("copies", say("Machines down"), say("Blank means one.")),
    ),
)

OVERTIME = Form(
    name="overtime",
    path="/plant/overtime/entry",
    entries=Entries("overtime"),
    role="planner",
    title=say("Overtime"),
    adding=say("Add overtime"),
    heading=lambda *_: say("Overtime"),
    about=say("The shift's last crew stays on in the cell."),
    removal=say("The crew goes home at the end of its shift."),
    fields=described(
        OvertimeSchema,
        _CELL,
        Field("date", say("Date")),
        Field("shift", say("After shift"), kind=OneOf(offers.of_plant("shifts"))),
        Field("minutes", say("Minutes")),
    ),
)

SETTINGS = Form(
    name="settings",
    path="/plant/settings",
    entries=Settings(),
    role="planner",
    title=say("Settings"),
    heading=lambda *_: say("Settings"),
    fields=described(
        PlantSchema,
        Field("timezone", say("Time zone"), kind=OneOf(offers.zones), required=True, role="admin"),
        Field(
            "holidays",
            say("Public holidays"),
            say(
                "The plant closes on those of a country or region, such as FR or DE-BY. "
                "Add a category as in DE-BY+catholic. Blank is none."
            ),
            REGION,
        ),
        Field(
            "move_at_breaks",
            say("People may change cell at a break"),
            say("This can save people, and makes planning slower."),
            role="admin",
        ),
        Field(
            "firm_days",
            say("Firm days"),
            say("In this many working days, counting today, only firm orders are demand."),
            role="admin",
        ),
        Field(
            "frozen_days",
            say("Frozen days"),
            say("Published targets are kept for this many working days. Blank keeps them all."),
            role="admin",
        ),
    ),
)
