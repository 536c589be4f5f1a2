"""Every algorithm on instances with bands, base points and shared costs, against brute force."""

import random
from fractions import Fraction as F
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from proofs_checks import audit
from proofs_checks.strategies import constants
from ssclass_exact import (
    Constants,
    Decision,
    Group,
    InputError,
    Instance,
    Limits,
    Outcome,
    Test,
    advise,
    best_fixed_order,
    decision_tree,
    estimate_cost,
    evaluate,
    example,
    follow,
    generate,
    lower_bound,
    make_policy,
    nacl_plan,
    optimal_policy,
)
from ssclass_exact.evaluation import open_chances
from ssclass_exact.evaluation.plain import evaluate_plainly
from ssclass_exact.evaluation.sampling import costs_on
from ssclass_exact.methods.tuned.method import tuned_order
from ssclass_exact.methods.tuned.one_score import OfOneScore
from ssclass_exact.model.policy import FixedOrder
from ssclass_exact.nacl.build_list import build_list
from ssclass_exact.nacl.fast_list import build_list_fast
from ssclass_exact.nacl.rewards import all_rewards
from ssclass_exact.optimal.fast import TABLES, FastPolicy
from tests import brute_force
from tests.brute_force import any_card, cards
from tests.nacl.test_algorithm import plan_with

pytestmark = pytest.mark.filterwarnings("ignore::ssclass_exact.InputWarning")

AGE = [Outcome("<65", 0.5, 0), Outcome("65-74", 0.3, 1), Outcome(">=75", 0.2, 2)]
SMALL = Instance(
    [Test("age", cost=5, outcomes=AGE), Test("bp", 0.5, 1, 1), Test("s", 0.1, 3, 2)], [2]
)


def is_open(instance):
    return brute_force.answer(instance, {}) is None


def test_known_answers():
    assert optimal_policy(SMALL).expected_cost == F(29, 4)
    shared = example("heart-shared")
    assert round(optimal_policy(shared).expected_cost, 6) == F("236.154846")


def test_the_policy_that_ignores_shared_costs_pays_more():
    shared, blind = example("heart-shared"), optimal_policy(example("heart")).policy
    tree = decision_tree(example("heart"), blind)

    def cost(index, done):
        if isinstance(node := tree[index], str):
            return brute_force.cost_of(shared, done)
        p, done = brute_force.outcomes_of(shared, node.test)[True], [*done, node.test]
        return p * cost(node.if_positive, done) + (1 - p) * cost(node.if_negative, done)

    assert round(cost(0, []), 2) == F("266.80")


@given(any_card(), st.data())
def test_an_order_costs_and_answers_what_brute_force_says(instance, data):
    order = data.draw(st.permutations(instance.form.names))
    runs = {
        tuple(case.items()): brute_force.run_order(instance, order, case)
        for case in brute_force.cases(instance)
    }

    def law(measure):
        return brute_force.distribution(instance, lambda case: measure(runs[tuple(case.items())]))

    policy = FixedOrder.from_names(instance, order)
    plain = evaluate_plainly(policy, instance.rule.start, None, Limits())
    for result in (evaluate(instance, order), plain):
        assert result.cost_distribution == law(lambda seen: brute_force.cost_of(instance, seen))
        assert result.class_probabilities == law(lambda seen: brute_force.answer(instance, seen))
    names = instance.form.outcome_names
    table = np.array([[names[k].index(x) for k, (_, x) in enumerate(case)] for case in runs])
    assert costs_on(policy, table) == [brute_force.cost_of(instance, run) for run in runs.values()]


@given(cards(max_copies=2), st.sampled_from([1, 5000]), st.data())
def test_rounded_bounds_enclose_an_orders_cost(instance, cells, data):
    assume(is_open(instance))
    order = FixedOrder(instance, data.draw(st.permutations(instance.form.weighted)))
    with patch.object(open_chances, "_CELLS_PER_TEST", cells):
        low, high = open_chances.cost_bounds(order)
    assert low <= evaluate(instance, order).expected_cost <= high


