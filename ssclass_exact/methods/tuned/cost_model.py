"""Rough costs of orders, in floats.

An order pays for each test with the chance that the tests before it leave the answer open.
"""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from ssclass_exact.methods.approximations import Floats
from ssclass_exact.model.integer_score import IntegerScore, Law
from ssclass_exact.model.normal_form import NormalForm

Order = NDArray[np.intp]
"""Positions in `form.weighted`."""


class CostModel(ABC):
    moves: int
    """How many calls of `best_place` a search can afford."""

    def __init__(self, form: NormalForm) -> None:
        tests = form.weighted
        dearest = max(1, *(form.price(test, 0) for test in tests))
        self.costs = np.array([form.integer_costs[test] / dearest for test in tests])
        self.groups = [  # each shared cost, and which of the tests it goes with
            (fee.cost / dearest, np.array([bool(fee.members >> test & 1) for test in tests]))
            for fee in dict.fromkeys(form.fees[test] for test in tests if test in form.fees)
        ]
        # By score, its tests' mean R_1 and R_0 as parts of its range.
        self.rewards = np.array([_rewards(s.reduced, form) for s in form.scores if s.open_cutoffs])

    @abstractmethod
    def _undecided(self, order: Order) -> Floats:
        """For each beginning of `order`, the chance that the answer is still open."""

    def cost(self, order: Order) -> float:
        return float(self._prices(order) @ self._undecided(order)[:-1])

    def best_place(self, others: Order, moved: int) -> tuple[int, Floats]:
        """The best position for `moved` among `others`, and the cost of every position."""
        without, with_it = self._undecided(others), self._undecided(np.append(moved, others))[1:]
        costs = self._prices(others, but_for=moved)
        ahead_of_it = running_sum(costs * (without[:-1] - with_it[:-1]))
        totals = costs @ with_it[:-1] + ahead_of_it + self.costs[moved] * without
        for fee, members in self.groups:
            if members[moved]:
                # Its fee is due with it, or with the group's first if that is sooner.
                first = np.append(members[others], True).argmax()
                totals += fee * without[np.minimum(np.arange(len(without)), first)]
        return int(totals.argmin()), totals

    def _prices(self, order: Order, but_for: int | None = None) -> Floats:
        """What each test costs in its place, leaving out the fee of the test `but_for`."""
        prices = self.costs[order]
        for fee, members in self.groups:
            if but_for is None or not members[but_for]:
                prices[members[order].argmax()] += fee
        return prices


def _rewards(score: IntegerScore, form: NormalForm) -> list[list[float]]:
    laws, total = [in_floats(score.laws[test]) for test in form.weighted], score.total
    return [
        [sum(a / total * p for a, p in law) for law in laws],
        [sum((law[-1][0] - a) / total * p for a, p in law) for law in laws],
    ]


def in_floats(law: Law) -> list[tuple[int, float]]:
    chances = [mass / law.denominator for mass in law.masses[1:]]
    return list(zip(law.points, [1 - sum(chances), *chances], strict=True))


def running_sum(values: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(values)])
