import random
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction as F

import pytest
import sympy

from proofs_checks import certify, least_certified
from proofs_checks.proofs import certificate
from proofs_checks.proofs import steps as steps_module
from proofs_checks.proofs.checker import AtMost, Given, Step
from ssclass_exact import Constants, LimitError

X = sympy.Symbol("x", nonnegative=True)
Y, Z = sympy.symbols("y z", real=True)
STEPS = steps_module.steps()
VALUES = [-9, -1, 0, F(1, 100), F(1, 8), F(1, 4), F(2, 5), F(1, 2), 1, F(3, 2), 2, 5, 10, 1000]


def some_point(hypotheses, false=()):
    """Values at which the hypotheses hold, and one of `false` does not. The checker has no part."""
    gaps = [part.gap for part in (*hypotheses, *false)]
    symbols = sorted(sympy.Tuple(*gaps).free_symbols, key=str)
    allowed = [
        [v for v in VALUES if (v > 0 or not s.is_positive) and (v >= 0 or not s.is_nonnegative)]
        for s in symbols
    ]

    def fits(values):
        given, rest = values[: len(hypotheses)], values[len(hypotheses) :]
        return all(
            gap > 0 if part.strict else gap >= 0
            for part, gap in zip(hypotheses, given, strict=True)
        ) and (not false or any(gap < 0 for gap in rest))

    roughly, generator = sympy.lambdify(symbols, gaps, "math"), random.Random(0)
    for _ in range(300_000):
        point = [generator.choice(values) for values in allowed]
        with suppress(ZeroDivisionError, OverflowError):
            if fits(roughly(*map(float, point))):
                exact = dict(zip(symbols, map(sympy.Rational, point), strict=True))
                if fits([gap.subs(exact) for gap in gaps]):
                    return exact
    return None


@pytest.mark.parametrize("step", STEPS, ids=lambda step: step.id)
def test_each_step_is_proved_from_hypotheses_that_can_be_met(step):
    assert step.is_proved()
    assert step.hypotheses
    assert some_point(step.hypotheses)
    for part in step.conclusions:
        reversed_ = replace(part, left=part.right, right=part.left)
        assert not replace(step, conclusions=[reversed_]).is_proved()


@pytest.mark.parametrize("step", STEPS, ids=lambda step: step.id)
def test_without_any_one_hypothesis_a_step_is_false_and_is_rejected(step):
    for dropped in step.hypotheses:
        rest = [given for given in step.hypotheses if given is not dropped]
        assert some_point(rest, false=step.conclusions), dropped
        assert not replace(step, hypotheses=rest).is_proved(), dropped


@pytest.mark.parametrize(
    ("hypotheses", "conclusion"),
    [
        ([], AtMost(X, X**2)),
        ([], AtMost(0, (X - 10**6) ** 2 - sympy.Rational(1, 10**9))),  # false on a sliver alone
        ([], AtMost(0, Y)),
        ([], AtMost(0, 1 / (X - 1))),
        ([], AtMost(0, sympy.log(X))),
        ([], AtMost(0, 1 / X)),  # not defined at 0
        ([], AtMost(0.1, 0.2)),  # true, but floats prove nothing
        ([], AtMost(0, 0)),  # true, but it says nothing
        ([], AtMost(X + 1, 1 + X)),
        ([], AtMost(0, sympy.Piecewise((0, X < 1), (-1, True)))),
        ([], AtMost(1, sympy.exp(Y))),
        ([Given(1, Y**2, Y)], AtMost(1, Y)),  # it has a second root
        ([Given(0, X * Y, Y)], AtMost(0, Y)),  # x may be 0
        ([Given(Y, Z, Z)], AtMost(0, Z)),
        ([Given(0, Y, Y)], AtMost(0, 1 / Y)),  # the hypothesis is not strict
        ([Given(X, Y, Y)], AtMost(Y, X * Y**2 + X)),  # x = 0 allows y > 0
    ],
)
def test_what_is_false_inexact_or_empty_is_rejected(hypotheses, conclusion):
    assert not Step("", "", hypotheses, [conclusion]).is_proved()


def test_an_empty_step_proves_nothing():
    assert not Step("empty", "", [], []).is_proved()


@pytest.mark.parametrize(
    ("name", "wrong", "step"),
    [
        ("ratio_bound", lambda C, d, carry: 10 * d * (C + 1), "explicit-ratio"),
        ("as_printed_C", lambda m, doublings: 3 + 597 * m, "printed-mu"),
        ("proven_C", lambda d, doublings: 1 + 107 * d, "preset-certified"),
        ("geometric_remainder", lambda term, x, terms: term, "exp-remainder"),
    ],
)
def test_a_wrong_formula_in_the_library_is_rejected(monkeypatch, name, wrong, step):
    monkeypatch.setattr(steps_module, name, wrong)
    assert step in [step.id for step in steps_module.steps() if not step.is_proved()]


def test_the_certificate_of_the_proven_preset():
    found = certify(Constants.proven())
    assert (found.certified, found.mu, found.ratio) == (True, F(107, 16), 2180)
    assert F("0.1476") < found.epsilon[0] < found.epsilon[1] < F("0.1477")
    assert found.q == (2 * found.epsilon[0], 2 * found.epsilon[1])


def test_separate_lists_need_more_than_certified_constants():
    found = certify(Constants(C=108, delta="1/8"))
    assert (found.certified, found.ratio, found.look_back) == (True, None, None)
    found = certify(Constants.as_printed())
    assert (found.mu, found.ratio, found.look_back) == (F(599, 36), 9616, 2)


def test_uncertified_constants_say_why():
    found = certify(Constants())
    assert (found.certified, found.epsilon, found.ratio, len(found.unmet)) == (False, None, None, 2)


@pytest.mark.parametrize(("theta", "d"), [("2", 1), ("1.5", 1), ("2", 3), ("10", 10)])
def test_the_least_c_matches_a_fine_scan(theta, d):
    def needed(mu):
        return 1 + Decimal(theta) * mu / (Decimal("0.15") / d - mu * (1 - mu).exp())

    scan = min(C for C in map(needed, (Decimal(k) / 200 for k in range(400, 4000))) if C > 1)
    least = least_certified(theta, d)
    assert least.C - 1 < scan <= least.C
    assert certify(least, d).certified


def test_the_hunt_for_the_least_c_has_a_limit(monkeypatch):
    monkeypatch.setattr(certificate, "_MOST_INTERVALS", 3)
    with pytest.raises(LimitError):
        least_certified()
