import warnings
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proofs_checks import Witness, audit
from proofs_checks.claims.catalogue import STATEMENTS
from proofs_checks.claims.earnings import Earnings
from proofs_checks.claims.lemma_5 import best_chance
from proofs_checks.claims.packing import Packing
from proofs_checks.claims.subject import Subject
from proofs_checks.claims.verdict import judge
from proofs_checks.report import summary
from proofs_checks.strategies import constants, instances
from ssclass_exact import (
    Constants,
    Estimate,
    InputError,
    Instance,
    LimitError,
    Limits,
    ListPicks,
    Phase,
    Plan,
    Test,
    decision_tree,
    example,
    generate,
    nacl_plan,
)
from ssclass_exact.limits import Meter, Work
from ssclass_exact.nacl.rewards import all_rewards
from tests import brute_force

CERTIFIED_SEPARATE = Constants(C=108, delta="1/8")


def verdicts(result):
    return {claim.id: claim.verdict for claim in result.claims}


def test_the_small_counterexample_has_the_known_u_values():
    lemma = audit(example("lemma3-small")).claim("lemma-3")
    before, now = lemma.figures["table"][:2]
    assert (now["u"], before["u"], now["u_star"]) == (
        F(23532201, 25000000),
        F(2401, 2500),
        F(1, 100),
    )
    assert (lemma.verdict, lemma.hypotheses_met, lemma.witness.phase) == ("fails", False, 1)
    assert lemma.witness.slack == F(3, 10) * F(2401, 2500) + F(1, 100) - F(23532201, 25000000)
    assert lemma.figures["least_q"] == (F(23532201, 25000000) - F(1, 100)) / F(2401, 2500)
    assert (
        audit(example("lemma3-small"), Constants(lists="shared")).claim("lemma-3").verdict
        == "holds"
    )


def test_lemma_3_fails_as_printed_with_certified_constants_and_holds_with_shared_lists():
    instance = example("lemma3-certified")
    printed = audit(instance, CERTIFIED_SEPARATE)
    assert [claim.id for claim in printed.violations] == [
        "lemma-3",
        "lemma-4",
        "lemma-6",
        "equation-2",
    ]
    before, now = printed.claim("lemma-3").figures["table"][3:5]
    assert before["u"] == F(119, 120) ** 1620 * F(118, 119) ** 1620
    assert now["u"] == before["u"] * F(119, 120) ** 108
    assert now["u_star"] == F(1, 10**20) * F(118, 119) ** 6
    assert printed.claim("theorem-1").verdict == "holds"
    repaired = audit(instance, Constants.proven())
    assert not repaired.violations
    assert "skipped" not in verdicts(repaired).values()
    assert repaired.claim("lemma-3").verdict == "holds"


@pytest.mark.parametrize(
    ("instance", "least_q"),
    [
        # Phases 0 and 1 list 108 and 216 copies, and the optimum pays 2 only if Z is positive.
        (example("lemma3-exercised"), (F(9, 10) ** 324 - F(1, 10**40)) / F(9, 10) ** 108),
        (
            Instance(
                [
                    *Test("A", "9/10", "3/2", 32).copies(250),
                    Test("B", 1, 1, 1),
                    Test("Z", "1e-24", "3/2", 1),
                ],
                [8002],
            ),
            F(9, 10) ** 144 - F(1, 10**24),
        ),
    ],
)
def test_instances_that_exercise_the_recursion_under_the_proven_preset(instance, least_q):
    result = audit(instance, Constants.proven())
    assert not result.violations
    assert result.claim("lemma-3").figures["least_q"] == least_q > 0


def test_lemma_1_fails_on_the_papers_example_at_the_papers_constants():
    lemma = audit(example("paper")).claim("lemma-1")
    assert (lemma.verdict, lemma.unmet) == ("fails", ("Cδ is below 1",))
    assert (lemma.witness.left, lemma.witness.right) == (F(1, 16), F(1, 100))


def test_lemma_6_fails_at_the_smallest_scale_and_lemma_4_survives():
    result = audit(example("lemma6-small"), Constants.proven())
    lemma = result.claim("lemma-6")
    assert (lemma.verdict, lemma.unmet, lemma.witness.left) == (
        "fails",
        ("κ is the smallest scale",),
        F(1, 2),
    )
    assert result.claim("lemma-4").verdict == "holds"


