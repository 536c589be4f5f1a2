import json
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proofs_checks import audit
from ssclass_exact import (
    Constants,
    InputError,
    Instance,
    Limits,
    Score,
    Test,
    advise,
    best_fixed_order,
    compare,
    describe,
    estimate_cost,
    evaluate,
    example,
    follow,
    generate,
    load,
    lower_bound,
    make_policy,
    optimal_policy,
    proved_bound,
    save,
)
from ssclass_exact.evaluation.open_chances import cost_bounds
from ssclass_exact.methods.near_optimal.method import near_optimal_policy
from ssclass_exact.methods.registry import METHODS, Request
from ssclass_exact.methods.tuned.method import tuned_order
from ssclass_exact.optimal import engines
from tests import brute_force
from tests.optimal.test_parts import SEPARATE, assert_figures


def with_always(card, names):
    tests = tuple(replace(test, always=test.name in names) for test in card.tests)
    return card.repriced(tests, card.groups)


def marked(cards):
    def mark(card):
        names = st.sets(st.sampled_from([t.name for t in card.tests]), min_size=1, max_size=2)
        return names.map(lambda chosen: with_always(card, chosen))

    return cards.flatmap(mark)


CARDS = marked(brute_force.any_card())


def always(card):
    return [test.name for test in card.tests if test.always]


def least_cost(card):
    firsts = brute_force.cases(card, always(card))
    rest = (brute_force.chance(card, x) * brute_force.optimal_cost(card, x) for x in firsts)
    return brute_force.cost_of(card, always(card)) + sum(rest)


def assert_obeys(card, policy):
    """It runs them first, is right, and its exact figures are those of its cases."""

    def run(case):
        done = follow(card, policy, case.__getitem__)
        assert list(done.observed)[: len(always(card))] == always(card)
        assert done.answer == brute_force.answer(card, case)
        return done.observed

    assert_figures(card, result := evaluate(card, policy), run)
    assert policy.cost_at_most is None or result.expected_cost <= policy.cost_at_most


@pytest.mark.parametrize("engine", ["auto", "counted", "reference", "fast"])
@settings(max_examples=25)
@given(CARDS)
def test_the_optimum_is_that_of_brute_force(engine, card):
    card = card.with_only((0,), card.form.always) if engine == "fast" else card
    optimum = optimal_policy(card, engine=engine)
    assert optimum.expected_cost == least_cost(card)
    assert_obeys(card, optimum.policy)


@pytest.mark.parametrize("engine", ["closed-form", "cpsat"])
def test_the_other_engines_agree(engine):
    tests = [Test(f"t{k}", Fraction(k, 5), 5 - k, 1, always=k == 1) for k in range(1, 5)]
    card = Instance(tests, [2])
    assert optimal_policy(card, engine=engine).expected_cost == least_cost(card)


@pytest.mark.filterwarnings("ignore:cutoff .* leaves a class empty")
@settings(max_examples=20)
@given(marked(SEPARATE))
def test_separate_scores_allow_for_them(card):
    cost, policy = engines._by_parts(card, Limits()).solve()
    assert cost == least_cost(card)
    assert_obeys(card, policy)


@settings(max_examples=20)
@given(CARDS)
def test_every_method_runs_them_first(card):
    request = Request(card, Constants(), 0, Limits())
    for name, method in METHODS.items():
        if name not in ("tuned", "near-optimal") and not method.why_not(request):
            assert_obeys(card, make_policy(card, name))


@settings(max_examples=15)
@given(CARDS)
def test_so_do_the_searches_without_their_shortcuts(card):
    for search in (near_optimal_policy, tuned_order):
        assert_obeys(card, search(card, Limits(), shortcut=False))


def test_near_optimal_is_still_near_and_within_its_bound():
    card = with_always(generate(12, classes=3, max_weight=10, even=True), {"t3", "t7"})
    policy = near_optimal_policy(card, Limits(), shortcut=False)
    cost, least = evaluate(card, policy).expected_cost, optimal_policy(card).expected_cost
    assert least <= cost <= policy.cost_at_most <= least * Fraction("1.01")


