"""The cost model of several scores: the mean over a fixed sample of cases.

Scores that share tests settle together, which a model of each score alone would miss.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ssclass_exact.evaluation.sampling import Table, points_in, realizations
from ssclass_exact.limits import Limits, Work
from ssclass_exact.methods.approximations import Floats
from ssclass_exact.methods.tuned.cost_model import CostModel, Order
from ssclass_exact.model.explanation import reward_targets
from ssclass_exact.model.formula import Literal, Node, negation
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.integer_score import IntegerScore
from ssclass_exact.model.normal_form import Vector

_SEED = 2**61  # no seed that a user would pick, so that an estimate is made on other cases
_SEARCH_BUDGET = 2 * 10**9  # in sums of one test's reward in one score and case
_PASSES = 4  # over the tests, which the size of the sample should leave room for
_STARTING_ORDERS = 100  # about so many are costed before the search
_FEWEST_CASES, _MOST_CASES = 200, 10_000


class OverSampledCases(CostModel):
    def __init__(self, instance: Instance, limits: Limits) -> None:
        super().__init__(form := instance.form)
        named = zip(instance.scores, form.scores, strict=True)
        scores = {score.name: integer for score, integer in named if integer.open_cutoffs}
        per_case = sum(sum(map(bool, score.weights)) + 10 for score in scores.values())
        affordable = _SEARCH_BUDGET // (per_case * _PASSES * len(form.weighted))
        self._cases = min(max(affordable, _FEWEST_CASES), _MOST_CASES)
        self.moves = _SEARCH_BUDGET // (per_case * self._cases)
        per_order = per_case * (2 * self._cases + 2_000)
        work = Work(_STARTING_ORDERS * per_order, 10 * self._cases * (per_case + len(form.names)))
        limits.require(work, "tuning", "use --method nacl")
        cases = np.concatenate(list(realizations(form, self._cases, _SEED)))
        self._scores = {name: _Progress(s, form.weighted, cases) for name, s in scores.items()}
        formula = instance.rule.formula_at_start
        self._sides = (formula.root, negation(formula.root)) if formula else ()

    def _undecided(self, order: Order) -> Floats:
        settled = {name: score.tests_to_settle(order) for name, score in self._scores.items()}
        if self._sides:
            stops = np.min([self._tests_to_prove(side, settled) for side in self._sides], axis=0)
        else:  # all are to be classified, or the formula is a function that cannot be looked into
            stops = np.max(list(settled.values()), axis=0)
        stopped = np.bincount(stops, minlength=len(order) + 1).cumsum()[: len(order) + 1]
        return np.asarray(1 - stopped / self._cases)

    def _tests_to_prove(self, node: Node, settled: Mapping[str, Order]) -> Order:
        if isinstance(node, Literal):
            holds = self._scores[node.name].classes == node.positive
            return np.where(holds, settled[node.name], len(self.costs) + 1)
        operands = np.array([self._tests_to_prove(operand, settled) for operand in node.operands])
        if node.needed in (1, len(operands)):
            return np.asarray(operands.min(axis=0) if node.needed == 1 else operands.max(axis=0))
        return np.asarray(np.sort(operands, axis=0)[node.needed - 1])


class _Progress:
    """By test and case, the part of each reward that is needed to settle one score."""

    def __init__(self, score: IntegerScore, tests: Vector, cases: Table) -> None:
        self._weighs = np.array([bool(score.weights[test]) for test in tests])
        self._row = self._weighs.cumsum() - 1
        own = [test for test in tests if score.weights[test]]
        r_1 = points_in(score, cases)[:, own].T
        r_0 = np.array([score.weights[test] for test in own], dtype=r_1.dtype)[:, None] - r_1
        self.classes = np.array([*map(score.class_of, r_1.sum(axis=0).tolist())])
        needs = np.array([reward_targets(score, k) for k in self.classes.tolist()], r_1.dtype).T
        if len(score.open_cutoffs) == 1:  # a case needs one of the two
            sides = [_parts(np.where(needs[1] > 0, r_1, r_0), needs.max(axis=0))]
        else:
            sides = [_parts(r_0, needs[0]), _parts(r_1, needs[1])]
        self._parts = np.stack(sides, axis=1)

    def tests_to_settle(self, order: Order) -> Order:
        places = np.flatnonzero(self._weighs[order])
        earned = np.zeros_like(self._parts[0])
        too_few = np.zeros(earned.shape, dtype=np.int32)
        for row in self._row[order[places]].tolist():
            earned += self._parts[row]
            too_few += earned < 1
        return np.asarray(np.append(places + 1, len(order) + 1)[too_few.max(axis=0)])


def _parts(rewards: NDArray[np.integer], needs: NDArray[np.integer]) -> NDArray[np.float32]:
    """A little generous, so that rounding does not hide a need that is just met."""
    parts = np.minimum(rewards, needs) / np.maximum(needs, 1) + (needs == 0)
    return np.ascontiguousarray(parts * (1 + 1e-5), dtype=np.float32)
