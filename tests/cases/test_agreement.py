"""Replayed cases beside the prediction, and the verdict on their difference."""

import math
from fractions import Fraction as F
from itertools import product
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ssclass_exact import (
    InputError,
    Instance,
    LimitError,
    Limits,
    Test,
    evaluate,
    make_policy,
    save,
)
from ssclass_exact.cases import agreement as module
from ssclass_exact.cases import replaying
from ssclass_exact.cases.agreement import FALSE_ALARM, agreement, is_beyond_chance
from ssclass_exact.cases.replaying import Replayer
from ssclass_exact.model.resuming import replay
from tests import brute_force
from tests.cli.conftest import ssclass  # noqa: F401

# Both must be yes. The model: cost 1 or 3 with even chances, and "both" one time in four.
PAIR = Instance([Test("a", "1/2", 1, 1), Test("b", "1/2", 2, 1)], [2], labels=["not", "both"])


def compared(counts, instance=PAIR):
    """With that many cases of no-no, no-yes, yes-no and yes-yes."""
    kinds = zip(product((0, 1), repeat=2), counts, strict=True)
    policy, cases = make_policy(instance, "greedy"), [k for k, n in kinds for _ in range(n)]
    replayer = Replayer(policy)
    results = [replayer.replay(dict(enumerate(case))) for case in cases]
    return agreement(replayer, results, 0, Limits())


@pytest.fixture
def out_of_reach(monkeypatch):
    def refuse(*args, **kwargs):
        raise LimitError("out of reach")

    monkeypatch.setattr(module, "evaluate", refuse)


@given(
    brute_force.any_card(),
    st.sampled_from(["nacl", "tuned", "optimal", "greedy", "dual-greedy", "near-optimal"]),
    st.sampled_from([None, 2]),
    st.sampled_from([1, 2**22]),
    st.randoms(use_true_random=True),
)
def test_many_cases_are_replayed_as_each_is_alone(instance, method, batch_cost, room, draw):
    try:
        policy = make_policy(instance, method, batch_cost=batch_cost)
    except InputError:  # the method does not apply
        policy = make_policy(instance, "nacl", batch_cost=batch_cost)
    with mock.patch.object(replaying, "_REMEMBERED_TESTS", room):
        form, replayer = instance.form, Replayer(policy)
    for _ in range(30):
        recorded = (test for test in range(len(form.names)) if draw.random() < 0.9)
        case = {test: draw.randrange(len(form.masses[test])) for test in recorded}
        alone = replay(policy, case)
        assert replayer.replay(case)[:4] == (
            alone.answer and instance.label(alone.answer),
            form.named(alone.tests),
            alone.cost(policy),
            None if alone.needs is None else form.names[alone.needs],
        )


def test_cases_that_follow_the_model_agree():
    found = compared([25, 25, 25, 25])
    assert (found.mean_cost, found.predicted_cost) == (2, 2)
    assert found.class_shares == found.predicted_shares == {"not": F(3, 4), "both": F(1, 4)}
    assert (found.differs, found.could_differ) == (False, True)


def test_dependence_shows_in_the_classes_and_other_chances_in_the_cost():
    dependent, rarer = compared([50, 0, 0, 50]), compared([75, 0, 0, 25])
    assert (dependent.cost_differs, dependent.classes_that_differ) == (False, ("not", "both"))
    assert (rarer.cost_differs, rarer.classes_that_differ) == (True, ())


def test_too_few_cases_could_not_differ_unless_one_is_impossible():
    assert not compared([0, 0, 0, 2]).could_differ
    never = Instance([Test("a", 0, 1, 1), Test("b", "1/2", 2, 1)], [2], labels=["not", "both"])
    assert compared([0, 0, 0, 1], never).differs


@given(st.integers(1, 60), st.fractions(0, 1, max_denominator=50), st.integers(1, 6))
def test_the_bound_holds_against_the_binomial_distribution(n, p, exponent):
    law = {F(1): p, F(0): 1 - p}
    flagged = [k for k in range(n + 1) if is_beyond_chance(F(k, n), n, law, F(exponent))]
    for side in ([k for k in flagged if k > n * p], [k for k in flagged if k < n * p]):
        chance = sum(math.comb(n, k) * p**k * (1 - p) ** (n - k) for k in side)
        assert chance <= math.exp(-exponent)


def test_false_alarms_are_as_rare_as_stated():
    n, alarms = 16, F(0)
    for both, second in product(range(n + 1), repeat=2):
        if (first := n - both - second) >= 0 and compared([first, 0, second, both]).differs:
            alarms += F(math.comb(n, both) * math.comb(n - both, second) * 2**first, 4**n)
    assert 0 < alarms <= FALSE_ALARM


@pytest.mark.parametrize("size", [100, 2600])  # fewer cases than samples, and more
def test_an_estimated_prediction_gives_the_same_verdicts(out_of_reach, size):
    fair, dependent = compared([size] * 4), compared([2 * size, 0, 0, 2 * size])
    assert abs(fair.predicted_cost.mean - 2) < 4 * fair.predicted_cost.standard_error
    assert (fair.differs, dependent.cost_differs, dependent.differs) == (False, False, True)


@pytest.fixture
def run(ssclass):  # noqa: F811
    def run(rows, options="", **more):
        save(PAIR, "pair.json")
        Path("cases.csv").write_text("a,b\n" + rows)
        return ssclass(f"run pair.json --outcomes cases.csv {options}", **more)

    return run


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        ("0,0\n1,1\n" * 50, "by more than chance, in the shares of 'not', 'both'."),
        ("0,0\n0,1\n1,0\n1,1\n" * 25, "No difference from the prediction is shown"),
        ("1,1\n", "too few"),
    ],
)
def test_the_verdict_is_in_plain_words(run, rows, verdict):
    text = " ".join(run(rows).stdout.split())
    assert verdict in text
    assert "The answers are right either way" in text


def test_the_summary_in_json(run):
    assert run("0,0\n1,1\n" * 50, "--json")["summary"] == {
        "cases": 100,
        "mean_cost": "2",
        "class_shares": {"not": "1/2", "both": "1/2"},
        "predicted": {
            "expected_cost": str(evaluate(PAIR, ["a", "b"]).expected_cost),
            "estimate": None,
            "class_probabilities": {"not": "3/4", "both": "1/4"},
        },
        "differs": True,
        "cost_differs": False,
        "classes_that_differ": ["not", "both"],
        "could_differ": True,
    }
    assert run("1,\n", "--json", status=2)["summary"] is None


def test_an_estimate_is_marked(run, out_of_reach):
    assert "predicted (estimate from 1,000 samples)" in run("1,1\n").stdout
    predicted = run("1,1\n", "--json")["summary"]["predicted"]
    assert (predicted["expected_cost"], predicted["class_probabilities"]) == (None, None)
    assert predicted["estimate"]["class_shares"].keys() == {"not", "both"}


def test_the_answers_stand_where_there_is_no_room_for_a_prediction(ssclass):  # noqa: F811
    tests = [Test(f"t{k}", "1/2", 1, 1 + k**3) for k in range(300)]
    save(Instance(tests, [10**9]), "large.json")
    Path("cases.csv").write_text(f"{','.join(t.name for t in tests)}\n{','.join('1' * 300)}\n")
    text = ssclass("run large.json --outcomes cases.csv --max-seconds 1").stdout
    assert "1000000000 or more" in text
    assert "not compared with the model" in text
