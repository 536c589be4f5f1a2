from dataclasses import replace
from decimal import Decimal
from fractions import Fraction as F

import pytest
import sympy

from proofs_checks import certify, least_certified
from proofs_checks.proofs import certificate
from proofs_checks.proofs import steps as steps_module
from proofs_checks.proofs.checker import ArchesOverUnitInterval, AtMost, Equal, RisesFromZero, Step
from ssclass_exact import Constants, LimitError

X = sympy.Symbol("x", nonnegative=True)
STEPS = steps_module.steps()


@pytest.mark.parametrize("step", STEPS, ids=lambda step: step.id)
def test_each_step_is_proved_and_none_of_its_parts_survives_being_falsified(step):
    assert step.is_proved()
    for part in step.obligations:
        if isinstance(part, Equal | AtMost):
            false = replace(part, left=part.right + sympy.Rational(1, 10**9))
        else:
            false = replace(part, function=-part.function)
        assert not replace(step, obligations=[*step.obligations, false]).is_proved()


@pytest.mark.parametrize(
    "obligation",
    [
        AtMost(X, X**2),
        AtMost(0, (X - 10**6) ** 2 - sympy.Rational(1, 10**9)),  # false on a sliver alone
        AtMost(0, sympy.Symbol("y", real=True)),
        AtMost(0, 1 / (X - 1)),
        AtMost(0, sympy.log(X)),
        AtMost(0, 1 / X),  # not defined at 0
        RisesFromZero(sympy.Piecewise((0, X < 1), (-1, True)), X, 1),
        AtMost(0.1, 0.2),  # true, but floats prove nothing
        Equal(sympy.exp(X), 1 + X),
        RisesFromZero(sympy.exp(X) - 2, X, 1),
        RisesFromZero(X - X**2, X, 1),
        ArchesOverUnitInterval(X * (1 - X) - X / 100, X),
    ],
)
def test_false_or_inexact_obligations_are_rejected(obligation):
    assert not obligation.is_proved()


def test_an_empty_step_proves_nothing():
    assert not Step("empty", "", []).is_proved()


@pytest.mark.parametrize(
    ("name", "wrong", "step"),
    [
        ("ratio_bound", lambda C, d: 10 * d * (C + 1), "explicit-ratio"),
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
