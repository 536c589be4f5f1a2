"""The space that is searched: a few kinds of tests with counts, and small steps within it.

Random instances never exercise Lemma 3. That takes more tests than a phase can hold, and only
identical tests keep the optimum within reach at that size.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, TypeVar

from ssclass_exact import Instance, Test

_Value = TypeVar("_Value")

# The values of each field, in increasing order. A step goes to a nearby one.
_ODDS = (3, 4, 6, 10, 20, 30, 50, 70, 100, 120, 150, 200, 300, 1000, 10**4, 10**6, 10**12, 10**24)
_PROBABILITIES = (
    *(Fraction(1, odds) for odds in reversed(_ODDS)),
    Fraction(1, 2),
    *(1 - Fraction(1, odds) for odds in _ODDS),
)
_COSTS = tuple(
    Fraction(tenths, 10) for tenths in (10, 11, 15, 20, 25, 30, 40, 50, 80, 90, 170, 330)
)
_WEIGHTS = (1, 2, 3, 4, 8, 16, 32, 64, 100, 256, 1000)
_MOST_KINDS = 4


class Kind(NamedTuple):
    copies: int
    probability: Fraction
    cost: Fraction
    weight: int


@dataclass(frozen=True)
class Candidate:
    """Each cutoff lies a `margin` below the total weight, so it follows changes of the kinds."""

    kinds: tuple[Kind, ...]
    margins: tuple[int, ...]

    @property
    def tests(self) -> int:
        return sum(kind.copies for kind in self.kinds)

    @property
    def total_weight(self) -> int:
        return sum(kind.copies * kind.weight for kind in self.kinds)

    def instance(self, description: str = "") -> Instance:
        tests = [
            test
            for name, kind in zip("ABCDEFGH", self.kinds, strict=False)
            for test in Test(name, kind.probability, kind.cost, kind.weight).copies(kind.copies)
        ]
        cutoffs = sorted({max(1, self.total_weight - margin) for margin in self.margins})
        return Instance(tests, cutoffs, description=description)

    def with_kind(self, index: int, *kinds: Kind) -> "Candidate":
        """With the kind at `index` replaced by these, which may be none."""
        return replace(self, kinds=(*self.kinds[:index], *kinds, *self.kinds[index + 1 :]))


def random_candidate(generator: random.Random, most_tests: int) -> Candidate:
    kinds = tuple(_random_kind(generator, most_tests) for _ in range(generator.randint(2, 3)))
    return Candidate(kinds, (_random_margin(generator, Candidate(kinds, ())),))


def neighbour(candidate: Candidate, generator: random.Random, most_tests: int) -> Candidate:
    index = generator.randrange(len(candidate.kinds))
    kind, room = candidate.kinds[index], len(candidate.kinds) < _MOST_KINDS
    match generator.randrange(12):
        case 0 if room:
            return candidate.with_kind(index, kind, _random_kind(generator, most_tests))
        case 1 if room and kind.copies > 1:
            part = generator.randint(1, kind.copies - 1)
            other = _nudged(kind, generator)._replace(copies=part)
            return candidate.with_kind(index, kind._replace(copies=kind.copies - part), other)
        case 2 if len(candidate.kinds) > 1:
            return candidate.with_kind(index)
        case 3:
            margins = (_random_margin(generator, candidate) for _ in range(generator.randint(1, 2)))
            return replace(candidate, margins=tuple(margins))
    return candidate.with_kind(index, _nudged(kind, generator))


def simpler(candidate: Candidate) -> Iterator[Candidate]:
    """Candidates that are smaller or plainer, the boldest changes first."""
    if candidate.margins != (0,):
        yield replace(candidate, margins=(0,))
    if len(candidate.margins) > 1:
        yield from (replace(candidate, margins=(margin,)) for margin in candidate.margins)
    if len(candidate.kinds) > 1:
        yield from map(candidate.with_kind, range(len(candidate.kinds)))
    if (unit := min(kind.cost for kind in candidate.kinds)) > 1:
        yield replace(
            candidate, kinds=tuple(k._replace(cost=k.cost / unit) for k in candidate.kinds)
        )
    for index, kind in enumerate(candidate.kinds):
        fewer = (kind.copies - (kind.copies >> k) for k in range(1, kind.copies.bit_length()))
        rounder = (p for p in _PROBABILITIES if p.denominator < kind.probability.denominator)
        changed = [
            *(kind._replace(copies=copies) for copies in (1, *fewer) if copies < kind.copies),
            *(kind._replace(weight=weight) for weight in _WEIGHTS if weight < kind.weight),
            *(kind._replace(cost=cost) for cost in _COSTS if cost < kind.cost),
            *(kind._replace(probability=p) for p in sorted(rounder, key=lambda p: p.denominator)),
        ]
        yield from (candidate.with_kind(index, other) for other in changed)


def _random_kind(generator: random.Random, most_tests: int) -> Kind:
    copies = generator.choice([1, generator.randint(1, most_tests)])
    cost = generator.choice([_COSTS[0], generator.choice(_COSTS)])
    return Kind(copies, generator.choice(_PROBABILITIES), cost, generator.choice(_WEIGHTS))


def _random_margin(generator: random.Random, candidate: Candidate) -> int:
    """The extremes have closed forms, and so stay cheap at any size."""
    total = candidate.total_weight
    return generator.choice([0, 0, generator.randrange(total)])


def _nudged(kind: Kind, generator: random.Random) -> Kind:
    def near(values: Sequence[_Value], value: _Value) -> _Value:
        step = generator.choice([-1, 1]) * generator.choice([1, 1, 2, 4, 8])
        return values[min(max(values.index(value) + step, 0), len(values) - 1)]

    match generator.randrange(4):
        case 0:
            return kind._replace(probability=near(_PROBABILITIES, kind.probability))
        case 1:
            return kind._replace(cost=near(_COSTS, kind.cost))
        case 2:
            return kind._replace(weight=near(_WEIGHTS, kind.weight))
    step = generator.choice([-1, 1]) * max(1, kind.copies >> generator.randint(0, 4))
    return kind._replace(copies=max(1, kind.copies + step))
