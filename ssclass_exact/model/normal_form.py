"""An instance as the algorithms see it: tests and outcomes by position, and scores in integers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ssclass_exact.model.integer_score import IntegerScore, Vector
from ssclass_exact.model.numbers import over_common_denominator

__all__ = ["YES_NO", "IntegerScore", "NormalForm", "Observation", "SharedCost", "Vector"]

Observation = bool | str
"""An outcome as the user knows it: True or False for a yes/no test, and otherwise its name."""

YES_NO = (False, True)


class SharedCost(NamedTuple):
    """A positive cost that is paid once, with the first of two or more tests."""

    cost: Fraction
    tests: Vector


class Fee(NamedTuple):
    """A shared cost as one of its tests sees it."""

    cost: int  # times the cost denominator
    members: int  # a bit for each test of the group


@dataclass(frozen=True)
class NormalForm:
    """A test is a list of outcomes. A yes/no test has two: 0 is no, and 1 is yes.

    `masses[test]` has the outcomes' probabilities times their least common denominator, which is
    therefore its sum. `costs` are the tests' own; `price` says what probing one really costs.
    """

    names: tuple[str, ...]
    outcome_names: tuple[tuple[Observation, ...], ...]
    masses: tuple[Vector, ...]
    costs: tuple[Fraction, ...]
    groups: tuple[SharedCost, ...]
    scores: tuple[IntegerScore, ...]
    always: Vector = ()  # the tests that are run first in every case

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: test for test, name in enumerate(self.names)}

    def named(self, tests: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.names[test] for test in tests)

    def observations(self, outcomes: Iterable[tuple[int, int]]) -> dict[str, Observation]:
        """Tests with their outcomes, in the user's words."""
        return {self.names[test]: self.outcome_names[test][outcome] for test, outcome in outcomes}

    @cached_property
    def weighted(self) -> Vector:
        """The tests that can change some score. No policy needs the others."""
        columns = zip(*(score.weights for score in self.scores), strict=True)
        return tuple(test for test, weights in enumerate(columns) if any(weights))

    @cached_property
    def needed(self) -> Vector:
        """The tests that a policy may ask for: the weighted ones, and those that are always run."""
        return tuple(sorted({*self.weighted, *self.always})) if self.always else self.weighted

    # Outcomes

    @cached_property
    def denominators(self) -> Vector:
        return tuple(map(sum, self.masses))

    @cached_property
    def outcomes(self) -> tuple[tuple[tuple[int, Fraction], ...], ...]:
        """Each test's outcomes of positive probability, with that probability."""
        return tuple(
            tuple((outcome, Fraction(mass, total)) for outcome, mass in enumerate(masses) if mass)
            for masses, total in zip(self.masses, self.denominators, strict=True)
        )

    @cached_property
    def most_outcomes(self) -> int:
        return max(map(len, self.masses))

    @cached_property
    def gains(self) -> tuple[tuple[Vector, ...], ...]:
        """`gains[test][outcome]` is what the outcome adds to each score's lower bound: R_1."""
        by_test = zip(*(score.points for score in self.scores), strict=True)
        return tuple(tuple(zip(*points, strict=True)) for points in by_test)

    @cached_property
    def losses(self) -> tuple[tuple[Vector, ...], ...]:
        """`losses[test][outcome]` is what the outcome takes off each score's upper bound: R_0."""
        by_test = zip(*(score.points for score in self.scores), strict=True)
        return tuple(
            tuple(zip(*([max(row) - a for a in row] for row in points), strict=True))
            for points in by_test
        )

    @cached_property
    def probability_bits(self) -> int:
        """About how long the denominator of an exact result can get."""
        return sum(self.denominators[test].bit_length() for test in self.weighted)

    # Costs

    def price(self, test: int, probed: int) -> int:
        """What `test` costs once the tests in the bit set `probed` are done, as an integer cost."""
        fee = self.fees.get(test)
        return self.integer_costs[test] + (fee.cost if fee and not probed & fee.members else 0)

    def prices_along(self, tests: Iterable[int], probed: int = 0) -> Iterator[int]:
        """The price of each of `tests` when they are probed in that order."""
        for test in tests:
            yield self.price(test, probed)
            if test in self.fees:
                probed |= 1 << test

    def cost_of(self, tests: Iterable[int]) -> Fraction:
        """What probing these tests costs in all, in the user's unit."""
        costs = self.integer_costs
        prices = self.prices_along(tests) if self.groups else (costs[test] for test in tests)
        return Fraction(sum(prices), self.cost_denominator)

    @property
    def cost_of_always(self) -> Fraction:
        return self.cost_of(self.always)

    @cached_property
    def free(self) -> Vector:
        """The weighted tests that never cost anything."""
        return tuple(test for test in self.weighted if not self.price(test, 0))

    @cached_property
    def prepaid(self) -> "NormalForm":
        """With the `always` tests and their groups free, and no longer required."""
        if not (always := set(self.always)):
            return self
        costs = tuple(cost * (test not in always) for test, cost in enumerate(self.costs))
        groups = tuple(group for group in self.groups if always.isdisjoint(group.tests))
        return replace(self, costs=costs, groups=groups, always=())

    @cached_property
    def _costs_over_denominator(self) -> tuple[Vector, int]:
        return over_common_denominator([*self.costs, *(group.cost for group in self.groups)])

    @cached_property
    def integer_costs(self) -> Vector:
        """The tests' own costs times `cost_denominator`."""
        return self._costs_over_denominator[0][: len(self.costs)]

    @property
    def cost_denominator(self) -> int:
        return self._costs_over_denominator[1]

    @cached_property
    def fees(self) -> dict[int, Fee]:
        """The shared cost of each test that has one."""
        fees: dict[int, Fee] = {}
        for cost, tests in self.groups:
            fee = Fee(int(cost * self.cost_denominator), sum(1 << test for test in tests))
            fees |= dict.fromkeys(tests, fee)
        return fees

    @property
    def largest_group(self) -> int:
        """At most this many times its real cost is paid for any set of tests priced alone."""
        return max((len(group.tests) for group in self.prepaid.groups), default=1)

    @cached_property
    def alone(self) -> "NormalForm":
        """Without groups: each test pays its shared cost in full. NACL plans on these prices."""
        if self.always:
            return self.prepaid.alone
        if not self.groups:
            return self
        shares = {test: group.cost for group in self.groups for test in group.tests}
        costs = tuple(cost + shares.get(test, 0) for test, cost in enumerate(self.costs))
        return replace(self, costs=costs, groups=())

    @cached_property
    def cost_unit(self) -> Fraction:
        """The least positive price alone of a weighted test, which the paper scales to 1."""
        costs, denominator = self.alone.integer_costs, self.alone.cost_denominator
        paid = (costs[test] for test in self.weighted if costs[test])
        return Fraction(min(paid, default=denominator), denominator)

    # Identical tests

    @cached_property
    def kind_of(self) -> Vector:
        """For each test, the first one that is identical to it but for the names."""
        first: dict[object, int] = {}
        fees = map(self.fees.get, range(len(self.names)))
        traits = zip(self.masses, self.integer_costs, fees, self.gains, strict=True)
        return tuple(first.setdefault(trait, test) for test, trait in enumerate(traits))

    def kinds(self, tests: Iterable[int]) -> list[list[int]]:
        """`tests` in lists of identical ones."""
        kinds: dict[int, list[int]] = {}
        for test in tests:
            kinds.setdefault(self.kind_of[test], []).append(test)
        return list(kinds.values())
