"""The paper's station order (its section 5.2): by levels, then by least From-to moment."""

from collections.abc import Sequence

from planner.domain.line import Line, has_graph


def levels_order(line: Line) -> tuple[str, ...]:
    """Level by level. Stations that the moment does not tell apart stay as listed.

    Every arc points forward, so the moment is Σ place × (arcs in − arcs out), and a sort minimises it.
    """
    if not has_graph(line.stations):
        return line.order
    import networkx as nx  # A tenth of a second that chains need not pay.

    graph = nx.DiGraph(arcs(line))
    graph.add_nodes_from(range(len(line.stations)))
    return tuple(
        line.stations[station].code
        for level in nx.topological_generations(graph)
        for station in sorted(level, key=lambda s: (graph.out_degree(s) - graph.in_degree(s), s))
    )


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
