import random
from dataclasses import replace
from fractions import Fraction as F
from functools import partial
from itertools import permutations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proofs_checks import audit
from proofs_checks.planners import check_planner
from proofs_checks.strategies import constants, instances
from ssclass_exact import (
    Constants,
    InputError,
    Instance,
    Limits,
    ListPicks,
    Phase,
    Plan,
    Test,
    example,
    generate,
    nacl_plan,
)
from tests import brute_force
from tests.proofs_checks import planners

# Small enough for the budget to bind on a few tests, and with Cδ ≥ 1.
TIGHT = Constants(C=2, delta="1/2", lists="shared")

MISTAKES = {
    "no truncation": "theorem-4",
    "truncating the mean": "theorem-4",
    "largest poor scale": "departure",
    "always scale 1": "lemma-5",
    "every scale's picks": "lemma-2",
    "one list only": "lemma-5",
    "R_0 and R_1 swapped": "theorem-4",
    "dropped last item": "theorem-4",
    "no cost filter": "lemma-2",
    "strict cost filter": "lemma-5",
    "budget without C": "theorem-4",
    "doubled budget": "lemma-2",
    "threshold without 2^-ℓ": "departure",
    "ranking by reward alone": "theorem-4",
    "forgetting earlier picks": "theorem-4",
    "lists not shared": "theorem-4",
}


def drawn(generator):
    def kind(name):
        p, cost = generator.choice(["1/10", "1/2", "9/10"]), generator.choice([1, 1, 2, 3, 20])
        return Test(name, p, cost, generator.choice([1, 2, 7, 40])).copies(generator.randint(1, 4))

    return Instance([test for name in "abcd" for test in kind(name)], [3])


# A fixed pool leaves nothing to shrink, which would take most of the time.
POOL = [drawn(random.Random(seed)) for seed in range(60)]


@pytest.mark.parametrize(("mistake", "check"), MISTAKES.items())
def test_each_wrong_nacl_is_caught_by_the_check_that_the_docs_name(mistake, check):
    by_claim = check != "departure"
    found = check_planner(
        partial(planners.plan, constants=TIGHT, mistake=mistake),
        claims=[check] if by_claim else [],
        require_nacl=not by_claim,
        strategy=st.sampled_from(POOL),
    )
    assert found.checks == (check,)
    docs = (Path(__file__).parents[2] / "docs" / "your-implementation.md").read_text("utf-8")
    assert f"| {mistake} | `{check}` |" in docs


def test_a_right_nacl_with_other_ties_passes():
    assert check_planner(partial(planners.plan, constants=TIGHT, shuffle=1), examples=30) is None


def test_a_counterexample_is_shrunk():
    found = check_planner(lambda instance: nacl_plan(instance).order[::-1])
    assert (found.checks, len(found.instance.tests)) == (("departure",), 2)
    assert '"tests"' in str(found)


@pytest.mark.parametrize(
    ("planner", "check"), [(lambda instance: 1 / 0, "error"), (lambda instance: None, "order")]
)
def test_a_planner_that_raises_or_omits_tests_is_at_fault(planner, check):
    assert check_planner(planner).checks == (check,)


@given(brute_force.any_problem(max_copies=3), constants())
def test_the_second_implementation_gives_our_phases(instance, chosen):
    def outline(plan):
        return [(set(p.tests), [(x.tests, x.critical_scale) for x in p.lists]) for p in plan.phases]

    assert outline(planners.plan(instance, chosen)) == outline(nacl_plan(instance, chosen))


def comparison(instance, chosen, plan):
    result = audit(instance, chosen, plan=plan, claims=[], limits=Limits(seconds=20))
    return result.is_nacl, result.departure


@given(brute_force.any_problem(max_kinds=3, max_copies=3), constants(), st.integers(0, 99))
def test_other_ties_are_no_departure_however_little_the_plan_says(instance, chosen, seed):
    full = planners.plan(instance, chosen, shuffle=seed)
    without_lists = replace(full, phases=tuple(Phase(phase.tests) for phase in full.phases))
    for plan in (full, without_lists, full.order):
        assert comparison(instance, chosen, plan) == (True, None)


