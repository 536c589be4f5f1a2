"""The exact behaviour of a policy, as the list of ways in which it can stop."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeVar

_Key = TypeVar("_Key", bound=Hashable)


class Stop(NamedTuple):
    tests: int
    cost: Fraction
    label: str
    mass: Fraction | int


class Evaluation:
    """Exact figures of one policy. Each is worked out when it is first asked for."""

    def __init__(self, stops: Iterable[Stop], denominator: int = 1) -> None:
        # A stop's probability is its mass over the denominator. Reducing fractions is the dear
        # part of exact arithmetic, so it is left until after the sums.
        self._stops = tuple(stops)
        self._denominator = denominator

    @cached_property
    def expected_cost(self) -> Fraction:
        return Fraction(sum(stop.cost * stop.mass for stop in self._stops)) / self._denominator

    @cached_property
    def cost_distribution(self) -> dict[Fraction, Fraction]:
        """The probability of each possible total cost, by increasing cost."""
        return dict(sorted(self._distribution(lambda stop: stop.cost).items()))

    @cached_property
    def class_probabilities(self) -> dict[str, Fraction]:
        """The probability of each possible answer."""
        return self._distribution(lambda stop: stop.label)

    def unfinished_after(self, tests: int) -> Fraction:
        """The probability of needing more than that many tests. At a phase's end this is u_ℓ."""
        return self._probability(stop for stop in self._stops if stop.tests > tests)

    def costs_at_least(self, cost: Fraction | int) -> Fraction:
        """The probability of paying `cost` or more. For the optimum at 2^ℓ units this is u*_ℓ."""
        return self._probability(stop for stop in self._stops if stop.cost >= cost)

    def _probability(self, stops: Iterable[Stop]) -> Fraction:
        return Fraction(sum(stop.mass for stop in stops)) / self._denominator

    def _distribution(self, key: Callable[[Stop], _Key]) -> dict[_Key, Fraction]:
        groups: dict[_Key, list[Stop]] = defaultdict(list)
        for stop in self._stops:
            groups[key(stop)].append(stop)
        return {value: self._probability(stops) for value, stops in groups.items()}
