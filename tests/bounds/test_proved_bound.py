"""The proved bound against brute force, and its fast arithmetic against its definition."""

import random
import tracemalloc
from dataclasses import replace
from fractions import Fraction as F
from itertools import combinations_with_replacement
from math import comb

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ssclass_exact import (
    Group,
    InputError,
    Instance,
    InvariantError,
    Limits,
    Score,
    Test,
    evaluate,
    example,
    generate,
    nacl_plan,
    optimal_policy,
    proved_bound,
)
from ssclass_exact.bounds.proved.blocks import CERTAIN, blocks_of
from ssclass_exact.bounds.proved.bound import at_any_size
from ssclass_exact.bounds.proved.capping import capped
from ssclass_exact.bounds.proved.cells import Cells
from ssclass_exact.bounds.proved.confirm import UNIT, confirmed_bound
from ssclass_exact.bounds.proved.groups import groups_of
from ssclass_exact.bounds.proved.plain import plain_bound
from ssclass_exact.bounds.proved.proposals import Search
from ssclass_exact.bounds.proved.shares import Measure
from tests import brute_force
from tests.brute_force import any_card, any_problem, cards

pytestmark = [
    pytest.mark.filterwarnings("ignore::ssclass_exact.InputWarning"),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
]

ALL_CELLS = 63  # tail bits that leave no cell out


def usual(tests, seed=0, **options):
    return generate(tests, **{"classes": 3, "max_weight": 10, "even": True} | options, seed=seed)


def any_cells(instance, rng):
    """Up to three blocks, on a grid from fine to coarser than the weights."""
    score = instance.form.scores[0].reduced
    blocks = [[], [], []]
    for group in groups_of(instance.form, score):
        rng.choice(blocks).append(group)
    grid = 1 + max(score.weights) // rng.choice([1, 2, 3, 5, 12, 12, 12])
    return Cells(score, [block for block in blocks if block], grid)


def by_cell(blocks, multipliers):
    return {
        (b, tuple(block.window[j] for block, j in zip(blocks, place, strict=True))): F(value, UNIT)
        for (b, *place), value in np.ndenumerate(multipliers)
    }


def searched(cells, blocks):
    search = Search(cells, blocks)
    search.improve(40)
    return search.multipliers()


