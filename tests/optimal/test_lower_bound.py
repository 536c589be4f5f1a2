import pytest
from hypothesis import given, settings

from ssclass_exact import (
    InputError,
    Instance,
    InvariantError,
    LimitError,
    Score,
    Test,
    example,
    generate,
    hindsight_cost,
    lower_bound,
)
from ssclass_exact.optimal import covering
from tests import brute_force


@settings(max_examples=50)
@given(brute_force.any_problem(max_kinds=4) | brute_force.any_problem(max_kinds=2, max_copies=2))
def test_the_bound_is_the_mean_cheapest_proof_and_below_the_optimum(instance):
    expected = brute_force.mean(
        instance, lambda outcomes: brute_force.hindsight(instance, outcomes)
    )
    assert lower_bound(instance) == expected <= brute_force.optimal_cost(instance)


@pytest.mark.parametrize("seed", range(4))
def test_the_knapsack_solver_and_cpsat_agree(monkeypatch, seed):
    instance = generate(80, classes=4, seed=seed)
    outcomes = {name: k % 3 > 0 for k, name in enumerate(instance.form.names)}
    by_knapsack = hindsight_cost(instance, outcomes)
    monkeypatch.setattr(covering, "MOST_KNAPSACK_CELLS", 0)
    assert hindsight_cost(instance, outcomes) == by_knapsack


@pytest.mark.parametrize("weight", [1, 10**9])
def test_costs_that_doubles_cannot_tell_apart(weight):
    tests = [
        Test(f"t{k}", "1/2", 2**55 + k * 5 % 7, weight * (2 + k % 3) + k % 2) for k in range(7)
    ]
    instance, outcomes = Instance(tests, [9 * weight]), {test.name: True for test in tests}
    assert hindsight_cost(instance, outcomes) == brute_force.hindsight(instance, outcomes)


def test_what_does_not_fit_is_refused():
    with pytest.raises(LimitError, match="nothing is rounded"):
        hindsight_cost(Instance([Test("a", 0.5, 2**70, 1)], [1]), {"a": True})
    with pytest.raises(LimitError, match="--samples"):
        lower_bound(generate(40))
    with pytest.raises(InputError, match="no outcome for"):
        hindsight_cost(example("paper"), {})


def test_tests_that_prove_nothing_are_caught():
    with pytest.raises(InvariantError, match="do not prove"):
        covering.require_proof(example("paper"), [True] * 5, [0, 1, 2, 3])


@pytest.mark.parametrize("count", [4, 50])
def test_the_cheapest_majority_of_many_halfspaces(count):
    tests = [Test(f"t{k}", "1/2", count - k) for k in range(count)]
    scores = [Score(f"s{k}", {f"t{k}": 1}, [1]) for k in range(count)]
    half, outcomes = count // 2, {test.name: True for test in tests}
    formula = f"atleast({half}, {', '.join(score.name for score in scores)})"
    # The second way of writing it has a score in both polarities, and is asked case by case.
    for text in [formula, f"{formula} | s0 & ~s0"][: 2 if count < 10 else 1]:
        instance = Instance(tests, scores=scores, formula=text)
        assert hindsight_cost(instance, outcomes) == half * (half + 1) // 2
