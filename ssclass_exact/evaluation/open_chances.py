"""Proved bounds on the chance that each beginning of an order leaves the answer open."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from ssclass_exact import progress
from ssclass_exact.evaluation.rounded_laws import CERTAIN, Masses
from ssclass_exact.model.formula import Literal, Node, negation
from ssclass_exact.model.integer_score import IntegerScore
from ssclass_exact.model.policy import FixedOrder

_MOST_CELLS = 2 * 10**8  # of all steps and scores together
_CELLS_PER_TEST = 5_000


def cost_bounds(order: FixedOrder) -> tuple[Fraction, Fraction]:
    """A lower and an upper bound on the expected cost, far quicker to find than its value."""
    form = order.instance.form
    prices, unit = list(form.prices_along(order.tests)), CERTAIN * form.cost_denominator
    low, high = (sum(map(mul, prices, chances)) for chances in open_chances(order))
    return Fraction(low, unit), Fraction(high, unit)


def open_chances(order: FixedOrder) -> tuple[list[int], list[int]]:
    """Lower and upper bounds after 0, 1, 2, ... tests, times `CERTAIN`. Neither ever rises.

    The answer must be open at the start.
    """
    instance, tests = order.instance, order.tests
    if sure := len(instance.form.always):
        lows = highs = [0] * (len(tests) + 1)
        if instance.prepaid.rule.answer(instance.rule.start) is None:
            lows, highs = open_chances(FixedOrder(instance.prepaid, tests))
        return [CERTAIN] * sure + lows[sure:], [CERTAIN] * sure + highs[sure:]
    named = zip(instance.scores, instance.form.scores, strict=True)
    scores = {score.name: integer.reduced for score, integer in named if integer.open_cutoffs}
    cells = min(_CELLS_PER_TEST * len(tests), max(1, _MOST_CELLS // (len(tests) * len(scores))))
    formula = instance.rule.formula_at_start if len(scores) > 1 else None
    lows, highs = [CERTAIN], [CERTAIN]
    each = (_of_score(score, tests, cells, formula is not None) for score in scores.values())
    for bounds in zip(*each, strict=True):
        least, most = [b.open_at_least for b in bounds], sum(b.open_at_most for b in bounds)
        # The answer is open only if some score is. With a formula, it is surely so if all are.
        all_open = max(0, CERTAIN - sum(CERTAIN - low for low in least))
        low = max(least) if instance.formula is None else all_open
        if formula:
            by_name = dict(zip(scores, bounds, strict=True))
            true, false = (
                _proved(side, by_name) for side in (formula.root, negation(formula.root))
            )
            most = min(most, CERTAIN - true[0] - false[0])
            low = low if formula.needs_cases else max(low, CERTAIN - true[1] - false[1])
        lows.append(low)
        highs.append(most)
    return list(accumulate(reversed(lows), max))[::-1], list(accumulate(highs, min))


class _Chances(NamedTuple):
    """Of one score, after some tests."""

    open_at_least: int
    open_at_most: int
    settled_at_least: tuple[int, ...]  # in its lowest and its highest class, if that is asked for


def _proved(node: Node, scores: Mapping[str, _Chances]) -> tuple[int, int]:
    """Bounds on the chance that settled scores make `node` true, however they depend."""
    if isinstance(node, Literal):
        is_open, _, settled = scores[node.name]
        return settled[node.positive], CERTAIN - is_open - settled[not node.positive]
    lows, highs = zip(*(_proved(operand, scores) for operand in node.operands), strict=True)
    failing = _at_least_at_most(len(lows) - node.needed + 1, [CERTAIN - low for low in lows])
    return CERTAIN - failing, _at_least_at_most(node.needed, highs)


def _at_least_at_most(needed: int, chances: Sequence[int]) -> int:
    """If `needed` events happen, all but r of them are outside the likeliest r. Markov, then."""
    falling = sorted(chances, reverse=True)
    return min(CERTAIN, *(-(-sum(falling[r:]) // (needed - r)) for r in range(needed)))


def _of_score(
    score: IntegerScore, tests: Sequence[int], cells: int, with_sides: bool
) -> Iterator[_Chances]:
    """Points are rounded down to a grid, so the true score is up to `doubt` above its cell's."""
    grid = 1 + score.total // cells
    law, doubt, remaining = Masses.of_nothing(), 0, score.total
    for test in progress.track(tests, "Bounding", len(tests)):
        points, masses, denominator = score.laws[test]
        law = law.plus(
            [(a // grid, m * CERTAIN // denominator) for a, m in zip(points, masses, strict=True)]
        )
        doubt += max(a % grid for a in points)
        remaining -= points[-1]
        surely, perhaps, counted = 0, law.lost, 0
        for scores in score.undecided_ranges(remaining):
            surely += law.within(range(-(-scores.start // grid), -((doubt - scores.stop) // grid)))
            first, counted = (
                max(counted, -((doubt - scores.start) // grid)),
                -(-scores.stop // grid),
            )
            perhaps += law.within(range(first, counted))
        sides: tuple[int, ...] = ()
        if with_sides:
            (cutoff,) = score.open_cutoffs
            below = range(-((remaining + doubt - cutoff) // grid))
            sides = law.within(below), law.within(range(-(-cutoff // grid), score.total + 1))
        yield _Chances(surely, perhaps, sides) if remaining else _Chances(0, 0, sides)
