from dataclasses import replace
from fractions import Fraction as F
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ssclass_exact import InvariantError
from ssclass_exact.nacl import fast_list
from ssclass_exact.nacl.invariants import check_theorem_4, measure_knapsack
from ssclass_exact.nacl.knapsack import Item, solve_knapsack

A, B, C, D = ITEMS = [
    Item(n, F(r), F(c)) for n, r, c in (("a", 6, 2), ("b", 4, 2), ("c", 2, 2), ("d", 1, 2))
]


def best_vertex(items, budget):
    """An optimal vertex of the LP has whole items and at most one part of another."""
    best = 0
    for size in range(len(items) + 1):
        for whole in combinations(items, size):
            if (room := budget - sum(item.cost for item in whole)) >= 0:
                parts = [min(1, room / i.cost) * i.reward for i in items if i not in whole]
                best = max(best, sum(item.reward for item in whole) + max(parts, default=0))
    return best


@given(st.lists(st.tuples(st.integers(1, 4), st.integers(1, 4)), max_size=6), st.integers(1, 12))
def test_value_and_left_derivative_match_the_lp(pairs, budget):
    items = [Item(str(k), F(r), F(c)) for k, (r, c) in enumerate(pairs)]
    solution = solve_knapsack(items, F(budget))
    assert solution.value == best_vertex(items, F(budget))
    assert solution.slope == 2 * (solution.value - best_vertex(items, budget - F(1, 2)))
    check_theorem_4(measure_knapsack(items, solution), F(budget), solution.value, solution.slope)


def test_ties_go_to_the_first_item():
    items = [Item("x", F(2), F(2)), Item("y", F(1), F(1)), Item("z", F(1), F(1))]
    assert [item.name for item in solve_knapsack(items, F(3)).picks] == ["x", "y"]


@pytest.mark.parametrize(
    ("budget", "changes", "part"),
    [
        (3, {"psi": F(1)}, "part 1: x is not feasible"),
        (3, {"ranking": (A, B, C)}, "part 1: x is not feasible"),
        (3, {"value": F(9)}, "dual value differ"),
        (3, {"ranking": (B, A, C, D), "value": F(7), "slope": F(3)}, "dual value differ"),
        (3, {"t": 1, "psi": F(1), "value": F(6)}, "dual value differ"),
        (4, {"slope": F(1)}, "part 2"),
        (3, {"ranking": (A, B, D, C)}, "part 4"),
    ],
)
def test_theorem_4_rejects_a_wrong_solution(budget, changes, part):
    wrong = replace(solve_knapsack(ITEMS, F(budget)), **changes)
    with pytest.raises(InvariantError, match=part) as caught:
        check_theorem_4(measure_knapsack(ITEMS, wrong), F(budget), wrong.value, wrong.slope)
    assert (caught.value.claim, caught.value.values["budget"]) == ("theorem-4", budget)


@pytest.mark.parametrize("changes", [{"picked_cost": F(6)}, {"picked_reward": F(7)}])
def test_theorem_4_rejects_wrong_picks(changes):
    sums = measure_knapsack(ITEMS, solve_knapsack(ITEMS, F(3)))._replace(**changes)
    with pytest.raises(InvariantError, match="part 3"):
        check_theorem_4(sums, F(3), F(8), F(2))


@pytest.mark.parametrize(
    ("rewards", "part"),
    [([4, 6, 2, 1], "dual value"), ([6, 4, 1, 2], "part 4"), ([4, 2, 1], "not feasible")],
)
def test_theorem_4_rejects_a_wrong_ranking_of_arrays(rewards, part):
    items = fast_list.Ranking(
        np.arange(len(rewards)), np.array(rewards), np.full(len(rewards), 2), F(1), F(1)
    )
    wrong = fast_list.solve_knapsack(items, F(3))
    sums = fast_list.measure_knapsack(np.full(4, True), items, wrong)
    with pytest.raises(InvariantError, match=part):
        check_theorem_4(sums, F(3), wrong.value, wrong.slope)
