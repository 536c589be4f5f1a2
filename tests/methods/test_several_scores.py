from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ssclass_exact import (
    Group,
    Instance,
    Limits,
    Score,
    Test,
    advise,
    best_fixed_order,
    compare,
    estimate_cost,
    evaluate,
    follow,
    make_policy,
    optimal_policy,
)
from ssclass_exact.evaluation.open_chances import CERTAIN, open_chances
from ssclass_exact.limits import Work
from ssclass_exact.methods.near_optimal.method import near_optimal_policy
from ssclass_exact.methods.registry import METHODS, Request
from ssclass_exact.methods.several.guessed_score import GuessedScore
from ssclass_exact.methods.several.moves import STAY, Moves
from ssclass_exact.methods.several.near_optimal import CostToCome, _ScoreAlone
from ssclass_exact.methods.tuned.method import tuned_order
from ssclass_exact.model.numbers import rounded
from ssclass_exact.nacl.constants import Constants
from ssclass_exact.wording import comparison_table
from tests import brute_force
from tests.several import fault_tree, overlapping

SEVERAL = st.one_of(
    brute_force.cards(scores=2, max_outcomes=3),
    brute_force.cards(scores=3, max_outcomes=3, formula=True),
)
ADAPTIVE = {
    "near-optimal": lambda card: near_optimal_policy(card, Limits(), shortcut=False),
    "greedy": lambda card: make_policy(card, "greedy"),
}


@pytest.mark.parametrize("method", ADAPTIVE)
@settings(max_examples=40)
@given(SEVERAL, st.data())
def test_the_answer_is_right_and_the_cost_is_what_the_cases_pay(method, card, data):
    policy, known = ADAPTIVE[method](card), data.draw(brute_force.observations(card))

    def paid(case):
        done = follow(card, policy, case.__getitem__, known)
        assert done.answer == brute_force.answer(card, case | known)
        return done.spent - brute_force.cost_of(card, known)

    assert advise(card, policy, known).remaining_cost == brute_force.mean(card, paid)


@pytest.mark.parametrize("formula", [None, "and", "s0 & ~s1 | s2"])
@pytest.mark.parametrize("options", [{}, {"groups": 2}, {"outcomes": 3, "signs": (1, -1)}], ids=str)
def test_they_come_near_the_best_of_their_kind(formula, options):
    card = overlapping(7, 3, formula=formula, each=5, **options)
    least = optimal_policy(card).expected_cost
    costs = {name: evaluate(card, make(card)).expected_cost for name, make in ADAPTIVE.items()}
    assert least <= costs["near-optimal"] <= least * Fraction("1.03")
    assert least <= costs["greedy"] <= least * Fraction("1.4")
    tuned = evaluate(card, tuned_order(card, Limits(), shortcut=False)).expected_cost
    assert tuned <= best_fixed_order(card).expected_cost * Fraction("1.03")


@settings(max_examples=30)
@given(brute_force.cards(scores=2, max_outcomes=3), st.data())
def test_a_solved_score_has_the_optimum_of_that_score_alone(card, data):
    known, form = data.draw(brute_force.observations(card)), card.form
    if not form.scores[0].open_cutoffs or form.scores[0].reduced.total >= 256:
        return
    moves = Moves(form)
    outcomes = (
        (form.index[n], form.outcome_names[form.index[n]].index(x)) for n, x in known.items()
    )
    state = card.rule.after_all(outcomes)
    costs, _ = _ScoreAlone(moves, 0, Work(10**9, 10**9)).outlook(state.probed, state.low[0])
    unit = Fraction(max(1, *(form.price(t, 0) for t in form.weighted)), form.cost_denominator)
    expected = brute_force.optimal_cost(card.with_only((0,)), known)
    assert costs[STAY, 0] == pytest.approx(expected / unit, abs=1e-5)


@pytest.mark.parametrize("groups", [0, 4])
def test_a_guessed_score_is_near_its_best_order(groups):
    card = overlapping(14, 1, each=14, groups=groups)
    moves, form = Moves(card.form), card.form
    tests, due = _ScoreAlone(moves, 0, Work(0))._left(0)
    costs, chances = GuessedScore(moves, form.scores[0]).outlook(tests, due, 0, moves.fees_due(0))
    best = best_fixed_order(card)
    dearest = max(form.price(test, 0) for test in form.weighted)
    assert costs[STAY, 0] * dearest == pytest.approx(best.expected_cost, rel=0.06)
    top = [*best.evaluation.class_probabilities.values()][-1]
    assert chances[STAY, 0] == pytest.approx(top, abs=0.03)


