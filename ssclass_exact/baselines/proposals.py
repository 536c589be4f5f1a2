"""Good orders for one score and known cutoffs. Floats only propose; `tuned` decides exactly.

An order pays for each test with the chance that the tests before it leave the class open. That
chance is worked out over the scores where they are few, and else from a normal approximation.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ssclass_exact import progress
from ssclass_exact.model.normal_form import NormalForm

Floats = NDArray[np.float64]
Order = NDArray[np.intp]

_MOST_EXACT_CELLS = 40_000
_MOST_EXACT_TESTS = 60
_SEARCH_BUDGET = 12_000_000  # in cells of an order's table of positions by cutoffs
_STARTS = 3
_LEAST_GAIN = 1e-9


class _CostModel:
    """Approximate costs of orders, which list positions in `form.weighted`."""

    def __init__(self, form: NormalForm) -> None:
        score, tests = form.scores[0].reduced, form.weighted
        dearest = max(1, *form.integer_costs)
        self.costs = np.array([form.integer_costs[test] / dearest for test in tests])
        self.chances = np.array([float(score.chances[test]) for test in tests])
        self.shares = np.array([score.weights[test] / score.total for test in tests])
        self._edges = np.array([(2 * cut - 1) / (2 * score.total) for cut in score.open_cutoffs])
        self._score, self._weights = score, [score.weights[test] for test in tests]
        self._exact = (
            len(tests) <= _MOST_EXACT_TESTS and len(tests) * score.total <= _MOST_EXACT_CELLS
        )
        self._means = self.shares * self.chances
        self._variances = self.shares**2 * self.chances * (1 - self.chances)
        self.work = len(tests) * (600 if self._exact else 2 + len(self._edges)) + 500
        if self._exact:
            scores = np.arange(score.total + 1)
            cutoffs = np.array([*score.open_cutoffs, 2 * score.total + 1])
            self._distance = cutoffs[cutoffs.searchsorted(scores, "right")] - scores

    def cost(self, order: Order) -> float:
        return float(self.costs[order] @ self._undecided(order, None)[:-1])

    def best_place(self, others: Order, moved: int) -> tuple[int, Floats]:
        """The best position for `moved` among `others`, and the cost of every position."""
        without, with_it = self._undecided(others, None), self._undecided(others, moved)
        costs = self.costs[others]
        ahead_of_it = _running_sum(costs * (without[:-1] - with_it[:-1]))
        totals = costs @ with_it[:-1] + ahead_of_it + self.costs[moved] * without
        return int(totals.argmin()), totals

    def _undecided(self, order: Order, first: int | None) -> Floats:
        """For each prefix of `order`, after the test `first` if any: is the class still open?"""
        if first is not None:
            return self._undecided(np.concatenate([[first], order]), None)[1:]
        return self._over_scores(order) if self._exact else self._by_normal_law(order)

    def _over_scores(self, order: Order) -> Floats:
        masses = np.zeros((len(order) + 1, self._score.total + 1))
        masses[0, 0] = 1
        for row, test in enumerate(order.tolist()):
            weight, chance = self._weights[test], self.chances[test]
            masses[row + 1] = masses[row] * (1 - chance)
            masses[row + 1, weight:] += masses[row, :-weight] * chance
        remaining = self._score.total - _running_sum(np.array(self._weights)[order])
        chances: Floats = (masses * (self._distance <= remaining[:, None])).sum(axis=1)
        return chances

    def _by_normal_law(self, order: Order) -> Floats:
        mean = _running_sum(self._means[order])[:, None]
        spread = np.sqrt(_running_sum(self._variances[order]))[:, None] + 1e-12
        remaining = 1 - _running_sum(self.shares[order])[:, None]
        starts = np.maximum(self._edges - remaining, np.concatenate([[-1], self._edges[:-1]]))
        inside = _normal_cdf((self._edges - mean) / spread) - _normal_cdf((starts - mean) / spread)
        chances: Floats = inside.sum(axis=1)
        return chances


def propose_orders(form: NormalForm, seeds: Sequence[Sequence[int]]) -> list[list[int]]:
    """A few orders, the most promising first. `seeds` are orders to start from as well."""
    model = _CostModel(form)
    tests = np.array(form.weighted)
    starts = [tests.searchsorted(seed) for seed in seeds] + list(_families(model))
    distinct = list({order.tobytes(): order for order in starts}.values())
    distinct.sort(key=model.cost)
    moves = _SEARCH_BUDGET // model.work
    tries = max(1, min(_STARTS, moves // (4 * len(tests))))
    improved = [_improved(model, order, moves // tries) for order in distinct[:tries]]
    return [tests[order].tolist() for order in sorted(improved, key=model.cost)]


def _families(model: _CostModel) -> Iterator[Order]:
    """Orders that favour hits over misses to various degrees."""
    hits, misses = model.shares * model.chances, model.shares * (1 - model.chances)

    def by_price(reward: Floats) -> Order:
        return np.argsort(model.costs / (reward + 1e-300), kind="stable")

    # With many tests the rewards are near their means, and the cheapest way to reach two
    # targets is, by duality, to rank by one blend of the two rewards.
    for blend in np.linspace(0, 1, 21):
        yield by_price(blend * hits + (1 - blend) * misses)
    # Weighted round robins: a test comes when either queue, at its own pace, would reach it.
    spent = np.empty((2, len(hits)))
    for side, queue in enumerate((by_price(hits), by_price(misses))):
        spent[side, queue] = np.cumsum(model.costs[queue])
    for pace in np.geomspace(1 / 64, 64, 13):
        yield np.argsort(np.minimum(spent[0] * pace, spent[1]), kind="stable")


def _improved(model: _CostModel, order: Order, moves: int) -> Order:
    """Move one test after another to its best place, until none gains or the moves run out."""
    unchanged = 0
    tests = order.tolist()
    for move in progress.track(range(moves), "Tuning", moves):
        moved = tests[move % len(tests)]
        place = int(np.flatnonzero(order == moved)[0])
        others = np.delete(order, place)
        best, totals = model.best_place(others, moved)
        if totals[best] < totals[place] * (1 - _LEAST_GAIN):
            order, unchanged = np.insert(others, best, moved), 0
        elif (unchanged := unchanged + 1) == len(tests):
            break
    return order


def _running_sum(values: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(values)])


def _normal_cdf(z: Floats) -> Floats:
    """The usual tanh approximation, within 0.0002."""
    z = np.clip(z, -8, 8)
    return 0.5 + 0.5 * np.tanh(z * (0.7978845608 + 0.0356774081 * z * z))
