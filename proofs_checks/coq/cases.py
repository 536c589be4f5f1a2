"""The seeded instances on which Coq and Python are compared.

Values come from short lists, so that ties and zeros are common. All points are whole, as in Coq.
"""

import warnings
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple, get_args

from ssclass_exact import Constants, Group, InputWarning, Instance, Outcome, Score, Test, example
from ssclass_exact.for_auditor import Lists

SMALL, MEDIUM, LARGE, AS_PRINTED = 280, 60, 12, 16

_PROBABILITIES = ("0", "1", "1/2", "1/2", "1/2", "1/4", "3/4", "1/3", "9/10", "1/20")
_BANDS = (("1/3", "1/3", "1/3"), ("1/2", "0", "1/2"), ("1/2", "3/10", "1/5"), ("1/4",) * 4)
_COSTS = ("0", "1", "1", "1", "1", "2", "2", "3/2", "3", "4", "7", "20")
_POINTS = (0, 1, 1, 1, 2, 2, 3, 4, 8, 21, -1, -2, -5)

# A budget of 108 binds only where more tests than that are about as cheap as the cheapest.
_NEARLY_EQUAL_COSTS = ("1",) * 24 + ("0", "3/2", "2", "5")


class TieCase(NamedTuple):
    name: str
    instance: Instance
    constants: Constants
    coq_name: str = ""  # of the instance, if a theorem has its own definition of it


def cases() -> tuple[TieCase, ...]:
    shared = Constants(lists="shared")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # an empty class is wanted now and then
        return (
            TieCase("paper", example("paper"), Constants.proven()),
            TieCase("lemma3-small", example("lemma3-small"), Constants.paper()),
            TieCase("lemma3-small-shared", example("lemma3-small"), shared),
            TieCase("lottery", lottery(), Constants.paper(), "lottery"),
            *(_mixed(f"small-{seed}", 1 + seed % 5 + seed % 2) for seed in range(SMALL)),
            *(_mixed(f"medium-{seed}", 8 + seed % 23) for seed in range(MEDIUM)),
            *(_as_printed(f"printed-{seed}", 2 + seed) for seed in range(AS_PRINTED)),
            *(_binding(f"large-{seed}", 1, "shared") for seed in range(LARGE)),
            *(_binding(f"large-separate-{seed}", 1, "separate") for seed in range(3)),
            _binding("large-two-scores", 2, "shared"),
        )


def lottery() -> Instance:
    """That of Lottery.v."""
    tests = [Test("sure", 1 - Fraction(1, 10**9), 1, 1)]
    for phase in range(20):
        tests += Test(f"ticket{phase}", "1/50", 2**phase, 100 * 2**20).copies(2)
    return Instance(tests, [1])


def _mixed(name: str, size: int) -> TieCase:
    random = Random(name)
    scores = random.choice((1, 1, 1, 2, 3))
    unit = Fraction(random.choice(("1", "1", "5", "2/7")))
    tests = [
        _test(random, number, unit * Fraction(random.choice(_COSTS))) for number in range(size)
    ]
    unusual = Constants(
        C=random.choice(("3/2", "2", "3")),
        delta=random.choice(("1/100", "1/8", "1/4", "1/2", "9/10")),
        theta=random.choice(("3/2", "2", "2", "3")),
        lists=random.choice(get_args(Lists)),
    )
    constants = random.choice((Constants.paper(), Constants.proven(scores), *[unusual] * 3))
    return TieCase(name, _instance(random, tests, scores), constants)


def _as_printed(name: str, size: int) -> TieCase:
    """Its budget never binds. That takes over 600 tests, on which Coq runs for many minutes."""
    instance = _mixed(name, size).instance
    return TieCase(name, instance, Constants.as_printed(len(instance.scores)))


def _binding(name: str, scores: int, lists: Lists) -> TieCase:
    random, proven = Random(name), Constants.proven(scores)
    size = int(proven.C) * random.randrange(145, 170) // 100
    costs = (Fraction(random.choice(_NEARLY_EQUAL_COSTS)) for _ in range(size))
    tests = [_test(random, number, cost) for number, cost in enumerate(costs)]
    return TieCase(name, _instance(random, tests, scores), replace(proven, lists=lists))


def _test(random: Random, number: int, cost: Fraction) -> Test:
    if random.randrange(4):
        return Test(f"t{number}", random.choice(_PROBABILITIES), cost)
    outcomes = [Outcome(f"o{k}", chance) for k, chance in enumerate(random.choice(_BANDS))]
    return Test(f"t{number}", cost=cost, outcomes=outcomes)


def _instance(random: Random, tests: list[Test], count: int) -> Instance:
    halfspaces = count > 1 and not random.randrange(3)
    scores = [
        _score(random, f"s{number}", tests, cutoffs=1 if halfspaces else random.randrange(1, 4))
        for number in range(count)
    ]
    groups = []
    if not random.randrange(6):
        names = [test.name for test in tests[:6]]
        groups = [
            Group(f"g{first}", random.choice(_COSTS), names[first::2])
            for first in range(min(2, len(names)))
        ]
    formula = " & ".join(score.name for score in scores) if halfspaces else None
    return Instance(tests, scores=scores, formula=formula, groups=groups)


def _score(random: Random, name: str, tests: list[Test], cutoffs: int) -> Score:
    weights: dict[str, int | dict[str, int]] = {}
    lowest = highest = base = random.choice((0, 0, 10, -3))
    for test in tests:
        bands = {outcome.name: random.choice(_POINTS) for outcome in test.outcomes}
        points = list(bands.values()) or [0, random.choice(_POINTS)]
        weights[test.name] = bands or points[1]
        lowest, highest = lowest + min(points), highest + max(points)
    halves = {random.randrange(2 * lowest, 2 * highest + 2) for _ in range(cutoffs)}
    return Score(name, weights, [Fraction(half, 2) for half in sorted(halves)], base=base)
