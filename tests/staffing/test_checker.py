"""A deliberate breach of each rule, made in a plan that keeps them all."""

import subprocess
import sys
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from types import SimpleNamespace

import pytest

from planner.domain.cell import Downtime, Overtime
from planner.domain.demand import CellDemand
from planner.domain.line import Walking
from planner.domain.pins import Pin
from planner.domain.product import CellUse, Product
from planner.domain.roster import Absence, Neighbours, Rota, ShiftChange
from planner.domain.shifts import Break, Hours, Shift
from planner.domain.working_time import WorkingTime
from planner.staffing.checker import RULES, check_plan
from planner.staffing.day import plan_day
from tests.staffing.plants import EARLY, LATE, MONDAY, cell, demand, person, plant

# Operator a shares A's morning with a2 and B's afternoon with b; c is spare.
PEOPLE = [person("a", "A", "B"), person("a2", "A"), person("b", "B"), person("c", "C")]
CELLS = cell("A", layout="L", walking=Walking(Decimal(0))), cell("B"), cell("C")
PLANT = plant(*CELLS, people=PEOPLE, links="AB", shifts=[EARLY, LATE], move_at_breaks=True)
DEMAND = demand(A=345, B=330)


def swap(items, index, **changes):
    return tuple(replace(item, **changes) if place == index else item for place, item in enumerate(items))


def in_plan(**changes):
    return lambda case: {"plan": replace(case.plan, **changes)}


def in_cell(**changes):
    return lambda case: in_plan(cells=swap(case.plan.cells, 0, **changes))(case)


def in_run(**changes):
    return lambda case: in_cell(runs=swap(case.plan.cells[0].runs, 0, **changes))(case)


def first_run(case):
    return case.plan.cells[0].runs[0]


def on_route(**changes):
    return lambda case: in_run(assignments=swap(first_run(case).assignments, 0, **changes))(case)


def in_route(**changes):
    return lambda case: on_route(route=replace(first_run(case).assignments[0].route, **changes))(case)


def in_plant(**changes):
    return lambda case: {"plant": replace(case.plant, **changes)}


def pinned(*given, **more):
    return lambda case: {"pins": [Pin(MONDAY, *given, **more)]}


def with_a_third_stretch(case):
    """A new break at 12:00, at which operator a leaves B, having come to it at the first."""
    lunch = replace(EARLY, breaks=(*EARLY.breaks, replace(EARLY.breaks[0], start=720, end=730)))
    runs = case.plan.cells[1].runs
    cells = swap(case.plan.cells, 1, runs=swap(runs, 1, end=runs[1].end.replace(hour=12)))
    return in_plant(shifts=(lunch, LATE))(case) | in_plan(cells=cells)(case)


def without_names(case):
    plant = replace(case.plant, operators=())
    plan = plan_day(
        plant, DEMAND, pins=[Pin(MONDAY, "headcount", code, operators=0, shift="late") for code in "AB"]
    )
    assert plan.transfers
    return {"plant": plant, "plan": replace(plan, transfers=())}


def replanned(**changes):
    """At 09:00, with the published plan altered behind its back."""

    def breach(case):
        plan = plan_day(
            PLANT, DEMAND, published=case.plan, replan_from=first_run(case).start + timedelta(hours=3)
        )
        assert check_plan(PLANT, DEMAND, plan, published=case.plan) == []
        return {
            "plan": plan,
            "published": in_run(**{k: v(first_run(case)) for k, v in changes.items()})(case)["plan"],
        }

    return breach


def with_overtime(alter):
    """Both of A's crew stay on until 14:45. `alter` makes other runs of that one."""

    def breach(case):
        people = [person("a", "A"), person("a2", "A"), person("a3", "A")]
        longer = plant(
            cell("A", max_operators=2), people=people, overtime=(Overtime("A", MONDAY, "early", 45),)
        )
        plan = plan_day(longer, demand(A=495))
        (run,) = plan.cells[0].runs
        usual = replace(run, end=run.end - timedelta(minutes=45), net_ms=27_000_000)
        runs = alter(usual, replace(run, start=usual.end, net_ms=2_700_000))
        return {
            "plant": longer,
            "demand": demand(A=495),
            "plan": replace(plan, cells=swap(plan.cells, 0, runs=runs)),
        }

    return breach


