"""A plant that is edited, planned and worked at random, and what must hold after every step.

To add a step, write a `@rule` that does its work inside `with self.entry(...)`, and give `entry` the dates
that it names. To add a kind of edit, add it to `EDITS`. To guard more of the past, add a field to `Seen`.
"""

from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple

from hypothesis import event
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from planner.domain.calendar import horizon
from planner.domain.cell import Downtime
from planner.domain.counts import Actual, StockCount
from planner.domain.demand import DemandRow, ForecastRow
from planner.domain.errors import InputError
from planner.domain.orders.book import Release
from planner.domain.plant import MASTER_DATA
from planner.domain.roster import Absence
from planner.domain.stock import Position
from planner.domain.update import PlantUpdate
from planner.domain.working_days import first_unfinished
from planner.jobs.runner import run_pending
from planner.jobs.triggers import queue_due_plans
from planner.schemas.base import load
from planner.schemas.forecast import terms_of
from planner.schemas.plant import PlantSchema
from planner.services.counts.recording import record_counts
from planner.services.demand import replace_demand, set_forecast
from planner.services.files.imports import ImportChoices
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.publishing import publish
from planner.services.plans.reads import plan_if_any
from planner.services.plans.records import list_records
from planner.services.plant.away_and_down import mark
from planner.services.plant.dated_entries import add_downtime
from planner.services.plant.edits import remove_item, scheduled_changes, update_plant, withdraw_change
from planner.services.plant.reads import get_plant, plant_on, plant_to_edit
from planner.services.reports.week import read_week
from planner.services.scenarios.promise import promise
from planner.services.scenarios.scenario import Scenario
from planner.services.scenarios.what_if import what_if
from planner.services.settings import Settings
from planner.services.undoing import undo
from planner.store.orders.updating import Replacing
from planner.store.tables.columns import now
from tests.history.site import DAY, MON, THU, WED, cell, moment, operator, product, statements, writes
from tests.small_plant import contents, demand, update
from tests.week import EARLY, NIGHT

HORIZON_DAYS = 3
START = moment(THU, "05:00")
PLANT = {
    "timezone": "Europe/Paris",
    "shifts": [EARLY, NIGHT],
    "cells": [cell("A", build_ahead_days=1, carry_over=True), cell("B", stations=1)],
    "products": [product("X"), product("Y", cells="AB")],
    "rotas": [{"code": "swap", "from": str(MON), "days": ["early", "early", "night", None]}],
    "operators": [operator(1), operator(2, "B", skills={"A": "all", "B": "all"}), operator(3, shift="night")],
}


def live_until_the_start(db, clock):
    """Monday ends with stock and Tuesday with a backlog. Wednesday's night has an hour to go."""
    clock.move_to(moment(MON, "05:00").timestamp())
    update(db, **PLANT)
    for day, quantity in zip(horizon(MON, 5), (100, 600, 300, 200, 600), strict=True):
        demand(db, day, "product", X=quantity, Y=60)
    plan_dates(db, "test", horizon(MON, 5), PlanChoices(publish=True))
    clock.move_to(moment(WED).timestamp())
    record_counts(db, "test", [Actual(MON + DAY, "A", 200)])


# Each edit alters the plant's document, and takes a small number to choose by.


def _of(items, n):
    return items[n % len(items)]


def _per_unit(plant, n):
    use = _of([use for one in plant["products"] for use in one["cells"]], n)
    use["per_unit"] = 1 if use["per_unit"] == 2 else 2


def _carry_over(plant, n):
    own = _of(plant["cells"], n)
    own["carry_over"] = not own.get("carry_over")


def _build_ahead_days(plant, n):
    own = _of(plant["cells"], n)
    own["build_ahead_days"] = (own.get("build_ahead_days", 0) + 1) % 3


def _station_time(plant, n):
    _of(plant["cells"], n)["stations"][0]["manual_s"] = _of((40, 75, 90), n)


def _shift_hours(plant, n):
    own = _of(plant["shifts"], n)
    own["end"] = _of(
        ("12:00", "13:00", "15:00") if own["code"] == "early" else ("02:00", "05:00", "06:00"), n
    )


def _home(plant, n):
    own = _of(plant["operators"], n)
    own |= {"home": "B" if own["home"] == "A" else "A", "skills": {"A": "all", "B": "all"}}


