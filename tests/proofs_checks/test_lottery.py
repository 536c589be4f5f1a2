"""With Cδ/θ below ln 2, NACL's ratio to the optimum is unbounded."""

import math
from fractions import Fraction as F

import pytest

from proofs_checks import audit, ratio_counterexample
from ssclass_exact import (
    Constants,
    InputError,
    Instance,
    LimitError,
    Test,
    evaluate,
    example,
    nacl_plan,
    optimal_policy,
)
from tests import brute_force

# All but the first two are past (1-δ)^⌈C⌉ > 1/2, where whole tickets alone would do.
CONSTANTS = [
    (2, "1/100", 2),
    (10, "1/20", "1.1"),
    (2, "1/2", 2),
    (2, "0.6", 2),
    ("1.1", "0.99", 10),
    ("2.5", "1/4", "1.5"),
    (12, "1/2", 16),
]


def kind(name):
    return name.partition("#")[0]


def parallel_cost(instance, order):
    """Any positive test ends the case, so a test is paid for if all before it are negative."""
    tests, cost, still_open = {test.name: test for test in instance.tests}, 0, 1
    for name in order:
        cost += still_open * tests[name].cost
        still_open *= 1 - tests[name].probability
    return cost


def lottery_phases(instance, constants):
    """The plan, once its phases are seen to be those of the proof, each with a critical scale."""
    plan, last = nacl_plan(instance, constants), int(instance.tests[-1].cost).bit_length() - 1
    for number, phase in enumerate(plan.phases[:last]):
        for picks, wanted in zip(phase.lists, (f"blank{number}", f"ticket{number}"), strict=True):
            assert picks.tests == tuple(t.name for t in instance.tests if kind(t.name) == wanted)
            assert picks.critical_scale is not None
    return plan


@pytest.mark.parametrize("lists", ["separate", "shared"])
@pytest.mark.parametrize(("C", "delta", "theta"), CONSTANTS)
def test_the_wanted_ratio_is_passed_without_the_fallback(C, delta, theta, lists):
    constants = Constants(C=C, delta=delta, theta=theta, lists=lists)
    instance = ratio_counterexample(constants, 200)
    plan = lottery_phases(instance, constants)
    assert optimal_policy(instance).expected_cost == 1
    assert evaluate(instance, plan).expected_cost == parallel_cost(instance, plan.order) > 200


def test_a_small_one_matches_brute_force():
    instance = ratio_counterexample(Constants(), 3)
    assert brute_force.order_cost(instance, nacl_plan(instance).order) > 3
    assert brute_force.optimal_cost(instance) == 1


@pytest.mark.parametrize(("C", "delta", "theta"), CONSTANTS[:3])
def test_it_needs_no_probability_of_0_or_1(C, delta, theta):
    constants, hair = Constants(C=C, delta=delta, theta=theta), F(1, 10**9)
    instance = ratio_counterexample(constants, 200)
    chances = (min(max(test.probability, hair), 1 - hair) for test in instance.tests)
    tests = [
        Test(t.name, p, t.cost, t.weight) for t, p in zip(instance.tests, chances, strict=True)
    ]
    blurred = Instance(tests, [1])
    plan = lottery_phases(blurred, constants)
    assert parallel_cost(blurred, plan.order) > 200 * parallel_cost(blurred, blurred.form.names)


def test_the_example_is_built_by_the_function_and_costs_what_the_closed_form_says():
    instance = example("lottery")
    assert instance == ratio_counterexample(Constants(), 10**6)
    # Phase ℓ < 19 runs a blank, a ticket, a blank and a ticket, each at 2^ℓ.
    lose = 1 - F(3, 400)
    lotteries = sum(2**phase * lose ** (2 * phase) * 2 * (1 + lose) for phase in range(19))
    result = audit(instance, claims=["theorem-1"])
    last_phase = lose**38 * 2 * 3 * 2**19
    assert 10**6 < lotteries < result.ratio < lotteries + last_phase
    assert (result.claims[0].verdict, result.violations) == ("fails", ())


def test_at_the_papers_constants_tickets_alone_will_do():
    tickets = [Test(f"t{phase}", "1/50", 2**phase, 100 << 20).copies(2) for phase in range(20)]
    instance = Instance([Test("sure", 1, 1, 1), *(t for pair in tickets for t in pair)], [1])
    lose = F(49, 50)
    cost = sum(2**phase * lose ** (2 * phase) * (1 + lose) for phase in range(20)) + lose**40
    assert audit(instance, claims=[]).ratio == cost
    assert math.floor(100 * cost) == 100_494_451


@pytest.mark.parametrize("preset", [Constants.proven, Constants.as_printed])
def test_constants_with_a_guarantee_are_not_fooled(preset):
    assert audit(example("lottery"), preset(), claims=[]).ratio < 5


def test_what_cannot_be_built_is_refused():
    # ln 2 = 0.69314718…
    with pytest.raises(InputError, match="above ln 2"):
        ratio_counterexample(Constants(delta="0.6931472"), 2)
    with pytest.raises(LimitError, match="too large"):
        ratio_counterexample(Constants(delta="0.6931471"), 2)
    with pytest.raises(LimitError, match="too large"):
        ratio_counterexample(Constants(C=10**5, delta="1e-9"), 10**9)
    with pytest.raises(LimitError, match="larger θ"):
        ratio_counterexample(Constants(theta="1.001"), 2)
    with pytest.raises(InputError, match="ratio = 0.5 is out of range"):
        ratio_counterexample(Constants(), "1/2")
