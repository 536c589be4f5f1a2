"""Expected costs in int64 fixed point, with a proved error.

Costs are scaled so that they sum to at most 2³¹ - 1, and rounded down. Chances are rounded down
to multiples of 2⁻³¹. One step computes cost + miss + ⌊chance·(hit - miss)⌋, and adds less than one
unit of error three times: from the cost, from the chance (since |hit - miss| < 2³¹), and from the
floor. An average or a minimum of values does not enlarge their error. So a value that is k steps
from the end is within 3k units of the truth, lies in [0, 2³¹), and no product reaches 2⁶².
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ssclass_exact.model.normal_form import NormalForm

LARGEST = 2**31 - 1
ERROR_PER_STEP = 3
_CHANCE_BITS = 31


class FixedPoint:
    """The rounded costs and chances of `tests`, for an instance with one score."""

    def __init__(self, form: NormalForm, tests: Iterable[int]) -> None:
        costs = {test: form.integer_costs[test] for test in tests}
        total = sum(costs.values()) or 1
        chances = form.scores[0].chances
        self.unit = Fraction(total, LARGEST * form.cost_denominator)
        self.costs = {test: cost * LARGEST // total for test, cost in costs.items()}
        self._chances = {test: int(chances[test] * 2**_CHANCE_BITS) for test in costs}

    def average(self, test: int, miss: int, hit: int) -> int:
        return miss + ((hit - miss) * self._chances[test] >> _CHANCE_BITS)

    def average_into(self, test: int, miss: NDArray[np.integer], hit: NDArray[np.int64]) -> None:
        """`average` on arrays, written over `hit`."""
        hit -= miss
        hit *= self._chances[test]
        hit >>= _CHANCE_BITS
        hit += miss
