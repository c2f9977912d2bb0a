"""Ladders and their balances, as `balance --json` and the API give them."""

from fractions import Fraction
from typing import Any

from marshmallow import Schema, fields, pre_dump

from planner.balancing.handovers import hand_overs
from planner.domain.balance import Balance, Ladders, Route
from planner.domain.line import LAYOUTS
from planner.schemas.fields import Seconds


class BalanceRouteSchema(Schema):
    stations = fields.List(fields.String(), required=True, metadata={"description": "In walking order."})
    load_s = Seconds(required=True, metadata={"description": "Manual work and walking."})
    manual_s = Seconds(required=True)
    walk_s = Seconds(required=True)
    wait_s = Seconds(required=True, metadata={"description": "The idle rest of each round."})
    shared_by = fields.Integer(metadata={"description": "The people on this route. Each has an entry."})
    legs_s = fields.List(
        Seconds(),
        required=True,
        metadata={"description": "The walk from each station to the next; empty if walking is not counted."},
    )


class HandOverSchema(Schema):
    from_station = fields.String(required=True)
    to_station = fields.String(required=True)
    from_route = fields.Integer(required=True, metadata={"description": "Routes are numbered from 1."})
    to_route = fields.Integer(required=True)


class BalanceSchema(Schema):
    operators = fields.Integer(required=True)
    cycle_s = Seconds(required=True)
    routes = fields.List(fields.Nested(BalanceRouteSchema), required=True)
    idle_s = Seconds(required=True, metadata={"description": "The whole crew's wait in one cycle."})
    efficiency = fields.Float(required=True, metadata={"description": "Manual work ÷ (operators × cycle)."})
    adds_output = fields.Boolean(required=True, metadata={"description": "Faster than one operator fewer."})
    at_bottleneck = fields.Boolean(
        required=True, metadata={"description": "The slowest station sets the cycle time."}
    )
    heaviest_route = fields.Integer(required=True, metadata={"description": "Numbered from 1."})
    hand_overs = fields.List(fields.Nested(HandOverSchema), required=True)
    gain_of_u = fields.Float(
        required=True,
        metadata={"description": "1 − U cycle ÷ L cycle for this crew; negative if L is faster."},
    )


class BalancesByLayoutSchema(Schema):
    L = fields.List(fields.Nested(BalanceSchema), required=True)
    U = fields.List(fields.Nested(BalanceSchema), required=True)


class BottleneckSchema(Schema):
    station = fields.String(required=True)
    cycle_s = Seconds(required=True, metadata={"description": "Its manual plus machine time ÷ its copies."})


class LaddersSchema(Schema):
    """Dumps a Ladders."""

    order = fields.List(fields.String(), required=True)
    layout = fields.String(required=True, metadata={"description": "The line's own.", "enum": list(LAYOUTS)})
    work_s = Seconds(required=True, metadata={"description": "The manual time of all stations."})
    bottleneck = fields.Nested(BottleneckSchema, required=True)
    balances = fields.Nested(BalancesByLayoutSchema, required=True)

    @pre_dump
    def _describe(self, ladders: Ladders, **_: Any) -> dict[str, Any]:
        line = ladders.line
        return {
            "order": line.order,
            "layout": line.layout,
            "work_s": line.work_ms,
            "bottleneck": {"station": line.bottleneck.code, "cycle_s": line.bottleneck.least_cycle_ms},
            "balances": {layout: [_step(ladders, step) for step in ladders.of(layout)] for layout in LAYOUTS},
        }


class FreeStepSchema(Schema):
    """Dumps a FreeStep."""

    operators = fields.Integer(required=True)
    cycle_ms = Seconds(data_key="cycle_s", required=True)
    bound_ms = Seconds(data_key="bound_s", required=True, metadata={"description": "No order is faster."})
    proven = fields.Boolean(required=True)
    order = fields.List(fields.String(), required=True)


def _step(ladders: Ladders, balance: Balance) -> dict[str, Any]:
    loads = [route.least_cycle_ms for route in balance.routes]
    return {
        "operators": balance.operators,
        "cycle_s": balance.cycle_ms,
        "routes": [_route(route, balance.cycle_ms) for route in balance.routes],
        "idle_s": balance.idle_ms,
        "efficiency": _share(balance.efficiency),
        "adds_output": ladders.adds_output(balance.layout, balance.operators),
        "at_bottleneck": ladders.at_bottleneck(balance),
        "heaviest_route": loads.index(max(loads)) + 1,
        "hand_overs": hand_overs(ladders.line, balance),
        "gain_of_u": _share(ladders.gain_of_u(balance.operators)),
    }


def _route(route: Route, cycle_ms: int) -> dict[str, Any]:
    return {
        "stations": route.stations,
        "load_s": route.load_ms,
        "manual_s": route.manual_ms,
        "walk_s": route.walk_ms,
        "wait_s": route.wait_ms(cycle_ms),
        "shared_by": route.shared_by,
        "legs_s": route.legs_ms,
    }


def _share(exact: Fraction) -> float:
    return float(round(exact, 4))
