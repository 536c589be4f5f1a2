"""The exact behaviour of a policy, as the list of ways in which it can stop."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any, Literal, NamedTuple

from ssclass_exact.model.numbers import over_common_denominator
from ssclass_exact.model.stopping import Answer

Mass = Fraction | int
Figure = Literal["tests", "cost", "answer"]


class Stop(NamedTuple):
    tests: int
    cost: Fraction
    answer: Answer
    mass: Mass


class Evaluation:
    """Exact figures of one policy, from `evaluate`. Each is worked out when first asked for.

    Attributes
    ----------
    expected_cost : Fraction
        What a case costs on average.
    cost_distribution, class_probabilities : dict
        The probability of each possible cost, and of each answer.
    """

    def __init__(
        self, stops: Iterable[Stop], label: Callable[[Answer], str], denominator: int = 1
    ) -> None:
        # A stop's probability is its mass over the denominator. Reducing fractions is the dear
        # part of exact arithmetic, so it is left until after the sums.
        self.stops = tuple(stops)
        self._label = label
        self.denominator = denominator

    @cached_property
    def expected_cost(self) -> Fraction:
        costs, unit = over_common_denominator(stop.cost for stop in self.stops)
        total = sum(cost * stop.mass for cost, stop in zip(costs, self.stops, strict=True))
        return Fraction(total, unit * self.denominator)

    @cached_property
    def cost_distribution(self) -> dict[Fraction, Fraction]:
        """The probability of each possible total cost, by increasing cost."""
        return self._distribution("cost")

    @cached_property
    def class_probabilities(self) -> dict[str, Fraction]:
        """The probability of each possible answer, from the lowest class up."""
        return {self._label(answer): p for answer, p in self._distribution("answer").items()}

    def unfinished_after(self, tests: int) -> Fraction:
        """The probability of needing more than that many tests. At a phase's end this is u_ℓ."""
        counts, tails = self._by_tests
        return Fraction(tails[bisect_right(counts, tests)]) / self.denominator

    def costs_at_least(self, cost: Fraction | int) -> Fraction:
        """The probability of paying `cost` or more. For the optimum at 2^ℓ units this is u*_ℓ."""
        costs, tails = self._by_cost
        return Fraction(tails[bisect_left(costs, cost)]) / self.denominator

    def quantile(self, level: Fraction) -> Fraction:
        """The least possible cost that is enough with probability `level`. Internal."""
        costs, tails = self._by_cost
        allowed = (1 - level) * self.denominator
        return next(cost for cost, tail in zip(costs, tails[1:], strict=True) if tail <= allowed)

    def unfinished_masses(self, most: int) -> list[Mass]:
        """`unfinished_after` for 0 to `most` tests, times one positive number. Internal."""
        counts, tails = self._by_tests
        return [tails[bisect_right(counts, tests)] for tests in range(most + 1)]

    def prolonged(self, ends: Sequence[tuple[int, Fraction]]) -> "Evaluation":
        """As if each run of k tests went on to the count and the cost `ends[k]`. Internal."""
        stops = (Stop(*ends[stop.tests], stop.answer, stop.mass) for stop in self.stops)
        return Evaluation(stops, self._label, self.denominator)

    def masses(self, figure: Figure) -> dict[Any, Mass]:
        """The law of one figure, times the `denominator`. Internal."""
        masses: dict[Any, Mass] = defaultdict(int)
        for stop in self.stops:
            masses[getattr(stop, figure)] += stop.mass
        return masses

    @cached_property
    def _by_tests(self) -> tuple[list[int], list[Mass]]:
        return self._tails("tests")

    @cached_property
    def _by_cost(self) -> tuple[list[Fraction], list[Mass]]:
        return self._tails("cost")

    def _tails(self, figure: Figure) -> tuple[list[Any], list[Mass]]:
        """The values in rising order; and the mass from each on, and then 0."""
        masses = self.masses(figure)
        values = sorted(masses)
        falling: list[Mass] = [0, *(masses[value] for value in reversed(values))]
        return values, list(accumulate(falling))[::-1]

    def _distribution(self, figure: Figure) -> dict[Any, Fraction]:
        masses = self.masses(figure)
        return {value: Fraction(masses[value]) / self.denominator for value in sorted(masses)}
