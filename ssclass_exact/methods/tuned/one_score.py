"""The cost model of one score: over its values where they are few, and else by a normal law."""

import numpy as np

from ssclass_exact.methods.approximations import Floats, chance_below
from ssclass_exact.methods.tuned.cost_model import CostModel, Order, in_floats, running_sum
from ssclass_exact.model.normal_form import NormalForm

_MOST_EXACT_CELLS = 40_000
_MOST_EXACT_TESTS = 60
_SEARCH_BUDGET = 12_000_000  # in cells of an order's table of positions by cutoffs


class OfOneScore(CostModel):
    def __init__(self, form: NormalForm) -> None:
        super().__init__(form)
        score, tests = form.scores[0].reduced, form.weighted
        laws = [in_floats(score.laws[test]) for test in tests]
        self._shares = np.array([score.weights[test] / score.total for test in tests])
        self._rises = self.rewards[0, 0]
        squares = np.array([sum((a / score.total) ** 2 * p for a, p in law) for law in laws])
        self._variances = np.maximum(squares - self._rises**2, 0)
        self._edges = np.array([(2 * cut - 1) / (2 * score.total) for cut in score.open_cutoffs])

        # A few bands of long points are far from normal, so those are put on a grid.
        cells = len(tests) * score.total
        grid = 1 if score.is_two_valued else -(-cells // _MOST_EXACT_CELLS)
        self._exact = len(tests) <= _MOST_EXACT_TESTS and cells <= _MOST_EXACT_CELLS * grid
        per_test = 300 * form.most_outcomes if self._exact else 2 + len(self._edges)
        self.moves = _SEARCH_BUDGET // (len(tests) * (per_test + len(self.groups)) + 500)
        if self._exact:
            self._laws = [[((2 * a + grid) // (2 * grid), p) for a, p in law] for law in laws]
            self._weights = np.array([law[-1][0] for law in self._laws])
            scores = np.arange(self._weights.sum() + 1)
            cutoffs = np.array([*(-(-cut // grid) for cut in score.open_cutoffs), 3 * len(scores)])
            self._distance = cutoffs[cutoffs.searchsorted(scores, "right")] - scores

    def _undecided(self, order: Order) -> Floats:
        return self._over_scores(order) if self._exact else self._by_normal_law(order)

    def _over_scores(self, order: Order) -> Floats:
        width = len(self._distance)
        masses = np.zeros((len(order) + 1, width))
        masses[0, 0] = 1
        for row, test in enumerate(order.tolist()):
            for points, chance in self._laws[test]:
                masses[row + 1, points:] += masses[row, : width - points] * chance
        remaining = width - 1 - running_sum(self._weights[order])
        chances: Floats = (masses * (self._distance <= remaining[:, None])).sum(axis=1)
        return chances

    def _by_normal_law(self, order: Order) -> Floats:
        mean = running_sum(self._rises[order])[:, None]
        variance = running_sum(self._variances[order])[:, None]
        remaining = 1 - running_sum(self._shares[order])[:, None]
        starts = np.maximum(self._edges - remaining, np.concatenate([[-1], self._edges[:-1]]))
        inside = chance_below(self._edges, mean, variance) - chance_below(starts, mean, variance)
        chances: Floats = inside.sum(axis=1)
        return chances
