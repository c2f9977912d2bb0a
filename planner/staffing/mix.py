"""A cell is balanced for the day's average product. Here is where a single product overloads a route."""

from collections.abc import Iterator, Sequence

from planner.domain.demand import cell_use
from planner.domain.plan import Run
from planner.domain.plant import Plant
from planner.staffing.explanation import takt_ms
from planner.staffing.phrases import told_apart
from planner.staffing.workload import Workload


def mix_warnings(plant: Plant, load: Workload, runs: Sequence[Run]) -> Iterator[str]:
    """One warning for each product, about its worst route. A route that is slow for all is no mix problem."""
    takt = takt_ms(load)
    if takt is None or load.line is load.cell.line:
        return
    routes = dict.fromkeys(one.route for run in runs for one in run.assignments)
    average = {station.code: station for station in load.line.stations}
    for product in load.demand.mix:
        use, over = cell_use(plant, load.cell, product), []
        for route in routes:
            stations = [use.at(load.cell.station_by_code[code]) for code in route.stations]
            own = max(route.walk_ms + sum(s.manual_ms for s in stations), *(s.total_ms for s in stations))
            usual = max(route.load_ms, *(average[code].total_ms for code in route.stations))
            if own > takt and own > usual:
                over.append((own, route.stations))
        if over:
            own, codes = max(over)
            item = "Demand given by cell" if product is None else f"Product {product}"
            others = f" It overloads {len(over)} routes in all." if len(over) > 1 else ""
            times = told_apart([own, takt])
            yield (
                f"{item} takes {times[own]} on the route {' '.join(codes)}, beyond the takt of "
                f"{times[takt]}: alternate it with lighter products.{others}"
            )