def spoiled(multipliers, rng):
    """Some are kept, and the others are off by a little or by a lot."""
    odds = rng.choice([0, 3, 30, 100])

    def spoil(value):
        wrong = [0, value * 9 // 10, value * 11 // 10, 50 * value, rng.randrange(100 * UNIT)]
        return rng.choice(wrong) if rng.randrange(100) < odds else value

    return np.frompyfunc(spoil, 1, 1)(multipliers)


@settings(max_examples=50)
@given(any_card() | any_problem() | cards(max_kinds=2, max_copies=3, max_outcomes=3))
def test_no_policy_beats_the_bound(instance):
    assert 0 <= proved_bound(instance) <= brute_force.optimal_cost(instance)


@pytest.mark.parametrize("seed", range(8))
def test_no_policy_beats_the_bound_on_nine_tests(seed):
    rng = random.Random(seed)
    instance = generate(
        9,
        classes=rng.randint(2, 4),
        max_weight=rng.choice([1, 3, 10, 1000, 10**17]),
        outcomes=rng.choice([2, 2, 3]),
        groups=rng.choice([0, 1, 3]),
        seed=seed,
    )
    optimum = optimal_policy(instance).expected_cost
    assert optimum * F(2, 3) < proved_bound(instance) <= optimum


@settings(max_examples=70)
@given(cards() | cards(max_kinds=2, max_copies=3, max_outcomes=3), st.integers(0, 10**6))
def test_any_multipliers_on_any_cells_prove_a_bound_and_rounding_only_lowers_it(instance, seed):
    assume(brute_force.answer(instance, {}) is None)
    rng = random.Random(seed)
    cells, tail_bits = any_cells(instance, rng), rng.choice([2, 4, ALL_CELLS, ALL_CELLS])
    blocks = blocks_of(cells, tail_bits)
    multipliers = spoiled(searched(cells, blocks), rng)
    fast = confirmed_bound(cells, blocks, multipliers)
    plain = plain_bound(cells, by_cell(blocks, multipliers))
    assert fast <= plain <= brute_force.optimal_cost(instance) * instance.form.cost_denominator
    if tail_bits == ALL_CELLS:
        scale = F(multipliers.max(), UNIT) + sum(b.cost for block in cells.blocks for b in block)
        assert plain - fast <= scale / 10**12


@pytest.mark.parametrize("seed", range(4))
def test_wrong_multipliers_weaken_the_bound(seed):
    form = usual(8, seed, groups=seed % 2).form
    cells = Cells(form.scores[0], [groups_of(form, form.scores[0])], 1)
    blocks = blocks_of(cells, ALL_CELLS)
    good = searched(cells, blocks)
    for wrong in (good * 0, good // 2, good * 2, good[::-1], good[:, ::-1]):
        assert confirmed_bound(cells, blocks, wrong) < confirmed_bound(cells, blocks, good)
    with pytest.raises(InvariantError, match="negative"):
        confirmed_bound(cells, blocks, -good)


def test_probability_that_rounding_has_lost_counts_against_the_bound():
    form = usual(6).form
    cells = Cells(form.scores[0], [groups_of(form, form.scores[0])], 1)
    (block,) = blocks_of(cells, ALL_CELLS)
    too_large = searched(cells, [block]) * 3
    halved = block._replace(without=[law._replace(masses=law.masses // 2) for law in block.without])
    assert confirmed_bound(cells, [halved], too_large) < plain_bound(
        cells, by_cell([block], too_large)
    )


@pytest.mark.parametrize("parts", range(6))
def test_rewards_that_meet_a_need_have_shares_of_1_or_more(parts):
    for need in range(1, 13):
        shares = [Measure(1, parts).share(reward, (0, need)) for reward in range(need + 2)]
        meeting = (
            rs for rs in combinations_with_replacement(range(need + 2), 4) if sum(rs) >= need
        )
        assert min(sum(shares[reward] for reward in rewards) for rewards in meeting) == 1


def test_the_rounded_laws_are_just_below_the_binomial():
    form = Instance(Test("coin", "1/3", 1, 1).copies(200), [70]).form
    (block,) = blocks_of(Cells(form.scores[0], [groups_of(form, form.scores[0])], 1), 20)
    for n, law in ((200, block.whole), (199, block.without[0])):
        exact = [F(comb(n, k) * 2 ** (n - k) * CERTAIN, 3**n) for k in range(n + 1)]
        errors = [x - int(mass) for x, mass in zip(exact, law.over(range(n + 1)), strict=True)]
        assert min(errors) >= 0
        assert sum(errors) == law.lost < CERTAIN // 10**13


@pytest.mark.parametrize(
    ("options", "most"),
    [({}, "1.15"), ({"outcomes": 4}, "1.15"), ({"groups": 3}, "1.12")],
    ids=str,
)
def test_the_bound_is_near_the_optimum(options, most):
    instances = [usual(12, seed, **options) for seed in range(3)]
    ratios = [optimal_policy(each).expected_cost / proved_bound(each) for each in instances]
    assert min(ratios) >= 1
    assert sum(ratios) / 3 <= F(most)


@pytest.mark.parametrize(
    ("instance", "optimum"),
    [
        (Instance(Test("game", "1/2", 1, 1).copies(7), [4]), F(93, 16)),
        (Instance(Test("part", "9/10", 1, 7).copies(2000), [14000]), 10 - 10 * F(9, 10) ** 2000),
        (Instance([Test("a", 1, 3, 1), Test("b", 0, 5, 1), Test("c", 0, 4, 1)], [2]), F(9)),
        (Instance([Test("a", 0.5, 1, 1), Test("b", 0.5, 10**9, 1)], [1]), 1 + F(10**9, 2)),
        (Instance([Test("a", 0.5, "1e-900", 1), Test("b", 0.5, 3, 1)], [2]), F(3, 2)),
    ],
    ids=["best of seven", "series", "sure outcomes", "a dear test", "a cheap test"],
)
def test_the_bound_all_but_meets_these_closed_forms(instance, optimum):
    assert optimum * F(995, 1000) <= proved_bound(instance) <= optimum + F(1, 10**900)


def test_a_need_that_takes_any_two_tests_is_not_met_by_fractions():
    instance = Instance([Test(f"t{weight}", "1/2", 1, weight) for weight in range(60, 90)], [100])
    assert F("3.8") < proved_bound(instance) <= 4 - F(33, 2**29)


def test_thousands_of_tests_of_three_kinds():
    # Z is all but sure to miss, which settles the class for 9.
    assert F("8.99") < proved_bound(example("lemma3-certified")) < F("9.01")


def test_a_fee_is_charged_in_full_where_one_test_of_its_group_is_enough():
    tests = Test("swab", "99/100", 0, 1).copies(10)
    instance = Instance(tests, [1], groups=[Group("visit", 50, [test.name for test in tests])])
    assert proved_bound(instance) == 50


def test_unrounded_points_lose_little():
    whole = usual(10, outcomes=3)
    rng = random.Random(0)

    def unrounded(test):
        noisy = [
            replace(o, weight=o.weight + F(rng.randrange(10**14), 10**17)) for o in test.outcomes
        ]
        return Test(test.name, cost=test.cost, outcomes=noisy)

    cutoffs = [cutoff - F(1, 2) for cutoff in whole.scores[0].cutoffs]
    instance = Instance(map(unrounded, whole.tests), cutoffs)
    assert instance.form.scores[0].reduced.total > 10**17
    bound = proved_bound(instance)
    assert proved_bound(whole) * F(9, 10) < bound <= optimal_policy(whole).expected_cost


def test_several_scores_have_at_least_the_best_of_their_bounds():
    instance = example("plant")
    alone = [Instance(instance.tests, scores=[score]) for score in instance.scores]
    optimum = optimal_policy(instance).expected_cost
    assert max(map(proved_bound, alone)) < proved_bound(instance) <= optimum


@settings(max_examples=15)
@given(cards(scores=2, max_outcomes=3))
def test_no_division_of_the_costs_passes_the_optimum(instance):
    assume(brute_force.answer(instance, {}) is None)
    assert at_any_size(instance, Limits()) <= brute_force.optimal_cost(instance)


def test_a_test_is_charged_to_the_score_that_needs_it_most():
    tests = [Test(name, 0.5, 1) for name in "ab"]
    scores = [Score("x", {"a": 2, "b": 1}, [2]), Score("y", {"a": 1, "b": 2}, [2])]
    # Each score needs its heavy test alone, and has 2² parts in 2² + 1² of that one's cost.
    assert at_any_size(Instance(tests, scores=scores), Limits()) == pytest.approx(2 * F(4, 5), 1e-4)


def test_scores_add_up_but_no_cost_counts_twice():
    tests = [Test("a", 0.5, 2), Test("b", 0.5, 3), Test("c", 0.5, 7)]
    scores = [Score("x", {"a": 1, "b": 1}, [1, 2]), Score("y", {"b": 1, "c": 1}, [1, 2])]
    groups = [Group("visit", 100, ["a", "c"])]
    assert proved_bound(Instance(tests, scores=scores, groups=groups)) == 112


@given(cards(), st.data())
def test_capped_points_settle_the_class_when_the_real_ones_do(instance, data):
    assume(brute_force.answer(instance, {}) is None)
    form, seen = instance.form, data.draw(brute_force.observations(instance, most=4))
    score = capped(form.scores[0])
    known = {
        form.index[name]: form.outcome_names[form.index[name]].index(seen[name]) for name in seen
    }
    low = sum(score.points[test][outcome] for test, outcome in known.items())
    high = low + sum(weight for test, weight in enumerate(score.weights) if test not in known)
    is_settled = brute_force.answer(instance, seen) is not None
    assert (score.class_of(low) == score.class_of(high)) == is_settled


@pytest.mark.parametrize("points", [10**12, -(10**12)])
def test_a_decisive_test_does_not_hide_the_others(points):
    card = usual(10)
    instance = Instance([*card.tests, Test("veto", 0.1, 30, points)], card.scores[0].cutoffs)
    assert 1 <= optimal_policy(instance).expected_cost / proved_bound(instance) < F("1.2")


def test_a_formula_may_be_settled_by_its_cheapest_score():
    tests = [Test("a", 1, 2), Test("b", 1, 3), Test("c", 0.5, 100)]
    scores = [Score("x", {"a": 1, "b": 1}, [2]), Score("y", {"c": 1}, [1])]
    assert proved_bound(Instance(tests, scores=scores)) == 105
    assert proved_bound(Instance(tests, scores=scores, formula="x | y")) == 5


def test_small_limits_give_a_weaker_bound_and_the_same_one_every_time():
    instance = usual(120, max_weight=100)
    tight, loose = (Limits(seconds=seconds, megabytes=mb) for seconds, mb in ((1, 1), (3, 100)))
    weaker, stronger = (proved_bound(instance, limits=limits) for limits in (tight, loose))
    assert 0 < weaker < stronger <= evaluate(instance, nacl_plan(instance)).expected_cost
    assert proved_bound(usual(120, max_weight=100), limits=loose) == stronger


def test_a_hurried_search_is_far_better_than_none():
    tests = [Test(f"t{k}", "1/2", k, 1) for k in range(1001, 1301)]
    optimum = optimal_policy(instance := Instance(tests, [10])).expected_cost
    assert optimum * F(9, 10) < proved_bound(instance, limits=Limits(seconds=1)) <= optimum


@pytest.mark.parametrize("tests", [30, 100])
def test_many_blocks_of_light_tests_stay_within_the_memory_limit(tests):
    instance = generate(tests, classes=5, max_weight=1, seed=1)
    tracemalloc.start()
    try:
        assert proved_bound(instance, limits=Limits(seconds=3, megabytes=10)) > 0
        assert tracemalloc.get_traced_memory()[1] < 10 * 2**20
    finally:
        tracemalloc.stop()


def test_with_no_time_for_a_search_the_luckiest_case_is_left():
    tests = [Test(f"t{k}", F(k, 5001), 1, 1) for k in range(1, 5001)]
    assert proved_bound(Instance(tests, [2001]), limits=Limits(seconds=1)) == 2001


def test_a_path_is_not_an_instance():
    with pytest.raises(InputError, match="expected Instance"):
        proved_bound("card.json")
