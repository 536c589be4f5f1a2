import pytest
from hypothesis import given, settings

from ssclass_exact import (
    Constants,
    LimitError,
    Limits,
    best_fixed_order,
    evaluate,
    example,
    generate,
    make_policy,
    nacl_plan,
)
from ssclass_exact.methods.tuned import proposals
from ssclass_exact.methods.tuned.method import tuned_order
from tests import brute_force
from tests.several import overlapping


def cheaper_nacl_cost(instance):
    plans = (
        nacl_plan(instance, c) for c in (Constants.paper(), Constants.proven(len(instance.scores)))
    )
    return min(evaluate(instance, plan).expected_cost for plan in plans)


@settings(max_examples=40)
@given(brute_force.any_problem(max_kinds=4, max_copies=2))
def test_tuned_is_never_dearer_than_nacl(instance):
    tuned = tuned_order(instance, Limits(), shortcut=False)
    assert evaluate(instance, tuned.order).expected_cost <= cheaper_nacl_cost(instance)


def test_tuned_beats_nacl_on_a_large_instance_and_repeats_itself():
    instance = generate(100, classes=3, seed=1)
    tuned = make_policy(instance, "tuned")
    assert tuned.order == make_policy(instance, "tuned").order
    assert evaluate(instance, tuned).expected_cost < cheaper_nacl_cost(instance)


def test_small_instances_get_the_best_fixed_order():
    assert (
        make_policy(example("heart"), "tuned").order
        == best_fixed_order(example("heart")).policy.order
    )


def test_a_bad_proposal_is_turned_down(monkeypatch):
    monkeypatch.setattr(proposals, "propose_orders", lambda card, seeds, limits: [seeds[0][::-1]])
    instance = generate(60, even=True)
    assert evaluate(instance, make_policy(instance, "tuned")).expected_cost == cheaper_nacl_cost(
        instance
    )


def test_huge_weights_are_settled_by_bounds():
    instance = generate(40, max_weight=10**9, even=True)
    assert (
        make_policy(instance, "tuned", limits=Limits(seconds=1)).order != nacl_plan(instance).order
    )


def test_tuned_refuses_a_search_that_its_estimate_rules_out():
    with pytest.raises(LimitError, match="use --method nacl"):
        make_policy(overlapping(2000, 4), "tuned", limits=Limits(seconds=1))
