"""Copies, caravans, shared routes, set-up, pace and limits on skills, each worked out by hand."""

import json
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from planner.domain.calendar import instant
from planner.domain.cell import Downtime
from planner.domain.demand import CellDemand, Counted, ForecastRow, demand_on
from planner.domain.outlook import Copy
from planner.domain.output import outputs_of
from planner.domain.product import CellUse, Product
from planner.domain.roster import Absence, Neighbours
from planner.schemas.base import load
from planner.schemas.plan import PlanSchema
from planner.staffing.compare import compare_plans
from planner.staffing.day import plan_day
from planner.staffing.levelling import level
from planner.staffing.outlook import DayInput, outlook
from tests.staffing.plants import EARLY, LATE, MONDAY, cell, crews, demand, of, person, plant, routes


def linked(*cells, batch=1, **more):
    return replace(plant(*cells, **more), neighbours=(Neighbours(("A", "B"), Decimal(3), 4000, batch),))


def told(plan, code):
    return " ".join(of(plan, code).explanation.text)


def with_station(one, index, **changes):
    stations = (replace(s, **changes) if n == index else s for n, s in enumerate(one.stations))
    return replace(one, stations=tuple(stations))


def test_three_copies_let_five_people_make_900():
    tripled = with_station(cell("A", 30, 90, 30, layout="L"), 1, copies=3)
    plan = plan_day(plant(tripled), demand(A=1000))
    assert (crews(plan, "A"), of(plan, "A").capacity, of(plan, "A").reason) == ([5], 900, "bottleneck")
    assert "3 operators follow each other round the route P2." in told(plan, "A")


def test_two_cells_that_each_need_a_fraction_share_one_person():
    # Two parts of 30 s, one of 40 s and two walks of 4 s are a trip of 108 s: 500 and 250 a shift.
    plan = plan_day(linked(cell("A", 30), cell("B", 40), batch=5), demand(A=500, B=250))
    (route,) = PlanSchema().dump(plan)["shared_routes"]
    assert (plan.operators, plan.people_saved, plan.transfers, plan.optimal) == (1, 1, (), True)
    assert (route["operator"], route["shift"], route["trip_s"]) == (None, "early", 108)
    assert [(c["cell"], c["stations"], c["parts"]) for c in route["cells"]] == [
        ("A", ["P1"], 2),
        ("B", ["P1"], 1),
    ]
    assert [of(plan, code).runs[0].cycle_ms for code in "AB"] == [54_000, 108_000]
    assert "One operator also works in B, and makes 2 parts here on each trip of 108 s." in told(plan, "A")
    assert plan_day(linked(cell("A", 30), cell("B", 40)), demand(A=500, B=250)).operators == 2


def test_cycles_back_to_back_wait_for_the_machine():
    # The second part in A waits 20 s, so the trip is 128 s.
    slow = with_station(cell("A", 30), 0, machine_ms=20_000)
    plan = plan_day(linked(slow, cell("B", 40), batch=2), demand(A=421, B=210))
    assert [route.trip_ms for route in plan.shared_routes] == [128_000]


def test_a_route_is_shared_only_where_that_saves_someone_and_the_cells_run_alike():
    people = [person("a", "A", "B"), person("b", "B")]
    both = linked(cell("A", 30), cell("B", 40), people=people)
    assert [route.operator for route in plan_day(both, demand(A=100, B=100)).shared_routes] == ["a"]
    assert not plan_day(both, demand(A=800, B=100)).shared_routes
    down = replace(both, downtime=(Downtime("B", MONDAY, MONDAY, 420, 480),))
    assert not plan_day(down, demand(A=100, B=100)).shared_routes


def test_a_shared_route_ends_when_its_person_goes_home():
    both = linked(cell("A", 30), cell("B", 40), people=[person("a", "A", "B"), person("b", "B")])
    published, noon = plan_day(both, demand(A=300, B=300)), instant(MONDAY, 720, both.zone)
    sick = replace(both, absences=(Absence("a", MONDAY, MONDAY, 720),))
    plan = plan_day(sick, demand(A=300, B=300), published=published, replan_from=noon)
    # 19,800 s of trips of 78 s made 253 in each. Operator b knows only B.
    assert [(route.operator, route.end) for route in plan.shared_routes] == [("a", noon)]
    assert (of(plan, "A").shortfall, of(plan, "B").shortfall, plan.operators) == (47, 0, 2)


def set_up(*quantities, **more):
    products = tuple(Product(code, (CellUse("A", setup_minutes=Decimal(20)),)) for code in "XY")
    where = plant(cell("A"), products=products, **more)
    rows = [
        ForecastRow(MONDAY, "product", code, Decimal(n)) for code, n in zip("XY", quantities, strict=True)
    ]
    return where, demand_on(where, MONDAY, rows)


@pytest.mark.parametrize(("quantities", "capacity"), [((300, 0), 430), ((200, 100), 410)])
def test_each_product_that_is_made_is_set_up_once(quantities, capacity):
    assert of(plan_day(*set_up(*quantities)), "A").capacity == capacity


