"""The cheapest proof of every case at once, for few tests.

An array has an axis for each weighted test, with a place for each outcome and a last one for "not
probed". So a cell is all that a policy can have seen, and a case's proofs are the cells that show
some of its outcomes.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssclass_exact.limits import Work
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import Fee, IntegerScore, NormalForm

Array = NDArray[Any]

OPEN = -1
_MOST_TESTS = 30


def work(form: NormalForm) -> Work | None:
    """None if no machine would do."""
    if len(form.weighted) > _MOST_TESTS:
        return None
    outcomes = [len(form.masses[test]) for test in form.weighted]
    cells, scores = math.prod(count + 1 for count in outcomes), len(form.scores)
    largest = max(sum(form.prices_along(form.weighted)), *(s.total for s in form.scores))
    slowness = 1 if largest < 2**61 else 8
    per_cell = slowness * (30 + 50 * scores + 10 * len(form.groups))
    verdicts = min(cells, 3**scores) * 5_000 * scores
    per_case = 300 + form.probability_bits
    return Work(cells * per_cell + verdicts + math.prod(outcomes) * per_case, cells * 50 * slowness)


def mean_proof_cost(instance: Instance) -> Fraction:
    form = instance.form
    own, fees = dict(enumerate(form.integer_costs)), set(form.fees.values())
    costs = proof_costs(form, _stops(instance), own, fees)
    masses = case_masses(form)
    return Fraction((masses * costs.astype(object)).sum(), masses.sum() * form.cost_denominator)


def proof_costs(
    form: NormalForm, proves: Array, costs: Mapping[int, int], fees: Iterable[Fee]
) -> Array:
    """For each case, the least cost of a cell that `proves`, or -1 if it has none."""

    def paid(prices: Iterable[int]) -> Array:
        rows = zip(form.weighted, prices, strict=True)
        return _sums([[price] * len(form.masses[test]) + [0] for test, price in rows])

    spent = paid(costs[test] for test in form.weighted)
    for cost, members in fees:
        begun = paid(members >> test & 1 for test in form.weighted) > 0
        spent = spent + begun.astype(_integers(int(spent.max()) + cost)) * cost
    least = np.where(proves, spent, none := spent.max() + 1)
    for _ in form.weighted:
        least = np.moveaxis(np.minimum(least[:-1], least[-1]), 0, -1)
    return np.where(least == none, -1, least).ravel()


def case_masses(form: NormalForm) -> Array:
    """In the order of `proof_costs`: each case's probability, times one denominator."""
    rows = (np.array(form.masses[test], dtype=object) for test in form.weighted)
    return np.asarray(reduce(np.multiply.outer, rows)).ravel()


def classes(form: NormalForm, score: IntegerScore) -> Array:
    """For each cell, the score's class, or `OPEN`."""
    rows = [score.points[test] for test in form.weighted]
    cutoffs: Array = np.array(score.open_cutoffs, dtype=_integers(score.total))
    lowest = cutoffs.searchsorted(_sums([[*row, 0] for row in rows]), "right")
    highest = cutoffs.searchsorted(_sums([[*row, max(row)] for row in rows]), "right")
    indices = np.array([score.class_of(bottom) for bottom in (0, *score.open_cutoffs)])
    return np.where(lowest == highest, indices[lowest], OPEN)


def _stops(instance: Instance) -> Array:
    """Ask the stopping rule once for each way in which the scores are settled somewhere."""
    ways: list[tuple[int | None, ...]] = [()]
    way_at: Array = np.zeros((), dtype=np.intp)
    for score in instance.form.scores:
        options = [None, *range(len(score.cutoffs) + 1)]
        codes = way_at * len(options) + classes(instance.form, score) - OPEN
        seen = np.bincount(codes.ravel()) > 0
        pairs = (divmod(code, len(options)) for code in np.flatnonzero(seen).tolist())
        ways = [(*ways[way], options[option]) for way, option in pairs]
        way_at = (seen.cumsum() - 1)[codes]
    stops: Array = np.array([instance.rule.forced_by(way) is not None for way in ways])[way_at]
    return stops


def _sums(rows: Sequence[Sequence[int]]) -> Array:
    integers = _integers(sum(map(max, rows)))
    return np.asarray(reduce(np.add.outer, (np.array(row, dtype=integers) for row in rows)))


def _integers(largest: int) -> type:
    return np.int64 if largest < 2**62 else object
