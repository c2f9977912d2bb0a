"""The Python API: from files to a plan, with no database and no server. Import its names from `planner`."""

from os import PathLike
from typing import Any

from planner.balancing.ladder import balance, ladders
from planner.domain.balance import Balance, Ladders
from planner.domain.cell import Cell, Downtime, Overtime
from planner.domain.counts import StockCount
from planner.domain.demand import CellDemand, Demand, ForecastRow, demand_on
from planner.domain.errors import InputError
from planner.domain.levelling import Levelling
from planner.domain.line import Line, Station, Walking
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.product import CellUse, Component, Product
from planner.domain.roster import Absence, Neighbours, Operator, Rota, ShiftChange
from planner.domain.shifts import Break, Hours, Shift
from planner.domain.stock import Position
from planner.domain.turns import Turns
from planner.domain.working_time import Costs, WorkingTime
from planner.files.importing import read_sources
from planner.files.options import NO_OPTIONS, ReadOptions
from planner.files.source import Source
from planner.schemas.plan import PlanSchema
from planner.services.plant.station_orders import Layouts, OrderMethod
from planner.staffing.checker import BreachError, check_plan
from planner.staffing.checker.stock import check_horizon
from planner.staffing.compare import compare_plans
from planner.staffing.day import plan_day
from planner.staffing.levelling import level
from planner.staffing.outlook import DayInput, outlook
from planner.staffing.pins import pin_conflicts

__all__ = [
    "Absence",
    "Balance",
    "BreachError",
    "Break",
    "Cell",
    "CellDemand",
    "CellUse",
    "Component",
    "Costs",
    "DayInput",
    "Demand",
    "Downtime",
    "ForecastRow",
    "Hours",
    "InputError",
    "Ladders",
    "Levelling",
    "Line",
    "Neighbours",
    "Operator",
    "Overtime",
    "Pin",
    "Plan",
    "Plant",
    "Position",
    "Product",
    "ReadOptions",
    "Rota",
    "Shift",
    "ShiftChange",
    "Station",
    "StockCount",
    "Turns",
    "Walking",
    "WorkingTime",
    "balance",
    "check_horizon",
    "check_plan",
    "compare_plans",
    "demand_on",
    "ladders",
    "level",
    "outlook",
    "pin_conflicts",
    "plan_as_json",
    "plan_day",
    "read_files",
]


def read_files(
    *paths: str | PathLike[str], options: ReadOptions = NO_OPTIONS, order: OrderMethod = "best"
) -> tuple[Plant, list[ForecastRow]]:
    """The plant and the forecast that `planner import` would store from these files."""
    reading = read_sources(
        [Source.from_path(path) for path in paths], None, options, ordered=Layouts(order).ordered
    )
    if reading.plant is None:
        raise InputError.at("files", "none of them holds a plant")
    return Layouts(order).ordered(reading.plant, None), reading.rows


def plan_as_json(plan: Plan) -> dict[str, Any]:
    """In the shape that the API serves."""
    document: dict[str, Any] = PlanSchema().dump(plan)
    return document
