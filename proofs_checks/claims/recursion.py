"""Lemma 3, and the theorem that it sums to."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from proofs_checks.claims.subject import Subject
from proofs_checks.claims.verdict import Witness
from ssclass_exact.nacl.constants import Q, ratio_bound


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


def least_q(table: list[Survival]) -> Fraction:
    """The least q with which the recursion holds. At 0, the instance did not exercise it."""
    needed = ((now.u - now.u_star) / before.u for before, now in pairwise(table) if before.u)
    return max([Fraction(0), *needed])


def lemma_3(subject: Subject) -> Iterator[Witness]:
    for before, now in pairwise(survival_table(subject)):
        yield Witness("u_ℓ ≤ 0.3·u_(ℓ-1) + u*_ℓ", now.u, Q * before.u + now.u_star, now.phase)


def theorem(subject: Subject) -> Iterator[Witness]:
    bound = ratio_bound(subject.constants.C, subject.scores) * subject.optimum.expected_cost
    yield Witness("E[cost] ≤ 20d(C+1)·OPT", subject.evaluation.expected_cost, bound)
