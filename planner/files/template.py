"""A workbook to start from: short instructions, a small plant, and two weeks of forecast."""

from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from gettext import NullTranslations

from planner.domain.cell import Cell
from planner.domain.demand import ForecastRow
from planner.domain.line import Station, Walking
from planner.domain.plant import Plant
from planner.domain.product import CellUse, Product
from planner.domain.roster import Absence, Neighbours, Operator, Skill
from planner.domain.shifts import Break, Shift
from planner.domain.working_time import Costs, WorkingTime
from planner.files.plant_workbook import plant_sheets
from planner.files.writing.sheets import Sheet, as_workbook
from planner.wording import ENGLISH, say, translated

_INSTRUCTIONS = (
    say("Replace the examples with your own plant, save, and upload this workbook on the Data page."),
    say("You see first how it is read and what would change. If anything is wrong, nothing is stored."),
    say("On the command line, use planner import FILE, with --dry-run for that preview."),
    say(
        "Sheets and columns have the same names in every language. The usual French, German and Spanish ones"
        " are read too."
    ),
    say(
        "Only Settings, Shifts and Stations are required. Delete any other sheet or column that you do not"
        " need."
    ),
    say(
        "Settings: the time zone, whether people may change cell during a break, and holidays such as DE-BY."
    ),
    say(
        "The working_time rows limit a person's hours, and the costs rows are hourly rates. All are optional."
    ),
    say("Shifts: clock times, weekdays such as mon-fri, and breaks such as 10:00-10:30, 12:15-12:25."),
    say(
        "A further row for a shift gives its hours on some weekdays or on a date. A start of off cancels it."
    ),
    say("Cells: layout is U or L (straight). Blank shifts means every shift. Give pitch_m to count walking."),
    say(
        "A cell's caravan is how many people may follow each other round one route. After the date under to,"
        " it is retired."
    ),
    say(
        "Stations: times are in seconds; machine_s runs unattended. List a station's predecessors under"
        " after."
    ),
    say(
        "Position is a station's fixed place in its cell. Leave a whole cell's blank to have an order found."
    ),
    say("A station's copies are identical machines side by side, which several people can work at once."),
    say(
        "Products: a row for each cell that makes the product, with its setup_minutes on each date it is"
        " made."
    ),
    say("Product times: only those that differ from the station's own; 0 skips the station."),
    say(
        "Components: the quantity of a product that one parent uses, made lead_days working days before it."
        " Leave bought parts out."
    ),
    say("Neighbours: the cells that can lend each other people, and the walk in minutes."),
    say(
        "With walk_s, the seconds between two cells' ends, one person may work in both, up to batch parts at"
        " a time."
    ),
    say(
        "Operators: under each cell write all, or the stations that the person can work. A column for each"
        " cell."
    ),
    say(
        "An operator needs a shift or a rota. From and to are the first and last dates of a hire or a leaver."
    ),
    say(
        "By cell, pace slows a trainee (A: 0.7), restrictions bar stations (A: P5; B), and skills_until ends"
        " a skill (A: 2027-06-30)."
    ),
    say("Rotas: a first date, and days that repeat for ever, such as early, early, late, late, off, off."),
    say("Shift changes: an operator's shift on one date, or off. Overtime: minutes for a shift's last crew."),
    say("Absences and Downtime: whole dates, or from start to end on each of them."),
    say("The reason of an absence is leave, sick, training or other. Only planners and admins see it."),
    say("With no operators at all, the plant is planned by headcount alone."),
    say(
        "Forecast: a product or a cell on each row. A date can also be a week (2027-W02) or a month"
        " (2027-01)."
    ),
)
_PUMPS = (500, 900, 700, 950, 450)
_VALVES = (1150, 600, 850, 550, 1200)


def write_template(today: date, language: NullTranslations = ENGLISH) -> bytes:
    """The instructions and the examples' names are in the language. Headers are as messages name them."""
    tell = partial(translated, language=language)
    lines = [(tell(line),) for line in _INSTRUCTIONS]
    guide = Sheet(tell(say("Read me")), (tell(say("How to use this workbook")),), lines, widest=120)
    return as_workbook([guide, *plant_sheets(_plant(today, tell), _forecast(today))])


def _plant(today: date, tell: Callable[[str], str]) -> Plant:
    pumps = (
        Station("P1", 14_000, name=tell(say("Load housing"))),
        Station("P2", 9_000, 12_000, tell(say("Press bearing")), ("P1",)),
        Station("P3", 18_000, name=tell(say("Fit impeller")), after=("P1",)),
        Station("P4", 16_500, name=tell(say("Close cover")), after=("P2", "P3")),
        Station("P5", 7_000, 15_000, tell(say("Leak test")), ("P4",)),
        Station("P6", 12_000, name=tell(say("Pack")), after=("P5",)),
    )
    valves = (
        Station("V1", 15_000, name=tell(say("Deburr"))),
        Station("V2", 20_000, name=tell(say("Fit seat")), after=("V1",)),
        Station("V3", 18_000, name=tell(say("Fit stem")), after=("V2",)),
        Station("V4", 11_000, name=tell(say("Pack")), after=("V3",)),
    )
    lent: dict[int, dict[str, Skill]] = {
        3: {"A": "all", "B": "all"},
        4: {"A": "all", "B": "all"},
        5: {"B": "all", "A": ("P1", "P2", "P6")},
    }
    leave = today + timedelta(days=21)
    return Plant(
        "Europe/Paris",
        (Shift(6 * 60, 14 * 60, code="early", breaks=(Break(10 * 60, 10 * 60 + 30),)),),
        (
            Cell(
                "A",
                pumps,
                tuple(s.code for s in pumps),
                tell(say("Pumps")),
                efficiency=Decimal("0.9"),
                walking=Walking(),
            ),
            Cell("B", valves, tuple(s.code for s in valves), tell(say("Valves")), "L", Decimal("0.9")),
        ),
        closed_dates=(date(today.year + 2, 1, 1),),
        products=(
            Product("PUMP", (CellUse("A"),), tell(say("Pump"))),
            Product("PUMP-XL", (CellUse("A", manual_ms={"P3": 21_000}),), tell(say("Large pump"))),
            Product("VALVE", (CellUse("B"),), tell(say("Valve"))),
        ),
        neighbours=(Neighbours(("A", "B"), Decimal(2)),),
        operators=tuple(
            Operator(
                f"op{n}",
                "A" if n <= 3 else "B",
                "early",
                tell(say("Operator {number}", number=n)),
                lent.get(n, {}),
                restrictions={"A": ("P5",)} if n == 5 else {},
            )
            for n in range(1, 8)
        ),
        absences=(Absence("op7", leave, leave + timedelta(days=4), reason="leave"),),
        working_time=WorkingTime(Decimal(11), Decimal(10), Decimal(48), 6),
        costs=Costs("EUR", Decimal(30), Decimal("37.5"), Decimal(45), Decimal(42)),
    )


def _forecast(today: date) -> list[ForecastRow]:
    rows = []
    for day in (today + timedelta(days=offset) for offset in range(14)):
        pumps, valves = (_PUMPS[day.weekday()], _VALVES[day.weekday()]) if day.weekday() < 5 else (0, 0)
        for item, quantity in (("PUMP", pumps * 4 // 5), ("PUMP-XL", pumps // 5), ("VALVE", valves)):
            rows.append(ForecastRow(day, "product", item, Decimal(quantity)))
    return rows
