from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ssclass_exact import (
    Group,
    Instance,
    LimitError,
    Limits,
    Score,
    Test,
    advise,
    decision_tree,
    evaluate,
    follow,
    lower_bound,
    make_policy,
    optimal_policy,
    proved_bound,
)
from ssclass_exact.model.parts import InTurn, connected, parts_of
from ssclass_exact.optimal import engines
from tests import brute_force

pytestmark = pytest.mark.filterwarnings("ignore:cutoff .* leaves a class empty")

OWN = {"x": "a", "y": "b", "z": "ab"}


def side_by_side(*cards):
    tests, scores, groups = [], [], []
    for k, card in enumerate(cards):
        for test in card.tests:
            bare = tuple(replace(outcome, weight=None) for outcome in test.outcomes)
            tests.append(replace(test, name=f"{k}{test.name}", weight=None, outcomes=bare))
        for s in card.scores:
            weights = {f"{k}{name}": weight for name, weight in s.weights.items()}
            scores.append(Score(f"{k}{s.name}", weights, s.cutoffs, base=s.base))
        groups += (Group(f"{k}{g.name}", g.cost, [f"{k}{t}" for t in g.tests]) for g in card.groups)
    return Instance(tests[::2] + tests[1::2], scores=scores[::2] + scores[1::2], groups=groups)


SEPARATE = st.builds(
    side_by_side,
    brute_force.cards(2, max_outcomes=3, scores=2),
    brute_force.cards(3, max_outcomes=2),
)


def by_parts(card):
    cost, policy = engines._by_parts(card, Limits()).solve()
    assert isinstance(policy, InTurn)
    return cost, policy


def assert_figures(card, result, run):
    """`run` gives the names of the tests that a case takes."""
    costs = brute_force.distribution(card, lambda case: brute_force.cost_of(card, run(case)))
    assert result.cost_distribution == costs
    assert result.expected_cost == sum(cost * p for cost, p in costs.items())
    answers = brute_force.distribution(card, lambda case: brute_force.answer(card, case))
    assert result.class_probabilities == answers
    assert result.unfinished_after(2) == brute_force.mean(card, lambda case: len(run(case)) > 2)


@settings(max_examples=30)
@given(SEPARATE, st.data())
def test_the_optimum_is_the_sum_of_the_parts(card, data):
    cost, policy = by_parts(card)
    assert cost == brute_force.optimal_cost(card)
    assert_figures(card, evaluate(card, policy), lambda x: follow(card, policy, x.get).observed)
    known = data.draw(brute_force.observations(card))
    assert advise(card, policy, known).remaining_cost == brute_force.optimal_cost(card, known)


@settings(max_examples=30)
@given(SEPARATE)
def test_an_order_is_costed_part_by_part(card):
    order = make_policy(card, "random").order
    assert_figures(card, evaluate(card, order), lambda x: brute_force.run_order(card, order, x))


@settings(max_examples=20)
@given(SEPARATE)
def test_the_bounds_are_sums_too(card):
    assert lower_bound(card) == brute_force.mean(card, lambda x: brute_force.hindsight(card, x))
    assert proved_bound(card) <= brute_force.optimal_cost(card)


def best_of_seven(copies):
    games = [Test(f"g{k}", "1/2", 1, 1) for k in range(7)]
    return side_by_side(*[Instance(games, [4])] * copies)


def test_thirty_separate_scores_are_solved_though_their_answers_cannot_be_listed():
    optimum = optimal_policy(card := best_of_seven(30))
    assert optimum.expected_cost == 30 * Fraction(93, 16)
    assert optimum.evaluation.cost_distribution[120] == Fraction(1, 8) ** 30
    with pytest.raises(LimitError, match="exact distribution"):
        _ = optimum.evaluation.class_probabilities
    advice = advise(card, optimum.policy)
    assert (advice.remaining_cost, advice.class_probabilities) == (optimum.expected_cost, None)


def test_the_tree_has_a_part_once_for_each_answer_of_those_before():
    two, three = (decision_tree(c, by_parts(c)[1]) for c in map(best_of_seven, (2, 3)))
    assert (len(two), len(three)) == (16 * (1 + 2) + 4, 16 * (1 + 2 + 4) + 8)


def test_a_shared_test_or_group_or_a_formula_joins_two_scores():
    tests = [Test(name, "1/2", 1) for name in "abc"]
    x, y, z = (Score(name, dict.fromkeys(own, 1), [1]) for name, own in OWN.items())
    assert [part.scores for part in parts_of(Instance(tests, scores=[x, y]))] == [(0,), (1,)]
    assert not parts_of(Instance(tests, scores=[x, y, z]))
    assert not parts_of(Instance(tests, scores=[x, y], formula="x & y"))
    assert not parts_of(Instance(tests, scores=[x, y], groups=[Group("g", 1, ["a", "b"])]))
    assert connected([{1}, {2}, {3}, {1, 3}, set()]) == [(0, 2, 3), (1,), (4,)]