def test_a_choice_depends_on_the_state_and_not_on_what_was_asked_before():
    card = overlapping(16, 3, each=12, formula="and", groups=3)
    used, case = (
        CostToCome(card, Work(0)),
        {test.name: k % 3 > 0 for k, test in enumerate(card.tests)},
    )
    estimate_cost(card, used, samples=20)
    paths = (follow(card, p, case.__getitem__).observed for p in (used, CostToCome(card, Work(0))))
    assert len({tuple(path) for path in paths}) == 1


@pytest.mark.parametrize("method", ADAPTIVE)
def test_a_score_that_no_longer_matters_is_left_alone(method):
    tests = [Test("a", "1/2", 9), Test("b", "1/2", 0), Test("c", "1/2", 9)]
    scores = [Score(name.upper(), {name: 1}, [1]) for name in "abc"]
    card = Instance(tests, scores=scores, formula="A & B | C")
    assert advise(card, ADAPTIVE[method](card), {"a": False}).next_test == "c"


def test_a_formula_that_is_a_function_is_obeyed():
    card = overlapping(6, 2)

    def any_failed(settled):
        return True if False in settled.values() else False if len(settled) == 2 else None

    by_function = Instance(card.tests, scores=card.scores, formula=any_failed)
    by_text = Instance(card.tests, scores=card.scores, formula="~s0 | ~s1")
    expected = brute_force.distribution(card, lambda case: brute_force.answer(by_text, case))
    for make in (*ADAPTIVE.values(), lambda c: tuned_order(c, Limits(), shortcut=False)):
        chances = evaluate(by_function, make(by_function)).class_probabilities
        assert chances == expected


def test_on_a_fault_tree_each_method_beats_the_next():
    tree, methods = fault_tree(), ("near-optimal", "greedy", "nacl")
    costs = [estimate_cost(tree, make_policy(tree, name), samples=30).mean for name in methods]
    assert costs[0] < costs[1] < costs[2]


def promise(card, method):
    request = Request(card, Constants(), 0, Limits())
    return METHODS[method].promise(request, made := METHODS[method].run(request)), made


def test_near_optimal_has_a_guarantee_only_where_the_scores_are_separate():
    tests = [Test(name, "1/2", 1) for name in "abc"]
    scores = [Score("x", {"a": 1, "b": 1}, [1]), Score("y", {"c": 1}, [1])]
    assert promise(Instance(tests, scores=scores), "near-optimal")[0].ratio == 2180
    for tied in ({"formula": "x & y"}, {"groups": [Group("g", 1, ["a", "c"])]}):
        assert promise(Instance(tests, scores=scores, **tied), "near-optimal")[0].ratio is None


def test_tuned_pays_for_a_comparison_that_is_too_slow_with_a_proved_factor():
    card = overlapping(22, 3, each=20, signs=(1, -1))
    tuned = tuned_order(card, Limits(seconds=1), shortcut=False)
    guarantee = METHODS["tuned"].promise(Request(card, Constants(), 0, Limits()), tuned)
    assert guarantee.ratio == Constants.proven(3).guarantee(3) * tuned.over_nacl
    assert 1 < tuned.over_nacl < Fraction("1.2")
    assert estimate_cost(card, tuned).mean < estimate_cost(card, make_policy(card)).mean


@given(st.one_of(SEVERAL, brute_force.cards(scores=4, max_outcomes=2, formula=True)))
def test_the_chances_of_going_on_are_within_their_bounds(card):
    if card.rule.answer(card.rule.start) is not None:
        return
    order = make_policy(card, "random")
    for count, (low, high) in enumerate(zip(*open_chances(order), strict=True)):
        cases = brute_force.cases(card, order.order[:count])
        going_on = (brute_force.chance(card, x) for x in cases if not brute_force.answer(card, x))
        assert low <= sum(going_on) * CERTAIN <= high


def test_every_row_of_a_comparison_has_a_cost_and_a_proved_ratio():
    card = overlapping(24, 3, each=20, formula="and")
    table = compare(card, samples=80, limits=Limits(seconds=2))
    rows = {row.method: row for row in table}
    assert rows.pop("optimal").cost is None
    assert rows.pop("best-fixed").cost is None
    del rows["lower-bound"]
    assert set(rows) == {"near-optimal", "tuned", "nacl", "greedy", "random"}
    assert all(row.figure and 1 < row.proved_ratio < 6 for row in rows.values())
    assert rows["near-optimal"].cost.samples < rows["greedy"].cost.samples == 80
    headings, cells = comparison_table(table, Fraction(100))
    assert headings[-1] == "÷ proved bound"
    assert cells[2][-1] == "≈" + rounded(rows["near-optimal"].figure / 100, 4)