@settings(max_examples=10)
@given(instances(max_kinds=4), st.sampled_from(["separate", "shared"]))
def test_exactly_the_orders_of_some_tie_break_are_accepted(instance, lists):
    chosen = Constants(C="11/10", lists=lists)
    possible = {planners.plan(instance, chosen, shuffle=seed).order for seed in range(150)}
    ours = nacl_plan(instance, chosen)
    orders = (ours.free + paid for paid in permutations(ours.order[len(ours.free) :]))
    assert {order for order in orders if comparison(instance, chosen, order)[0]} == possible


def test_the_first_departure_is_named():
    heart = example("heart")
    order = list(nacl_plan(heart).order)
    order[5], order[-1] = order[-1], order[5]
    _, departure = comparison(heart, None, order)
    assert (departure.phase, departure.position) == (3, 6)
    assert (
        departure.description
        == "it has 'st_depression_ge_1', and NACL lists 'cholesterol_ge_240' before it"
    )


FIVE = example("paper").form.names


@pytest.mark.parametrize(
    ("first", "message"),
    [
        (Phase(FIVE[:1]), "ends the phase without"),
        (Phase(FIVE), "ends the phase without it"),
        (Phase(FIVE[:2], (ListPicks(FIVE[:2], None),)), "1 of 2 lists"),
        (
            Phase(FIVE[:2], (ListPicks(FIVE[:2], F(4)),) * 2),
            "critical scale is 4, and NACL's is none",
        ),
        (Phase(FIVE[:1], (ListPicks(FIVE[:1], None),) * 2), "stops before the budget"),
        (Phase(FIVE[:3], (ListPicks(FIVE[:3], None),) * 2), "goes on after the budget"),
    ],
)
def test_departures_inside_a_phase(first, message):
    plan = Plan(FIVE, (first, Phase(FIVE[len(first.tests) :])))
    assert message in comparison(example("paper"), None, plan)[1].description


def test_a_late_free_test_is_a_departure():
    instance = Instance([Test("free", 0.5, 0, 1), Test("a", 0.5, 1, 1), Test("b", 0.5, 2, 1)], [2])
    assert comparison(instance, None, ["a", "free", "b"]) == (True, None)
    assert "free test" in comparison(instance, None, ["a", "b", "free"])[1].description


def test_a_large_plan_with_other_ties_is_recognised():
    instance = generate(150, max_weight=3)
    assert comparison(instance, None, planners.plan(instance, Constants(), shuffle=5).order)[0]


def test_too_many_ties_leave_the_question_open():
    tests = [Test(f"t{k}", "1/2", 1000 + k, 1000 + k) for k in range(100)]
    instance = Instance([*tests, Test("dear", "1/2", 10**7, 1)], [1])
    order = (*instance.form.names[:90], "dear", *instance.form.names[90:-1])
    result = audit(
        instance, Constants(delta="1e-9"), plan=order, claims=[], limits=Limits(seconds=1)
    )
    assert (result.is_nacl, result.departure) == (None, None)
    assert "tie-break" in result.out_of_reach[-1]


def test_a_bare_order_gets_its_cost_and_the_claims_that_apply():
    instance = example("metabolic")
    result = audit(instance, Constants.proven(), plan=instance.form.names)
    assert result.expected_cost == brute_force.order_cost(instance, instance.form.names)
    assert [claim.id for claim in result.claims if claim.verdict != "skipped"] == ["theorem-1"]
    assert result.guarantee is None


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (Plan(FIVE, (Phase(FIVE[1:]), Phase(FIVE[:1]))), "not the next ones"),
        (Plan(FIVE, (Phase(FIVE[:2]),)), "end before the order"),
        (Plan(FIVE, (Phase(FIVE[1:]),), free=FIVE[1:2]), "does not begin"),
        (Plan(FIVE, (), free=FIVE), "a cost is paid"),
        (Plan(FIVE, (Phase(FIVE, (ListPicks(("x",), None),)),)), "unknown test"),
        (Plan(FIVE, (Phase(FIVE, (ListPicks((), F(0)),)),)), "not positive"),
    ],
)
def test_a_plan_that_contradicts_itself_is_bad_input(plan, message):
    with pytest.raises(InputError, match=message):
        audit(example("paper"), plan=plan)
