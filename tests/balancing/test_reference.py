"""The paper's tables and the published graphs."""

import json
from dataclasses import replace

import pytest

from planner.balancing.free_order import free_ladders
from planner.balancing.ladder import ladders
from planner.balancing.levels import moment
from planner.balancing.orders import best_order, levels_order, reordered
from planner.balancing.paper import paper_lines
from planner.domain.line import LAYOUTS
from planner.files.lines import read_line
from planner.files.source import Source
from tests.balancing.lines import chain, cycles_s
from tests.reference import reference


@pytest.fixture(scope="module")
def tables():
    return json.loads(reference("paper-tables.json").read_text())


def published(name):
    return read_line(Source.from_path(reference("graphs", f"{name}.IN2"))).line


def papers_lines(tables):
    yield from ((case, chain(*case["times"])) for case in tables["cases"])
    yield from (
        (one, reordered(published(one["name"]), list(map(str, one["order"])))) for one in tables["graphs"]
    )


def test_all_738_cycle_times_are_exact(tables):
    compared = 0
    for figures, line in papers_lines(tables):
        found = ladders(line, len(figures["exact"]["L"]))
        assert {layout: cycles_s(found.of(layout)) for layout in LAYOUTS} == figures["exact"], figures["name"]
        compared += len(found.L) + len(found.U)
    assert compared == 738


def test_the_bundled_figures_are_the_papers(tables):
    for ours, (figures, line) in zip(paper_lines(), papers_lines(tables), strict=True):
        assert ours.ours.line.stations == tuple(replace(s, after=(), name="") for s in line.stations)
        assert {layout: [ms / 1000 for ms in ours.printed_ms[layout]] for layout in LAYOUTS} == figures[
            "printed"
        ]


def test_levels_reaches_the_least_moment_on_all_12_graphs(tables):
    lines = [published(one["name"]) for one in tables["graphs"]]
    assert [moment(line, levels_order(line)) for line in lines] == [
        g["least_moment"] for g in tables["graphs"]
    ]


def test_every_published_graph_is_balanced_in_the_papers_kind_of_order():
    files = sorted(reference("graphs").iterdir())
    assert len(files) == 28
    for file in files:
        line = read_line(Source.from_path(file)).line
        found = ladders(reordered(line, levels_order(line)), 4)
        for straight, u in zip(found.L, found.U, strict=True):
            assert line.work_ms / u.operators <= u.cycle_ms <= straight.cycle_ms, file.name


@pytest.mark.parametrize("name", ["BOWMAN8", "JAESCHKE"])
def test_the_milps_reach_the_free_order_optima(tables, name):
    [bounds] = [one["free_order_bound"] for one in tables["graphs"] if one["name"] == name]
    free = free_ladders(ladders(published(name), len(bounds["L"])), seconds=60)
    assert {layout: cycles_s(free[layout]) for layout in LAYOUTS} == bounds
    assert all(step.proven for layout in LAYOUTS for step in free[layout])


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", ["JACKSON", "MANSOOR", "MITCHELL"])
def test_the_search_matches_the_best_known_order(tables, name, layout):
    [figures] = [one for one in tables["graphs"] if one["name"] == name]
    bounds, line = figures["free_order_bound"][layout], replace(published(name), layout=layout)
    order = best_order(line, max_operators=len(bounds))
    ours = cycles_s(ladders(reordered(line, order), len(bounds)).own)

    def excess(cycles):
        return round(sum(cycle / bound for cycle, bound in zip(cycles, bounds, strict=True)), 9)

    assert excess(ours) <= excess(figures["best_known_single_order"][layout])
