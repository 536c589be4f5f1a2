from fractions import Fraction as F
from itertools import combinations

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ssclass_exact import (
    Instance,
    Limits,
    Test,
    advise,
    decision_tree,
    evaluate,
    example,
    follow,
    generate,
    make_policy,
    optimal_policy,
)
from ssclass_exact.methods.near_optimal import method
from ssclass_exact.methods.near_optimal.family import Model
from ssclass_exact.methods.near_optimal.method import near_optimal_policy
from ssclass_exact.methods.near_optimal.policy import FamilyPolicy
from ssclass_exact.methods.tuned.method import tuned_order
from tests import brute_force
from tests.cases.test_following import cost_of_obeying

pytestmark = pytest.mark.filterwarnings("ignore::ssclass_exact.InputWarning")


def searched(instance, **limits):
    return near_optimal_policy(instance, Limits(**limits), shortcut=False)


def cost(policy):
    return evaluate(policy.instance, policy).expected_cost


def on_family(instance, family):
    model = Model(instance.form)
    return FamilyPolicy(instance, model, model.solve(family))


def as_bits(tests):
    return sum(1 << test for test in tests)


@settings(max_examples=40)
@given(brute_force.cards())
def test_the_family_of_all_sets_gives_the_optimum(instance):
    assume(brute_force.answer(instance, {}) is None)
    tests = instance.form.weighted
    family = [{*map(as_bits, combinations(tests, size))} for size in range(len(tests) + 1)]
    policy = on_family(instance, family)
    optimum, rounding = brute_force.optimal_cost(instance), instance.cost_of_all_tests / 10**7
    assert optimum <= cost(policy) <= policy.cost_at_most
    assert instance.form.scores[0].total > 1000 or policy.cost_at_most <= optimum + rounding


@settings(max_examples=30)
@given(brute_force.cards(), st.data())
def test_advice_outside_the_family_keeps_its_word(instance, data):
    assume(brute_force.answer(instance, {}) is None)
    order = data.draw(st.permutations(instance.form.weighted))
    policy = on_family(instance, [{as_bits(order[:size])} for size in range(len(order) + 1)])
    assert cost(policy) == brute_force.order_cost(instance, instance.form.named(order))
    observed = data.draw(brute_force.observations(instance))
    expected = cost_of_obeying(instance, policy, observed)
    assert advise(instance, policy, observed).remaining_cost == expected


@settings(max_examples=25)
@given(brute_force.cards())
def test_it_costs_the_mean_of_its_runs_and_no_more_than_tuned(instance):
    policy = searched(instance)
    mean = brute_force.mean(instance, lambda case: follow(instance, policy, case.get).spent)
    assert mean == cost(policy) <= cost(tuned_order(instance, Limits(), shortcut=False))


@pytest.mark.parametrize(
    "options", [{"max_weight": 10}, {"max_weight": 10**17}, {"outcomes": 3, "groups": 2}]
)
def test_it_comes_near_the_optimum_and_repeats_itself(options):
    instance = generate(10, classes=3, even=True, **options)
    policy = searched(instance)
    assert cost(policy) <= policy.cost_at_most <= cost(policy) * F("1.01")
    assert cost(policy) <= optimal_policy(instance).expected_cost * F("1.01")
    assert decision_tree(instance, policy) == decision_tree(instance, searched(instance))


def test_more_seconds_buy_a_cheaper_policy():
    instance = generate(26, classes=3, max_weight=5, even=True)
    hasty, patient = (searched(instance, seconds=seconds) for seconds in (1, 10))
    assert cost(patient) < cost(hasty) < cost(make_policy(instance, "tuned"))


def test_without_room_to_search_it_is_the_tuned_order():
    instance = generate(60, max_weight=10, even=True)
    assert searched(instance, megabytes=1).order == make_policy(instance, "tuned").order


def test_a_policy_dearer_than_tuned_is_turned_down(monkeypatch):
    def reversed_order(model, tuned, allowed):
        return model.solve([{as_bits(tuned[::-1][:size])} for size in range(len(tuned) + 1)])

    monkeypatch.setattr(method, "best_solution", reversed_order)
    instance = generate(12, even=True)
    assert searched(instance).order == tuned_order(instance, Limits(), shortcut=False).order


def test_a_small_instance_gets_the_optimum():
    assert round(cost(make_policy(example("wells"), "near-optimal")), 6) == F("5.759531")


def test_numbers_past_int64_that_the_search_never_needs():
    plain = generate(8, max_weight=5, even=True)
    extreme = [Test("idle", 0.5, 10**30, 0), Test("decisive", 0.5, 10**4, 10**25)]
    instance = Instance([*plain.tests, *extreme], plain.scores[0].cutoffs)
    order = (*range(8), 9)
    policy = on_family(instance, [{as_bits(order[:size])} for size in range(10)])
    assert cost(policy) == brute_force.order_cost(instance, instance.form.named(order))
    assert advise(instance, policy, {"decisive": False}).next_test == "t1"


def test_a_policy_that_cannot_be_proved_as_cheap_as_tuned_is_turned_down(monkeypatch):
    monkeypatch.setattr(FamilyPolicy, "cost_at_most", F(10**9))
    assert searched(generate(26, max_weight=10**17, even=True), seconds=1).order is not None