def past_the_days_limit(case):
    """a stays on for 8.25 hours in all. a2 comes an hour late, and so could have stayed within 8."""
    longer = plant(
        cell("A", max_operators=1),
        people=[person("a", "A"), person("a2", "A")],
        absences=(Absence("a2", MONDAY, MONDAY, end=420),),
        overtime=(Overtime("A", MONDAY, "early", 45),),
    )
    return {
        "plant": replace(longer, working_time=WorkingTime(day_hours=Decimal(8))),
        "demand": demand(A=247),
        "plan": plan_day(longer, demand(A=247), pins=[Pin(MONDAY, "assign", "A", "a")]),
    }


def early(*hours):
    return in_plant(shifts=(replace(EARLY, hours=hours), LATE))


DAY = Shift(450, 960, code="day")
BREACHES = [
    ("the_plan_covers_the_plant", early(Hours(dates=(MONDAY,), off=True))),
    ("runs_lie_in_worked_shifts", early(Hours(weekdays=("mon",), start=360, end=720))),
    ("runs_lie_in_worked_shifts", in_plant(shifts=(DAY, EARLY, LATE))),
    (
        "runs_lie_in_worked_shifts",
        in_plant(shifts=(EARLY, LATE, Shift(1320, 390, code="night", weekdays=("sun",)))),
    ),
    ("runs_lie_in_worked_shifts", in_plant(downtime=(Downtime("A", MONDAY, MONDAY, 540, 541),))),
    ("net_times_add_up", early(Hours(dates=(MONDAY,), start=360, end=840, breaks=(Break(420, 430),)))),
    ("overtime_keeps_the_last_crew", with_overtime(lambda usual, extra: (usual,))),
    (
        "overtime_keeps_the_last_crew",
        with_overtime(
            lambda usual, extra: (
                usual,
                replace(extra, assignments=swap(extra.assignments, 0, operator="a3")),
            )
        ),
    ),
    ("the_past_is_as_published", replanned(assignments=lambda run: run.assignments[:1])),
    ("the_past_is_as_published", replanned(cycle_ms=lambda run: run.cycle_ms + 1)),
    ("the_past_is_as_published", replanned(start=lambda run: run.start + timedelta(hours=1))),
    ("nobody_is_invented", in_plant(operators=swap(PEOPLE, 2, first=MONDAY + timedelta(days=1)))),
    ("nobody_is_invented", in_plant(operators=swap(PEOPLE, 2, last=MONDAY - timedelta(days=1)))),
    ("nobody_is_invented", in_plant(shift_changes=(ShiftChange("b", MONDAY, None),))),
    (
        "nobody_is_invented",
        in_plant(operators=swap(PEOPLE, 2, rota="r"), rotas=(Rota("r", MONDAY, (None, "early")),)),
    ),
    ("operators_work_only_while_there", in_plant(absences=(Absence("b", MONDAY, MONDAY, 839, 900),))),
    ("operators_work_only_while_there", on_route(shift="late")),
    ("the_plan_covers_the_plant", lambda case: in_plan(cells=case.plan.cells[:2])(case)),
    ("the_plan_covers_the_plant", in_plan(date=MONDAY + timedelta(days=1))),
    ("runs_lie_in_worked_shifts", in_run(shift="late")),
    ("runs_lie_in_worked_shifts", in_plant(cells=swap(CELLS, 0, shifts=("late",)))),
    ("routes_cover_each_station_once", in_route(stations=("P1",))),
    ("routes_cover_each_station_once", in_route(stations=("P1", "P2", "P3"))),
    ("nobody_is_invented", on_route(operator="ghost")),
    ("nobody_is_invented", on_route(operator=None)),
    ("nobody_is_invented", in_plant(absences=(Absence("b", MONDAY, MONDAY),))),
    ("crews_change_at_change_points", in_plant(move_at_breaks=False)),
    (
        "crews_change_at_change_points",
        lambda case: in_run(end=first_run(case).end - timedelta(hours=1))(case),
    ),
    ("net_times_add_up", in_run(net_ms=16_200_000)),
    ("a_cell_without_demand_stops", lambda case: {"demand": demand(A=0, B=330)}),
    ("crews_fit_the_cell", in_plant(cells=swap(CELLS, 0, max_operators=1))),
    ("crews_stay_near_takt", lambda case: in_cell(runs=(first_run(case),))(case)),
    ("routes_follow_the_layout", lambda case: in_run(assignments=first_run(case).assignments[::-1])(case)),
    ("routes_follow_the_layout", in_route(stations=("P2", "P1"))),
    ("loads_and_cycles_add_up", in_run(cycle_ms=59_999)),
    ("loads_and_cycles_add_up", in_route(manual_ms=1)),
    ("loads_and_cycles_add_up", in_route(legs_ms=(0, 1))),
    ("operators_work_only_while_there", in_plant(operators=swap(PEOPLE, 2, shift="late"))),
    ("operators_stay_near_home", in_plant(operators=swap(PEOPLE, 2, home="C"))),
    ("routes_need_skills", in_plant(operators=swap(PEOPLE, 2, skills={"B": ("P1", "P2", "P3")}))),
    ("one_route_at_a_time", on_route(operator="b")),
    ("one_route_at_a_time", on_route(operator="a2")),
    ("one_change_a_shift", with_a_third_stretch),
    ("there_is_time_for_the_walk", in_plant(neighbours=(Neighbours(("A", "B"), Decimal("30.01")),))),
    ("transfers_are_listed", in_plan(transfers=())),
    ("transfers_are_listed", lambda case: in_plan(transfers=case.plan.transfers * 2)(case)),
    ("everyone_is_accounted_for", in_plan(spare=())),
    ("headcounts_add_up", without_names),
    ("capacity_and_shortfall_add_up", in_cell(capacity=346)),
    ("capacity_and_shortfall_add_up", in_cell(reason="staff")),
    ("capacity_and_shortfall_add_up", lambda case: {"demand": demand(A=346, B=330)}),
    ("totals_add_up", in_plan(operators=2)),
    ("totals_add_up", in_plan(weighted_shortfall=1)),
    ("pins_hold", pinned("assign", "B", "a")),
    ("pins_hold", pinned("assign", "A", "b", part_shift=True)),
    ("pins_hold", pinned("forbid", "B", "a")),
    ("pins_hold", pinned("forbid", "B", from_cell="A")),
    ("pins_hold", pinned("headcount", "A", operators=2, shift="early")),
    ("overtime_keeps_to_the_limits", past_the_days_limit),
    ("breaches_are_listed", in_plant(working_time=WorkingTime(day_hours=Decimal(7)))),
]


