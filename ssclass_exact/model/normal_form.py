"""An instance as the paper assumes it: non-negative integer weights, and tests by position."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from ssclass_exact.model.numbers import over_common_denominator

Vector = tuple[int, ...]


@dataclass(frozen=True)
class IntegerScore:
    """A score that runs from 0 to `total`, the paper's W.

    A test of negative weight is flipped: it adds its size when it is *negative*, and the score is
    shifted to make up for that. `chances[i]` is the probability that test i adds `weights[i]`.
    """

    weights: Vector
    flipped: tuple[bool, ...]
    chances: tuple[Fraction, ...]
    cutoffs: Vector
    total: int
    shift: int
    denominator: int

    @classmethod
    def of(
        cls,
        weights: Sequence[Fraction],
        cutoffs: Sequence[Fraction],
        probabilities: Sequence[Fraction],
    ) -> "IntegerScore":
        signed, denominator = over_common_denominator(weights)
        shift = -sum(weight for weight in signed if weight < 0)
        return cls(
            weights=tuple(map(abs, signed)),
            flipped=tuple(weight < 0 for weight in signed),
            chances=tuple(
                1 - p if a < 0 else p for a, p in zip(signed, probabilities, strict=True)
            ),
            # An integer reaches a cutoff exactly when it reaches the cutoff's ceiling.
            cutoffs=tuple(math.ceil(cutoff * denominator) + shift for cutoff in cutoffs),
            total=sum(map(abs, signed)),
            shift=shift,
            denominator=denominator,
        )

    def class_of(self, score: int) -> int:
        return bisect_right(self.cutoffs, score)

    def user_score(self, score: int) -> Fraction:
        return Fraction(score - self.shift, self.denominator)

    def gain(self, test: int, outcome: bool) -> int:
        """What the outcome adds to the score: the paper's R_1. R_0 is the other outcome's gain."""
        return self.weights[test] if outcome != self.flipped[test] else 0

    @cached_property
    def open_cutoffs(self) -> Vector:
        """The distinct cutoffs that the score may or may not reach."""
        return tuple(sorted({cutoff for cutoff in self.cutoffs if 0 < cutoff <= self.total}))

    @cached_property
    def reduced(self) -> "IntegerScore":
        """The same classification with the weights divided by their greatest common divisor."""
        divisor = math.gcd(*self.weights) or 1
        return replace(
            self,
            weights=tuple(weight // divisor for weight in self.weights),
            cutoffs=tuple(-(-cutoff // divisor) for cutoff in self.cutoffs),
            total=self.total // divisor,
        )

    def undecided_ranges(self, remaining: int) -> list[range]:
        """The scores so far whose class is open while tests of weight `remaining` are left."""
        ranges: list[range] = []
        for cutoff in self.open_cutoffs:
            start = max(cutoff - remaining, ranges[-1].stop if ranges else 0)
            ranges.append(range(start, cutoff))
        return ranges


@dataclass(frozen=True)
class NormalForm:
    names: tuple[str, ...]
    probabilities: tuple[Fraction, ...]
    costs: tuple[Fraction, ...]
    scores: tuple[IntegerScore, ...]

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: test for test, name in enumerate(self.names)}

    def named(self, tests: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.names[test] for test in tests)

    @cached_property
    def weighted(self) -> Vector:
        """The tests that weigh something in some score. No policy needs the others."""
        columns = zip(*(score.weights for score in self.scores), strict=True)
        return tuple(test for test, weights in enumerate(columns) if any(weights))

    @cached_property
    def _costs_over_denominator(self) -> tuple[Vector, int]:
        return over_common_denominator(self.costs)

    @property
    def integer_costs(self) -> Vector:
        """The costs times `cost_denominator`."""
        return self._costs_over_denominator[0]

    @property
    def cost_denominator(self) -> int:
        return self._costs_over_denominator[1]

    def cost_of(self, tests: Iterable[int]) -> Fraction:
        costs = self.integer_costs
        return Fraction(sum(costs[test] for test in tests), self.cost_denominator)

    @cached_property
    def cost_unit(self) -> Fraction:
        """The least positive cost of a weighted test, which the paper scales to 1."""
        costs = self.integer_costs
        paid = (costs[test] for test in self.weighted if costs[test])
        return Fraction(min(paid, default=self.cost_denominator), self.cost_denominator)

    @cached_property
    def gains(self) -> tuple[tuple[Vector, Vector], ...]:
        """`gains[test][outcome]` is what the outcome adds to each score."""
        return tuple(
            (
                tuple(score.gain(test, False) for score in self.scores),
                tuple(score.gain(test, True) for score in self.scores),
            )
            for test in range(len(self.names))
        )

    @cached_property
    def outcomes(self) -> tuple[tuple[tuple[bool, Fraction], ...], ...]:
        """Each test's outcomes of positive probability, with that probability."""
        return tuple(
            tuple((outcome, chance) for outcome, chance in ((False, 1 - p), (True, p)) if chance)
            for p in self.probabilities
        )

    @cached_property
    def kind_of(self) -> Vector:
        """For each test, the first one that is identical to it but for its name."""
        first: dict[object, int] = {}
        traits = zip(self.probabilities, self.integer_costs, self.gains, strict=True)
        return tuple(first.setdefault(trait, test) for test, trait in enumerate(traits))

    def kinds(self, tests: Iterable[int]) -> list[list[int]]:
        """`tests` in groups of identical ones."""
        groups: dict[int, list[int]] = {}
        for test in tests:
            groups.setdefault(self.kind_of[test], []).append(test)
        return list(groups.values())

    @cached_property
    def probability_bits(self) -> int:
        """About how long the denominator of an exact result can get."""
        return sum(self.probabilities[test].denominator.bit_length() for test in self.weighted)
