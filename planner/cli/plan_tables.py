"""Plans and their differences as tables for people."""

import json
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from rich.table import Table

from planner.cli.terminal import console, table
from planner.cli.times import Shown, rounding
from planner.domain.comparison import Comparison
from planner.domain.plan import Assignment, CellPlan, Plan
from planner.domain.revision import Revision
from planner.domain.targets import shows_stock
from planner.domain.units import counted, number
from planner.domain.workday import Workday
from planner.domain.working_days import span
from planner.store.plans import StoredPlan

# From this many columns on, the table of cells has room for their names.
_WIDE = 100


def status(revision: Revision) -> str:
    return f"revision {revision.revision}, {revision.state}" + ", stale" * revision.stale


def print_plan(stored: StoredPlan, routes: bool = True) -> None:
    plan, screen = stored.plan, console()
    screen.print(f"{plan.date:%A} {plan.date} ({status(stored.revision)})", style="bold")
    if stored.revision.stale:
        screen.print("The input has changed since this plan was made.", style="yellow")
    if plan.forecast_missing:
        screen.print(_no_forecast(plan) + "\n")
        return
    screen.print(_headline(plan))
    if plan.replanned_from:
        screen.print(f"Replanned from {plan.replanned_from:%a %H:%M}; until then it is as published.")
    for warning in plan.warnings:
        screen.print(f"Warning: {warning}", style="yellow")
    screen.print()
    screen.print(_cells(plan, names=screen.width >= _WIDE))
    if any(map(shows_stock, plan.cells)):
        screen.print(_stock(plan))
    if routes and plan.operators:
        screen.print(_routes(plan))
    if plan.transfers:
        screen.print(_transfers(plan))
    for line in _notes(plan):
        screen.print(line)
    screen.print()


def print_overview(plans: Sequence[StoredPlan]) -> None:
    grid = table("Overview", "Date", "Revision", "Operators>", "Transfers>", "Spare>", "Short>", "Note")
    for stored in plans:
        # Loading a whole plan takes ten times as long.
        plan, revision = json.loads(stored.document), stored.revision
        notes = [f"{cell['cell']}: {cell['reason']}" for cell in plan["cells"] if cell["shortfall"]][:4]
        notes += ["no forecast" if plan["shifts"] else "closed"] * plan["forecast_missing"]
        notes += [f"from {datetime.fromisoformat(plan['from']):%H:%M}"] if plan.get("from") else []
        chief = plan.get("people_proven") and not stored.levelling_gap
        notes += ["lesser objectives unproven" if chief else "unproven"] * (not revision.optimal)
        counts = revision.operators, len(plan["transfers"]), len(plan["spare"]), revision.shortfall
        shown = ("" if plan["forecast_missing"] else str(count) for count in counts)
        grid.add_row(
            f"{revision.date:%a} {revision.date}",
            status(revision).removeprefix("revision "),
            *shown,
            "; ".join(notes),
        )
    console().print(grid)


def print_summary(plans: Sequence[StoredPlan]) -> None:
    """One line for the first date, and one row for each."""
    plan = plans[0].plan
    console().print(f"{plan.date:%A} {plan.date}: {_headline(plan)}\n", style="bold")
    print_overview(plans)


def print_comparison(comparison: Comparison, before: str, after: str) -> None:
    screen = console()
    grid = table("", "", f"{before}>", f"{after}>")
    for name in ("demand", "operators", "shortfall", "transfers", "spare"):
        grid.add_row(
            name.capitalize(), *(str(getattr(t, name)) for t in (comparison.before, comparison.after))
        )
    screen.print(grid)
    for title, subject, changes in (
        ("People who move", "Operator", [(c.operator, c.name, c.text) for c in comparison.people]),
        (
            "Same cell, other stations",
            "Operator",
            [(c.operator, c.name, c.text) for c in comparison.rerouted],
        ),
        ("Cells that change", "Cell", [(c.cell, c.name, c.text) for c in comparison.cells]),
    ):
        if changes:
            screen.print(f"{title} ({len(changes)})", style="bold")
            grid = table("", subject, "Change")
            for code, name, text in changes:
                grid.add_row(_who(code, name), text)
            screen.print(grid)
    if comparison.same:
        screen.print("The plans are the same.")


def print_workday(revision: Revision, workday: Workday) -> None:
    screen = console()
    screen.print(
        f"{_who(workday.operator, workday.name)} on {revision.date} ({status(revision)}): {workday.status}"
        + f", shift {workday.shift}" * (workday.status != "off")
    )
    if workday.duties:
        grid = table("", "Time", "Cell", "Stations", "Cycle s>")
        shown = rounding(duty.run.cycle_ms for duty in workday.duties)
        for duty in workday.duties:
            stations = " → ".join(duty.assignment.route.stations) + _remarks(duty.assignment)
            grid.add_row(span(duty.run), duty.cell.cell, stations, shown(duty.run.cycle_ms))
        screen.print(grid)


