"""One score alone, with many tests left: its cost to come under the best of a few fixed orders.

The sums of the points along an order are taken to be normal, and are looked at in a few places.
"""

import numpy as np
from numpy.typing import NDArray

from ssclass_exact.methods.approximations import Floats, chance_below
from ssclass_exact.methods.several.moves import STAY, Moves
from ssclass_exact.model.integer_score import IntegerScore

_BLENDS = np.array([0, 0.25, 0.5, 0.75, 1])[:, None]
_MOST_PLACES = 16


def nanoseconds(moves: Moves, score: IntegerScore, tests: int) -> int:
    cells = len(_BLENDS) * tests * moves.form.most_outcomes * _MOST_PLACES
    return 200_000 + cells * len(score.open_cutoffs) * 25


class GuessedScore:
    def __init__(self, moves: Moves, score: IntegerScore) -> None:
        self._moves, self._total, self._points = moves, score.total, moves.points(score)
        self._edges = np.array([(2 * cut - 1) / (2 * score.total) for cut in score.open_cutoffs])
        weights, rises = self._points.max(axis=1), (self._points * moves.chances).sum(axis=1)
        variances = ((self._points - rises[:, None]) ** 2 * moves.chances).sum(axis=1)
        self._traits = np.array([moves.costs, rises, variances, weights])
        self._rewards = _BLENDS * rises + (1 - _BLENDS) * (weights - rises) + 1e-300

    def outlook(
        self, tests: NDArray[np.intp], groups: NDArray[np.intp], low: int, fees: Floats
    ) -> tuple[Floats, Floats]:
        """After each move: the cost to come, and the chance of reaching the last cutoff."""
        group_of = self._moves.groups
        sharing = np.bincount(group_of[tests] % len(fees), minlength=len(fees))
        prices = self._moves.costs[tests] + (fees / np.maximum(sharing, 1))[group_of[tests]]
        orders = tests[np.argsort(prices / self._rewards[:, tests], axis=1, kind="stable")]
        places = np.unique(np.arange(_MOST_PLACES + 1) * len(tests) // _MOST_PLACES)

        # The axes are: the order, the move's test, its outcome, and the place in the order.
        position = np.full((len(orders), len(group_of)), len(tests))
        np.put_along_axis(position, orders, np.arange(len(tests)), axis=1)
        rows = np.append(np.union1d(tests, np.flatnonzero(np.isin(group_of, groups))), STAY)
        is_before = position[:, rows, None, None] < places
        sums = np.pad(self._traits[:, orders].cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
        spent, mean, variance, weight = (
            sums[:, :, None, None, places] - self._traits[:, None, rows, None, None] * is_before
        )
        for group in groups.tolist():
            is_paid = position[:, group_of == group].min(axis=1)[:, None, None, None] < places
            spent += fees[group] * is_paid * (group_of[rows] != group)[:, None, None]

        mean = mean + low / self._total + self._points[rows, :, None]
        remaining = weight[..., -1:] - weight
        is_open = np.zeros_like(mean)
        for before, edge in zip([-1, *self._edges], self._edges, strict=False):
            is_open += (below := chance_below(edge, mean, variance))
            is_open -= chance_below(np.maximum(edge - remaining, before), mean, variance)
        later = (1 - 1 / np.diff(places)) / 2  # how far into a stretch its mean test begins
        paying = is_open[..., :-1] * (1 - later) + is_open[..., 1:] * later
        costs = np.maximum((np.diff(spent) * paying).sum(axis=-1).min(axis=0), 0)

        source = np.full(len(group_of), STAY)
        source[rows] = np.arange(len(rows))
        return costs[source], 1 - below[0, source, :, -1]
