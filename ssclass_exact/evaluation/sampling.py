"""Random realizations, and what a policy pays on each. Floats only draw the outcomes."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from ssclass_exact import progress
from ssclass_exact.limits import Limits, Work
from ssclass_exact.model.normal_form import NormalForm
from ssclass_exact.model.policy import FixedOrder, Policy

Table = NDArray[np.bool_]
"""A row for each realization and a column for each test."""

_CELLS_PER_BATCH = 2**18


@runtime_checkable
class Simulated(Protocol):
    """A policy with a quicker way to run on many realizations than one exact choice at a time."""

    def probed_in(self, outcomes: Table) -> Table | None:
        """The tests that each run probes, or None if this instance has no quicker way."""


def realizations(form: NormalForm, samples: int, seed: int) -> Iterator[Table]:
    generator = np.random.Generator(np.random.PCG64(seed))
    probabilities = np.array([float(p) for p in form.probabilities])
    batch = max(1, min(_CELLS_PER_BATCH // len(probabilities), 1000))
    for done in range(0, samples, batch):
        progress.report("Sampling", done, samples)
        yield generator.random((min(batch, samples - done), len(probabilities))) < probabilities


def sampled_costs(policy: Policy, samples: int, seed: int, limits: Limits) -> list[Fraction]:
    form = policy.instance.form
    tests, scores = len(form.names), len(form.scores)
    if isinstance(policy, FixedOrder):
        per_test = 100 * scores
    elif isinstance(policy, Simulated) and policy.probed_in(np.zeros((0, tests), bool)) is not None:
        per_test = 10_000 + 15 * tests
    else:
        per_test = 5_000 * scores + policy.nanoseconds_per_test * tests
    work = Work(samples * (20_000 + tests * per_test), samples * 200)
    limits.require(work, "sampling", "take fewer samples")
    return [cost for batch in realizations(form, samples, seed) for cost in costs_on(policy, batch)]


def costs_on(policy: Policy, outcomes: Table) -> list[Fraction]:
    form = policy.instance.form
    if isinstance(policy, FixedOrder):
        spent = list(accumulate((form.integer_costs[test] for test in policy.tests), initial=0))
        used = _tests_used(policy, outcomes)
        return [Fraction(spent[tests], form.cost_denominator) for tests in used]
    if isinstance(policy, Simulated) and (probed := policy.probed_in(outcomes)) is not None:
        return [form.cost_of(np.flatnonzero(row).tolist()) for row in probed]
    return [form.cost_of(_run(policy, row)) for row in outcomes.tolist()]


def _run(policy: Policy, outcomes: Sequence[bool]) -> Iterator[int]:
    rule = policy.instance.rule
    state, memory = rule.start, None
    while rule.answer(state) is None:
        test, memory = policy.choose(state, memory)
        state = rule.after(state, test, outcomes[test])
        yield test


def _tests_used(order: FixedOrder, outcomes: Table) -> Iterator[int]:
    """Find when each score settles, then ask the stopping rule at those moments alone."""
    tests = list(order.tests)
    moments, classes = [], []
    for score in order.instance.form.scores:
        integers = np.int64 if score.total < 2**62 else object
        weights = np.array([0, *(score.weights[test] for test in tests)], dtype=integers)
        hits = np.pad(outcomes[:, tests] != np.array(score.flipped)[tests], ((0, 0), (1, 0)))
        low = np.cumsum(hits * weights, axis=1)
        high = low + (score.total - np.cumsum(weights))
        cutoffs = np.array(score.open_cutoffs, dtype=integers)
        undecided = np.searchsorted(cutoffs, low, "right") != np.searchsorted(
            cutoffs, high, "right"
        )
        moments.append(undecided.sum(axis=1).tolist())
        classes.append([score.class_of(int(final)) for final in low[:, -1]])
    for when, which in zip(zip(*moments, strict=True), zip(*classes, strict=True), strict=True):
        for moment in sorted({0, *when}):
            settled = tuple(c if t <= moment else None for t, c in zip(when, which, strict=True))
            if order.instance.rule.forced_by(settled) is not None:
                yield moment
                break
