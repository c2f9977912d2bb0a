"""No objective counts a late start or an early leave, but nobody should have one for nothing."""

from collections import Counter

from planner.staffing.problem.parts import Allocation, Part
from planner.staffing.solving.objectives import ranked, score
from planner.staffing.solving.score import Paces
from planner.staffing.solving.windows import Window


def fill_part_shifts(part: Part, paces: Paces, allocation: Allocation) -> Allocation:
    """Gives the whole shift to each person on a part of it, wherever the score is no worse for that."""
    partly = (tour.places for _, tour in allocation if None in tour.places)
    for cell in dict.fromkeys(cell for places in partly for cell in places if cell):
        window = Window(part, allocation, [cell])
        inside, value = window.start, score(window.part, paces, window.start)
        for (group, tour), count in window.start.items():
            whole = next((one for one in group.tours if one.whole_shift), tour)
            for _ in range(count if whole != tour else 0):
                trial = dict(Counter(inside) + Counter({(group, whole): 1}) - Counter({(group, tour): 1}))
                tried = score(window.part, paces, trial)
                if tried is not None and value is not None and ranked(tried) <= ranked(value):
                    inside, value = trial, tried
        allocation = window.merged(inside)
    return allocation if part.groups and part.groups[0].people else _join_handovers(allocation)


def _join_handovers(allocation: Allocation) -> Allocation:
    """Without a roster, one person who leaves a cell as another starts in it are the same person."""
    left = Counter(allocation)
    for group, early in allocation:
        late_places = tuple(None if cell else group.home for cell in early.places)
        if early.places[0] and early.places[-1] is None:
            late = next(tour for tour in group.tours if tour.places == late_places)
            pairs = min(left[group, early], left[group, late])
            left.update({(group, early): -pairs, (group, late): -pairs, (group, group.tours[0]): pairs})
    return dict(+left)
