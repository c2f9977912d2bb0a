"""On tiny random plants with rotas, overlapping shifts, part days, downtime and overtime."""

import os
from dataclasses import replace
from datetime import timedelta
from itertools import product
from math import prod
from random import Random

import pytest

from planner.domain.calendar import instant
from planner.domain.roster import Absence
from planner.staffing.day import plan_day
from planner.staffing.effort import EFFORT
from planner.staffing.pins import pin_conflicts
from planner.staffing.solving.milp import model
from tests.staffing.brute_week import BruteWeek
from tests.staffing.plants import MONDAY
from tests.staffing.random_plants import (
    machines_down,
    random_demand,
    random_pins,
    random_plant,
    real_week,
    with_machines,
)

SEEDS = range(int(os.environ.get("PLANNER_TEST_SEEDS", "12")))
MOST_CHOICES = 30_000
KINDS = {
    "whole cells": {"people": 3},
    "two shifts": {"people": 3, "shifts": 2},
    "station skills": {"people": 3, "partial": 0.6},
    "breaks": {"people": 2, "breaks": 2},
}
every_kind = pytest.mark.parametrize("kind", KINDS)


def case(name, **options):
    random = Random(name)
    plant = real_week(random, random_plant(random, **options))
    return random, plant, random_demand(random, plant)


def assert_optimal(plant, demand, plan, published=None):
    """Whether the plant was small enough to try everything. A replan is compared on two objectives."""
    brute = BruteWeek(plant, demand, plan if published else None)
    coming = brute.choice_in(published) if published else [()] * len(brute.people)
    bound_for = [
        min(day, key=lambda pair: brute.pieces[pair[0]][pair[1]][0])[0] if day else None for day in coming
    ]
    options, chosen = list(map(brute.options, brute.people, bound_for)), brute.choice_in(plan)
    assert plan.optimal
    assert all(day in own for day, own in zip(chosen, options, strict=True))
    value = brute.value(chosen)
    assert value[:3] == (plan.weighted_shortfall, plan.operators, len(plan.transfers))
    if prod(map(len, options)) > MOST_CHOICES:
        return False
    compared = 2 if published else None
    assert value[:compared] == min(filter(None, map(brute.value, product(*options))))[:compared]
    return True


def later_that_day(random, plant, demand):
    """A moment, with a sick call, a new forecast or neither."""
    now = instant(
        MONDAY, random.choice((300, 400, 482, 555, 600, 615, 700, 840, 850, 1000, 1500)), plant.zone
    )
    if plant.operators and random.random() < 0.6:
        start = random.choice((None, now.hour * 60 + now.minute, 540))
        plant = replace(
            plant,
            absences=(*plant.absences, Absence(random.choice(plant.operators).code, MONDAY, MONDAY, start)),
        )
    return now, plant, random_demand(random, plant) if random.random() < 0.5 else demand


@pytest.mark.mostly_slow(quick=2)
@every_kind
@pytest.mark.parametrize("listed", [True, False])
def test_a_fresh_plan(kind, listed, monkeypatch):
    if not listed:
        monkeypatch.setattr(model, "patterns_by_stay", lambda *given: None)
        monkeypatch.setattr(model, "undominated_patterns", lambda *given: None)
    cases = (case(f"{kind} {listed} {seed}", cells=2, **KINDS[kind])[1:] for seed in SEEDS)
    assert (
        sum(assert_optimal(plant, demand, plan_day(plant, demand)) for plant, demand in cases)
        > len(SEEDS) / 2
    )


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("kind", ["whole cells", "two shifts", "station skills"])
def test_patterns_by_stay_by_slot_and_none_give_the_same_shortfall_and_people(kind, monkeypatch):
    days = [case(f"patterns {kind} {seed}", cells=2, **KINDS[kind])[1:] for seed in SEEDS]
    build, by_slot = model.Model.__init__, set()

    def noting(self, *given, **named):
        build(self, *given, **named)
        by_slot.update(one.by_slot for one in self.patterns.values() if len(one.patterns.shortfall))

    def planned():
        by_slot.clear()
        plans = [plan_day(*day, people_only=True) for day in days]
        return [(plan.weighted_shortfall, plan.operators, plan.optimal) for plan in plans]

    monkeypatch.setattr(model.Model, "__init__", noting)
    usual = planned()
    assert False in by_slot and all(proven for *_, proven in usual)
    monkeypatch.setattr(EFFORT, "most_stays", 0)
    assert (planned(), by_slot) == (usual, {True})
    monkeypatch.setattr(EFFORT, "most_patterns", 0)
    assert (planned(), by_slot) == (usual, set())