@pytest.fixture(scope="module")
def sound():
    return {"plant": PLANT, "demand": DEMAND, "plan": plan_day(PLANT, DEMAND), "pins": []}


def test_a_sound_plan_passes(sound):
    assert check_plan(**sound) == []


@pytest.mark.parametrize(("rule", "breach"), BREACHES)
def test_a_breach_is_caught_under_its_rule(sound, rule, breach):
    assert rule in {found.rule for found in check_plan(**sound | breach(SimpleNamespace(**sound)))}


# Operator a works the end of A and all of B. Two trainees follow each other round the rest of A.
BUILT = replace(
    plant(
        cell("A", 20, 30, 30, 30, layout="L", caravan=2),
        cell("B", 40),
        people=[
            person("a", "A", "B", A="P1"),
            *(replace(person(c, "A"), pace={"A": Decimal("0.9")}) for c in "tu"),
        ],
        products=(Product("X", (CellUse("A", setup_minutes=Decimal(20)),)),),
    ),
    neighbours=(Neighbours(("A", "B"), walk_ms=4000, batch=2),),
)


def in_sharing(**changes):
    return lambda case: on_route(sharing=replace(first_run(case).assignments[0].sharing, **changes))(case)


def in_operator(index, **changes):
    return lambda case: in_plant(operators=swap(case.plant.operators, index, **changes))(case)


