"""The space that is searched: a few kinds of tests with counts, and small steps within it.

Random instances never exercise Lemma 3. That takes more tests than a phase can hold, and only
identical tests keep the optimum within reach at that size. A lemma fails within a phase or two,
but a large ratio takes many, whose budgets double. For that, a kind may recur at doubling costs.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from proofs_checks.sketches.sketch import Kind, Sketch
from ssclass_exact.model.numbers import from_text

_Value = TypeVar("_Value")

# The values of each field, in increasing order. A step goes to a nearby one.
_ODDS = (3, 4, 6, 10, 20, 30, 50, 70, 100, 120, 150, 200, 300, 1000, 10**4, 10**6, 10**12, 10**24)
_PROBABILITIES = (
    *(Fraction(1, odds) for odds in reversed(_ODDS)),
    Fraction(1, 2),
    *(1 - Fraction(1, odds) for odds in _ODDS),
)
_LONG_ODDS = (Fraction(1, 10**96), Fraction(1, 10**48))
_COSTS = tuple(
    Fraction(tenths, 10) for tenths in (10, 11, 15, 20, 25, 30, 40, 50, 80, 90, 170, 330)
)
_WEIGHTS = (1, 2, 3, 4, 8, 16, 32, 64, 100, 256, 1000)
_HEAVY_WEIGHTS = (*_WEIGHTS, 10**4, 10**6, 10**8)  # slow to plan, so never drawn afresh
_MOST_KINDS = 4


class ExtraOutcome(NamedTuple):
    """It has this `share` of the chance that is left for it."""

    share: Fraction
    weight: int

    def __repr__(self) -> str:
        return f"Band(share={self.share!r}, weight={self.weight})"  # as in a saved job's name


class Choice(NamedTuple):
    """The values that were chosen for one kind of test, in the form in which a job saves them.

    Unless one of its `bands` comes up, a test adds `weight` with `probability`, and else 0. There
    are `copies` of it on each of `rungs` costs, each twice the last.
    """

    copies: int
    probability: Fraction
    cost: Fraction
    weight: int
    bands: tuple[ExtraOutcome, ...] = ()
    rungs: int = 1

    def __repr__(self) -> str:
        # This is part of a saved job's name, so a field at its default must not be mentioned.
        fields, defaults = self._asdict().items(), self._field_defaults
        shown = (f"{name}={value!r}" for name, value in fields if value != defaults.get(name))
        return f"Kind({', '.join(shown)})"

    def kinds(self) -> list[Kind]:
        chances, left = [], Fraction(1)
        for band in self.bands:
            chances.append(left * band.share)
            left -= chances[-1]
        hit, weights = left * self.probability, (0, self.weight, *(b.weight for b in self.bands))
        costs = (self.cost * (1 << rung) for rung in range(self.rungs))
        return [Kind(self.copies, cost, (left - hit, hit, *chances), (weights,)) for cost in costs]


class Space(NamedTuple):
    """How large a candidate may be, and how near its probabilities may come to 0 and 1."""

    most_tests: int
    most_outcomes: int = 2
    most_rungs: int = 1
    has_long_odds: bool = False

    @property
    def probabilities(self) -> tuple[Fraction, ...]:
        if not self.has_long_odds:
            return _PROBABILITIES
        return (*_LONG_ODDS, *_PROBABILITIES, *(1 - p for p in reversed(_LONG_ODDS)))


@dataclass(frozen=True)
class Candidate:
    """A point of the space. Its `margins` are those of its sketch."""

    kinds: tuple[Choice, ...]
    margins: tuple[int, ...]

    @property
    def sketch(self) -> Sketch:
        kinds = tuple(kind for choice in self.kinds for kind in choice.kinds())
        return Sketch(kinds, margins=self.margins)

    def with_kind(self, index: int, *kinds: Choice) -> "Candidate":
        """With the kind at `index` replaced by these, which may be none."""
        return replace(self, kinds=(*self.kinds[:index], *kinds, *self.kinds[index + 1 :]))


def random_candidate(generator: random.Random, space: Space) -> Candidate:
    kinds = tuple(_random_kind(generator, space) for _ in range(generator.randint(2, 3)))
    return Candidate(kinds, (_random_margin(generator, Candidate(kinds, ())),))


def neighbour(candidate: Candidate, generator: random.Random, space: Space) -> Candidate:
    index = generator.randrange(len(candidate.kinds))
    kind, room = candidate.kinds[index], len(candidate.kinds) < _MOST_KINDS
    match generator.randrange(12):
        case 0 if room:
            return candidate.with_kind(index, kind, _random_kind(generator, space))
        case 1 if room and kind.copies > 1:
            part = generator.randint(1, kind.copies - 1)
            other = _nudged(kind, generator, space)._replace(copies=part)
            return candidate.with_kind(index, kind._replace(copies=kind.copies - part), other)
        case 2 if len(candidate.kinds) > 1:
            return candidate.with_kind(index)
        case 3:
            margins = (_random_margin(generator, candidate) for _ in range(generator.randint(1, 2)))
            return replace(candidate, margins=tuple(margins))
        case 4 if space.most_rungs > 1:
            rungs = min(max(kind.rungs + generator.choice([-2, -1, 1, 2]), 1), space.most_rungs)
            return candidate.with_kind(index, _with_rungs(kind, rungs))
        case 5 | 6 if space.most_rungs > 1:
            return _filled(candidate, index, generator, space)
    return candidate.with_kind(index, _nudged(kind, generator, space))


def _filled(candidate: Candidate, index: int, generator: random.Random, space: Space) -> Candidate:
    """One kind gets all the room, over any number of rungs. The rest may shrink to a test each."""
    kinds = list(candidate.kinds)
    kind = kinds.pop(index)
    if generator.randrange(2):
        kinds = [other._replace(copies=1, rungs=1) for other in kinds]
    room = max(1, space.most_tests - sum(other.copies * other.rungs for other in kinds))
    rungs = generator.randint(1, min(room, space.most_rungs))
    kinds.insert(index, _with_rungs(kind, rungs)._replace(copies=room // rungs))
    return replace(candidate, kinds=tuple(kinds))


def _with_rungs(kind: Choice, rungs: int) -> Choice:
    """Its weight keeps pace with its highest cost, or the new rungs would all rank last."""
    wanted = kind.weight << max(rungs - kind.rungs, 0)
    weight = next((weight for weight in _HEAVY_WEIGHTS if weight >= wanted), _HEAVY_WEIGHTS[-1])
    return kind._replace(rungs=rungs, weight=weight)


def _random_kind(generator: random.Random, space: Space) -> Choice:
    copies = generator.choice([1, generator.randint(1, space.most_tests)])
    cost = generator.choice([_COSTS[0], generator.choice(_COSTS)])
    kind = Choice(copies, generator.choice(space.probabilities), cost, generator.choice(_WEIGHTS))
    if space.most_outcomes == 2:
        return kind
    bands = (_random_band(generator) for _ in range(generator.randint(0, space.most_outcomes - 2)))
    return kind._replace(bands=tuple(bands))


def _random_band(generator: random.Random) -> ExtraOutcome:
    return ExtraOutcome(generator.choice(_PROBABILITIES), generator.choice(_WEIGHTS))


def _random_margin(generator: random.Random, candidate: Candidate) -> int:
    """The extremes have closed forms, and so stay cheap at any size."""
    total = sum(kind.copies * max(kind.weights[0]) for kind in candidate.sketch.kinds)
    return generator.choice([0, 0, generator.randrange(total)])


def _nudged(kind: Choice, generator: random.Random, space: Space) -> Choice:
    def near(values: Sequence[_Value], value: _Value) -> _Value:
        step = generator.choice([-1, 1]) * generator.choice([1, 1, 2, 4, 8])
        return values[min(max(values.index(value) + step, 0), len(values) - 1)]

    match generator.randrange(4 if space.most_outcomes == 2 else 6):
        case 0:
            return kind._replace(probability=near(space.probabilities, kind.probability))
        case 1:
            return kind._replace(cost=near(_COSTS, kind.cost))
        case 2:
            weights = _HEAVY_WEIGHTS if space.most_rungs > 1 else _WEIGHTS
            return kind._replace(weight=near(weights, kind.weight))
        case 4 if kind.bands:
            bands = list(kind.bands)
            share, weight = bands[at := generator.randrange(len(bands))]
            bands[at] = generator.choice(
                [
                    ExtraOutcome(near(_PROBABILITIES, share), weight),
                    ExtraOutcome(share, near(_WEIGHTS, weight)),
                ]
            )
            return kind._replace(bands=tuple(bands))
        case 4 | 5:
            grown = (*kind.bands, _random_band(generator))[2 - space.most_outcomes :]
            return kind._replace(bands=generator.choice([grown, kind.bands[1:]]))
    step = generator.choice([-1, 1]) * max(1, kind.copies >> generator.randint(0, 4))
    return kind._replace(copies=max(1, kind.copies + step))


def candidate_from(kinds: Sequence[Sequence[Any]], margins: Sequence[int]) -> Candidate:
    """A candidate from its JSON, in which a kind need not give its bands or rungs."""

    def kind(
        copies: int, p: str, cost: str, weight: int, bands: Sequence[Any] = (), rungs: int = 1
    ) -> Choice:
        read = tuple(ExtraOutcome(from_text(share), points) for share, points in bands)
        return Choice(copies, from_text(p), from_text(cost), weight, read, rungs)

    return Candidate(tuple(kind(*fields) for fields in kinds), tuple(margins))
