"""The efficiency that a cell's actuals imply. It is only ever shown: nothing changes by itself."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from planner.store.database import Database
from planner.store.horizon.actuals import ActualFilter, standing_counts
from planner.store.horizon.summaries import outputs_between
from planner.store.plants import require_plant

_LOOK_BACK = timedelta(weeks=4)


@dataclass(frozen=True)
class Implied:
    """To a whole per cent, from the counts of so many `dates`."""

    cell: str
    efficiency: Decimal
    implied: Decimal
    dates: int


def implied_efficiencies(db: Database, cell: str | None = None) -> dict[str, Implied]:
    """The units counted, over the cycles that the planned crews had time for until each count.

    A crew that reaches its target stops, so such a date counts as no worse than it was planned.
    """
    with db.read() as connection:
        today = require_plant(connection, ()).plant.today()
        plant = require_plant(connection, (today - _LOOK_BACK, today)).plant
        counts = standing_counts(connection, plant, ActualFilter(today - _LOOK_BACK, cell=cell))
        outputs = outputs_between(connection, min(counts), max(counts)) if counts else {}
    seen: dict[str, list[tuple[Fraction, Fraction]]] = defaultdict(list)
    for day, cells in counts.items():
        for code, count in cells.items():
            if (output := outputs.get(day, {}).get(code)) and (cycles := output.cycles(count.at)):
                least = cycles * output.efficiency if count.made >= output.target else Fraction(0)
                seen[code].append((max(Fraction(count.made), least), cycles))
    found = {}
    for one in (one for one in plant.cells if one.code in seen):
        made, cycles = (sum(column, Fraction(0)) for column in zip(*seen[one.code], strict=True))
        implied = Decimal(min(100, max(1, round(100 * made / cycles)))) / 100
        found[one.code] = Implied(one.code, one.efficiency, implied, len(seen[one.code]))
    return found
