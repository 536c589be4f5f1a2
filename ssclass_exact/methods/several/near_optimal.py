"""The near-optimal policy for scores that overlap: the potential is a guess at the cost to come."""

import math
from collections.abc import Hashable, Sequence
from functools import lru_cache

import numpy as np

from ssclass_exact.limits import Work
from ssclass_exact.methods.approximations import Floats, counts_below
from ssclass_exact.methods.several import guessed_score, solved_score
from ssclass_exact.methods.several.falling import FallingPotential
from ssclass_exact.methods.several.moves import Moves
from ssclass_exact.model.formula import Literal, Node
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.parts import tests_touching
from ssclass_exact.model.policy import Move
from ssclass_exact.model.stopping import State

_POWER = 0.75  # below 1, a test that may end everything is worth more than its mean saving
_FEW_BITS = 8  # a score with no more tests and unpaid groups left is solved on the spot
_LAST_TESTS = 5  # with no more left, the best two are both followed to the end
_MOST_REMEMBERED = 2**17


class CostToCome(FallingPotential):
    def __init__(self, instance: Instance, allowed: Work) -> None:
        super().__init__(instance)
        form = instance.form
        scores = [k for k, score in enumerate(form.scores) if score.open_cutoffs]
        each = Work(allowed.nanoseconds // len(scores), allowed.memory_bytes // len(scores))
        self._scores = {k: _ScoreAlone(self._moves, k, each) for k in scores}
        self._endings: dict[State, tuple[float, int]] = {}

        tests = len(form.weighted)
        per_choice = 100_000 + 300 * tests + sum(s.nanoseconds for s in self._scores.values())
        states = math.prod(len(form.masses[test]) for test in form.weighted[:64]) * 4
        self._last_tests = tests if states * per_choice <= allowed.nanoseconds else _LAST_TESTS
        self.nanoseconds_per_test = 2 * per_choice // len(form.names)

    def choose(self, state: State, memory: Hashable = None) -> Move:
        if (state := self.representative(state)) in self._endings:
            return Move(self._endings[state][1])
        ranked = self._ranked(state)
        if len(ranked) > self._last_tests:
            return Move(ranked[0])
        if len(self._endings) > _MOST_REMEMBERED:
            self._endings.clear()
        return Move(self._ending(state)[1])

    def _ending(self, state: State) -> tuple[float, int]:
        """The cost and the first test, if the better of the best two is taken from here on."""
        if state not in self._endings:
            options = ((self._cost_through(state, test), test) for test in self._ranked(state)[:2])
            self._endings[state] = min(options)
        return self._endings[state]

    def _cost_through(self, state: State, test: int) -> float:
        rule, row = self.instance.rule, self._moves.tests.index(test)
        cost = float(self._moves.prices(state.probed)[row])
        for outcome, chance in enumerate(self._moves.chances[row].tolist()):
            if chance and rule.answer(after := rule.after(state, test, outcome)) is None:
                cost += chance * self._ending(self.representative(after))[0]
        return cost

    def _potential(self, state: State, formula: Node | None, scores: Sequence[int]) -> Floats:
        outlooks = {k: self._scores[k].outlook(state.probed, state.low[k]) for k in scores}

        def outlook(node: Node) -> tuple[Floats, Floats]:
            if isinstance(node, Literal):
                cost, chance = outlooks[self._numbers[node.name]]
                return cost, chance if node.positive else 1 - chance
            return _of_gate(node.needed, *np.stack([*map(outlook, node.operands)], axis=1))

        total = outlook(formula)[0] if formula else sum(cost for cost, _ in outlooks.values())
        return np.asarray(total**_POWER)


def _of_gate(needed: int, costs: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """The cost and chance of "at least `needed`", if independent operands are settled in turn.

    They go by cost over the chance of the value of which fewer are enough.
    """
    if (refuting := len(costs) - needed + 1) < needed:
        cost, chance = _of_gate(refuting, costs, 1 - chances)
        return cost, 1 - chance
    chances = np.clip(chances, 0, 1)
    order = np.argsort(costs / (chances + 1e-12), axis=0, kind="stable")
    counts = counts_below(needed, np.take_along_axis(chances, order, axis=0))
    is_open = np.arange(needed) + np.arange(len(costs), 0, -1)[:, None] >= needed
    reached = np.einsum("kc,kc...->k...", is_open, counts[:-1])
    return (np.take_along_axis(costs, order, axis=0) * reached).sum(axis=0), 1 - counts[-1].sum(0)


class _ScoreAlone:
    """A score's cost to come and chance of being true: solved if that is quick, or else guessed."""

    def __init__(self, moves: Moves, number: int, allowed: Work) -> None:
        self._moves, self._score = moves, moves.form.scores[number]
        self._weighs = np.array([*(bool(self._score.weights[t]) for t in moves.tests), False])
        self._touching = sum(1 << test for test in tests_touching(moves.form, number))
        self._remembered = lru_cache(2**20 // moves.chances.size)(self._outlook)
        self._guess = guessed_score.GuessedScore(moves, self._score)
        self._solved: solved_score.SolvedScore | None = None

        tests, groups = self._left(0)
        self._most_bits, self.nanoseconds = len(tests) + len(groups), 40_000
        if solved_score.work(moves, self._score, min(self._most_bits, 64)).fits(allowed):
            self._solved = solved_score.SolvedScore(moves, self._score, tests, groups)
        else:
            self._most_bits = _FEW_BITS
            self.nanoseconds = guessed_score.nanoseconds(moves, self._score, len(tests) // 2)

    def outlook(self, probed: int, low: int) -> tuple[Floats, Floats]:
        return self._remembered(probed & self._touching, low)

    def _outlook(self, probed: int, low: int) -> tuple[Floats, Floats]:
        tests, groups = self._left(probed)
        if len(tests) + len(groups) > self._most_bits:
            return self._guess.outlook(tests, groups, low, self._moves.fees_due(probed))
        if not (self._solved and self._solved.covers(tests, groups)):
            self._solved = solved_score.SolvedScore(self._moves, self._score, tests, groups)
        return self._solved.outlook(tests, groups, low)

    def _left(self, probed: int) -> tuple[solved_score.Rows, solved_score.Rows]:
        """The rows of its tests that are left, and their unpaid groups."""
        tests = np.flatnonzero(self._weighs & self._moves.left(probed))
        groups = np.unique(self._moves.groups[tests])
        return tests, groups[self._moves.fees_due(probed)[groups] > 0]