@given(any_card() | cards(max_kinds=2, max_copies=2))
def test_every_engine_finds_the_optimum_and_the_same_tree(instance):
    policies = [
        optimal_policy(instance, engine=e).policy for e in ("reference", "counted", "cpsat")
    ]
    if len(instance.scores) == 1 and is_open(instance):
        names = TABLES if instance.form.scores[0].total < 10**6 else ["steps"]
        policies += [FastPolicy(instance, TABLES[name](instance.form), Limits()) for name in names]
    costs = {evaluate(instance, policy).expected_cost for policy in policies}
    assert costs == {brute_force.optimal_cost(instance)} == {optimal_policy(instance).expected_cost}
    assert len({decision_tree(instance, policy) for policy in policies}) == 1


@pytest.mark.parametrize("digits", [1, 9, 17, 25])
def test_the_fast_engine_agrees_with_exact_integers_on_seven_banded_tests(digits):
    instance = generate(7, classes=3, max_weight=10**digits, even=True, outcomes=3, groups=2)
    fast, counted = (optimal_policy(instance, engine=engine) for engine in ("fast", "counted"))
    assert fast.evaluation.cost_distribution == counted.evaluation.cost_distribution


@given(any_card())
def test_a_tree_in_the_users_outcomes_leads_every_case_to_its_class(instance):
    tree = decision_tree(instance, optimal_policy(instance).policy)
    for case in brute_force.cases(instance):
        node, seen = tree[0], {}
        while not isinstance(node, str):
            seen[node.test] = outcome = case[node.test]
            word = ("no", "yes")[outcome] if isinstance(node, Decision) else outcome
            node = tree[dict(node.branches)[word]]
        assert node == brute_force.answer(instance, seen)


@settings(max_examples=40)
@given(any_card(max_kinds=3) | cards(max_kinds=2, max_copies=2, max_outcomes=3))
def test_the_best_order_and_the_offline_bound(instance):
    assert best_fixed_order(instance).expected_cost == brute_force.best_order_cost(instance)
    expected = brute_force.mean(instance, lambda case: brute_force.hindsight(instance, case))
    assert lower_bound(instance) == expected <= brute_force.optimal_cost(instance)


@settings(max_examples=100)
@given(any_card(), st.sampled_from(["auto", "counted", "cpsat", "fast"]), st.data())
def test_optimal_advice_stays_optimal_after_any_tests(instance, engine, data):
    engine = "reference" if engine == "fast" and instance.scores[1:] else engine
    observed = data.draw(brute_force.observations(instance))
    advice = advise(instance, optimal_policy(instance, engine=engine).policy, observed)
    assert advice.remaining_cost == brute_force.optimal_cost(instance, observed)
    assert (advice.observed, advice.spent) == (observed, brute_force.cost_of(instance, observed))


@pytest.mark.parametrize("engine", ["fast", "counted", "cpsat", "reference"])
def test_a_test_without_weight_pays_for_its_group(engine):
    tests = [Test("idle", 0.5, 0, 0), Test("scan", 0.5, 1, 1), Test("ask", 0.5, 5, 1)]
    instance = Instance(tests, [1], groups=[Group("trip", 20, ["idle", "scan"])])
    policy = optimal_policy(instance, engine=engine).policy
    assert advise(instance, policy).next_test == "ask"
    advice = advise(instance, policy, {"idle": True})
    assert (advice.next_test, advice.spent, advice.remaining_cost) == ("scan", 20, F(7, 2))


@given(cards(), st.data())
def test_a_witness_settles_the_class_and_none_of_it_can_go(instance, data):
    case = data.draw(st.sampled_from(brute_force.cases(instance)))
    advice = advise(instance, nacl_plan(instance), case)
    (reason,) = advice.witness
    assert brute_force.answer(instance, dict(reason.outcomes)) == advice.answer == reason.label
    for name in reason.outcomes:
        rest = {other: x for other, x in reason.outcomes.items() if other != name}
        assert brute_force.answer(instance, rest) is None
    (score,) = instance.scores
    total = score.base + sum(brute_force.points(score, *pair) for pair in case.items())
    assert advice.score_ranges == {"score": (total, total)}


@given(any_card(max_kinds=5, max_copies=3), constants())
def test_fast_and_plain_plans_are_equal_and_made_on_the_prices_alone(instance, chosen):
    alone = instance.priced_alone
    assert [test.cost for test in alone.tests] == [
        brute_force.cost_of(instance, [test.name]) for test in instance.tests
    ] or not instance.form.groups
    plan = nacl_plan(instance, chosen)
    assert plan == plan_with(build_list, alone, chosen) == plan_with(build_list_fast, alone, chosen)
    assert sorted(plan.order) == sorted(brute_force.weighted(instance))


