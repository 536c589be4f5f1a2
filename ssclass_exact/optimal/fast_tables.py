"""The rounded value of every state of a one-score instance, by Bellman's equation on arrays.

A state is a set of probed tests, as a bit mask, and the score so far. Settled states are worth 0.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ssclass_exact import progress
from ssclass_exact.evaluation.fixed_point import LARGEST, FixedPoint
from ssclass_exact.model.normal_form import IntegerScore

Integers = NDArray[np.int64]

_CELLS_PER_BLOCK = 2**15  # so that the temporaries stay in the processor's cache


class DenseTable:
    """A row for each set and a column for each score: for small weights."""

    def __init__(self, score: IntegerScore, bits: Mapping[int, int], fixed: FixedPoint) -> None:
        self._score, self._bits, self._fixed = score, bits, fixed
        self._width = score.open_cutoffs[-1]
        self._values = np.zeros((1 << len(bits), self._width), dtype=np.int32)
        self._probed_weight = _probed_weights(score, bits)
        sizes = np.bitwise_count(np.arange(len(self._values)))
        rows, done = max(1, _CELLS_PER_BLOCK // self._width), 0
        for size in reversed(range(len(bits))):
            # Sets of like weight have like undecided columns, so a block can skip the others.
            layer = np.flatnonzero(sizes == size)
            layer = layer[np.argsort(self._probed_weight[layer], kind="stable")]
            for start in range(0, len(layer), rows):
                progress.report("Solving", done + start, len(self._values))
                self._solve(layer[start : start + rows])
            done += len(layer)

    def value(self, probed: int, score: int) -> int:
        return self._values.item(probed, score) if score < self._width else 0

    def _solve(self, sets: Integers) -> None:
        score, weights = self._score, self._probed_weight[sets]
        start = max(0, score.open_cutoffs[0] - score.total + int(weights[0]))
        stop = min(self._width, int(weights[-1]) + 1)
        best = np.full((len(sets), stop - start), LARGEST, dtype=np.int64)
        for test, bit in self._bits.items():
            rows = np.flatnonzero(sets & bit == 0)
            weight = min(score.weights[test], self._width)
            after = self._values[sets[rows] | bit, start : stop + weight]
            cost = np.zeros((len(rows), stop - start), dtype=np.int64)
            cost[:, : after[:, weight:].shape[1]] = after[:, weight:]
            self._fixed.average_into(test, after[:, : stop - start], cost)
            cost += self._fixed.costs[test]
            best[rows] = np.minimum(cost, best[rows], out=cost)
        undecided = _is_undecided(score, np.arange(start, stop), weights[:, None])
        self._values[sets, start:stop] = best * undecided


class SparseTable:
    """Only the undecided states that can occur, as sorted keys: for large weights."""

    def __init__(self, score: IntegerScore, bits: Mapping[int, int], fixed: FixedPoint) -> None:
        self._score, self._bits, self._fixed = score, bits, fixed
        self._shift = score.total.bit_length()
        self._probed_weight = _probed_weights(score, bits)
        self._keys = [np.zeros(1, dtype=np.int64)]
        for _ in progress.track(bits, "Listing states", len(bits)):
            self._keys.append(self._next_layer(self._keys[-1]))
        self._values = [np.zeros(len(keys), dtype=np.int32) for keys in self._keys]
        done, states = 0, sum(map(len, self._keys))
        for size in reversed(range(len(bits))):
            for start in range(0, len(self._keys[size]), _CELLS_PER_BLOCK):
                progress.report("Solving", done + start, states)
                block = slice(start, start + _CELLS_PER_BLOCK)
                self._values[size][block] = self._solved(self._keys[size][block], size)
            done += len(self._keys[size])

    def value(self, probed: int, score: int) -> int:
        keys, key = self._keys[probed.bit_count()], probed << self._shift | score
        place = int(keys.searchsorted(key))
        found = place < len(keys) and keys[place] == key
        return int(self._values[probed.bit_count()][place]) if found else 0

    def _next_layer(self, keys: Integers) -> Integers:
        parts = []
        for test, bit in self._bits.items():
            # Each set is made once, by adding its last test; the parts then come out in order.
            miss = keys[: keys.searchsorted(bit << self._shift)] + (bit << self._shift)
            both = np.sort(np.concatenate([miss, miss + self._score.weights[test]]), kind="stable")
            both = both[np.diff(both, prepend=-1) != 0]
            scores, weights = (
                both & (1 << self._shift) - 1,
                self._probed_weight[both >> self._shift],
            )
            parts.append(both[_is_undecided(self._score, scores, weights)])
        return np.concatenate(parts)

    def _solved(self, keys: Integers, size: int) -> Integers:
        best = np.full(len(keys), LARGEST, dtype=np.int64)
        for test, bit in self._bits.items():
            rows = np.flatnonzero(keys & bit << self._shift == 0)
            miss = keys[rows] + (bit << self._shift)
            cost = self._looked_up(miss + self._score.weights[test], size + 1)
            self._fixed.average_into(test, self._looked_up(miss, size + 1), cost)
            best[rows] = np.minimum(cost + self._fixed.costs[test], best[rows])
        return best

    def _looked_up(self, wanted: Integers, size: int) -> Integers:
        keys, values = self._keys[size], self._values[size]
        if not len(wanted) or not len(keys):
            return np.zeros(len(wanted), dtype=np.int64)
        first, last = keys.searchsorted([wanted[0], wanted[-1]])
        places = np.minimum(first + keys[first:last].searchsorted(wanted), len(keys) - 1)
        return np.where(keys[places] == wanted, values[places], 0).astype(np.int64)


def _probed_weights(score: IntegerScore, bits: Mapping[int, int]) -> Integers:
    weights = np.zeros(1, dtype=np.int64)
    for test in bits:
        weights = np.concatenate([weights, weights + score.weights[test]])
    return weights


def _is_undecided(score: IntegerScore, low: Integers, probed_weight: Integers) -> NDArray[np.bool_]:
    cutoffs = np.array([*score.open_cutoffs, 2 * score.total + 1])
    next_cutoff = cutoffs[cutoffs.searchsorted(low, "right")]
    undecided: NDArray[np.bool_] = next_cutoff - low <= score.total - probed_weight
    return undecided
