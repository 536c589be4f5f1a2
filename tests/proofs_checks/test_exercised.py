"""A claim says whether it could have failed, and what was found."""

from fractions import Fraction as F

import pytest

from proofs_checks import Witness, audit
from proofs_checks.claims.verdict import judge
from ssclass_exact import Constants, Instance, Phase, Plan, Test, example

PROVEN = Constants.proven()


def series(*tests):
    return Instance(tests, [sum(test.weight for test in tests)])


def coins(count):
    return series(*Test("a", "1/2", 1, 1).copies(count))


def claim_on(instance, claim, constants=None, plan=None):
    return audit(instance, constants, claims=[claim], plan=plan).claim(claim)


def test_one_example_exercises_every_claim_about_one_score():
    claims = audit(example("all-claims"), PROVEN).claims
    assert [(c.verdict, c.hypotheses_met, c.exercised) for c in claims] == [
        ("holds", True, True)
    ] * 10


def test_a_plan_of_one_phase_exercises_nothing():
    claims = audit(example("paper"), PROVEN).claims
    assert [(c.verdict, c.exercised) for c in claims] == [("holds", False)] * 10
    assert claims[3].finding == "the plan has one phase, and this claim begins with the second"


@pytest.mark.parametrize("claim", ["lemma-3", "lemma-4", "lemma-5", "equation-2", "theorem-1"])
def test_many_phases_need_not_exercise_a_claim(claim):
    found = claim_on(example("wells"), claim)
    assert (found.verdict, found.exercised, found.witness.exercised) == ("holds", False, False)


@pytest.mark.parametrize(
    ("claim", "fewest"), [("theorem-4", 109), ("lemma-1", 108), ("lemma-2", 110)]
)
def test_the_claims_on_planning_are_exercised_once_the_tests_reach_their_limit(claim, fewest):
    # The budget is C = 108, and a list may spend 109.
    assert not claim_on(coins(fewest - 1), claim, PROVEN).exercised
    assert claim_on(coins(fewest), claim, PROVEN).exercised


@pytest.mark.parametrize(("dear", "exercised"), [(59, False), (60, True)])
def test_the_theorem_is_exercised_once_all_the_tests_cost_more_than_its_bound(dear, exercised):
    # The optimum pays 1, and the bound is 20(C+1) = 60.
    instance = series(Test("cheap", 0, 1, 1), Test("dear", 1, dear, 1))
    assert claim_on(instance, "theorem-1").exercised == exercised
    worst = claim_on(instance, "theorem-1", plan=["dear", "cheap"])
    assert (worst.verdict == "fails") == exercised


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("all-claims", "theorem-1"),
        ("theorem2-exercised", "theorem-2"),
        ("theorem3-exercised", "theorem-3"),
    ],
)
def test_a_bad_order_breaks_the_theorem_on_its_example(name, claim):
    instance = example(name)
    constants = Constants.proven(len(instance.scores))
    ours = claim_on(instance, claim, constants)
    assert (ours.verdict, ours.exercised) == ("holds", True)
    dearest_first = [test.name for test in sorted(instance.tests, key=lambda test: -test.cost)]
    assert claim_on(instance, claim, constants, dearest_first).is_violated


@pytest.mark.parametrize("claim", ["lemma-3", "equation-2"])
@pytest.mark.parametrize(("z", "exercised"), [("0.6", True), ("0.7", False)])
def test_a_lag_counts_only_if_the_optimum_leaves_room_to_fail(claim, z, exercised):
    # Phases 0 and 1 list six A, which are sure to be positive, so u_0 = u_1 = 1. The optimum starts
    # with Z, so u*_1 is Z's probability, and at 0.7 the bound is 1.
    instance = series(*Test("A", 1, 1, 1).copies(6), Test("Z", z, "1.5", 1))
    phases = (Phase(("A#1", "A#2")), Phase(("A#3", "A#4", "A#5", "A#6")), Phase(("Z",)))
    plan = Plan(tuple(test.name for test in instance.tests), phases)
    found = claim_on(instance, claim, plan=plan)
    assert (found.exercised, found.verdict) == (exercised, "fails" if exercised else "holds")


def test_lemma_6_is_not_exercised_if_its_bound_is_1():
    found = claim_on(example("lemma6-small"), "lemma-6", Constants(C=5, delta="1/2"))
    assert (found.verdict, found.exercised, found.witness.right) == ("holds", False, 1)
    assert found.finding.endswith("these constants allow any chance")


def test_lemma_3_is_exercised_before_and_after_its_repair():
    printed = claim_on(example("lemma3-repair"), "lemma-3", Constants(C=108, delta="1/8"))
    repaired = claim_on(example("lemma3-repair"), "lemma-3", PROVEN)
    assert (printed.is_violated, printed.exercised) == (True, True)
    assert (repaired.verdict, repaired.exercised) == ("holds", True)
    # Shared lists spend phase 4 on the last 108 A, and then on F at 16 each.
    before, now = repaired.figures["table"][3:5]
    assert now["u"] == before["u"] * F(119, 120) ** 108 * F(87, 100) ** 102 > now["u_star"]


def test_the_witness_is_an_exercised_case_and_a_failure_is_exercised():
    idle, real = Witness("", F(2), F(2), exercised=False), Witness("", F(1), F(2))
    assert judge("claim", (), [idle, real]).witness == real
    assert judge("claim", (), [Witness("", F(3), F(2), exercised=False)]).exercised


def test_a_skipped_claim_is_not_exercised():
    found = claim_on(coins(4), "lemma-3", plan=coins(4).form.names)
    assert (found.verdict, found.exercised) == ("skipped", False)


def test_findings_use_the_users_unit_and_never_round_a_difference_away():
    instance = series(*Test("a", "1/2", 10, 1).copies(4))
    assert claim_on(instance, "lemma-2").finding.endswith("spends 20, within the 30 allowed")
    near = series(Test("cheap", 0, 1, 1), Test("dear", 1, "59.00001", 1))
    found = claim_on(near, "theorem-1", plan=["dear", "cheap"])
    assert found.finding == (
        "the plan costs 60.00001 on average, above 60 times the optimum, which comes"
        " to 60; no ratio is promised here"
    )