def in_plant_cell(index, **changes):
    return lambda case: in_plant(cells=swap(case.plant.cells, index, **changes))(case)


def in_link(**changes):
    return lambda case: in_plant(neighbours=swap(case.plant.neighbours, 0, **changes))(case)


BUILT_BREACHES = [
    ("routes_are_shared_only_where_allowed", in_plant_cell(0, caravan=1)),
    ("routes_are_shared_only_where_allowed", in_route(shared_by=2)),
    ("loads_and_cycles_add_up", in_operator(1, pace={"A": Decimal("0.8")})),
    ("loads_and_cycles_add_up", in_sharing(trip_ms=60_000)),
    ("routes_need_skills", in_operator(0, skills_until={"B": MONDAY - timedelta(days=1)})),
    ("restrictions_hold", in_operator(1, restrictions={"A": ("P3",)})),
    ("restrictions_hold", in_operator(0, restrictions={"B": "all"})),
    ("setting_up_comes_first", in_run(setup_ms=0)),
    (
        "setting_up_comes_first",
        in_plant(products=(Product("X", (CellUse("A", setup_minutes=Decimal(21)),)),)),
    ),
    ("runs_lie_in_worked_shifts", in_plant_cell(1, last=MONDAY - timedelta(days=1))),
    ("shared_routes_are_end_routes_of_linked_cells", in_link(walk_ms=None)),
    ("shared_routes_are_end_routes_of_linked_cells", in_link(batch=1)),
    ("shared_routes_are_end_routes_of_linked_cells", in_operator(0, home="B")),
    ("shared_routes_are_end_routes_of_linked_cells", in_route(shared_by=2)),
    ("shared_routes_last_the_shift_in_both_cells", on_route(sharing=None)),
    ("shared_routes_last_the_shift_in_both_cells", in_plant(overtime=(Overtime("B", MONDAY, "early", 30),))),
    ("one_route_at_a_time", on_route(sharing=None)),
    ("a_trip_has_time_for_both_cells", in_sharing(walk_ms=40_000)),
    ("pins_hold", pinned("forbid", "B", "a")),
    ("pins_hold", pinned("assign", "A", "a")),
]


@pytest.fixture(scope="module")
def built():
    wanted = demand(A=CellDemand(490, mix={"X": 490}), B=250)
    return {"plant": BUILT, "demand": wanted, "plan": plan_day(BUILT, wanted), "pins": []}


@pytest.mark.parametrize(("rule", "breach"), BUILT_BREACHES)
def test_a_breach_in_cells_as_built_is_caught_under_its_rule(built, rule, breach):
    assert (check_plan(**built), built["plan"].shortfall, len(built["plan"].shared_routes)) == ([], 0, 1)
    assert rule in {found.rule for found in check_plan(**built | breach(SimpleNamespace(**built)))}


def test_every_rule_has_a_breach():
    assert {rule for rule, _ in BREACHES + BUILT_BREACHES} == {rule.__name__ for rule in RULES}


def test_the_checker_shares_no_code_with_the_optimiser():
    script = "import sys, planner.staffing.checker; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    ours = [
        name for name in loaded.split() if name.startswith(("planner.staffing.", "planner.balancing", "pulp"))
    ]
    assert ours
    assert all(name.startswith("planner.staffing.checker") for name in ours)