def _rota(plant, n):
    own = _of(plant["operators"], n)
    own |= {"rota": None, "shift": "night"} if own.get("rota") else {"rota": "swap", "shift": None}


def _new_person(plant, n):
    plant["operators"] = [operator(4 + n % 2, _of("AB", n), _of(("early", "night", "early"), n))]


def _new_product(plant, n):
    plant["products"] = [product("Z", 1 + n % 2)]


def _safety_stock(plant, n):
    own = _of([*plant["cells"], *plant["products"]], n)
    own["safety_stock"] = 0 if own.get("safety_stock") else 150


def _firm_days(plant, n):
    plant |= {"firm_days": n % 3, "frozen_days": _of((None, 1, 0), n // 2)}


EDITS = (
    *(_per_unit, _carry_over, _build_ahead_days, _station_time, _shift_hours),
    *(_home, _rota, _new_person, _new_product, _safety_stock, _firm_days),
)

EDITED = ("shifts", "cells", "products", "operators", "firm_days", "frozen_days")

edits = st.tuples(st.sampled_from(EDITS), st.integers(0, 5))
starts = st.sampled_from([None, 1, 2, None, 4, -1])
offsets = st.sampled_from([-1, 0, 1, -2, 2, 3])
quantities = st.sampled_from([300, 0, 101, 700])
statuses = st.sampled_from([None, "delivered", None, "open", "cancelled"])
people = st.sampled_from(["op1", "op2", "op3", "op4"])


class Seen(NamedTuple):
    """All that is read of a finished date."""

    record: Any
    published: Any
    published_roster: Any
    roster: Any
    plant: Any

    def without_stock(self):
        if not self.record:
            return self
        none = {"opening_stock": 0, "opening_backlog": 0, "stock": 0, "backlog": 0}
        cells = {code: one._replace(**none) for code, one in self.record.cells.items()}
        return self._replace(record=replace(self.record, cells=cells, closing={}))


def in_units(plant, code, lot):
    per_unit = {one.code: use.per_unit for one in plant.products for use in one.cells if use.cell == code}
    return sum(n * (1 if own is None else int(per_unit.get(own, 0))) for own, n in lot.items())


def with_its_product(stock, code, before, plant):
    """All the stock of a cell that goes on making just one product is of that product."""
    was, now = (
        {one.code: use.per_unit for one in own.products for use in one.cells if use.cell == code}
        for own in (before or plant, plant)
    )
    if len(was) != 1 or was.keys() != now.keys():
        return stock
    ((only, per_unit),) = was.items()
    return {only: Fraction(stock.get(only, 0)) + Fraction(stock.get(None, 0)) / Fraction(per_unit)}


def figures(plan):
    cells = {c.cell: (c.demand, c.target, c.made, c.shortfall, c.stock, c.backlog) for c in plan.cells}
    return plan.date, plan.operators, cells


class Life(RuleBasedStateMachine):
    def __init__(self, db, clock, scheduler):
        super().__init__()
        self.db, self.clock, self.scheduler = db, clock, scheduler
        self.past, self.named, self.stock_counted = {}, set(), set()
        self.has_deliveries = False
        clock.move_to(START.timestamp())

    def teardown(self):
        self.db.close()

    def day(self, offset=0):
        """From the first date that has not finished."""
        return None if offset is None else first_unfinished(get_plant(self.db, ()), now()) + offset * DAY

    @contextmanager
    def entry(self, *named):
        """What is refused must store nothing. What is not may correct the dates that it names."""
        before = contents(self.db)
        try:
            yield
        except InputError:
            event("refused")
            assert contents(self.db) == before
        else:
            self.named.update(named)
        self.tick()

    def tick(self):
        if self.scheduler:
            settings = Settings(horizon_days=HORIZON_DAYS, replan_delay_s=0, auto_publish=True)
            queue_due_plans(self.db, settings, now())
            run_pending(self.db, settings)

    def update_of(self, edit, valid_from):
        plant = PlantSchema().dump(plant_to_edit(self.db, valid_from))
        edit[0](plant, edit[1])
        return load(PlantSchema(), {part: plant.get(part) for part in EDITED})

    # The steps

    @rule(hours=st.sampled_from([2, 9, 17]))
    def hours_pass(self, hours):
        self.clock.shift(hours * 3600)
        self.tick()

    @rule(days=st.integers(1, 3))
    def days_pass(self, days):
        self.clock.shift(days * DAY)
        self.tick()

    @rule(edit=edits)
    def edit_now(self, edit):
        self.edit_from(edit, None)

    @rule(edit=edits, start=starts)
    def edit_from(self, edit, start):
        with self.entry():
            valid_from = self.day(start)
            update_plant(self.db, "test", self.update_of(edit, valid_from), valid_from=valid_from)

    @rule(
        item=st.sampled_from(
            [("operators", "op1"), ("operators", "op4"), ("products", "Y"), ("products", "Z")]
        ),
        start=starts,
    )
    def remove(self, item, start):
        with self.entry():
            remove_item(self.db, "test", *item, valid_from=self.day(start))

    @precondition(lambda self: scheduled_changes(self.db))
    @rule(n=st.integers(0, 3))
    def withdraw(self, n):
        with self.entry():
            withdraw_change(self.db, "test", _of(scheduled_changes(self.db), n).id)

    @rule(offset=offsets, item=st.sampled_from("XYZB"), quantity=quantities)
    def import_demand(self, offset, item, quantity):
        with self.entry(day := self.day(offset)):
            row = ForecastRow(day, "cell" if item == "B" else "product", item, Decimal(quantity))
            set_forecast(self.db, "test", [row])

    @rule(
        lines=st.lists(
            st.tuples(st.sampled_from("123"), offsets, quantities, statuses), min_size=1, max_size=3
        ),
        release=st.booleans(),
    )
    def import_orders(self, lines, release):
        rows = [
            DemandRow(
                self.day(offset),
                "product",
                "XYX"[int(order) - 1],
                Decimal(n),
                None,
                terms_of(order, status=status),
            )
            for order, offset, n, status in lines
        ]
        replacing = Replacing([Release.of(rows, "today" if release else None)])
        with self.entry():
            dates = set_forecast(self.db, "test", rows, replacing=replacing).changes.dates
            self.named.update(dates)
            self.has_deliveries = True
            # Units that leave early come off a date's opening stock, as a count does.
            self.stock_counted.update(dates)
            again = set_forecast(self.db, "test", rows, replacing=replacing, dry_run=True)
            assert not again.changes.changed, "the same file again changes the book"

    @rule(offset=st.integers(0, 2), quantity=st.sampled_from([40, 500]))
    def a_promise_can_be_kept(self, offset, quantity):
        day, dates = self.day(offset), horizon(self.day(), 7)
        plan_dates(self.db, "test", dates)
        if not (some := promise(self.db, "product", "X", Decimal(quantity), day, time_limit_s=30).by_date):
            return
        row = DemandRow(day, "product", "X", some, None, terms_of("new"))
        answer = what_if(self.db, Scenario(dates[0], [row], days=7), Settings.time_limit_s)
        assert answer.shortfall_after <= answer.shortfall_before

    @rule(offset=st.integers(-3, 0), code=st.sampled_from("AB"), made=quantities)
    def count_output(self, offset, code, made):
        with self.entry(day := max(MON, self.day(offset))):
            record_counts(self.db, "test", [Actual(day, code, made)])

    @rule(
        offset=st.integers(-2, 0), item=st.sampled_from([("cell", "A"), ("product", "X")]), stock=quantities
    )
    def count_stock(self, offset, item, stock):
        with self.entry(day := self.day(offset)):
            record_counts(self.db, "test", [StockCount(day, *item, stock)])
            self.stock_counted.add(day)

    @rule(offset=offsets, code=people)
    def report_absence(self, offset, code):
        with self.entry(day := self.day(offset)):
            update_plant(self.db, "test", PlantUpdate(absences=(Absence(code, day, day),)))

    @rule(code=people, days=st.integers(0, 2), undone=st.booleans())
    def someone_leaves(self, code, days, undone):
        with self.entry():
            told = mark(self.db, "test", Absence(code, self.day(), self.day(days)), "now")
            if undone and told.outcome.undo:
                undo(self.db, "test", told.outcome.undo)

    @rule(offset=offsets, start=st.sampled_from([None, 540]))
    def a_machine_is_down(self, offset, start):
        with self.entry(day := self.day(offset)):
            add_downtime(self.db, "test", Downtime("A", day, day, start, station="P1"))

    @rule(offset=st.sampled_from([0, 1, -1]), days=st.integers(1, 3), published=st.booleans())
    def plan(self, offset, days, published):
        dates = horizon(self.day(offset), days)
        plan_dates(self.db, "test", dates, PlanChoices(publish=published))
        self.named.update(dates)

    @rule(offset=st.integers(-1, 2))
    def publish(self, offset):
        with self.entry(day := self.day(offset)):
            publish(self.db, "test", day)

    @rule(edit=edits, start=starts, absent=st.sampled_from([(), ("op2",)]), quantity=quantities)
    def a_scenario_equals_storing_it_and_planning(self, edit, start, absent, quantity):
        dates, valid_from = horizon(self.day(), 2), self.day(start)
        change = self.update_of(edit, valid_from)
        rows = [ForecastRow(dates[-1], "product", "X", Decimal(quantity))]
        choices = ImportChoices(valid_from=valid_from)
        scenario = Scenario(dates[0], rows, absent=absent, plant=change, days=2, choices=choices)
        before = contents(self.db)
        try:
            answer = what_if(self.db, scenario, Settings.time_limit_s)
        except InputError:
            answer = None
        assert contents(self.db) == before
        try:
            update_plant(self.db, "test", change, valid_from=valid_from)
            away = tuple(Absence(code, dates[0], dates[-1]) for code in absent)
            update_plant(self.db, "test", PlantUpdate(absences=away))
            replace_demand(self.db, "test", rows)
        except InputError:
            assert answer is None
            return
        stored = [one.stored.plan for one in plan_dates(self.db, "test", dates)]
        assert answer and list(map(figures, answer.plans)) == list(map(figures, stored))

    # What holds after each

    @invariant()
    def the_past_stays(self):
        with statements(self.db) as seen:
            past = self.read_the_past()
            read_week(self.db, horizon(self.day(), HORIZON_DAYS))
            plan_if_any(self.db, self.day())
        assert not writes(seen), f"reading has written: {writes(seen)}"
        assert past.keys() >= self.past.keys(), "a finished date is open again"
        corrected = min(self.named, default=self.day())
        for day, was in self.past.items():
            if day in self.named:
                continue
            is_now = past[day]
            if day > corrected:
                was, is_now = was.without_stock(), is_now.without_stock()
            for name in Seen._fields:
                assert getattr(is_now, name) == getattr(was, name), f"the {name} of {day} has changed"
        self.past, self.named = past, set()
        self.stock_adds_up()

    def read_the_past(self):
        dates = horizon(MON, (self.day() - MON).days)
        records = {one.date: one for one in list_records(self.db, dates[0], dates[-1])}
        weeks = [read_week(self.db, dates, which) for which in ("published", "latest")]
        past = {}
        for day in dates:
            plant, stored = plant_on(self.db, day), weeks[0].plans.get(day)
            rosters = [{one.operator: one.days[day] for one in w.people if day in one.days} for w in weeks]
            past[day] = Seen(
                records.get(day),
                stored and (stored.revision.revision, stored.plan),
                stored and (rosters[0], weeks[0].shifts[day]),
                (rosters[1], weeks[1].shifts[day]),
                {part: getattr(plant, part) for part in MASTER_DATA},
            )
        return past

    def stock_adds_up(self):
        closing, before = {}, None
        for day, record in ((day, seen.record) for day, seen in self.past.items() if seen.record):
            plant = plant_on(self.db, day)
            for code, own in record.cells.items():
                about, end = f"{code} on {day}: {own}", record.closing.get(code, Position())
                carries = plant.cell_by_code[code].carry_over
                if day not in self.stock_counted:
                    start = closing.get(code, Position())
                    stock = with_its_product(start.stock, code, before, plant)
                    assert own.opening_stock == floor(in_units(plant, code, stock)), about
                    assert own.opening_backlog == carries * ceil(in_units(plant, code, start.backlog)), about
                assert own.stock == in_units(plant, code, end.stock), about
                assert own.backlog == in_units(plant, code, end.backlog), about
                if own.counted and not self.has_deliveries:
                    left = own.opening_stock - own.opening_backlog + own.made - (own.due or 0)
                    assert own.stock - own.backlog == left if carries else own.stock >= left, about
            closing, before = record.closing, plant