def test_equation_1_is_the_mean_over_the_outcomes():
    r_0, r_1 = all_rewards(SMALL.form, F(2))
    assert [r_1.truncated(scale, ())["age"] for scale in (F(1), F(2))] == [F("0.5"), F("0.35")]
    assert [r_0.truncated(scale, ())["age"] for scale in (F(1), F(2))] == [F("0.8"), F("0.65")]


@given(brute_force.instances(), constants())
def test_yes_no_is_the_case_of_two_outcomes(instance, chosen):
    def as_bands(test):
        p, a = test.probability, test.weight
        outcomes = [Outcome("yes", p, a + F(1, 7)), Outcome("no", 1 - p, F(1, 7))]
        return Test(test.name, cost=test.cost, outcomes=outcomes)

    base = -F(len(instance.tests), 7)
    banded = Instance(map(as_bands, instance.tests), instance.scores[0].cutoffs, base=base)
    assert nacl_plan(banded, chosen) == nacl_plan(instance, chosen)
    assert optimal_policy(banded).expected_cost == optimal_policy(instance).expected_cost


@settings(max_examples=40)
@given(cards())
def test_greedy_costs_the_mean_of_its_runs_and_tuned_no_more_than_nacl(instance):
    policy = make_policy(instance, "greedy")
    mean = brute_force.mean(instance, lambda case: follow(instance, policy, case.get).spent)
    assert evaluate(instance, policy).expected_cost == mean
    tuned = tuned_order(instance, Limits(), shortcut=False).order
    for chosen in (Constants.paper(), Constants.proven()):
        nacl = brute_force.order_cost(instance, nacl_plan(instance, chosen).order)
        assert brute_force.order_cost(instance, tuned) <= nacl


def test_greedy_worked_by_hand():
    # Q1 = 2 and Q0 = 4. Age leaves a product of 4, 3 or 0, and so gains 5.1 for its cost of 5.
    assert make_policy(SMALL, "greedy").expected_gains(SMALL.rule.start) == {
        0: F("5.1"),
        1: F(3),
        2: F("4.4"),
    }
    tests = [Test("a", 0.5, 1, 1), Test("b", 0.5, 1, 1), Test("c", 0.5, 4, 1), Test("d", 0.5, 5, 1)]
    instance = Instance(tests, [2], groups=[Group("ab", 9, ["a", "b"])])
    policy = make_policy(instance, "greedy")
    assert [advise(instance, policy, seen).next_test for seen in ({}, {"a": True})] == ["c", "b"]


@pytest.mark.parametrize("seed", range(3))
def test_the_tuners_model_prices_every_place_of_a_test(seed):
    instance = generate(6, max_weight=9, even=True, outcomes=3, groups=2, seed=seed)
    model, (moved, *others) = OfOneScore(instance.form), random.Random(seed).sample(range(6), 6)
    orders = [instance.form.named([*others[:k], moved, *others[k:]]) for k in range(6)]
    dearest = max(brute_force.cost_of(instance, [test.name]) for test in instance.tests)
    expected = [float(evaluate(instance, order).expected_cost / dearest) for order in orders]
    assert model.best_place(np.array(others), moved)[1].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("method", ["tuned", "greedy"])
def test_samples_follow_the_outcomes_probabilities(method):
    instance = generate(14, classes=3, max_weight=6, even=True, outcomes=4, groups=2)
    policy = tuned_order(instance, Limits(), shortcut=False)
    policy = make_policy(instance, method) if method == "greedy" else policy
    estimate = estimate_cost(instance, policy, samples=300)
    assert (
        abs(estimate.mean - evaluate(instance, policy).expected_cost) < 4 * estimate.standard_error
    )


@pytest.mark.parametrize("method", ["dual-greedy", "round-robin"])
def test_a_method_for_plain_tests_says_why_it_does_not_apply(method):
    with pytest.raises(InputError, match="all of their points or none"):
        make_policy(SMALL, method)
    with pytest.raises(InputError, match="share no costs"):
        make_policy(generate(4, max_weight=1, groups=1), method)


def test_an_unknown_outcome_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match="'<65', '65-74', '>=75'"):
        advise(SMALL, nacl_plan(SMALL), {"age": "old"})


def test_an_audit_of_a_class_that_is_known_at_the_start():
    assert audit(Instance(SMALL.tests, [99])).ratio == 1
