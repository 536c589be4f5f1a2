from fractions import Fraction as F

import pytest
from hypothesis import given

from proofs_checks.strategies import instances
from ssclass_exact import (
    Estimate,
    InputError,
    Instance,
    InvariantError,
    Limits,
    Test,
    advise,
    compare,
    evaluate,
    example,
    follow,
    generate,
    make_policy,
    optimal_policy,
)
from ssclass_exact.evaluation.sampling import costs_on, realizations
from ssclass_exact.methods import bracketing
from tests import brute_force

pytestmark = pytest.mark.filterwarnings("ignore::ssclass_exact.InputWarning")


def cost(instance, method):
    return evaluate(instance, make_policy(instance, method)).expected_cost


@given(instances())
def test_dual_greedy_is_within_three_times_the_optimum(drawn):
    instance = Instance(drawn.tests, drawn.scores[0].cutoffs[:1])
    optimum = brute_force.optimal_cost(instance)
    assert optimum <= cost(instance, "dual-greedy") <= 3 * optimum


@given(instances(max_kinds=5))
def test_an_adaptive_policy_costs_the_mean_of_its_runs(instance):
    policy = make_policy(instance, "greedy")
    mean = brute_force.mean(instance, lambda outcomes: follow(instance, policy, outcomes.get).spent)
    assert evaluate(instance, policy).expected_cost == mean


def test_round_robin_worked_by_hand():
    # By c/p: a, b, c, d. By c/(1-p): c, d, b, a. Spending: c 1, a 2, d 4 (b would make 5), b.
    tests = [
        Test("a", 0.9, 2, 1),
        Test("b", 0.8, 3, 1),
        Test("c", 0.2, 1, 1),
        Test("d", 0.01, 3, 1),
    ]
    assert make_policy(Instance(tests, [2]), "round-robin").order == ("c", "a", "d", "b")


def test_the_two_greedy_rules_worked_by_hand():
    # Q1 = Q0 = 2 and every gain is 2, so a goes first, with y = 1/2; residuals are b 1, c 2.
    # After a hit the gains are b 5/4 and c 2: c/gain is 8/5 and 3/2, residual/gain 4/5 and 1.
    instance = Instance([Test("a", 0.5, 1, 1), Test("b", 0.25, 2, 1), Test("c", 1, 3, 1)], [2])
    for method, second in (("greedy", "c"), ("dual-greedy", "b")):
        policy = make_policy(instance, method)
        assert advise(instance, policy).next_test == "a"
        assert advise(instance, policy, {"a": True}).next_test == second


@pytest.mark.parametrize(("method", "classes"), [("greedy", 4), ("dual-greedy", 2)])
def test_the_simulation_runs_as_the_plain_rule_does(method, classes):
    instance = generate(25, classes=classes, even=True)
    policy, (outcomes,) = make_policy(instance, method), realizations(instance.form, 12, 0)
    cases = [dict(zip(instance.form.names, row, strict=True)) for row in outcomes.tolist()]
    assert policy.probed_in(outcomes) is not None
    assert costs_on(policy, outcomes) == [
        follow(instance, policy, case.get).spent for case in cases
    ]


def test_the_random_order_follows_its_seed():
    first, again, other = (make_policy(generate(20), "random", seed=s).order for s in (1, 1, 2))
    assert first == again != other
    assert sorted(first) == sorted(other)


@pytest.mark.parametrize(
    ("name", "method", "message"),
    [
        ("plant", "dual-greedy", "one score"),
        ("wells", "dual-greedy", "two classes"),
        ("wells", "round-robin", "equal weights"),
        ("wells", "tunned", "did you mean 'tuned'"),
    ],
)
def test_a_method_that_does_not_apply_says_why(name, method, message):
    with pytest.raises(InputError, match=message):
        make_policy(example(name), method)


def test_a_small_comparison_is_exact():
    costs = {row.method: row.cost for row in compare(example("metabolic"))}
    assert len(costs) == 11
    assert all(isinstance(value, F) for value in costs.values())
    assert costs["lower-bound"] < costs["optimal"] == min(list(costs.values())[1:])


def test_a_large_comparison_marks_estimates_and_gaps():
    rows = compare(generate(60, classes=3, even=True), samples=20, limits=Limits(seconds=5))
    kinds = {row.method: type(row.cost) for row in rows}
    assert (kinds["lower-bound"], kinds["greedy"], kinds["nacl"]) == (Estimate, Estimate, F)
    assert [row.method for row in rows if "--max-seconds" in row.reason] == [
        "optimal",
        "best-fixed",
    ]


def test_past_the_optimums_reach_each_ratio_is_still_proved():
    instance = generate(15, classes=3, max_weight=10, even=True, outcomes=3)
    optimum, limits = optimal_policy(instance).expected_cost, Limits(seconds=12, megabytes=3)
    rows = {row.method: row for row in compare(instance, samples=5, limits=limits)}
    assert rows["optimal"].cost is rows["optimal"].proved_ratio is None
    for name in ("near-optimal", "tuned", "nacl"):
        assert rows[name].cost / optimum <= rows[name].proved_ratio < 2


def test_a_ratio_beside_an_estimate_comes_from_a_proved_upper_bound():
    instance = generate(40, max_weight=10**9, even=True)
    rows = {row.method: row for row in compare(instance, samples=5, limits=Limits(seconds=1))}
    assert isinstance(rows["nacl"].cost, Estimate)
    assert 1 < rows["nacl"].proved_ratio < rows["random"].proved_ratio
    assert rows["greedy"].proved_ratio >= rows["tuned"].proved_ratio  # from the cost of all tests


def test_a_sampled_bound_above_a_sampled_cost_is_caught(monkeypatch):
    too_high = Estimate(F(10**9), F(0), 5), True
    monkeypatch.setattr(bracketing, "sampled_bound", lambda *_: too_high)
    instance = generate(40, max_weight=10**9, even=True)
    with pytest.raises(InvariantError, match="lower-bound is .* above"):
        compare(instance, samples=5, limits=Limits(seconds=1))


def test_a_proved_bound_above_the_optimum_is_caught(monkeypatch):
    monkeypatch.setattr(bracketing, "proved_bound", lambda instance, limits: F(4))
    with pytest.raises(InvariantError, match="the proved bound is 4, above the optimum at 3.9375"):
        compare(example("paper"))
