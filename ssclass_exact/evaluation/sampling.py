"""Random realizations, and what a policy pays on each. Floats only draw the outcomes."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, chain
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from ssclass_exact import progress
from ssclass_exact.limits import Limits, Work
from ssclass_exact.model.normal_form import IntegerScore, NormalForm
from ssclass_exact.model.policy import FixedOrder, Policy
from ssclass_exact.model.resuming import replay

Table = NDArray[np.intp]
"""Outcomes, with a row for each realization and a column for each test."""

Probed = NDArray[np.bool_]
"""Which tests a run probes, in a table of the same shape."""

_CELLS_PER_BATCH = 2**18


@runtime_checkable
class Simulated(Protocol):
    """A policy with a quicker way to run on many realizations than one exact choice at a time."""

    def probed_in(self, outcomes: Table) -> Probed | None:
        """The tests that each run probes, or None if this instance has no quicker way."""


def realizations(form: NormalForm, samples: int, seed: int) -> Iterator[Table]:
    generator = np.random.Generator(np.random.PCG64(seed))
    # A draw's outcome is the number of tails P(outcome ≥ j) that it falls below.
    tails = []
    for j in range(1, form.most_outcomes):
        tests = [test for test, masses in enumerate(form.masses) if len(masses) > j]
        chances = [sum(form.masses[test][j:]) / form.denominators[test] for test in tests]
        tails.append((np.array(tests), np.array(chances, dtype=float)))
    batch = max(1, min(_CELLS_PER_BATCH // len(form.names), 1000))
    for done in range(0, samples, batch):
        progress.report("Sampling", done, samples)
        draws = generator.random((min(batch, samples - done), len(form.names)))
        outcomes = np.zeros(draws.shape, dtype=np.intp)
        for columns, tail in tails:
            outcomes[:, columns] += draws[:, columns] < tail
        yield outcomes


def sampled_costs(policy: Policy, samples: int, seed: int, limits: Limits) -> list[Fraction]:
    form = policy.instance.form
    tests, scores = len(form.names), len(form.scores)
    nothing = np.zeros((0, tests), dtype=np.intp)
    if isinstance(policy, FixedOrder):
        per_test = 100 * scores
    elif isinstance(policy, Simulated) and policy.probed_in(nothing) is not None:
        per_test = 10_000 + 15 * tests
    else:
        per_test = 5_000 * scores + policy.nanoseconds_per_test * tests
    limits.require_samples(samples, Work(20_000 + tests * per_test, 200), "sampling")
    return [cost for batch in realizations(form, samples, seed) for cost in costs_on(policy, batch)]


def costs_on(policy: Policy, outcomes: Table) -> list[Fraction]:
    form = policy.instance.form
    if isinstance(policy, FixedOrder):
        spent = list(accumulate(form.prices_along(policy.tests), initial=0))
        used = _tests_used(policy, outcomes)
        return [Fraction(spent[tests], form.cost_denominator) for tests in used]
    if isinstance(policy, Simulated) and (probed := policy.probed_in(outcomes)) is not None:
        return [form.cost_of(np.flatnonzero(row).tolist()) for row in probed]
    return [replay(policy, dict(enumerate(row))).cost(policy) for row in outcomes.tolist()]


def points_in(score: IntegerScore, outcomes: Table) -> NDArray[Any]:
    """What each outcome of the table adds to the score."""
    integers = np.int64 if score.total < 2**62 else object
    points = np.array(list(chain.from_iterable(score.points)), dtype=integers)
    firsts = np.cumsum([0, *map(len, score.points[:-1])])
    found: NDArray[Any] = points[firsts + outcomes]
    return found


def _tests_used(order: FixedOrder, outcomes: Table) -> Iterator[int]:
    """Find when each score settles, then ask the stopping rule at those moments alone."""
    tests, least = list(order.tests), len(order.instance.form.always)
    moments, classes = [], []
    for score in order.instance.form.scores:
        integers = np.int64 if score.total < 2**62 else object
        weights = np.array([0, *(score.weights[test] for test in tests)], dtype=integers)
        low = np.zeros((len(outcomes), len(weights)), dtype=integers)
        low[:, 1:] = np.cumsum(points_in(score, outcomes)[:, tests], axis=1)
        high = low + (score.total - np.cumsum(weights))
        cutoffs = np.array(score.open_cutoffs, dtype=integers)
        undecided = np.searchsorted(cutoffs, low, "right") != np.searchsorted(
            cutoffs, high, "right"
        )
        moments.append(undecided.sum(axis=1).tolist())
        classes.append([score.class_of(int(final)) for final in low[:, -1]])
    for when, which in zip(zip(*moments, strict=True), zip(*classes, strict=True), strict=True):
        for moment in sorted({least, *(t for t in when if t > least)}):
            settled = tuple(c if t <= moment else None for t, c in zip(when, which, strict=True))
            if order.instance.rule.forced_by(settled) is not None:
                yield moment
                break