@every_kind
def test_a_replan(kind):
    tried = 0
    for seed in SEEDS:
        random, plant, demand = case(f"replan {kind} {seed}", cells=2, **KINDS[kind])
        published = plan_day(plant, demand)
        now, plant, demand = later_that_day(random, plant, demand)
        tried += assert_optimal(
            plant, demand, plan_day(plant, demand, published=published, replan_from=now), published
        )
    assert tried > len(SEEDS) / 2


@pytest.mark.mostly_slow(quick=2)
@every_kind
@pytest.mark.parametrize("listed", [True, False])
def test_with_a_machine_down(kind, listed, monkeypatch):
    if not listed:
        monkeypatch.setattr(model, "patterns_by_stay", lambda *given: None)
        monkeypatch.setattr(model, "undominated_patterns", lambda *given: None)
    tried = 0
    for seed in SEEDS:
        random, plant, demand = case(f"machines {kind} {seed}", cells=2, **KINDS[kind])
        plant = with_machines(random, plant)
        published, broken = plan_day(plant, demand), machines_down(random, plant, MONDAY)
        tried += assert_optimal(broken, demand, plan_day(broken, demand))
        now, broken, demand = later_that_day(random, broken, demand)
        assert_optimal(
            broken, demand, plan_day(broken, demand, published=published, replan_from=now), published
        )
    assert tried > len(SEEDS) / 3


def worked_before(plan, moment):
    return {
        (cell.cell, one.operator, one.route, run.start, min(run.end, moment))
        for cell in plan.cells
        for run in cell.runs
        for one in run.assignments
        if run.start < moment
    }


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("people", [0, 6])
@pytest.mark.parametrize("limit", [0, 30])
def test_replans_with_pins_pass_the_checker_and_never_alter_the_past(people, limit, monkeypatch):
    for seed in SEEDS:
        monkeypatch.setattr(EFFORT, "few_cells", 4 * (seed % 3 > 0))
        options = {"people": people, "shifts": 1 + seed % 2, "breaks": seed % 4 // 2, "partial": 0.2}
        random, plant, demand = case(f"past {people} {seed}", **options)
        published = plan_day(plant, demand, time_limit_s=limit)
        now, changed, wanted = later_that_day(random, plant, demand)
        pins = random_pins(random, plant, seed % 3)
        first = plan_day(changed, wanted, pins=pins, published=published, replan_from=now, time_limit_s=limit)
        if limit and seed % 3:
            conflicts = pin_conflicts(changed, wanted, pins, published=published, replan_from=now)
            assert bool(conflicts) == bool(first.pins_set_aside)
        now += timedelta(minutes=random.choice((1, 97)))
        wanted = random_demand(random, plant)
        second = plan_day(changed, wanted, published=first, replan_from=now, time_limit_s=limit)
        assert {work[:4] for work in worked_before(second, now)} == {
            work[:4] for work in worked_before(first, now)
        }


def test_a_replan_of_unchanged_input_changes_nobody_unless_it_gains():
    for seed in SEEDS:
        random, plant, demand = case(f"same {seed}", people=5, shifts=2, breaks=seed % 2)
        published = plan_day(plant, demand)
        again = plan_day(
            plant, demand, published=published, replan_from=later_that_day(random, plant, demand)[0]
        )
        was, now = ((plan.weighted_shortfall, plan.operators) for plan in (published, again))
        assert now < was or (now == was and again.people_changed == 0)
