"""A small proof checker. It accepts only what it can certify, and never evaluates at a point.

A step's hypotheses are built into its symbols: "μ > 1" is written μ = 1 + s with s positive.
Only sums, products, powers, exp and log are admitted, and only where they are surely defined.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import sympy

Expression = Any  # sympy ships no types


class Obligation(Protocol):
    def is_proved(self) -> bool: ...


@dataclass(frozen=True)
class Equal:
    """The difference simplifies to 0."""

    left: Expression
    right: Expression

    def is_proved(self) -> bool:
        gap = sympy.sympify(self.right) - self.left
        return _is_smooth(self.left, self.right) and sympy.simplify(gap) == 0


@dataclass(frozen=True)
class AtMost:
    """The difference is a ratio of polynomials with no negative coefficient or generator."""

    left: Expression
    right: Expression

    def is_proved(self) -> bool:
        gap = sympy.cancel(sympy.together(sympy.sympify(self.right) - self.left))
        numerator, denominator = sympy.fraction(gap)
        return _is_smooth(self.left, self.right) and any(
            _is_plainly_nonnegative(sign * numerator)
            and _is_plainly_nonnegative(sign * denominator)
            for sign in (1, -1)
        )


@dataclass(frozen=True)
class RisesFromZero:
    """`function` ≥ 0 for x ≥ 0: it starts at 0, and so does each derivative until one is ≥ 0."""

    function: Expression
    x: Expression
    derivatives: int

    def is_proved(self) -> bool:
        if not _is_smooth(self.function):
            return False
        *lower, last = (sympy.diff(self.function, self.x, k) for k in range(self.derivatives + 1))
        return (
            all(Equal(f.subs(self.x, 0), 0).is_proved() for f in lower)
            and AtMost(0, last).is_proved()
        )


@dataclass(frozen=True)
class ArchesOverUnitInterval:
    """`function` ≥ 0 for x in [0, 1]: it is concave, and 0 at both ends."""

    function: Expression
    x: Expression

    def is_proved(self) -> bool:
        ends = (Equal(self.function.subs(self.x, end), 0) for end in (0, 1))
        concave = AtMost(sympy.diff(self.function, self.x, 2), 0)
        return (
            _is_smooth(self.function)
            and concave.is_proved()
            and all(end.is_proved() for end in ends)
        )


@dataclass(frozen=True)
class Step:
    id: str
    statement: str
    obligations: Sequence[Obligation]

    def is_proved(self) -> bool:
        return bool(self.obligations) and all(part.is_proved() for part in self.obligations)


def _is_smooth(*expressions: Expression) -> bool:
    """Whether they are exact, and smooth wherever the symbols' signs allow."""
    parts = (
        part for whole in expressions for part in sympy.preorder_traversal(sympy.sympify(whole))
    )
    return all(map(_is_smooth_operation, parts))


def _is_smooth_operation(part: Expression) -> bool:
    if part.is_Pow:
        is_polynomial = part.exp.is_Integer and part.exp >= 0
        return bool(is_polynomial or sympy.factor(part.base).is_positive)
    if isinstance(part, sympy.log):
        return bool(part.args[0].is_positive)
    is_leaf = part.is_Rational or part is sympy.E or (part.is_Symbol and part.is_real)
    return bool(is_leaf or isinstance(part, sympy.Add | sympy.Mul | sympy.exp))


def _is_plainly_nonnegative(expression: Expression) -> bool:
    for term in sympy.Add.make_args(sympy.expand(expression)):
        coefficient, factors = term.as_coeff_mul()
        if coefficient < 0 or not all(map(_is_nonnegative_factor, factors)):
            return False
    return True


def _is_nonnegative_factor(factor: Expression) -> bool:
    base, exponent = factor.as_base_exp()
    is_plain = base is sympy.E or ((base.is_Symbol or base.is_Rational) and base.is_nonnegative)
    return bool(is_plain and exponent.is_real)