def test_the_set_up_falls_in_the_first_staffed_time():
    where, wanted = set_up(300, 0, shifts=[EARLY, LATE], people=[person(c, "A", shift="late") for c in "ab"])
    plan = plan_day(where, wanted)
    assert [(run.shift, run.setup_ms) for run in of(plan, "A").runs] == [("late", 1_200_000)]
    assert f"{of(plan, 'A').explanation.finishes_at:%H:%M}" == "19:50"
    assert outputs_of(where, plan, wanted, {})["A"].made_by(instant(MONDAY, 900, where.zone)) == 40


def test_the_crew_is_balanced_round_a_trainee():
    # At half pace one station takes 60 s, and the other person's three take 90 s.
    people = [person("a", "A"), replace(person("t", "A"), pace={"A": Decimal("0.5")})]
    plan = plan_day(plant(cell("A", layout="L"), people=people), demand(A=450))
    assert (len(routes(plan, "A")["t"].split()), of(plan, "A").runs[0].cycle_ms) == (1, 90_000)
    assert of(plan, "A").explanation.cause == "It could make more if t worked at the standard pace."
    assert "t works at 50 % of the standard pace" in told(plan, "A")


def test_nobody_is_assigned_to_or_advised_for_a_station_that_they_are_barred_from():
    people = [person("a", "A"), replace(person("b", "A"), restrictions={"A": ("P2", "P3")})]
    planned = of(plan_day(plant(cell("A", layout="L"), people=people), demand(A=450)), "A")
    assert (planned.shortfall, planned.explanation.skill_gaps, planned.explanation.missing_skills) == (
        150,
        (),
        (),
    )


def test_a_skill_holds_through_its_last_date():
    where = plant(cell("A"), people=[replace(person("a", "A"), skills_until={"A": MONDAY})])
    assert [plan_day(where, demand(MONDAY + timedelta(days=n), A=100)).shortfall for n in (0, 1)] == [0, 100]


def test_a_retired_cell_needs_no_forecast_and_makes_nothing():
    where = plant(cell("A"), cell("B", last=MONDAY - timedelta(days=1)))
    plan = plan_day(where, demand(A=100))
    assert (plan.warnings, of(plan, "B").forecast_missing, told(plan, "B")) == (
        (),
        False,
        "The cell was retired after 2027-01-03.",
    )
    assert of(plan_day(where, demand(A=100, B=5)), "B").reason == "closed"


def test_the_outlook_says_what_each_method_would_save():
    # In A two make 600 as a caravan, and 450 on two routes. B and C need a third of a person each.
    where = plant(cell("A", 30, 30, 30), cell("B", 30), cell("C", 30), links="BC")
    days = [DayInput(demand(MONDAY + timedelta(days=n), A=500, B=300, C=300)) for n in (0, 1)]
    saved = {one.method: one for one in outlook(where, days, methods=True).methods}
    assert {
        m: (one.peak_operators_saved, one.operator_shifts_saved, one.proven) for m, one in saved.items()
    } == {
        "caravans": (1, 2, True),
        "shared_routes": (1, 2, True),
        "move_at_breaks": (1, 2, True),
    }
    in_use = replace(where, move_at_breaks=True, neighbours=())
    assert [one.method for one in outlook(in_use, days, methods=True).methods] == ["caravans"]


def test_the_outlook_names_the_stations_whose_second_copy_lifts_a_bottleneck():
    where = plant(cell("A", 30, 90, 40, 90), cell("B"))
    (copy,) = outlook(where, [DayInput(demand(A=500, B=100))], methods=True).copies
    assert copy == Copy("A", ("P2", "P4"), 90_000, 45_000, 200, (MONDAY,))


def test_a_replan_leaves_an_untouched_team_as_it_is():
    where = plant(cell("A", 30, 30, 30, 30, caravan=3), people=[person(code, "A") for code in "cab"])
    published = plan_day(where, demand(A=650))
    plan = plan_day(where, demand(A=650), published=published, replan_from=instant(MONDAY, 720, where.zone))
    assert (of(plan, "A").runs, list(routes(plan, "A"))) == (of(published, "A").runs, ["a", "b", "c"])


def test_a_comparison_tells_of_both_cells_and_of_other_parts():
    both = linked(cell("A", 30), cell("B", 40), batch=2, people=[person("a", "A", "B")])
    alone, even, uneven = (plan_day(both, demand(A=a, B=b)) for a, b in ((100, 0), (300, 300), (500, 250)))
    assert compare_plans(alone, even).people[0].text == "A 06:00–14:00 → A 06:00–14:00 and B 06:00–14:00"
    assert compare_plans(even, uneven).rerouted[0].text == "A (P1) and B (P1) → A (P1, 2 parts) and B (P1)"


def test_a_count_that_is_behind_and_a_spare_trainee_are_named_as_such():
    where, eight = plant(cell("A")), instant(MONDAY, 480, ZoneInfo("Europe/Paris"))
    behind = demand(A=CellDemand(900, counted=Counted(200, eight)))
    plan = plan_day(where, behind, published=plan_day(where, demand(A=900)), replan_from=eight)
    assert (of(plan, "A").shortfall, of(plan, "A").reason) == (40, "bottleneck")
    assert "Its count was 40 units behind the plan." in told(plan, "A")
    people = [person("a", "A"), person("b", "A"), replace(person("t", "A"), pace={"A": Decimal("0.5")})]
    tripled = plant(with_station(cell("A", 60), 0, copies=3), people=people)
    assert of(plan_day(tripled, demand(A=1300)), "A").reason == "skills"


