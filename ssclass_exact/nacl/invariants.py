"""Theorem 4 and Lemmas 1 and 2, checked on every plan. They are not asserts, so -O keeps them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ssclass_exact.errors import InvariantError
from ssclass_exact.nacl.constants import Constants
from ssclass_exact.nacl.knapsack import Item, Solution
from ssclass_exact.nacl.plan import ListPicks


class KnapsackSums(NamedTuple):
    """What Theorem 4 speaks of, measured on a claimed solution with slope λ."""

    well_formed: bool  # x lies in [0, 1]^T, and the ranking has each item of T once
    fractional_cost: Fraction  # ⟨c, x⟩
    fractional_reward: Fraction  # ⟨r, x⟩
    surplus: Fraction  # Σ max(0, r_i - λ c_i) over T
    cost_above_slope: Fraction  # of the items with r_i > λ c_i
    picked_cost: Fraction  # c(Q)
    picked_reward: Fraction  # r(Q)
    largest_cost: Fraction
    slopes_fall: bool  # along the whole ranking


def measure_knapsack(items: Sequence[Item], solution: Solution) -> KnapsackSums:
    picks, slope = solution.picks, solution.slope
    cost, reward = _total(item.cost for item in picks), _total(item.reward for item in picks)
    last = picks[-1] if picks else Item("", Fraction(0), Fraction(0))
    above = [item for item in items if item.reward > slope * item.cost]
    return KnapsackSums(
        well_formed=0 < solution.psi <= 1 and sorted(solution.ranking) == sorted(items),
        fractional_cost=cost - (1 - solution.psi) * last.cost,
        fractional_reward=reward - (1 - solution.psi) * last.reward,
        surplus=_total(item.reward - slope * item.cost for item in above),
        cost_above_slope=_total(item.cost for item in above),
        picked_cost=cost,
        picked_reward=reward,
        largest_cost=max((item.cost for item in items), default=Fraction(0)),
        slopes_fall=all(a >= b for a, b in pairwise(item.ratio for item in solution.ranking)),
    )


def check_theorem_4(sums: KnapsackSums, budget: Fraction, value: Fraction, slope: Fraction) -> None:
    """Check that g(D) = `value` and g'(D) = `slope`, without solving the knapsack again.

    Part 1. For any λ ≥ 0, the line λD + Σ max(0, r_i - λc_i) lies above g. A feasible x that
    earns that much is therefore optimal.
    Part 2. The line touches g at D. If the items that beat λ cost less than D, it also touches g
    just left of D, so λ is the left derivative.
    Part 4. g is piecewise linear with the ranking's ratios as slopes, so concave if they fall.
    """
    dual_value = slope * budget + sums.surplus
    parts = {
        "part 1: x is not feasible": sums.well_formed and sums.fractional_cost <= budget,
        "part 1: ⟨r, x⟩, g(D) and the dual value differ": (
            slope >= 0 and sums.fractional_reward == value == dual_value
        ),
        "part 2: the slope is not the left derivative": sums.cost_above_slope < budget,
        "part 3: c(Q) exceeds D + c_max": sums.picked_cost <= budget + sums.largest_cost,
        "part 3: r(Q) is below g(D)": sums.picked_reward >= value,
        "part 4: the slopes do not fall": sums.slopes_fall,
    }
    for failure, holds in parts.items():
        if not holds:
            values = {"budget": budget, "value": value, "slope": slope, "dual_value": dual_value}
            raise InvariantError("theorem-4", failure, values | sums._asdict())


def check_lemma_1(picks: ListPicks, phase: int, constants: Constants) -> None:
    """Some scale is poor, provided that Cδ ≥ 1."""
    if picks.critical_scale is None and constants.C * constants.delta >= 1:
        values = {"phase": phase, "C": constants.C, "delta": constants.delta}
        raise InvariantError("lemma-1", "every scale is rich although Cδ ≥ 1", values)


def check_lemma_2(cost: Fraction, phase: int, constants: Constants, *, lists: int) -> None:
    """The picks of that many lists cost at most (C+1)·2^ℓ each, in the paper's unit."""
    if cost > (bound := phase_allowance(phase, constants, lists)):
        values = {"phase": phase, "lists": lists, "cost": cost, "bound": bound}
        raise InvariantError("lemma-2", f"phase {phase} is overspent", values)


def phase_allowance(phase: int, constants: Constants, lists: int) -> Fraction:
    return lists * (constants.C + 1) * (1 << phase)


def _total(values: Iterable[Fraction]) -> Fraction:
    return sum(values, Fraction(0))
