from decimal import Decimal

from planner.domain.demand import ForecastRow, demand_on, mixed_line, overlay
from planner.domain.update import apply_updates
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema
from tests.small_plant import MONDAY, TUESDAY, document


def plant(*uses):
    return apply_updates(None, load(PlantSchema(), document(products=[{"code": "X", "cells": list(uses)}])))


def row(item, quantity, shift=None, day=MONDAY):
    return ForecastRow(day, "product" if item == "X" else "cell", item, Decimal(quantity), shift)


def test_demand_by_product_and_by_cell_add_up_exactly():
    # In floats, 100 × 1.1 is 110.00000000000001, which would round up to 111.
    made = plant({"cell": "A", "per_unit": 1.1}, {"cell": "B", "per_unit": 0.333})
    demand = demand_on(made, MONDAY, [row("X", 100), row("A", 5, "day"), row("A", 99, day=TUESDAY)])
    assert (demand.cells["A"].units, demand.cells["A"].by_shift) == (115, {"day": 5})
    assert demand.cells["B"].units == 34


def test_no_forecast_is_not_the_same_as_zero():
    made = plant({"cell": "A"})
    assert demand_on(made, MONDAY, []).missing
    zero = demand_on(made, MONDAY, [row("A", 0)])
    assert (zero.missing, list(zero.cells)) == (False, ["A"])


def test_the_mix_weights_times_by_demand_and_zero_skips_a_station():
    # P1: (100 × 60 + 200 × 30) ÷ 300 = 40 s. P2: 200 × 30 ÷ 300 = 20 s.
    made = plant({"cell": "A", "manual_s": {"P1": 60, "P2": 0}})
    demand = demand_on(made, MONDAY, [row("X", 100), row("A", 200)])
    line = mixed_line(made, made.cells[0], demand.cells["A"])
    assert [station.manual_ms for station in line.stations] == [40_000, 20_000, 30_000, 30_000]


def test_later_rows_replace_every_shift_of_their_item_and_date():
    rows = overlay([row("A", 1, "day"), row("B", 2)], [row("A", 3), row("A", 4)])
    assert rows == [row("B", 2), row("A", 7)]
