import re
from dataclasses import replace
from decimal import Decimal

from planner.domain.demand import CellDemand, ForecastRow, demand_on
from planner.domain.line import Walking
from planner.domain.pins import Pin
from planner.domain.product import CellUse, Product
from planner.domain.roster import Absence
from planner.staffing.day import plan_day
from tests.staffing.plants import EARLY, LATE, MONDAY, cell, crews, demand, of, person, plant


def test_a_crew_is_explained():
    # Two make one a minute: 240 by the break at 10:00, and 60 more an hour after it.
    explanation = of(plan_day(plant(cell("A")), demand(A=300)), "A").explanation
    assert (explanation.capacity_with_one_fewer, explanation.headroom) == (225, 150)
    assert explanation.text == (
        "It takes 2 operators.",
        "Demand of 300 gives a takt of 90 s.",
        "With 2 operators at a cycle of 60 s, the capacity is 450.",
        "With one fewer it would be 225, 75 short.",
        "The crew finishes at 11:30 and could make 150 more units.",
    )


def test_tied_demand_finishes_in_its_own_shift():
    tied = demand(A=CellDemand(230, {"late": 15}))
    planned = of(plan_day(plant(cell("A"), shifts=[EARLY, LATE]), tied), "A")
    assert f"{planned.explanation.finishes_at:%H:%M}" == "14:30"


def test_too_few_people_is_staff_and_overtime_closes_it():
    plan = plan_day(plant(cell("A"), people=[person("a", "A")]), demand(A=300))
    planned = of(plan, "A")
    assert (planned.shortfall, planned.reason, planned.explanation.overtime_minutes) == (75, "staff", 150)
    assert (plan.shifts[0].needed, plan.shifts[0].available) == (2, 1)


def test_a_capped_crew_is_max_operators():
    planned = of(plan_day(plant(cell("A", max_operators=2)), demand(A=500)), "A")
    assert (planned.shortfall, planned.reason, planned.explanation.bottleneck_station) == (
        50,
        "max_operators",
        None,
    )


def test_a_crew_slowed_by_its_skills_names_the_station():
    people = [person("a", "A"), person("b", "A", A="P4")]
    planned = of(plan_day(plant(cell("A", layout="L"), people=people), demand(A=450)), "A")
    assert (planned.shortfall, planned.reason, planned.explanation.missing_skills) == (150, "skills", ("P3",))
    assert "b is not qualified for P3" in " ".join(planned.explanation.text)


def test_a_station_that_nobody_knows_is_named():
    people = [person("a", "A", A="P1 P2 P4"), person("b", "A", A="P1 P2 P4")]
    planned = of(plan_day(plant(cell("A"), people=people), demand(A=200)), "A")
    assert (planned.runs, planned.reason, planned.explanation.missing_skills) == ((), "skills", ("P3",))


def test_an_unqualified_neighbour_whom_a_spare_person_could_relieve_is_skills():
    people = [person("b", "B"), person("c", "C", "B")]
    row = plant(cell("A"), cell("B"), cell("C"), people=people, links="AB BC")
    assert of(plan_day(row, demand(A=200, B=200)), "A").reason == "skills"
    assert of(plan_day(row, demand(A=200, B=200, C=200)), "A").reason == "staff"


def test_a_pin_is_blamed_only_where_it_is_the_cause():
    both = plant(cell("A"), cell("B"), cell("C"), people=[person("a", "A", "B")], links="AB")
    plan = plan_day(both, demand(B=200, C=200), pins=[Pin(MONDAY, "forbid", "B", "a")])
    assert (of(plan, "B").reason, of(plan, "C").reason) == ("pinned", "staff")


def test_walking_can_take_another_person():
    # One person walks 4 m out along the line and 4 m back, which makes 128 s a unit and 210 a shift.
    straight = cell("A", 30, 30, 60, layout="L", walking=Walking(pitch_m=Decimal(2)))
    (run,) = of(plan_day(plant(straight), demand(A=210)), "A").runs
    assert (run.cycle_ms, run.assignments[0].route.legs_ms) == (128_000, (2000, 2000, 4000))
    assert crews(plan_day(plant(straight), demand(A=211)), "A") == [2]
    assert crews(plan_day(plant(replace(straight, walking=None)), demand(A=211)), "A") == [1]


