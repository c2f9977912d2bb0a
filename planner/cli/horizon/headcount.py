"""The headcount plan on the terminal."""

from planner.cli.terminal import console, say, table
from planner.domain.headcount import HeadcountPeriod, HeadcountPlan, Heads

_COLUMNS = ("Needed>", "Peak>", "Employed>", "Leavers>", "Known absent>", "Available>", "Lacking>")


def print_headcount(plan: HeadcountPlan) -> None:
    grid = table(f"Headcount, with {plan.absence_rate:.1%} usually absent", plan.by.capitalize(), *_COLUMNS)
    for period in plan.periods:
        grid.add_row(_name(plan, period), *_figures(period.plant))
    console().print(grid)
    cells = table("By cell", "Cell", plan.by.capitalize(), *_COLUMNS)
    for code in {code: None for period in plan.periods for code in period.cells}:
        periods = (one for one in plan.periods if code in one.cells and one.cells[code].needed is not None)
        for index, period in enumerate(periods):
            cells.add_row("" if index else code, _name(plan, period), *_figures(period.cells[code]))
    if cells.rows:
        console().print(cells)
    say("Needed, known absent and available are people on an average working date.")
    say(*(one.text for one in plan.advice), *plan.warnings)
    if not plan.advice and any(one.plant.lacking is not None for one in plan.periods):
        say("Nobody needs to be hired or trained.")


def _name(plan: HeadcountPlan, period: HeadcountPeriod) -> str:
    return f"{period.first:%Y-%m}" if plan.by == "month" else str(period.first)


def _figures(own: Heads) -> list[str]:
    return [_shown(one) for one in (*own[:-1], own.lacking and max(0.0, own.lacking))]


def _shown(people: float | None) -> str:
    return "" if people is None else f"{people:.1f}" if isinstance(people, float) else str(people)
