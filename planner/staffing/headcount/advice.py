"""From when to train and to hire. Lending comes first, then training, and hiring only for what is left."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import ceil

import networkx as nx

from planner.domain.headcount import Advice, HeadcountPeriod
from planner.domain.plant import Plant

_PARTS = 100
"""The flow is in so many parts of a person."""
_NEGLIGIBLE = 0.05
_LENDING, _TRAINING, _HIRING = 1, 10, 100


def advice(plant: Plant, periods: Sequence[HeadcountPeriod], per_head: float) -> Iterator[Advice]:
    """One more person puts `per_head` people at work on an average date. Each step counts on those before."""
    hired, trained = Counter[str](), Counter[str]()
    known = [one for one in periods if one.plant.lacking is not None]
    for period in known:
        lacking = {code: (own.lacking or 0) - hired[code] * per_head for code, own in period.cells.items()}
        to_train, to_hire = _filled(plant.as_on(period.last), lacking, per_head)
        for code, part in to_train.items():
            if (more := _whole(part / per_head) - trained[code]) > 0:
                trained[code] += more
                yield Advice("train", period.first, code, more)
        lacks = (one for one in known if _whole((one.plant.lacking or 0) / per_head) > hired.total())
        last = max((one.last for one in lacks), default=period.last)
        for code, more in _shared_out({code: part / per_head for code, part in to_hire.items()}).items():
            hired[code] += more
            yield Advice("hire", period.first, code, more, last if last < known[-1].last else None)


def _filled(
    plant: Plant, lacking: Mapping[str, float], per_head: float
) -> tuple[dict[str, float], dict[str, float]]:
    """By cell, what it takes training to fill, and what hiring. It is a flow of least cost."""
    short = {code: round(_PARTS * own) for code, own in lacking.items() if round(_PARTS * own) > 0}
    graph = nx.DiGraph()
    graph.add_node("people", demand=-sum(short.values()))
    for code, own in lacking.items():
        graph.add_node(("cell", code), demand=short.get(code, 0))
        if code in short:
            graph.add_edge("training", ("cell", code), weight=_TRAINING)
            graph.add_edge("people", ("cell", code), weight=_HIRING)
        else:
            graph.add_edge("people", ("cell", code), capacity=round(-_PARTS * own))
            graph.add_edge(("cell", code), "training")
    able = Counter(
        (one.home, code)
        for one in plant.operators
        for code in plant.walks[one.home]
        if code in short
        and one.home in lacking
        and one.home not in short
        and _can_work(plant, one.code, code)
    )
    for (home, code), count in able.items():
        graph.add_edge(
            ("cell", home), ("cell", code), weight=_LENDING, capacity=round(_PARTS * count * per_head)
        )
    flow = nx.min_cost_flow(graph)
    trained, hired = (
        {code: flow[way]["cell", code] / _PARTS for code in short} for way in ("training", "people")
    )
    return trained, hired


def _can_work(plant: Plant, operator: str, cell: str) -> bool:
    person = plant.operator_by_code[operator]
    return not person.temp and all(
        person.qualified(cell, one.code) for one in plant.cell_by_code[cell].stations
    )


def _whole(people: float) -> int:
    return ceil(people - _NEGLIGIBLE)


def _shared_out(parts: Mapping[str, float]) -> Counter[str]:
    """The plant's need is rounded up once, and each person goes to the cell that then lacks most."""
    found = Counter[str]()
    for _ in range(_whole(sum(parts.values()))):
        found[max(parts, key=lambda code: parts[code] - found[code])] += 1
    return found
