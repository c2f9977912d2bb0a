"""Reading the stored demand."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from planner.domain.demand import ForecastRow, ItemKind
from planner.domain.plant import Plant
from planner.services.queries import in_snapshot
from planner.store import forecasts

get_forecast = in_snapshot(forecasts.find_rows)
list_forecast = in_snapshot(forecasts.page_of_rows)
dates_with_forecast = in_snapshot(forecasts.forecast_dates)


class DemandLine(NamedTuple):
    """A row of the demand grid. Demand that is tied to a shift has a row of its own."""

    kind: ItemKind
    item: str
    shift: str | None


def demand_grid(plant: Plant, rows: Sequence[ForecastRow]) -> dict[DemandLine, Mapping[date, Decimal]]:
    """Every product, and every cell that has demand of its own or that no product loads."""
    stored: dict[tuple[ItemKind, str], dict[str | None, dict[date, Decimal]]] = defaultdict(dict)
    for row in rows:
        stored[row.kind, row.item].setdefault(row.shift, {})[row.date] = row.quantity
    loaded = {use.cell for product in plant.products for use in product.cells}
    items: list[tuple[ItemKind, str]] = [("product", product.code) for product in plant.products]
    items += [("cell", c.code) for c in plant.cells if c.code not in loaded or ("cell", c.code) in stored]
    return {
        DemandLine(*item, shift): stored[item].get(shift, {})
        for item in items
        for shift in dict.fromkeys([None, *stored[item]])
    }
