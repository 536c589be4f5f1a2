"""One score alone, with few tests left: its least cost to come, by Bellman's equation."""

import numpy as np
from numpy.typing import NDArray

from ssclass_exact.limits import Work
from ssclass_exact.methods.approximations import Floats
from ssclass_exact.methods.several.moves import Moves
from ssclass_exact.model.integer_score import IntegerScore

Rows = NDArray[np.intp]

_MOST_COLUMNS = 256


def work(moves: Moves, score: IntegerScore, bits: int) -> Work:
    """`bits` counts the tests that are left, and their unpaid groups."""
    cells = min(score.open_cutoffs[-1] // score.divisor + 1, _MOST_COLUMNS) << bits
    return Work(cells * bits * moves.form.most_outcomes * 3, cells * 20)


class SolvedScore:
    """Tables by the set of `tests` and unpaid `groups` that are left, and the score on a grid."""

    def __init__(self, moves: Moves, score: IntegerScore, tests: Rows, groups: Rows) -> None:
        self._grid = score.divisor * (1 + score.open_cutoffs[-1] // score.divisor // _MOST_COLUMNS)
        cutoffs = np.array([-(-cutoff // self._grid) for cutoff in score.open_cutoffs])
        self._top = top = int(cutoffs[-1])
        by_test = (score.points[test] for test in moves.tests)
        self._steps = moves.table([*map(self._column, row)] for row in by_test).astype(np.intp)
        self._test_bits = np.zeros(len(moves.costs), dtype=np.intp)
        self._test_bits[tests] = 1 << np.arange(len(tests))
        self._group_bits = np.zeros(moves.groups.max() + 2, dtype=np.intp)
        self._group_bits[groups] = 1 << len(tests) + np.arange(len(groups))
        self._spent_bits = self._test_bits | self._group_bits[moves.groups]
        self._all_tests = (1 << len(tests)) - 1

        def mean_after(row: int, values: NDArray[np.float32]) -> NDArray[np.float32]:
            mean = np.zeros((len(values), top + 1), dtype=np.float32)
            for step, chance in zip(self._steps[row], moves.chances[row].tolist(), strict=True):
                mean[:, : top - step] += chance * values[:, step:top]
                mean[:, top - step :] += chance * values[:, top:]
            return mean

        columns = np.arange(top + 1)
        self._reaches_top = (columns == top).astype(np.float32)[None]
        weights = np.zeros(1, dtype=np.intp)
        for row in tests.tolist():
            self._reaches_top = np.vstack([self._reaches_top, mean_after(row, self._reaches_top)])
            weights = np.append(weights, weights + self._steps[row].max())

        out_of_reach = top + 1 + weights[-1]
        next_cutoff = np.append(cutoffs, out_of_reach)[cutoffs.searchsorted(columns, "right")]
        sets = np.arange(1 << len(tests) + len(groups))
        is_open = next_cutoff - columns <= weights[sets & self._all_tests, None]
        self._costs = np.where(is_open, np.float32(np.inf), np.float32(0))
        sizes, fees = np.bitwise_count(sets & self._all_tests), moves.fees_due(0)[moves.groups]
        for size in range(1, len(tests) + 1):
            layer = sets[sizes == size]
            for row in tests.tolist():
                here = layer[layer & self._test_bits[row] != 0]
                through = mean_after(row, self._costs[here & ~self._spent_bits[row]])
                is_due = here & self._group_bits[moves.groups[row]] != 0
                through += (moves.costs[row] + fees[row] * is_due).astype(np.float32)[:, None]
                self._costs[here] = np.minimum(self._costs[here], through)

    def covers(self, tests: Rows, groups: Rows) -> bool:
        return bool(self._test_bits[tests].all() and self._group_bits[groups].all())

    def outlook(self, tests: Rows, groups: Rows, low: int) -> tuple[Floats, Floats]:
        """After each move: the cost to come, and the chance of reaching the last cutoff."""
        left = self._test_bits[tests].sum() + self._group_bits[groups].sum()
        sets = (left & ~self._spent_bits)[:, None]
        columns = np.minimum(self._column(low) + self._steps, self._top)
        chances = self._reaches_top[sets & self._all_tests, columns]
        return self._costs[sets, columns].astype(np.float64), chances.astype(np.float64)

    def _column(self, points: int) -> int:
        return min((2 * points + self._grid) // (2 * self._grid), self._top)
