"""Lemma 3's repair for separate lists, and the guarantee that it gives."""

import math
from fractions import Fraction as F

import pytest
from hypothesis import given, settings

from proofs_checks import audit
from proofs_checks.search.candidates import Candidate, Choice
from proofs_checks.search.climb import Hunt
from ssclass_exact import Constants, Instance, Phase, Plan, Test, example
from tests import brute_force

AS_PRINTED = Constants.as_printed()


def series(*tests):
    return Instance(tests, [sum(test.weight for test in tests)])


def test_it_is_exercised_and_holds_where_lemma_3_fails():
    result = audit(example("look-back"), AS_PRINTED, claims=["lemma-3", "look-back", "theorem-1"])
    stated, repaired, theorem = result.claims
    assert result.violations == (stated,)
    assert (repaired.verdict, repaired.hypotheses_met, repaired.exercised) == ("holds", True, True)
    assert (theorem.witness.inequality, result.guarantee) == ("E[cost] ≤ 16d(C+1)·OPT", 9616)
    assert theorem.witness.right == 9616 * result.optimal_cost

    # Phase j lists the A and the B of cost 2^j, and phase 5 only the A30. The optimum starts with
    # Z, and pays 32 or more only if that and the fourteen B1 after it are positive.
    passes = [((1 - F(18 << j, 10**4)) * (1 - F(4 << j, 10**3))) ** 600 for j in range(5)]
    u_5, u_star = math.prod(passes) * F("0.946") ** 20, F(1, 10**60) * F("0.996") ** 14
    assert stated.figures["least_q"] == (u_5 - u_star) / math.prod(passes) > F(3, 10)
    assert repaired.figures["least_q"] == (u_5 - u_star) / math.prod(passes[:4])
    assert (repaired.figures["look_back"], repaired.figures["q"]) == (2, F(1, 8))


@pytest.mark.parametrize(("p", "fails"), [(F(1, 4), False), (F(1, 4) + F(1, 10**9), True)])
def test_it_fails_within_its_hypotheses_on_a_plan_that_is_slow_for_two_phases(p, fails):
    # The optimum stops at Z, and the plan keeps a case open through phases 1 and 2 with chance p/2.
    chances = {"a": F(1, 2), "b": F(1, 5), "c": 5 * p / 2, "Z": 0}
    instance = series(*(Test(name, chance, 1, 1) for name, chance in chances.items()))
    plan = Plan(tuple(chances), tuple(Phase((name,)) for name in chances))
    claim = audit(instance, AS_PRINTED, plan=plan, claims=["look-back"]).claims[0]
    assert (claim.is_violated, claim.exercised, claim.witness.phase) == (fails, True, 2)
    assert claim.figures["least_q"] == p / 2
    assert "open 2 phases before" in claim.finding


def test_before_phase_0_it_counts_the_cases_that_the_free_tests_leave_open():
    instance = series(Test("free", "1/2", 0, 1), Test("a", "1/7", 1, 1), Test("Z", 0, 1, 1))
    plan = Plan(("free", "a", "Z"), (Phase(("a",)), Phase(()), Phase(("Z",))), free=("free",))
    claim = audit(instance, AS_PRINTED, plan=plan, claims=["look-back"]).claims[0]
    assert (claim.is_violated, claim.witness.phase) == (True, 1)
    assert (claim.witness.left, claim.witness.right) == (F(1, 14), F(1, 16))


def test_with_shared_lists_it_is_lemma_3():
    result = audit(example("lemma3-exercised"), Constants.proven(), claims=["lemma-3", "look-back"])
    stated, repaired = result.claims
    assert (repaired.witness, repaired.exercised) == (stated.witness, True)


def test_neither_it_nor_the_theorem_is_promised_for_the_proven_constants_as_printed():
    result = audit(example("paper"), Constants(C=108, delta="1/8"))
    unmet = {claim.id: claim.unmet for claim in result.claims if claim.unmet}
    reason = ("constants not certified for separate lists",)
    assert (unmet, result.guarantee) == ({"look-back": reason, "theorem-1": reason}, None)


@settings(max_examples=20)
@given(brute_force.any_problem(max_kinds=4, max_copies=2))
def test_the_as_printed_preset_meets_its_hypotheses_with_any_number_of_scores(instance):
    result = audit(instance, Constants.as_printed(len(instance.scores)))
    assert [(c.verdict, c.hypotheses_met) for c in result.claims[-2:]] == [("holds", True)] * 2


def test_a_search_is_steered_by_its_least_q():
    # At the paper's constants, phases 0 to 2 list 2, 4 and 8 of the A, and the optimum stops at Z.
    kinds = Choice(15, F(99, 100), F(1), 1000), Choice(1, F(0), F(3, 2), 1)
    found = Hunt("look-back", Constants(), 30).measure(Candidate(kinds, (0,)).sketch)
    assert (found.pressure, found.is_false, found.fails) == (F(99, 100) ** 6, True, False)


def test_what_exercises_it_under_the_as_printed_preset_is_within_a_searchs_reach():
    # Phases 0 and 1 list 1,800 of the A, so Z must be less likely than (29/30)^1800 ≈ 3e-27.
    hunt, z = Hunt("look-back", AS_PRINTED, 1802), F(1, 10**48)
    kinds = Choice(1801, F(29, 30), F(1), 100), Choice(1, z, F(3, 2), 1)
    assert z in hunt._space().probabilities
    assert hunt.measure(Candidate(kinds, (0,)).sketch).pressure == F(29, 30) ** 1800 - z