def mixed(heavy, light):
    products = (Product("X", (CellUse("A", manual_ms={"P1": 50_000}),)), Product("Y", (CellUse("A"),)))
    both = plant(cell("A", layout="L"), products=products)
    rows = [ForecastRow(MONDAY, "product", code, Decimal(n)) for code, n in (("X", heavy), ("Y", light))]
    return of(plan_day(both, demand_on(both, MONDAY, rows)), "A")


def test_a_product_that_overloads_a_route_is_warned_of():
    # P1 averages 35 s, so the first route takes 65 s against a takt of 67.5 s, but 80 s for X.
    planned = mixed(100, 300)
    assert (planned.runs[0].cycle_ms, planned.shortfall) == (65_000, 0)
    (warning,) = planned.warnings
    assert warning.startswith("Product X takes 80 s on the route P1 P2, beyond the takt of 67.5 s")


def test_a_mix_within_takt_is_not_warned_of():
    assert mixed(75, 225).warnings == ()


def test_times_are_to_a_tenth_unless_that_hides_which_is_longer():
    # 27,000 s ÷ 305 is 88.5246 s, ÷ 450 is 60 s, and ÷ 10⁹ is 0.000027 s.
    assert of(plan_day(plant(cell("A")), demand(A=305)), "A").explanation.text[1].endswith("takt of 88.5 s.")
    close = of(plan_day(plant(cell("A", 60.004)), demand(A=450)), "A").explanation
    assert "Demand of 450 gives a takt of 60 s." in close.text
    assert close.cause == "Station P1 takes 60.004 s a unit, whatever the crew."
    assert "takt of 0.000027 s" in " ".join(
        of(plan_day(plant(cell("A")), demand(A=10**9)), "A").explanation.text
    )


def test_overtime_is_advised_only_where_there_is_a_crew_to_keep_on():
    early = plant(cell("A", shifts=("early",)), shifts=[EARLY, LATE])
    nobody = plant(cell("A"), cell("B"), people=[person("b", "B")])
    leaves = replace(nobody, operators=(person("a", "A"),), absences=(Absence("a", MONDAY, MONDAY, 720),))
    for where, units in ((early, CellDemand(160, {"late": 60})), (nobody, 100), (leaves, 300)):
        planned = of(plan_day(where, demand(A=units)), "A")
        assert (planned.shortfall > 0, planned.explanation.overtime_minutes) == (True, None)
        assert "overtime" not in " ".join(planned.explanation.text)


def test_a_short_cell_leads_with_how_much_and_why():
    first = of(plan_day(plant(cell("A")), demand(A=1000)), "A").explanation.text[0]
    assert first == "Short by 100 units: station P1 takes 30 s a unit, whatever the crew."


def test_uneven_shifts_say_what_even_ones_would_make():
    # Three make no more than two, so 3 + 3 make 900 where 4 + 2 make 1,350.
    text = of(plan_day(plant(cell("A"), shifts=[EARLY, LATE]), demand(A=1300)), "A").explanation.text
    assert sorted(re.findall(r"\d", text[0])) == ["2", "4"]
    assert any(line.endswith("the stations divide better so: 3 + 3 would make only 900.") for line in text)
    people = [person(code, "A") for code in "ab"]
    text = of(
        plan_day(plant(cell("A"), shifts=[EARLY, LATE], people=people), demand(A=450)), "A"
    ).explanation.text
    assert text[0] == "It takes 2 operators in shift early."


def test_overtime_beyond_the_day_is_not_offered():
    # The shift leaves 16 hours of the day, in which four make 1,920 more than their 900.
    last = [of(plan_day(plant(cell("A")), demand(A=n)), "A").explanation.text[1] for n in (2820, 2821)]
    assert last == [
        "960 minutes of overtime by the last crew would close it.",
        "It would take 961 minutes of overtime by the last crew, which is more than the day has left.",
    ]
