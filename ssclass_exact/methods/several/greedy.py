"""The greedy rule for several scores: the potential is the product of what is still needed."""

from collections.abc import Sequence

import numpy as np

from ssclass_exact.methods.approximations import Floats, counts_below
from ssclass_exact.methods.several.falling import FallingPotential
from ssclass_exact.model.formula import Literal, Node, negation
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.stopping import State


class GreedyOverScores(FallingPotential):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        scores = enumerate(instance.form.scores)
        self._points = {k: self._moves.points(score) for k, score in scores if score.total}
        tests = len(instance.tests)
        self.nanoseconds_per_test = (60_000 + 60_000 * len(self._points)) // tests + 300

    def _potential(self, state: State, formula: Node | None, scores: Sequence[int]) -> Floats:
        needs = {k: self._needs(state, k) for k in scores}
        if formula is None:
            return np.asarray(sum((q_0 * q_1).sum(axis=0) for q_0, q_1 in needs.values()))

        def distance(node: Node) -> Floats:
            """From 1 down to 0, where `node` is proved. An `|` multiplies, and an `&` adds."""
            if isinstance(node, Literal):
                return np.asarray(needs[self._numbers[node.name]][node.positive][0])
            nearness = 1 - np.array([distance(operand) for operand in node.operands])
            lacking = 1 - np.arange(node.needed) / node.needed
            return np.tensordot(lacking, counts_below(node.needed, nearness)[-1], axes=1)

        return distance(formula) * distance(negation(formula))

    def _needs(self, state: State, k: int) -> tuple[Floats, Floats]:
        """Q0 and Q1 after each move, for each open cutoff, as parts of what they were at first."""
        score, low, high = self.instance.form.scores[k], state.low[k], state.high[k]
        total, r_1 = score.total, self._points[k]
        r_0 = r_1.max(axis=1, keepdims=True) - r_1
        cutoffs = [cut for cut in score.open_cutoffs if low < cut <= high]

        def left(need: int, rewards: Floats, at_first: int) -> Floats:
            return np.maximum(need / total - rewards, 0) / max(at_first / total, 1e-200)

        return (
            np.array([left(high - cut + 1, r_0, total - cut + 1) for cut in cutoffs]),
            np.array([left(cut - low, r_1, cut) for cut in cutoffs]),
        )
