"""Plans, transfers, ladders and forecasts, as CSV or as a tidy workbook."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Literal

from planner.domain.balance import Balance, Ladders, Route
from planner.domain.demand import GivenRow
from planner.domain.line import LAYOUTS
from planner.domain.orders.lateness import Order
from planner.domain.plan import Assignment, CellPlan, Plan, Run
from planner.domain.targets import shows_stock
from planner.domain.units import seconds
from planner.files.writing.sheets import Sheet, Written, as_csv, as_workbook
from planner.files.writing.spelling import code, text

ExportFormat = Literal["csv", "xlsx"]
Row = tuple[Written, ...]

_CELL = ("date", "cell", "cell_name", "demand", "takt_s", "capacity", "shortfall", "reason")
_BOOKS = ("opening_stock", "opening_backlog", "target", "stock", "backlog")
_ROUTE = ("route", "stations", "manual_s", "walk_s", "load_s", "idle_s")
_RUN = (
    "shift",
    "start",
    "end",
    "operators",
    "cycle_s",
    "operator",
    "operator_name",
    *_ROUTE,
    "operator_shift",
)
_AS_BUILT = ("shared_by", "pace", "setup_s", "also_in", "parts_per_trip", "trip_s", "counted_here")
_BALANCE = ("cell", "layout", "operators", "cycle_s")
_STEP = ("units_per_hour", "efficiency", "gain_of_u", "adds_output")


def export_plans(plans: Sequence[Plan], format: ExportFormat) -> bytes:
    """CSV has a row for each route, or for a cell that has none. A workbook has a sheet for each subject."""
    cells = [(plan, cell) for plan in plans for cell in plan.cells]
    # They come last, so that no other column moves.
    books = _BOOKS if any(shows_stock(cell) for _, cell in cells) else ()
    built = _AS_BUILT if any(_is_special(run) for _, cell in cells for run in cell.runs) else ()
    if format == "csv":
        idle: list[tuple[Row, Row]] = [((None,) * len(_RUN), (None,) * len(built))]
        rows = (
            (*_cell(plan, cell), *run, *_named(cell, books), *more[: len(built)])
            for plan, cell in cells
            for run, more in list(_runs(cell)) or idle
        )
        return as_csv(Sheet("Plans", (*_CELL, *_RUN, *books, *built), rows))
    days = (
        (
            p.date,
            p.operators,
            p.shortfall,
            len(p.transfers),
            len(p.spare),
            _yes(p.optimal),
            _yes(p.forecast_missing),
        )
        for p in plans
    )
    explained = (
        (*_cell(plan, cell), " ".join(cell.explanation.text), *_named(cell, books)) for plan, cell in cells
    )
    routes = (
        (plan.date, cell.cell, *run, *more[: len(built)]) for plan, cell in cells for run, more in _runs(cell)
    )
    off = (
        (plan.date, person.shift, person.operator, person.name, person.home, status)
        for plan in plans
        for status, people in (("spare", plan.spare), ("absent", plan.absent))
        for person in people
    )
    return as_workbook(
        [
            Sheet(
                "Days",
                ("date", "operators", "shortfall", "transfers", "spare", "optimal", "no_forecast"),
                days,
            ),
            Sheet("Cells", (*_CELL, "explanation", *books), explained),
            Sheet("Routes", ("date", "cell", *_RUN, *built), routes),
            _transfers(plans),
            Sheet("Spare and absent", ("date", "shift", "operator", "operator_name", "home", "status"), off),
        ]
    )


def export_transfers(plans: Sequence[Plan], format: ExportFormat) -> bytes:
    return _single(_transfers(plans), format)


def export_ladders(ladders: Mapping[str, Ladders], format: ExportFormat) -> bytes:
    """CSV has a row for each route. A workbook has the balances on one sheet and their routes on another."""
    teams = any(max(both.line.seats) > 1 for both in ladders.values())
    of_route = (*_ROUTE, *["shared_by"] * teams)
    balances = [
        (
            (cell, layout, balance.operators, seconds(balance.cycle_ms)),
            _step(both, balance),
            _routes(balance, teams),
        )
        for cell, both in ladders.items()
        for layout in LAYOUTS
        for balance in both.of(layout)
    ]
    if format == "csv":
        rows = ((*key, *step, *route) for key, step, routes in balances for route in routes)
        return as_csv(Sheet("Ladders", (*_BALANCE, *_STEP, *of_route), rows))
    return as_workbook(
        [
            Sheet("Ladders", (*_BALANCE, *_STEP), ((*key, *step) for key, step, _ in balances)),
            Sheet(
                "Routes", (*_BALANCE, *of_route), ((*key, *r) for key, _, routes in balances for r in routes)
            ),
        ]
    )


def export_forecast(rows: Sequence[GivenRow], format: ExportFormat) -> bytes:
    """The long form, which imports again."""
    return _single(forecast_sheet(rows), format)


def export_orders(orders: Sequence[Order], format: ExportFormat) -> bytes:
    """`late` and `expected` are blank where a date has no plan."""

    def written(one: Order) -> Row:
        row, terms = one.row, one.row.terms
        items = (code(row.item) if kind == row.kind else None for kind in ("product", "cell"))
        late = one.late if one.planned or one.late else None
        texts = (text(own) or None for own in (terms.order, terms.line, terms.customer))
        return (
            *texts,
            *items,
            row.due,
            row.quantity,
            one.delivered,
            late,
            one.expected,
            one.cause and one.cause[:],
        )

    texts = ("order", "line", "customer", "product", "cell")
    headers = (*texts, "due date", "open quantity", "delivered so far", "late", "expected", "cause")
    return _single(Sheet("Orders", headers, map(written, orders), texts), format)


def forecast_sheet(rows: Sequence[GivenRow]) -> Sheet:
    """With only the columns that the rows need."""
    kinds = sorted({row.kind for row in rows}) or ["cell"]
    tied, terms = any(row.shift for row in rows), {row.terms for row in rows}
    named = [name for name in ("order", "line", "customer") if any(getattr(own, name) for own in terms)]
    with_kind, with_status = any(own.firm or own.order for own in terms), any(own.status for own in terms)
    spell = cache(code)

    def written(row: GivenRow) -> Row:
        items = (spell(row.item) if kind == row.kind else None for kind in kinds)
        more = [text(getattr(row.terms, name)) or None for name in named]
        # Rows without a number keep their status only as long as they state no kind.
        kind = "firm" if row.terms.firm else "forecast" if row.terms.order else None
        more += [kind] * with_kind + [row.terms.status] * with_status
        return row.date, *items, row.quantity, *([row.shift and spell(row.shift)] if tied else []), *more

    more = (*named, *["kind"] * with_kind, *["status"] * with_status)
    headers = ("date", *kinds, "quantity", *(["shift"] if tied else []), *more)
    return Sheet("Forecast", headers, map(written, rows), (*kinds, "shift", *named))


def _single(sheet: Sheet, format: ExportFormat) -> bytes:
    return as_csv(sheet) if format == "csv" else as_workbook([sheet])


def _yes(flag: bool) -> str:
    return "yes" if flag else "no"


def _cell(plan: Plan, cell: CellPlan) -> Row:
    """A missing forecast is a blank demand, not a zero."""
    demand = None if cell.forecast_missing else cell.demand
    takt = None if cell.takt_ms is None else seconds(cell.takt_ms)
    return plan.date, cell.cell, cell.name, demand, takt, cell.capacity, cell.shortfall, cell.reason


def _named(cell: CellPlan, names: Sequence[str]) -> Row:
    return tuple(getattr(cell, name) for name in names)


def _runs(cell: CellPlan) -> Iterator[tuple[Row, Row]]:
    for run in cell.runs:
        for number, given in enumerate(run.assignments, 1):
            crew = run.shift, run.start, run.end, run.operators, seconds(run.cycle_ms)
            own = (given.shift or run.shift) if given.operator else None
            route = _route(number, given.route, given.wait_ms(run.cycle_ms))
            yield (*crew, given.operator, given.name, *route, own), _as_built(run, given)


def _is_special(run: Run) -> bool:
    routes = (one.route for one in run.assignments)
    return bool(run.setup_ms or run.sharer) or any(r.shared_by > 1 or r.pace < 1 for r in routes)


def _as_built(run: Run, given: Assignment) -> Row:
    """Someone on a route through two cells has a row in each, and is counted in one."""
    shared = given.sharing
    trip = (shared.cell, shared.parts, seconds(shared.trip_ms)) if shared else (None,) * 3
    counted = _yes(not shared or shared.at_home)
    return given.route.shared_by, given.route.pace, seconds(run.setup_ms), *trip, counted


def _route(number: int, route: Route, wait_ms: int) -> Row:
    times = route.manual_ms, route.walk_ms, route.load_ms, wait_ms
    # With commas or hyphens between them, a spreadsheet would take stations 4 and 6 for a number or a date.
    return number, " > ".join(route.stations), *map(seconds, times)


def _routes(balance: Balance, teams: bool) -> Iterator[Row]:
    for number, route in enumerate(balance.routes, 1):
        yield *_route(number, route, route.wait_ms(balance.cycle_ms)), *[route.shared_by] * teams


def _step(ladders: Ladders, balance: Balance) -> Row:
    crew = balance.operators
    adds = crew == 1 or balance.cycle_ms < ladders.of(balance.layout)[crew - 2].cycle_ms
    gain = (
        round(float(ladders.gain_of_u(crew)), 4) if balance.layout == "U" and crew <= len(ladders.L) else None
    )
    rate = round(float(Fraction(3_600_000, balance.cycle_ms)), 2)
    return rate, round(float(balance.efficiency), 4), gain, _yes(adds)


def _transfers(plans: Sequence[Plan]) -> Sheet:
    def rows(plan: Plan) -> Iterator[Row]:
        names = {
            each.operator: each.name for cell in plan.cells for run in cell.runs for each in run.assignments
        }
        for move in plan.transfers:
            who = move.operator, names.get(move.operator)
            yield plan.date, move.shift, move.at, *who, move.from_cell, move.to_cell, move.minutes

    headers = ("date", "shift", "at", "operator", "operator_name", "from_cell", "to_cell", "minutes")
    return Sheet("Transfers", headers, (row for plan in plans for row in rows(plan)))