@settings(max_examples=60)
@given(brute_force.any_problem(max_kinds=4, max_copies=2) | brute_force.any_card())
def test_the_proven_preset_breaks_no_claim(instance):
    result = audit(instance, Constants.proven(len(instance.scores)))
    assert not result.violations
    assert "skipped" not in verdicts(result).values()
    theorem = 3 if instance.formula else min(2, len(instance.scores))
    assert result.claims[-1].id == f"theorem-{theorem}"


def priced_alone(instance):
    """Without groups, each test at the cost of running it and nothing else."""
    tests = [replace(t, cost=brute_force.cost_of(instance, [t.name])) for t in instance.tests]
    with warnings.catch_warnings(action="ignore"):
        if instance.tests[0].has_weights:
            return Instance(tests, instance.scores[0].cutoffs, base=instance.scores[0].base)
        return Instance(tests, scores=instance.scores, formula=instance.formula)


class Enumerated:
    """The conditioned claims from their definitions, over every σ and every realization."""

    def __init__(self, result, subject):
        self.scales = {(at.phase, at.list): at.scale for at in subject.list_phases()}
        self.instance, self.plan = priced_alone(result.instance), result.plan
        self.tree = decision_tree(subject.instance, subject.optimum.policy)
        costs = (
            brute_force.cost_of(self.instance, [n]) for n in brute_force.weighted(self.instance)
        )
        self.unit = min(filter(None, costs), default=1)

    def listed(self, phase):
        return self.plan.order[: self.plan.phase_ends[phase]]

    def reward(self, list_, names, outcomes):
        score = self.instance.scores[list_ // 2]
        multiplier = self.instance.form.scores[list_ // 2].denominator
        earned = 0
        for name in names:
            possible = brute_force.outcomes_of(self.instance, name)
            points = {x: brute_force.points(score, name, x) for x in possible}
            earned += abs(points[outcomes[name]] - (min if list_ % 2 else max)(points.values()))
        return earned * multiplier

    def optimum(self, outcomes):
        node, probed = self.tree[0], []
        while not isinstance(node, str):
            probed.append(node.test)
            outcome = outcomes[node.test]
            node = self.tree[dict(node.branches)[{True: "yes", False: "no"}.get(outcome, outcome)]]
        return probed

    def within_budget(self, phase, outcomes):
        probed = self.optimum(outcomes)
        spent = (brute_force.cost_of(self.instance, probed[: k + 1]) for k in range(len(probed)))
        return [
            name for name, cost in zip(probed, spent, strict=True) if cost <= self.unit * 2**phase
        ]

    def given(self, sigma, event):
        cases = [
            (x, p) for x, p in brute_force.realizations(self.instance) if sigma.items() <= x.items()
        ]
        return sum(p for x, p in cases if event(x)) / sum(p for _, p in cases)

    def sigmas(self, phase):
        every = brute_force.cases(self.instance, self.listed(phase - 1))
        return [sigma for sigma in every if brute_force.chance(self.instance, sigma)]

    def lemma_4(self, phase, list_, sigma):
        def behind(x):
            return self.reward(list_, self.listed(phase), x) < self.reward(
                list_, self.within_budget(phase, x), x
            )

        return self.given(sigma, behind)

    def lemma_6(self, phase, list_, sigma):
        scale, new = self.scales[phase, list_], set(self.plan.phases[phase].tests)
        return self.given(
            sigma, lambda x: self.reward(list_, new - set(self.within_budget(phase, x)), x) < scale
        )

    def equation_2(self, phase, list_, sigma):
        def unfinished(x):
            return brute_force.answer(self.instance, {n: x[n] for n in self.listed(phase)}) is None

        def dear(x):
            return brute_force.cost_of(self.instance, self.optimum(x)) >= self.unit * 2**phase

        return self.given(sigma, unfinished) / (self.given(sigma, dear) + F(3, 10))

    def lemma_5(self, phase, list_):
        scale = self.scales[phase, list_]

        @cache
        def best(left, budget, earned):
            def through(test):
                rest = left - {test}, budget - test.cost
                cases = brute_force.outcomes_of(self.instance, test.name).items()
                return sum(
                    p * best(*rest, earned + self.reward(list_, [test.name], {test.name: x}))
                    for x, p in cases
                )

            return (
                1
                if earned >= scale
                else max((through(t) for t in left if t.cost <= budget), default=0)
            )

        unlisted = frozenset(t for t in self.instance.tests if t.name not in self.listed(phase))
        return best(unlisted, self.unit * 2**phase, 0)


@pytest.mark.parametrize(
    "drawn",
    [
        brute_force.any_problem(max_kinds=5) | instances(max_kinds=3, max_copies=2),
        brute_force.any_card(max_kinds=4) | brute_force.cards(2, 3, max_outcomes=3),
    ],
    ids=["yes/no", "bands, base and groups"],
)
@settings(max_examples=50)
@given(chosen=constants(), data=st.data())
def test_every_case_of_the_conditioned_claims_matches_enumeration(drawn, chosen, data):
    instance = data.draw(drawn)
    # NACL's own phases list all that the optimum can afford, so shuffle the tests among them.
    ours = nacl_plan(instance, chosen)
    paid = iter(data.draw(st.permutations(ours.order[len(ours.free) :])))
    phases = tuple(replace(p, tests=tuple(next(paid) for _ in p.tests)) for p in ours.phases)
    plan = replace(ours, phases=phases, order=ours.free + sum((p.tests for p in phases), ()))
    result = audit(instance, plan=plan)
    subject = Subject(instance, plan, chosen, Limits())
    truth = Enumerated(result, subject)
    lists = range(2 * len(instance.scores))

    for case in STATEMENTS["lemma-5"].cases(subject):
        assert case.left == truth.lemma_5(case.phase, case.list)
    for claim, exact, which in (
        ("lemma-4", truth.lemma_4, lists),
        ("lemma-6", truth.lemma_6, lists),
        ("equation-2", truth.equation_2, [None]),
    ):
        worst = defaultdict(F)
        for case in STATEMENTS[claim].cases(subject):
            value = case.left / case.right if claim == "equation-2" else case.left
            assert value == exact(case.phase, case.list, dict(case.sigma))
            worst[case.phase, case.list] = max(worst[case.phase, case.list], value)
        for phase, list_ in product(range(1, len(phases)), which):
            assert worst[phase, list_] == max(exact(phase, list_, s) for s in truth.sigmas(phase))


@settings(max_examples=60)
@given(brute_force.cards(2, 4, max_outcomes=4, max_groups=0), st.integers(0, 1), st.data())
def test_the_chance_of_earning_little_matches_plain_convolution(instance, b, data):
    rewards = all_rewards(instance.form, F(2))[b]
    tests, sums = range(len(instance.tests)), {0: F(1)}
    for test in tests:
        before, sums = sums, defaultdict(F)
        for (earned, p), (x, q) in product(before.items(), instance.form.outcomes[test]):
            sums[earned + rewards.of(test, x)] += p * q
    target = data.draw(st.sampled_from(sorted(sums))) + data.draw(st.integers(0, 1))
    earnings = Earnings(rewards, tests, Meter(Limits(), Work(1), "", ""))
    assert earnings.chance_below(0, target) == sum(sums[s] for s in sums if s < target)


@settings(max_examples=30)
@given(brute_force.cards(), constants())
def test_the_theorem_is_on_real_costs_and_grows_with_the_largest_group(instance, chosen):
    result = audit(instance, chosen, claims=["theorem-1"])
    weighted, order = set(brute_force.weighted(instance)), result.plan.order
    sizes = (len(weighted.intersection(group.tests)) for group in instance.groups if group.cost)
    group, case = instance.form.largest_group, result.claims[0].witness
    assert max(sizes, default=1) <= group <= max([1, *(len(g.tests) for g in instance.groups)])
    assert case.left == brute_force.order_cost(instance, order)
    assert case.right == 20 * (chosen.C + 1) * group * brute_force.optimal_cost(instance)
    assert case.exercised == (brute_force.cost_of(instance, order) > case.right)


@settings(max_examples=60)
@given(brute_force.cards(3, 2, max_groups=0), st.integers(0, 1), st.integers(1, 6), st.data())
def test_the_best_chance_of_a_target_matches_trying_every_policy(instance, b, budget, data):
    form, rewards = instance.form, all_rewards(instance.form, F(2))[b]
    paid = [test for test in form.weighted if form.costs[test]]
    some = [rewards.of(test, data.draw(st.sampled_from(form.outcomes[test]))[0]) for test in paid]
    target = max(1, sum(sorted(some)[-2:]))

    @cache
    def best(left, room, missing):
        def through(test):
            rest = left - {test}, room - form.costs[test]
            return sum(
                p * best(*rest, missing - rewards.of(test, x)) for x, p in form.outcomes[test]
            )

        affordable = (test for test in left if form.costs[test] <= room)
        return 1 if missing <= 0 else max(map(through, affordable), default=0)

    found = best_chance(rewards, paid, F(budget), target, Meter(Limits(), Work(1), "", ""))
    assert found == best(frozenset(paid), budget, target)


def test_packed_outcomes_differ_under_a_mask_exactly_when_a_kept_test_differs():
    packing = Packing(example("chest-pain").form)
    for first, second in product(product(range(3), repeat=3), repeat=2):
        one, other = (
            sum(packing.of(1 << t, x) for t, x in enumerate(xs)) for xs in (first, second)
        )
        assert tuple(packing.outcome(one, test) for test in range(3)) == first
        kept = packing.any_outcome(~0b001)
        assert (one & kept == other & kept) == (first[1:] == second[1:])


def test_ten_distinct_tests_are_conditioned_on_every_sigma():
    assert "skipped" not in verdicts(audit(generate(10, classes=3, even=True))).values()


def test_each_claim_fails_within_its_hypotheses_on_a_bad_plan():
    # The cheap test decides nearly every case, and this plan leaves it until last.
    instance = Instance([Test("cheap", "1e-6", 1, 1), Test("dear", "1/2", 10**4, 1)], [2])
    nothing = (ListPicks((), F(1)),) * 2
    phases = (Phase(("dear",), nothing), Phase((), nothing), Phase(("cheap",), nothing))
    result = audit(instance, Constants.proven(), plan=Plan(("dear", "cheap"), phases))
    unbroken = {claim.id for claim in result.claims} - {claim.id for claim in result.violations}
    # The first is a fact about the instance alone, and the second needs κ > 1.
    assert unbroken == {"lemma-1", "lemma-6"}
    lemma = result.claim("lemma-5")
    assert (lemma.is_violated, lemma.witness.left) == (True, 1 - F(1, 10**6))


def test_without_the_optimum_its_claims_are_skipped_and_the_rest_still_run():
    result = audit(generate(40, classes=3, max_weight=10, even=True), limits=Limits(seconds=4))
    skipped = {claim.id for claim in result.claims if claim.verdict == "skipped"}
    assert skipped == {"lemma-3", "lemma-4", "lemma-6", "equation-2", "look-back"}
    assert all("the optimum" in result.claim(claim).reason for claim in skipped)
    assert (result.optimal_cost, result.ratio) == (None, None)
    assert isinstance(result.lower_bound.cost, Estimate)
    assert result.lower_bound.figure < result.expected_cost
    doubted = replace(result.lower_bound, confirmed=False, reason="a solver's word")
    assert "solver" not in dict(summary.figures(result))["Lower bound"]
    assert "solver" in dict(summary.figures(replace(result, lower_bound=doubted)))["Lower bound"]


def test_too_many_classes_of_sigma_are_skipped():
    # A 30-of-60 system whose unequal weights keep the classes from merging.
    tests = [Test(t.name, t.probability, t.cost, 10**4 + t.weight) for t in generate(60).tests]
    instance = Instance(tests, [30 * 10**4])
    claim = audit(instance, claims=["lemma-4"], limits=Limits(megabytes=1)).claims[0]
    assert (claim.verdict, "steps" in claim.reason) == ("skipped", True)


@pytest.mark.parametrize(("left", "verdict"), [(1, "skipped"), (3, "fails")])
def test_a_check_that_is_cut_short_never_holds(left, verdict):
    def cases():
        yield Witness("x ≤ 2", F(left), F(2))
        raise LimitError("too much")

    assert judge("claim", (), cases()).verdict == verdict


def test_a_failure_within_the_hypotheses_outranks_a_worse_one_outside():
    cases = [
        Witness("", F(9), F(1), unmet=("excused",)),
        Witness("", F(2), F(1)),
        Witness("", F(1), F(1)),
    ]
    assert judge("claim", (), cases).is_violated


def test_an_unknown_claim_is_refused():
    with pytest.raises(InputError, match="theorem-2"):
        audit(example("paper"), claims=["theorem-2"])


def test_the_papers_constants_break_lemma_3_even_with_shared_lists_and_critical_scales():
    result = audit(example("lemma3-constants"), Constants(lists="shared"))
    assert result.claim("lemma-1").verdict == "holds"
    # Phase 0 lists two A and phase 1 four more; the optimum pays 2 only if Z is positive.
    assert (
        result.claim("lemma-3").figures["least_q"]
        == (F(9, 10) ** 6 - F(1, 10**6)) / F(9, 10) ** 2
        > F(1, 2)
    )
