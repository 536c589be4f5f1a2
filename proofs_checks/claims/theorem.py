"""Theorems 1 to 3: the ratio to the optimum that the recursion sums to."""

from collections.abc import Iterator
from fractions import Fraction

from proofs_checks.claims import lemma_3
from proofs_checks.claims.subject import Subject
from proofs_checks.claims.verdict import Witness
from ssclass_exact import LimitError
from ssclass_exact.for_auditor import Recursion, proved_recursion


def cases(subject: Subject) -> Iterator[Witness]:
    """Alone among the claims, it speaks of real costs. They multiply it by the largest group."""
    group = subject.largest_group
    ratio = theorem_ratio(subject)
    factor = _summed(subject).ratio / (subject.scores * (subject.constants.C + 1))
    inequality = f"E[cost] ≤ {factor}d(C+1)·OPT" + (f"·{group}" if group > 1 else "")
    try:
        least = most = subject.real_optimum.expected_cost
        cost = subject.real_evaluation.expected_cost
    except LimitError:
        # Bounds can show that the theorem holds, and never that it fails.
        known = subject.bracket
        if known is None or known.cost_at_most > ratio * known.optimum_at_least:
            raise
        inequality += ", by proved bounds"
        least, cost, most = known.optimum_at_least, known.cost_at_most, known.optimum_at_most
    # It counts as exercised only if it is so for every value that the optimum may have.
    exercised = cost_of_whole_plan(subject) > ratio * most
    yield Witness(inequality, cost, ratio * least, exercised=exercised)


def theorem_ratio(subject: Subject) -> Fraction:
    return _summed(subject).ratio * subject.largest_group


def _summed(subject: Subject) -> Recursion:
    """Constants without a guarantee are held to the ratio that Lemma 3 would give."""
    return proved_recursion(subject.constants, subject.scores) or lemma_3.stated(subject)


def cost_of_whole_plan(subject: Subject) -> Fraction:
    return subject.real_instance.form.cost_of(subject.order.tests)
