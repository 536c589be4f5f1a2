"""Algorithm A_KS of Section 2: the greedy solution of the fractional knapsack problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple


class Item(NamedTuple):
    name: str
    reward: Fraction
    cost: Fraction  # positive

    @property
    def ratio(self) -> Fraction:
        return self.reward / self.cost


@dataclass(frozen=True)
class Solution:
    """x is 1 on the first t - 1 items of `ranking`, ψ on item t, and 0 on the rest."""

    ranking: tuple[Item, ...]
    t: int
    psi: Fraction
    value: Fraction  # g(D)
    slope: Fraction  # g'(D); at a breakpoint, the left derivative

    @property
    def picks(self) -> tuple[Item, ...]:
        """The integer solution Q."""
        return self.ranking[: self.t]


def solve_knapsack(items: Sequence[Item], budget: Fraction) -> Solution:
    """Take items by falling reward per cost until they reach `budget`. Ties keep their order."""
    ranking = tuple(sorted(items, key=lambda item: item.ratio, reverse=True))
    cost = reward = Fraction(0)
    for t, item in enumerate(ranking, start=1):
        if cost + item.cost >= budget:
            psi = (budget - cost) / item.cost
            return Solution(ranking, t, psi, value=reward + psi * item.reward, slope=item.ratio)
        cost += item.cost
        reward += item.reward
    # The items ran out: all are taken, and more budget would add nothing.
    return Solution(ranking, len(ranking), Fraction(1), value=reward, slope=Fraction(0))
