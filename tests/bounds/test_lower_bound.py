import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ssclass_exact import (
    InputError,
    Instance,
    InvariantError,
    LimitError,
    Limits,
    Score,
    Test,
    compare,
    estimate_lower_bound,
    example,
    generate,
    hindsight_cost,
    load,
    lower_bound,
    optimal_policy,
)
from ssclass_exact.bounds.offline import all_cases, covering, integer_program
from ssclass_exact.bounds.offline.knapsack_cover import cheapest_cover
from ssclass_exact.bounds.offline.lower_bound import OfflineBound
from ssclass_exact.methods import bracketing
from tests import brute_force


@settings(max_examples=50)
@given(brute_force.any_problem(max_kinds=4) | brute_force.any_problem(max_kinds=2, max_copies=2))
def test_the_bound_is_the_mean_cheapest_proof_and_below_the_optimum(instance):
    expected = brute_force.mean(
        instance, lambda outcomes: brute_force.hindsight(instance, outcomes)
    )
    assert lower_bound(instance) == expected <= brute_force.optimal_cost(instance)


def test_long_weights_that_mislead_cpsats_presolve():
    weights = "1.1607945560 0.9219749607 0.5538212662 1.8639492439 1.0668805538 1.9296982690"
    rows = zip(
        "abcdefg", (15, 20, 15, 18, 16, 8, 10), [*weights.split(), "0.8843237135"], strict=True
    )
    instance = Instance([Test(name, "0.99", cost, a) for name, cost, a in rows], ["3.6"])
    expected = brute_force.mean(instance, lambda case: brute_force.hindsight(instance, case))
    assert lower_bound(instance) == expected == Fraction(1312094746967173, 50000000000000)


def long_instance(seed, tests, scores):
    generator = random.Random(seed)
    bare = [Test(f"t{k}", "0.9", generator.randint(1, 30)) for k in range(tests)]
    columns = [{t.name: generator.randint(10**9, 4 * 10**10) for t in bare} for _ in range(scores)]
    cut = [[sum(column.values()) * generator.randint(2, 6) // 10] for column in columns]
    instance = Instance(bare, scores=map(Score, "abc", columns, cut))
    return instance, {test.name: generator.random() < 0.8 for test in bare}


@pytest.mark.parametrize("scores", [1, 2])
def test_the_cheapest_proof_with_long_weights(scores):
    for seed in range(12):
        instance, case = long_instance(seed, 7, scores)
        assert hindsight_cost(instance, case) == brute_force.hindsight(instance, case)


@given(
    st.lists(st.tuples(st.integers(0, 12), st.integers(1, 12)), min_size=1, max_size=9), st.data()
)
def test_the_expanding_core_finds_the_cheapest_cover(items, data):
    needed = data.draw(st.integers(0, sum(reward for _, reward in items)))
    subsets = (s for size in range(len(items) + 1) for s in combinations(items, size))
    expected = min(sum(c for c, _ in s) for s in subsets if sum(r for _, r in s) >= needed)
    ranked = sorted(items, key=lambda item: Fraction(*item))
    assert cheapest_cover(ranked, needed, lambda choices: None) == expected


@pytest.mark.parametrize("seed", range(4))
def test_the_knapsacks_and_the_branch_and_bound_agree(monkeypatch, seed):
    instance = generate(60, classes=4, seed=seed)
    outcomes = {name: k % 3 > 0 for k, name in enumerate(instance.form.names)}
    by_knapsacks = hindsight_cost(instance, outcomes)
    monkeypatch.setattr(covering, "splits_into_knapsacks", lambda form: False)
    assert hindsight_cost(instance, outcomes) == by_knapsacks


@pytest.mark.parametrize("seed", range(6))
def test_wrong_suggestions_cannot_change_the_cheapest_proof(monkeypatch, seed):
    generator = random.Random(seed)

    def nonsense(relaxation, box):
        multipliers = [generator.randint(-1, 3) * relaxation.scale >> 32 for _ in relaxation._rows]
        return [generator.uniform(-1, 2) for _ in box.low], multipliers

    monkeypatch.setattr(integer_program._Relaxation, "suggest", nonsense)
    instance, case = long_instance(seed, 6, 2)
    assert hindsight_cost(instance, case) == brute_force.hindsight(instance, case)


def test_the_solvers_word_is_called_that(monkeypatch):
    instance, case = long_instance(0, 7, 2)
    monkeypatch.setattr(integer_program, "branch_and_bound", lambda program, may_go_on: None)
    with pytest.warns(RuntimeWarning, match="word of the CP-SAT solver"):
        assert hindsight_cost(instance, case) == brute_force.hindsight(instance, case)
    monkeypatch.setattr(all_cases, "work", lambda form: None)
    row = compare(long_instance(0, 3, 2)[0], samples=5)[0]
    assert (row.confirmed, "CP-SAT" in row.reason) == (False, True)
    dear = [Test("a", 0.5, 2**70), Test("b", 0.5, 1)]
    instance = Instance(dear, scores=[Score(name, {name: 1}, [1]) for name in "ab"])
    with pytest.raises(LimitError, match="nothing is rounded"):
        hindsight_cost(instance, {"a": True, "b": True})


def test_a_search_that_may_not_go_on_gives_no_answer():
    program = integer_program.Program([3, 2], [1, 1], [integer_program.Constraint({0: 2, 1: 2}, 1)])
    assert integer_program.branch_and_bound(program, lambda: False) is None
    assert integer_program.branch_and_bound(program, lambda: True) == [0, 1]


@pytest.mark.parametrize(
    ("limits", "option"), [(Limits(seconds=1), "--max-seconds"), (Limits(megabytes=5), "--max-mem")]
)
def test_the_limits_bound_all_samples_of_a_hard_knapsack(limits, option):
    generator = random.Random(0)
    weights = [generator.randint(10**7, 2 * 10**7) for _ in range(120)]
    tests = [Test(f"t{k}", "0.9", a + 10**6, a) for k, a in enumerate(weights)]
    with pytest.raises(LimitError, match=option):
        estimate_lower_bound(Instance(tests, [sum(weights) // 2]), samples=3, limits=limits)


@pytest.mark.parametrize(
    ("figure", "message"),
    [(100, "the lower bound is 100, above the optimum"), (None, "the optimum is .* above")],
)
def test_costs_out_of_order_are_caught(monkeypatch, figure, message):
    wells = example("wells")
    optimum = optimal_policy(wells)
    if figure:
        monkeypatch.setattr(bracketing, "exact_bound", lambda *_: OfflineBound(Fraction(100), True))
    else:
        optimum = replace(optimum, expected_cost=Fraction(6))
    with pytest.raises(InvariantError, match=message):
        compare(wells, optimum=optimum)


@pytest.mark.parametrize("weight", [1, 10**9])
def test_costs_that_doubles_cannot_tell_apart(weight):
    tests = [
        Test(f"t{k}", "1/2", 2**55 + k * 5 % 7, weight * (2 + k % 3) + k % 2) for k in range(7)
    ]
    instance, outcomes = Instance(tests, [9 * weight]), {test.name: True for test in tests}
    assert hindsight_cost(instance, outcomes) == brute_force.hindsight(instance, outcomes)


def test_what_does_not_fit_is_refused():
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


def test_points_of_such_unequal_size_that_the_lp_solver_cycles():
    instance = load(Path(__file__).with_name("cycling.json"))
    expected = brute_force.mean(instance, lambda case: brute_force.hindsight(instance, case))
    assert lower_bound(instance) == expected
