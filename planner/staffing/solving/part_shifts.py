"""No objective counts a late start or an early leave, but nobody should have one for nothing."""

from collections import Counter

from planner.staffing.problem.parts import Allocation, Part
from planner.staffing.problem.tours import stretched
from planner.staffing.solving.objectives import ranked, score
from planner.staffing.solving.score import Paces
from planner.staffing.solving.windows import Window


def fill_part_shifts(part: Part, paces: Paces, allocation: Allocation) -> Allocation:
    """Lets each person on a part of their shift work more of it, wherever the score is no worse for that."""
    partly = (tour for group, tour in allocation if len(stretched(group, tour.stays)) > 1)
    for cells in dict.fromkeys(tuple(tour.cells) for tour in partly):
        window = Window(part, allocation, cells)
        inside, value = window.start, score(window.part, paces, window.start)
        for (group, tour), count in window.start.items():
            longer = [] if group.committed else stretched(group, tour.stays)[:-1]
            for _ in range(count):
                for other in (tour._replace(stays=stays) for stays in longer):
                    trial = dict(Counter(inside) + Counter({(group, other): 1}) - Counter({(group, tour): 1}))
                    tried = score(window.part, paces, trial)
                    if tried is not None and value is not None and ranked(tried) <= ranked(value):
                        inside, value = trial, tried
                        break
        allocation = window.merged(inside)
    return _join_handovers(allocation)


def _join_handovers(allocation: Allocation) -> Allocation:
    """Without a roster, one person who leaves a cell as another starts in it are the same person."""
    left = Counter(allocation)
    alone = [(group, tour) for group, tour in allocation if not group.people and tour.cells == [group.home]]
    for group, early in alone:
        for other, late in alone:
            whole = group.staying(group.home)
            ends = early.stays[0].begin, early.stays[-1].end, late.stays[-1].end
            if other is group and ends == (whole.stays[0].begin, late.stays[0].begin, whole.stays[-1].end):
                pairs = min(left[group, early], left[group, late])
                left.update({(group, early): -pairs, (group, late): -pairs, (group, whole): pairs})
    return dict(+left)
