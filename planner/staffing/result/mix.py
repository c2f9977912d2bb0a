"""Warnings about a day's mix of products."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from planner.domain.demand import cell_use
from planner.domain.plan import Run
from planner.domain.plant import Plant
from planner.staffing.problem.workload import Workload
from planner.wording import Sentence, told_apart


def mix_warnings(plant: Plant, load: Workload, runs: Sequence[Run]) -> Iterator[str]:
    """A cell is balanced for the day's average product, so one product alone can overload a route.

    Each gets one warning, about its worst route. A route that is slow for all is no mix problem.
    """
    if (takt := load.takt_ms) is None or load.line is load.cell.line:
        return
    routes = dict.fromkeys(one.route for run in runs for one in run.assignments)
    average = {station.code: station for station in load.line.stations}
    for product in load.demand.mix:
        use, over = cell_use(plant, load.cell, product), []
        for route in routes:
            stations = [use.at(load.cell.station_by_code[code]) for code in route.stations]
            own_route = replace(route, manual_ms=sum(s.manual_at(route.pace) for s in stations))
            own = max(own_route.least_cycle_ms, *(s.least_cycle_at(route.pace) for s in stations))
            usual = max(route.least_cycle_ms, *(average[s.code].least_cycle_at(route.pace) for s in stations))
            if own > takt and own > usual:
                over.append((own, route.stations))
        if over:
            own, codes = max(over)
            item = Sentence("demand_by_cell") if product is None else Sentence("product", product=product)
            times = told_apart([own, takt])
            yield Sentence(
                "overload", item=item, load=times[own], stations=codes, takt=times[takt], count=len(over)
            )
