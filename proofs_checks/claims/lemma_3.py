"""Lemma 3: each phase closes most of the cases that the optimum would have closed.

Its repair, the claim `look-back`, is the same recursion with u_(ℓ-k) and a smaller q.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from proofs_checks.claims.subject import Subject
from proofs_checks.claims.verdict import Witness
from ssclass_exact.for_auditor import Recursion, own_recursion, recursion
from ssclass_exact.model.numbers import brief


class Survival(NamedTuple):
    """u_ℓ: the plan is unfinished after phase ℓ. u*_ℓ: the optimum pays at least 2^ℓ."""

    phase: int
    u: Fraction
    u_star: Fraction


def survival_table(subject: Subject) -> list[Survival]:
    def compute() -> list[Survival]:
        ends = subject.plan.phase_ends[: len(subject.phases)]
        optimum, plan = subject.optimum.evaluation, subject.evaluation
        return [
            Survival(
                phase, plan.unfinished_after(end), optimum.costs_at_least(subject.budget(phase))
            )
            for phase, end in enumerate(ends)
        ]

    return subject.once("survival", compute)


def _steps(table: list[Survival], look_back: int) -> Iterator[tuple[Fraction, Survival]]:
    """u_(ℓ-k) with each phase ℓ ≥ 1. Before phase 0, a case is open if the optimum must pay."""
    for now in table[1:]:
        yield table[now.phase - look_back].u if now.phase >= look_back else table[0].u_star, now


def lags(table: list[Survival], look_back: int = 1) -> dict[int, Fraction]:
    """For each phase that may be entered, the q that it needs: (u_ℓ - u*_ℓ)/u_(ℓ-k)."""
    steps = _steps(table, look_back)
    return {now.phase: (now.u - now.u_star) / before for before, now in steps if before}


def least_q(table: list[Survival], look_back: int = 1) -> Fraction:
    """The least q with which the recursion holds."""
    return max([Fraction(0), *lags(table, look_back).values()])


def stated(subject: Subject) -> Recursion:
    """The paper's recursion, which it claims for either kind of lists."""
    return recursion(subject.constants, subject.scores, look_back=1)


def repaired(subject: Subject) -> Recursion:
    """The one that is proved for these lists. Separate ones have to look further back."""
    return own_recursion(subject.constants, subject.scores)


def cases(subject: Subject, claimed: Recursion) -> Iterator[Witness]:
    inequality = f"u_ℓ ≤ {brief(claimed.q)}·u_(ℓ-{claimed.look_back}) + u*_ℓ"
    for before, now in _steps(survival_table(subject), claimed.look_back):
        bound = claimed.q * before + now.u_star
        # The q must be needed, and the bound must not follow from u_ℓ ≤ u_(ℓ-k).
        exercised = now.u > now.u_star and bound < before
        yield Witness(inequality, now.u, bound, now.phase, exercised=exercised)