def ordered(where, day=MONDAY, **quantities):
    return demand_on(
        where, day, [ForecastRow(day, "product", code, Decimal(n)) for code, n in quantities.items()]
    )


def test_a_rush_order_is_planned_on_the_mix_that_is_left():
    # By 09:00, 360 X are made. 240 X at 30 s and 120 Y at 90 s average 50 s, and 16,200 s are left.
    products = Product("X", (CellUse("A"),)), Product("Y", (CellUse("A", manual_ms={"P1": 90_000}),))
    where = plant(cell("A", 30), products=products)
    plan = plan_day(where, ordered(where, X=600))
    for minute in (540, 600):
        plan = load(PlanSchema(), json.loads(json.dumps(PlanSchema().dump(plan))))
        plan = plan_day(
            where,
            ordered(where, X=600, Y=120),
            published=plan,
            replan_from=instant(MONDAY, minute, where.zone),
        )
        assert ([run.cycle_ms for run in of(plan, "A").runs], plan.shortfall) == ([30_000, 50_000], 36)


def test_a_rush_order_is_set_up_in_the_time_to_come():
    products = tuple(Product(code, (CellUse("A", setup_minutes=Decimal(60)),)) for code in "XY")
    where = plant(cell("A", 30), products=products)
    nine, published = instant(MONDAY, 540, where.zone), plan_day(where, ordered(where, X=700))
    rush = demand(A=replace(ordered(where, X=700, Y=80).cells["A"], counted=Counted(240, nine)))
    plan = plan_day(where, rush, published=published, replan_from=nine)
    assert ([run.setup_ms for run in of(plan, "A").runs], plan.shortfall) == ([3_600_000] * 2, 120)


@pytest.mark.parametrize("people", [[], [person("a", "A")]])
def test_a_backlog_is_worked_off_however_long_all_its_set_ups_would_take(people):
    # Four products are owed after four days down. Their set-ups alone are more than the 450 minutes of a day.
    products = tuple(Product(code, (CellUse("A", setup_minutes=Decimal(120)),)) for code in "WXYZ")
    down = Downtime("A", MONDAY, MONDAY + timedelta(days=3))
    where = plant(cell("A", 15, 15, carry_over=True), products=products, downtime=(down,), people=people)
    dates = [MONDAY + timedelta(days=n) for n in range(11)]
    days = [
        DayInput(ordered(where, day, **dict.fromkeys("WXYZ"[n : n + 1], 400))) for n, day in enumerate(dates)
    ]
    plans = level(where, days).plans
    # One person makes 660 after one set-up and 420 after two. Two make twice that.
    assert (of(plans[4], "A").made, of(plans[-1], "A").backlog) == (420 if people else 800, 0)


@pytest.mark.parametrize("named_first", [True, False])
def test_the_past_stands_when_a_roster_comes_or_goes(named_first):
    plants = [plant(cell("A")), plant(cell("A"), people=[person(code, "A") for code in "ab"])]
    before, after = plants[::-1] if named_first else plants
    published, nine = plan_day(before, demand(A=450)), instant(MONDAY, 540, before.zone)
    plan = plan_day(after, demand(A=450), published=published, replan_from=nine)
    assert (plan.shortfall, plan.operators) == (0, 2)


def test_levelling_builds_ahead_on_a_shared_route():
    both = linked(cell("A", 30, build_ahead_days=2), cell("B", 40), batch=2, people=[person("a", "A", "B")])
    days = [DayInput(demand(MONDAY + timedelta(days=n), A=a, B=250)) for n, a in enumerate((100, 100, 1200))]
    assert level(both, days).figures.weighted_shortfall == 0


def test_no_target_is_left_beyond_what_a_slow_crew_builds_ahead():
    people = [person("a", "A"), replace(person("t", "A"), pace={"A": Decimal("0.5")})]
    where = plant(cell("A", layout="L", build_ahead_days=1, carry_over=True), people=people)
    days = [
        DayInput(demand(MONDAY + timedelta(days=n), A=a)) for n, a in enumerate((300, 300, 240, 360, 160))
    ]
    assert [of(plan, "A").target for plan in level(where, days).plans] == [300, 300, 300, 300, 160]


def test_making_too_much_in_a_cell_without_books_is_stock_for_the_next_date():
    where = plant(cell("A"), cell("B", build_ahead_days=1))
    eight, wanted = instant(MONDAY, 480, where.zone), demand(A=120, B=100)
    counted = demand(A=CellDemand(120, counted=Counted(500, eight)), B=100)
    today = DayInput(counted, published=plan_day(where, wanted), replan_from=eight)
    plans = level(where, [today, DayInput(demand(MONDAY + timedelta(days=1), A=250, B=100))]).plans
    assert [of(plan, "A").stock for plan in plans] == [380, 130]
