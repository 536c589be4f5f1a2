"""Run the test that is expected to lower a potential most for its price."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from ssclass_exact.limits import Share
from ssclass_exact.methods.approximations import Floats
from ssclass_exact.methods.several.moves import STAY, Moves
from ssclass_exact.model.formula import Node, literals
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.policy import Move, Policy
from ssclass_exact.model.stopping import Settled, State

_TINY = 1e-200  # so that a free test comes first, and among tests of no use the cheapest


class FallingPotential(Policy):
    """It runs only tests of the scores that can still matter."""

    share_for_advice = Share.QUICK  # its paths seldom meet, and a prompt should not wait for them

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._moves = moves = Moves(instance.form)
        self._numbers = {score.name: k for k, score in enumerate(instance.scores)}
        weights = [[score.weights[test] for test in moves.tests] for score in instance.form.scores]
        self._weighs = np.array([[*map(bool, row), False] for row in weights])
        self._goal = lru_cache(1024)(self._what_is_left)

    @abstractmethod
    def _potential(self, state: State, formula: Node | None, scores: Sequence[int]) -> Floats:
        """After each move. With no `formula`, all of `scores` are to be classified."""

    def choose(self, state: State, memory: Hashable = None) -> Move:
        return Move(self._ranked(state)[0])

    def representative(self, state: State) -> State:
        return self.instance.rule.lowest_in_settled_classes(state)

    @property
    def cost_at_most(self) -> Fraction:
        return self.instance.form.cost_of(self.instance.form.weighted)

    def _ranked(self, state: State) -> list[int]:
        """The tests that can matter, the most promising first."""
        moves = self._moves
        formula, scores = self._goal(self.instance.rule.settled(state.low, state.high))
        rows = np.flatnonzero(self._weighs[scores].any(axis=0) & moves.left(state.probed))
        potential = self._potential(state, formula, scores)
        falls = ((potential[STAY, 0] - potential[rows]) * moves.chances[rows]).sum(axis=1)
        ranks = moves.prices(state.probed)[rows] / np.maximum(falls, _TINY)
        return [moves.tests[row] for row in rows[np.argsort(ranks, kind="stable")].tolist()]

    def _what_is_left(self, settled: Settled) -> tuple[Node | None, list[int]]:
        """A formula that is a Python function cannot be looked into, so every score may matter."""
        if (left := self.instance.rule.formula_left(settled)) is None:
            return None, [k for k, index in enumerate(settled) if index is None]
        return left.root, sorted({self._numbers[literal.name] for literal in literals(left.root)})
