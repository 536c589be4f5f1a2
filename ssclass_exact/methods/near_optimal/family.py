"""Bellman's equation, restricted to a family of probed sets.

A policy may go from a set only to another of the family, so each solution is a real policy. It is
all in the integers of `fixed_point`, and so comes out the same on every machine. Large weights are
rounded to a grid, which steers the choices alone: the policy stops by the exact rule.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ssclass_exact.evaluation.fixed_point import CHANCE_BITS, FixedPoint
from ssclass_exact.model.normal_form import NormalForm

Integers = NDArray[np.int64]
Family = list[set[int]]
"""For each size from 0 up, the sets of that size, as bits of the weighted tests."""

_TEST_BITS = 24
_CELLS_PER_BLOCK = 2**16
_LEAST_COLUMNS, _COLUMNS_PER_TEST = 1024, 16


class Layer(NamedTuple):
    """The solved sets of one size, each with a row."""

    sets: list[int]
    weights: Integers  # on the grid
    columns: range  # the scores on the grid that are undecided for some of them
    choices: NDArray[np.int32]  # the best test, by row and column
    moves: Integers  # row << _TEST_BITS | test, in increasing order
    children: Integers  # for each move, the row that it leads to in the next layer


class SolvedFamily(NamedTuple):
    cost: int  # in fixed point
    layers: list[Layer]


class Model:
    """One score's tests as arrays, on a grid of `grid` reduced points, a power of 2."""

    def __init__(self, form: NormalForm) -> None:
        score, self.form = form.scores[0].reduced, form
        self.fixed = fixed = FixedPoint(form, form.weighted)
        most_columns = max(_LEAST_COLUMNS, _COLUMNS_PER_TEST * len(form.weighted))
        self.grid = grid = 1 << (score.open_cutoffs[-1] // most_columns).bit_length()
        self.width = -(-score.open_cutoffs[-1] // grid)
        outcomes = max(len(law.points) for law in score.laws)
        self._steps = np.zeros((outcomes, len(form.names)), dtype=np.int64)
        self._chances = np.zeros_like(self._steps)
        for test in form.weighted:
            # Points past the last cutoff settle the class just as well if they stop at it.
            steps = [min((2 * a + grid) // (2 * grid), self.width) for a in score.laws[test].points]
            self._steps[: len(steps), test] = steps
            self._chances[: len(steps), test] = fixed.chances(test)
        self._weights = self._steps.max(axis=0)
        self._total = int(self._weights.sum())
        cutoffs = np.array([-(-cutoff // grid) for cutoff in score.open_cutoffs])
        self._first = int(cutoffs[0])
        scores = np.arange(self.width)
        self._distance = cutoffs[cutoffs.searchsorted(scores, "right")] - scores
        self._costs = np.zeros(len(form.names), dtype=np.int64)
        self._costs[[*form.weighted]] = [
            fixed.rounded(form.integer_costs[t]) for t in form.weighted
        ]

    def nanoseconds(self, sets: int) -> int:
        """About what it takes to solve a family of that many sets, and to weigh them."""
        per_cell = 6 * len(self._steps) + 10
        return sets * (2 * self.width * per_cell + 100 * len(self.form.weighted) + 5_000)

    def solve(self, family: Family) -> SolvedFamily:
        """The best policy that stays in the family. Sets that lead nowhere are left out.

        It runs the free tests first, which costs nothing, and the family must allow that.
        """
        starts = [*accumulate((1 << test for test in self.form.free), initial=0)]
        family = [{start} for start in starts] + [
            {probed for probed in sets if probed & starts[-1] == starts[-1]}
            for sets in family[len(starts) :]
        ]
        nothing = np.zeros(0, dtype=np.int64)
        no_choices = np.zeros((1, 0), dtype=np.int32)
        layer = Layer(
            [*family[-1]], np.array([self._total]), range(0), no_choices, nothing, nothing
        )
        values = np.zeros((1, self.width + int(self._weights.max())), dtype=np.int32)
        layers = [layer]
        for sets in reversed(family[:-1]):
            layer, values = self._solve_layer(sorted(sets), layer, values)
            layers.append(layer)
        return SolvedFamily(int(values[0, 0]), layers[::-1])

    def masses(self, solution: SolvedFamily) -> Iterator[Integers]:
        """For each layer but the last, how likely the policy is to go on from each set."""
        rows, scores = np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64)
        masses = np.array([1 << CHANCE_BITS])
        for layer, following in zip(solution.layers, solution.layers[1:], strict=False):
            going = scores < self.width
            going[going] = self._distance[scores[going]] <= self._total - layer.weights[rows[going]]
            rows, scores, masses = rows[going], scores[going], masses[going]
            totals = np.zeros(len(layer.sets), dtype=np.int64)
            np.add.at(totals, rows, masses)
            yield totals
            tests = layer.choices[rows, scores - layer.columns.start]
            children = layer.children[layer.moves.searchsorted(rows << _TEST_BITS | tests)]
            table = np.zeros((len(following.sets), 2 * self.width), dtype=np.int64)
            for steps, chances in zip(self._steps, self._chances, strict=True):
                moved = masses * chances[tests] >> CHANCE_BITS
                np.add.at(table.ravel(), children * table.shape[1] + scores + steps[tests], moved)
            rows, scores = np.nonzero(table)
            masses = table[rows, scores]

    def _solve_layer(
        self, sets: Sequence[int], following: Layer, after: NDArray[np.int32]
    ) -> tuple[Layer, NDArray[np.int32]]:
        row_of = {probed: row for row, probed in enumerate(following.sets)}
        bits = [(test, 1 << test) for test in self.form.weighted]
        found = [
            (place, test, row_of[probed | bit])
            for place, probed in enumerate(sets)
            for test, bit in bits
            if probed | bit in row_of
        ]
        places, tests, children = np.array(found).T
        kept, firsts, rows = np.unique(places, return_index=True, return_inverse=True)
        prices = self._costs[tests]
        if self.form.groups:
            prices = np.array(
                [self.fixed.rounded(self.form.price(t, sets[k])) for k, t, _ in found]
            )
        weights = (following.weights[children] - self._weights[tests])[firsts]
        start = min(max(0, self._first - self._total + int(weights.min())), self.width - 1)
        columns = range(start, max(start + 1, min(self.width, int(weights.max()) + 1)))

        # A cost carries its test in the low bits, so that one minimum finds both.
        windows = sliding_window_view(after.ravel(), len(columns))
        starts = children * after.shape[1] + start + self._steps[:, tests]
        chances, tags = self._chances[:, tests, None], (prices << _TEST_BITS | tests)[:, None]
        best = np.empty((len(kept), len(columns)), dtype=np.int64)
        ends, block = [*firsts, len(found)], max(1, _CELLS_PER_BLOCK // (3 * len(columns)))
        for row in range(0, len(kept), block):
            moves = slice(ends[row], ends[min(row + block, len(kept))])
            costs = windows[starts[0, moves]] * chances[0, moves]
            for outcome in range(1, len(starts)):
                costs += windows[starts[outcome, moves]] * chances[outcome, moves]
            costs >>= CHANCE_BITS
            costs <<= _TEST_BITS
            costs += tags[moves]
            best[row : row + block] = np.minimum.reduceat(costs, firsts[row:][:block] - ends[row])

        values = np.zeros((len(kept), after.shape[1]), dtype=np.int32)
        undecided = self._distance[start : columns.stop] <= self._total - weights[:, None]
        values[:, start : columns.stop] = (best >> _TEST_BITS) * undecided
        choices = (best & (1 << _TEST_BITS) - 1).astype(np.int32)
        solved = [sets[place] for place in kept.tolist()]
        return Layer(
            solved, weights, columns, choices, rows << _TEST_BITS | tests, children
        ), values
