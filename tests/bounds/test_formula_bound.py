from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ssclass_exact import Instance, Limits, Score, Test, lower_bound, optimal_policy, proved_bound
from ssclass_exact.bounds.offline import all_cases
from ssclass_exact.bounds.proved import cheap_proofs, witnesses
from ssclass_exact.bounds.proved.bound import at_any_size
from ssclass_exact.bounds.proved.cheap_proofs import ONE, Prices
from ssclass_exact.limits import Work
from tests import brute_force
from tests.several import overlapping

AMPLE, NO_MEMORY, NOTHING = Work(10**10, 10**9), Work(10**10), Work(0)
FORMULAS = [
    "s0 & s1 & s2",
    "s0 | s1 & ~s2",
    "atleast(2, s0, s1, ~s2)",
    "s0 & s1 | s0 & s2 | s1 & s2",
    "s0 & s1 | ~s0 & s2",
    "s0 & ~s1 | ~s0 & s1",
]


def mean_hindsight(card):
    return brute_force.mean(card, lambda case: brute_force.hindsight(card, case))


def is_open(card):
    return brute_force.answer(card, {}) is None


@settings(max_examples=40)
@given(brute_force.any_card().filter(is_open))
def test_all_cases_at_once_give_the_mean_of_the_cheapest_proofs(card):
    assert all_cases.mean_proof_cost(card) == mean_hindsight(card)


@pytest.mark.parametrize("budget", [AMPLE, NO_MEMORY, NOTHING], ids=["cases", "sums", "Cantelli"])
@settings(max_examples=30)
@given(brute_force.cards(scores=3, max_outcomes=3, formula=True).filter(is_open))
def test_no_witness_is_cheaper_on_average(budget, card):
    assert witnesses.formula_bound(card, budget) <= mean_hindsight(card)


@pytest.mark.parametrize("formula", FORMULAS)
@pytest.mark.parametrize("signs", [(1,), (1, -1)])
def test_nor_where_the_bound_is_close(formula, signs):
    for seed in range(12):
        card = overlapping(
            8, 3, seed, each=2 + seed % 6, formula=formula, signs=signs, groups=seed % 3
        )
        if card.rule.answer(card.rule.start) is None:
            exact = all_cases.mean_proof_cost(card)
            assert exact / 4 < witnesses.formula_bound(card, AMPLE) <= exact


@pytest.mark.parametrize("budget", [NO_MEMORY, NOTHING], ids=["sums", "Cantelli"])
@pytest.mark.parametrize("outcomes", [2, 3])
@settings(max_examples=10)
@given(st.integers(0, 1000), st.booleans())
def test_the_profits_never_make_a_proof_less_likely_than_it_is(budget, outcomes, seed, value):
    form = overlapping(8, 1, seed, each=8, outcomes=outcomes).form
    prices = Prices(
        {t: cost * ONE // 800 for t, cost in enumerate(form.integer_costs)}, {0b110: 999}
    )
    exact, bound = (cheap_proofs.curve_of(form, value, prices, b) for b in (AMPLE, budget))
    assert np.all(exact <= bound)
    assert np.all(np.diff(bound) >= 0)
    assert bound[0] < ONE // 2


def single_tests(formula, costs=(1, 2, 4)):
    tests = [Test(name, "1/2", cost) for name, cost in zip("abc", costs, strict=True)]
    scores = [Score(name.upper(), {name: 1}, [1]) for name in "abc"]
    return Instance(tests, scores=scores, formula=formula)


@pytest.mark.parametrize("formula", ["A & B & C", "A | B & C", "(A | B) & ~C"])
def test_it_is_exact_but_for_rounding_on_independent_scores(formula):
    card = single_tests(formula)
    assert at_any_size(card, Limits()) == pytest.approx(mean_hindsight(card), rel=0.01)


def test_scores_that_pull_a_test_both_ways_are_not_taken_as_independent(monkeypatch):
    tests = [Test("a", "1/2", 1), Test("b", "1/2", 50)]
    scores = [Score("x", {"a": 1}, [1]), Score("y", {"a": -1}, [0]), Score("z", {"b": 1}, [1])]
    card = Instance(tests, scores=scores, formula="(x | y) | z")
    assert witnesses.formula_bound(card, AMPLE) <= mean_hindsight(card) == 1
    monkeypatch.setattr(witnesses._Proofs, "_disputed", lambda self, node: set())
    assert witnesses.formula_bound(card, AMPLE) > 1


def test_one_dear_test_does_not_blur_the_cheap_ones():
    tests = [*Test("a", "1/100", 1).copies(4), Test("b", "1/2", 10**6)]
    scores = [Score("x", {t.name: 1 for t in tests[:4]}, [4]), Score("y", {"b": 1}, [1])]
    card = Instance(tests, scores=scores, formula="x & y")
    assert Fraction("0.9") < witnesses.formula_bound(card, AMPLE) <= mean_hindsight(card)


def test_with_few_tests_the_proved_bound_is_at_least_the_papers():
    card = overlapping(8, 3, formula="and")
    assert lower_bound(card) <= proved_bound(card) <= optimal_policy(card).expected_cost


def test_it_is_near_the_mean_cost_of_a_witness_among_thousands_of_tests():
    # Each score is surely false, and 1,500 of its misses prove that.
    tests = Test("t", "1/10", 1).copies(3000)
    scores = [Score(name, {t.name: 1 for t in tests}, [1501]) for name in "xy"]
    card = Instance(tests, scores=scores, formula="x & y")
    assert 1450 < proved_bound(card, limits=Limits(seconds=3)) <= 1501
