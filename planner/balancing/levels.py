"""The precedence graph, and the paper's order for it (section 5.2): by levels, then by least moment."""

from collections.abc import Iterator, Sequence
from typing import Any

from planner.domain.line import Line, has_graph


def levels_order(line: Line) -> tuple[str, ...]:
    """Level by level. Stations that the moment does not tell apart stay as listed.

    Every arc points forward, so the moment is Σ place × (arcs in − arcs out), and a sort minimises it.
    """
    if not has_graph(line.stations):
        return line.order
    import networkx as nx  # A tenth of a second that chains need not pay.

    graph = _graph(line)
    return tuple(
        line.stations[station].code
        for level in nx.topological_generations(graph)
        for station in sorted(level, key=lambda s: (graph.out_degree(s) - graph.in_degree(s), s))
    )


def all_orders(line: Line) -> Iterator[tuple[str, ...]]:
    """Every order that keeps the precedences, one at a time."""
    import networkx as nx

    codes = line.order
    return (tuple(codes[station] for station in order) for order in nx.all_topological_sorts(_graph(line)))


def moment(line: Line, order: Sequence[str]) -> int:
    """The From-to moment Z (eq. 17): the places that the arcs span, added up."""
    place = {code: index for index, code in enumerate(order)}
    places = [place[code] for code in line.order]
    return sum(abs(places[after] - places[before]) for before, after in arcs(line))


def arcs(line: Line) -> list[tuple[int, int]]:
    """Each precedence once, as indexes into the line's stations. A line without a graph is a chain."""
    if not has_graph(line.stations):
        return [(index - 1, index) for index in range(1, len(line.stations))]
    index = {code: at for at, code in enumerate(line.order)}
    return sorted({(index[before], index[s.code]) for s in line.stations for before in s.after})


def _graph(line: Line) -> Any:
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(range(len(line.stations)))
    graph.add_edges_from(arcs(line))
    return graph
