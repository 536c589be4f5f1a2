"""The bound for a formula: a policy pays for some witness. docs/proved-bound.md has the proof.

Each part of the formula gets a curve. It is the law of a cost that falls short of any amount by at
least as much, on average, as the cost of that part's cheapest proof does.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import numpy as np

from ssclass_exact.bounds.proved.cheap_proofs import ONE, POINTS, Curve, Prices, curve_of
from ssclass_exact.limits import Work
from ssclass_exact.model.formula import AtLeast, Literal, Node, by_cases, literals, negation
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.parts import connected

_ZOOM, _MOST_PASSES = 32, 4
_MOST_MIXED = 3  # names in both polarities


def formula_bound(instance: Instance, budget: Work) -> Fraction:
    """In the user's unit of cost. The answer must be open at the start."""
    form = instance.form
    bound, horizon = Fraction(0), sum(form.prices_along(form.weighted))
    sides = _sides(instance)
    leaves = sum(1 for side in sides for _ in literals(side))
    proofs = _Proofs(instance, budget._replace(nanoseconds=budget.nanoseconds // (2 * leaves)))
    # Costs past the horizon count as the horizon. A nearer one gives cheap proofs a finer grid.
    for _ in range(_MOST_PASSES):
        if bound * 2 * _ZOOM >= horizon:
            break
        own = {test: min(form.integer_costs[test] * ONE // horizon, ONE) for test in form.weighted}
        fees = {members: min(cost * ONE // horizon, ONE) for cost, members in form.fees.values()}
        curve = _some(1, [proofs.curve(side, Prices(own, fees)) for side in sides])
        bound = max(bound, Fraction(int((ONE - curve).sum()) * horizon, ONE * POINTS))
        horizon //= _ZOOM
    return bound / form.cost_denominator


def _sides(instance: Instance) -> list[Node]:
    """Formulas of which one is true in the proved literals alone, whenever testing stops."""
    if formula := instance.rule.formula_at_start:
        occurring = set(literals(formula.root))
        if len(occurring) - len({literal.name for literal in occurring}) <= _MOST_MIXED:
            sides = (by_cases(side) for side in (formula.root, negation(formula.root)))
            return [side for side in sides if not isinstance(side, bool)]
    named = zip(instance.scores, instance.form.scores, strict=True)
    names = [score.name for score, integer in named if integer.open_cutoffs]
    return [AtLeast(1, tuple(Literal(name, value) for name in names)) for value in (False, True)]


class _Proofs:
    def __init__(self, instance: Instance, budget: Work) -> None:
        self._budget = budget
        self._forms = {s.name: instance.with_only((k,)).form for k, s in enumerate(instance.scores)}

    def curve(self, node: Node, prices: Prices) -> Curve:
        if isinstance(node, Literal):
            return curve_of(self._forms[node.name], node.positive, prices, self._budget)
        needed, operands = node.needed, node.operands
        tests = [self._tests_of(operand) for operand in operands]
        shares = _split(prices, tests, needed)
        curves = [self.curve(operand, shares) for operand in operands]
        if needed == 1:
            disputed = self._disputed(node)
            clusters = connected(each & disputed for each in tests)
            return reduce(_either, (_some(1, [curves[k] for k in c]) for c in clusters))
        if needed == len(operands):
            return reduce(_both, (_all_in_step([curves[k] for k in c]) for c in connected(tests)))
        return _some(needed, curves)

    def _tests_of(self, node: Node) -> set[int]:
        return {test for literal in literals(node) for test in self._forms[literal.name].weighted}

    def _disputed(self, node: Node) -> set[int]:
        """The tests whose outcomes cannot be ranked so that each literal gains from the better."""

        def rewards(test: int) -> Iterator[Sequence[int]]:
            for literal in literals(node):
                points = self._forms[literal.name].scores[0].points[test]
                yield points if literal.positive else [-a for a in points]

        ranked = ((test, sorted(zip(*rewards(test), strict=True))) for test in self._tests_of(node))
        return {
            test
            for test, outcomes in ranked
            if any(a > b for pair in pairwise(outcomes) for a, b in zip(*pair, strict=True))
        }


def _split(prices: Prices, tests: Sequence[set[int]], needed: int) -> Prices:
    """Prices that `needed` of the operands can pay, each for itself, and not exceed the real."""
    users = Counter(test for each in tests for test in each)
    bits = [sum(1 << test for test in each) for each in tests] if prices.fees else []
    payers = {members: sum(bool(members & each) for each in bits) for members in prices.fees}
    return Prices(
        {test: prices.own[test] // min(needed, count) for test, count in users.items()},
        {group: prices.fees[group] // min(needed, n) for group, n in payers.items() if n},
    )


def _some(needed: int, curves: Sequence[Curve]) -> Curve:
    """Any `needed` of the proofs, however they depend on each other."""
    stretched = np.sum(curves, axis=0)[np.arange(POINTS) // needed]
    return np.asarray(np.minimum(-(-stretched // needed), ONE))


def _either(first: Curve, second: Curve) -> Curve:
    """The cheaper of two proofs that are independent, or tend to be cheap together."""
    return ONE - (ONE - first) * (ONE - second) // ONE


def _both(first: Curve, second: Curve) -> Curve:
    """Two independent proofs."""
    return -(-np.convolve(np.diff(first, prepend=0), second)[:POINTS] // ONE)


def _all_in_step(curves: Sequence[Curve]) -> Curve:
    """All the proofs, however they depend on each other: at worst their quantiles add up."""
    levels = np.union1d(0, curves)
    costs = np.sum([curve.searchsorted(levels) for curve in curves], axis=0)
    return np.asarray(levels[np.searchsorted(costs, np.arange(POINTS), "right") - 1])
