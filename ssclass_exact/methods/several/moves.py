"""Every next move as a cell of an array, so that all are weighed at once."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ssclass_exact.methods.approximations import Floats
from ssclass_exact.model.integer_score import IntegerScore
from ssclass_exact.model.normal_form import NormalForm

STAY = -1


class Moves:
    """A row for each weighted test, and a column for each outcome. The last row runs no test.

    Costs are parts of the dearest price. The rows of tests that are done mean nothing.
    """

    def __init__(self, form: NormalForm) -> None:
        self.form, self.tests = form, form.weighted
        dearest = max([1, *(form.price(test, 0) for test in self.tests)])
        self.chances = self.table([m / sum(row) for m in row] for row in self._rows(form.masses))
        self.chances[STAY, 0] = 1
        self.costs = np.array([*(form.integer_costs[test] / dearest for test in self.tests), 0])
        self._fees = list(dict.fromkeys(form.fees[t] for t in self.tests if t in form.fees))
        self._fee_costs = np.array([*(fee.cost / dearest for fee in self._fees), 0])
        number = {fee: group for group, fee in enumerate(self._fees)}
        groups = (number[form.fees[test]] if test in form.fees else STAY for test in self.tests)
        self.groups = np.array([*groups, STAY])  # each row's, with a last one that costs nothing

    def table(self, rows: Iterable[Sequence[float]]) -> Floats:
        table = np.zeros((len(self.tests) + 1, self.form.most_outcomes))
        for row, values in zip(table, rows, strict=False):
            row[: len(values)] = values
        return table

    def points(self, score: IntegerScore) -> Floats:
        """As parts of the score's range."""
        return self.table([a / score.total for a in row] for row in self._rows(score.points))

    def left(self, probed: int) -> NDArray[np.bool_]:
        return np.array([*(not probed >> test & 1 for test in self.tests), False])

    def fees_due(self, probed: int) -> Floats:
        """By group."""
        return np.where(
            [*(probed & fee.members > 0 for fee in self._fees), True], 0, self._fee_costs
        )

    def prices(self, probed: int) -> Floats:
        return np.asarray(self.costs + self.fees_due(probed)[self.groups])

    def _rows(self, by_test: Sequence[Sequence[int]]) -> list[Sequence[int]]:
        return [by_test[test] for test in self.tests]