def _no_forecast(plan: Plan) -> str:
    return (
        "The forecast is missing, which is not the same as zero." if plan.shifts else "Closed; no forecast."
    )


def _headline(plan: Plan) -> str:
    parts = [
        counted(plan.operators, "operator"),
        counted(len(plan.transfers), "transfer"),
        counted(plan.shortfall, "unit") + " short",
    ]
    if plan.people_saved:
        means = "sharing between cells" if plan.shared_routes else "moves at breaks"
        parts.append(f"{plan.people_saved} saved by {means}")
    if plan.people_changed is not None:
        parts.append(f"{plan.people_changed} changed from the published plan")
    unproven = "Shortfall and people are proven" if plan.people_proven else "Checked, but not proven optimal"
    return f"{', '.join(parts)}. {'Proven optimal' if plan.optimal else unproven}."


def _cells(plan: Plan, names: bool) -> Table:
    grid = table(
        "Cells", "Cell", "Demand>", "Takt s>", "Shift", "Time", "Crew>", "Cycle s>", "Capacity>", "Short>"
    )
    for cell in plan.cells:
        demand = "missing" if cell.forecast_missing else str(cell.demand)
        shown = _rounding(cell)
        takt = "" if cell.takt_ms is None else shown(cell.takt_ms)
        short = f"{cell.shortfall} ({cell.reason})" if cell.reason else ""
        runs = [(r.shift, span(r), str(r.operators), shown(r.cycle_ms)) for r in cell.runs]
        first, *rest = runs or [("stopped", "", "0", "")]
        grid.add_row(_who(cell.cell, cell.name * names), demand, takt, *first, str(cell.capacity), short)
        for run in rest:
            grid.add_row("", "", "", *run)
    return grid


def _stock(plan: Plan) -> Table:
    grid = table("Stock", "Cell", "Had>", "Owed>", "Due>", "Target>", "Makes>", "Stock>", "Backlog>")
    for one in filter(shows_stock, plan.cells):
        opening = one.opening_stock, one.opening_backlog
        grid.add_row(
            one.cell, *map(str, (*opening, one.demand, one.target, one.made, one.stock, one.backlog))
        )
    return grid


def _routes(plan: Plan) -> Table:
    grid = table("Routes", "Cell", "Time", "Operator", "Stations", "Manual s>", "Walk s>", "Wait s>")
    for cell in plan.cells:
        shown = _rounding(cell)
        for run in cell.runs:
            for place, one in enumerate(run.assignments):
                route = one.route
                grid.add_row(
                    *(("", "") if place else (cell.cell, span(run))),
                    (one.operator or f"route {place + 1}") + f" ({one.shift})" * bool(one.shift),
                    " ".join(route.stations) + _remarks(one),
                    *map(shown, (route.manual_ms, route.walk_ms, one.wait_ms(run.cycle_ms))),
                )
    return grid


def _remarks(one: Assignment) -> str:
    route, shared = one.route, one.sharing
    remarks = [f"shared by {route.shared_by}"] * (route.shared_by > 1)
    remarks += [f"at {number(100 * route.pace)} % pace"] * (route.pace < 1)
    remarks += [f"{counted(shared.parts, 'part')} a trip, also in {shared.cell}"] if shared else []
    return f" ({'; '.join(remarks)})" if remarks else ""


def _transfers(plan: Plan) -> Table:
    grid = table("Transfers", "Operator", "From", "To", "Shift", "At", "Walk min>")
    for move in plan.transfers:
        who = move.operator or "one person"
        grid.add_row(
            who, move.from_cell, move.to_cell, move.shift, f"{move.at:%H:%M}", str(number(move.minutes))
        )
    return grid


def _notes(plan: Plan) -> Iterator[str]:
    for both in plan.shared_routes:
        cells = " and ".join(f"{counted(one.parts, 'part')} in {one.cell}" for one in both.cells)
        trip = rounding([both.trip_ms])(both.trip_ms)
        yield f"{both.operator or 'One person'} makes {cells} on each trip of {trip} s, {span(both)}."
    for part in plan.part_shifts:
        yield f"{part.operator or 'One person'} works in {part.cell} only {span(part)}."
    for title, people in (("Spare", plan.spare), ("Absent", plan.absent)):
        if people:
            yield f"{title}: " + ", ".join(f"{idle.operator} ({idle.shift})" for idle in people)
    yield from _reasons(sorted(plan.cells, key=lambda cell: not (cell.reason or cell.explanation.holdup)))


def _reasons(cells: Iterable[CellPlan]) -> Iterator[str]:
    for cell in cells:
        if told := [*cell.explanation.text, *(f"Warning: {warning}" for warning in cell.warnings)]:
            yield f"\n{_who(cell.cell, cell.name)}: {' '.join(told)}"


def _who(code: str, name: str) -> str:
    return f"{code} {name}".strip()


def _rounding(cell: CellPlan) -> Shown:
    return rounding([cell.takt_ms, *(run.cycle_ms for run in cell.runs)])