@settings(max_examples=25)
@given(CARDS)
def test_the_best_order_and_the_bounds_on_it(card):
    def cost(order):
        def paid(case):
            return brute_force.cost_of(
                card, {*always(card), *brute_force.run_order(card, order, case)}
            )

        return brute_force.mean(card, paid)

    rest = [name for name in brute_force.weighted(card) if name not in always(card)]
    best = best_fixed_order(card)
    assert best.expected_cost == min(cost([*always(card), *o]) for o in permutations(rest))
    low, high = cost_bounds(make_policy(card, "random"))
    assert low <= cost(make_policy(card, "random").order) <= high


@settings(max_examples=20)
@given(CARDS, st.sampled_from([0, 1, 7]))
def test_in_rounds_they_open_the_first(card, rho):
    @cache
    def value(seen):
        done = dict(seen)
        if seen and brute_force.answer(card, done) is not None:
            return 0
        left = [test.name for test in card.tests if test.name not in done]
        rounds = (names for size in range(len(left)) for names in combinations(left, size + 1))
        return min(
            rho
            + brute_force.cost_of(card, [*done, *names])
            - brute_force.cost_of(card, done)
            + sum(
                brute_force.chance(card, x) * value(seen | frozenset(x.items()))
                for x in brute_force.cases(card, names)
            )
            for names in rounds
            if set(always(card)) <= {*done, *names}
        )

    rows = compare(card, batch_cost=rho)
    assert rows[1].cost == value(frozenset())
    for row in rows[1:]:
        policy = make_policy(card, row.method, batch_cost=rho)
        assert list(advise(card, policy).next_round[: len(always(card))]) == always(card)
        paid = brute_force.mean(card, lambda x, p=policy: follow(card, p, x.__getitem__).spent)
        assert paid == row.cost


@settings(max_examples=25)
@given(CARDS)
def test_the_bounds_pay_for_them(card):
    def hindsight(case):
        sets = (names for size in range(len(case) + 1) for names in combinations(case, size))
        proofs = (s for s in sets if brute_force.answer(card, {name: case[name] for name in s}))
        return min(brute_force.cost_of(card, {*always(card), *names}) for names in proofs)

    assert lower_bound(card) == brute_force.mean(card, hindsight)
    assert brute_force.cost_of(card, always(card)) <= proved_bound(card) <= least_cost(card)


@settings(max_examples=15)
@given(CARDS)
def test_an_audit_finds_no_fault_in_nacls_own_plan(card):
    constants = Constants.proven(len(card.scores))
    ours = audit(card, constants)
    assert (ours.violations, ours.optimal_cost) == ((), least_cost(card))
    assert audit(card, constants, plan=ours.plan).is_nacl


def test_a_users_order_and_an_estimate_have_them_first():
    tests = [Test("decisive", "1/2", 1, 1), Test("harm", "1/10", 5, 0, always=True)]
    card = Instance(tests, [1])
    assert evaluate(card, ["decisive"]).cost_distribution == {6: 1}
    assert estimate_cost(card, ["decisive", "harm"], samples=5).mean == 6
    assert advise(card, ["decisive"], {"decisive": True}).next_test == "harm"


def test_a_file_keeps_them(tmp_path):
    save(example("paper"), path := tmp_path / "card.json")
    name = example("paper").tests[0].name
    card = load(path, always=[name.partition("#")[0]])
    assert always(card) == [test.name for test in card.tests]
    assert f"{name}, cost 1, always run first" in describe(card)
    save(card, path)
    assert (load(path), json.loads(path.read_text("utf-8"))["format_version"]) == (card, 3)


def test_what_is_not_understood_is_an_error(tmp_path):
    save(example("wells"), path := tmp_path / "card.json")
    with pytest.raises(InputError, match="--always: unknown test 'malignacy'; did you mean"):
        load(path, always=["malignacy"])
    with pytest.raises(InputError, match="--always"):
        load(path, always="malignancy")
    with pytest.raises(InputError, match="always"):
        Test("a", "1/2", 1, 1, always="no")


@pytest.mark.parametrize("method", ["greedy", "nacl", "tuned", "near-optimal", "optimal"])
def test_they_are_all_that_is_paid_for_a_formula_that_needs_no_test(method):
    tests = [Test("a", "1/2", 1, always=True), Test("b", "1/2", 10)]
    card = Instance(tests, scores=[Score("s", {"b": 1}, [1])], formula="s | ~s")
    assert evaluate(card, make_policy(card, method)).cost_distribution == {1: 1}
