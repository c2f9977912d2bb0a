from itertools import product
from random import Random

from planner.staffing.problem.splits import Splits


def test_a_split_makes_the_most_then_is_the_most_even_then_the_earliest():
    for seed in range(100):
        random = Random(seed)
        least = [random.randint(0, 2) for _ in range(random.randint(1, 4))]
        outputs = [sorted(10**30 * random.randint(0, 4) for _ in range(random.randint(1, 4))) for _ in least]
        best = {}
        for added in product(*(range(len(row)) for row in outputs)):
            crews = [base + more for base, more in zip(least, added, strict=True)]
            made = sum(row[more] for row, more in zip(outputs, added, strict=True))
            rank = (made, -sum(crew * crew for crew in crews), crews)
            best[sum(added)] = max(rank, best.get(sum(added), rank))
        splits = Splits(outputs, least)
        assert [(made, splits.crews(n)) for n, made in enumerate(splits.made)] == [
            (made, crews) for _, (made, _, crews) in sorted(best.items())
        ]
