"""Algorithm 1, PickReps. The comments give the paper's line numbers."""

from collections.abc import Mapping
from fractions import Fraction

from ssclass_exact.nacl import invariants
from ssclass_exact.nacl.constants import Constants
from ssclass_exact.nacl.knapsack import Item, solve_knapsack
from ssclass_exact.nacl.plan import ScaleTrial


def pick_reps(
    phase: int,
    scale: Fraction,
    rewards: Mapping[str, Fraction],
    costs: Mapping[str, Fraction],
    constants: Constants,
    *,
    check: bool,
) -> tuple[tuple[str, ...], ScaleTrial]:
    """The knapsack's picks Q at one scale, and whether that scale is rich."""
    items = eligible_items(phase, rewards, costs)  # 1
    budget = constants.C * 2**phase
    solution = solve_knapsack(items, budget)  # 2, 3
    rich = is_rich(solution.slope, phase, constants)  # 4 to 7
    if check:
        sums = invariants.measure_knapsack(items, solution)
        invariants.check_theorem_4(sums, budget, solution.value, solution.slope)
        invariants.check_lemma_2(sums.picked_cost, phase, constants, lists=1)
    picks = tuple(item.name for item in solution.picks)
    return picks, ScaleTrial(scale, solution.value, solution.slope, rich)  # 8


def eligible_items(
    phase: int, rewards: Mapping[str, Fraction], costs: Mapping[str, Fraction]
) -> list[Item]:
    """T: the tests of non-zero reward and cost at most 2^ℓ."""
    return [
        Item(name, reward, costs[name])
        for name, reward in rewards.items()
        if reward != 0 and costs[name] <= 2**phase
    ]


def is_rich(slope: Fraction, phase: int, constants: Constants) -> bool:
    return slope > constants.delta / (1 << phase)
