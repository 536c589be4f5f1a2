"""The fast evaluator for a fixed order and one score: integers over a common denominator."""

from collections.abc import Iterator
from fractions import Fraction

from ssclass_exact import progress
from ssclass_exact.evaluation.result import Evaluation, Stop
from ssclass_exact.limits import Work
from ssclass_exact.model.policy import FixedOrder
from ssclass_exact.model.stopping import State


class DenseEvaluator:
    """Keeps a mass for each score in the window where the class can still be open."""

    def __init__(self, order: FixedOrder, start: State) -> None:
        self._instance = order.instance
        score = order.instance.form.scores[0]
        self._score = score.reduced
        self._tests = [test for test in order.tests if not start.has_probed(test)]
        divisor = score.total // self._score.total
        self._low = start.low[0] // divisor
        self._remaining = (start.high[0] - start.low[0]) // divisor

    def work(self) -> Work:
        nanoseconds = memory = bits = 0
        for test, window, _ in self._steps():
            bits += (self._score.chances[test].denominator - 1).bit_length()
            width = window.stop - window.start
            nanoseconds += width * (80 + bits // 8) + bits**2 // 1000 + 10_000
            memory = max(memory, width * (100 + bits // 3))
        return Work(nanoseconds, memory + len(self._tests) * bits // 4)

    def is_mostly_empty(self) -> bool:
        """Whether few tests have large weights, which the plain evaluator handles better."""
        cells = reachable = 0
        for position, (_, window, _) in enumerate(self._steps()):
            cells += window.stop - window.start
            reachable += min(window.stop - window.start, 2 << min(position, 40))
        return cells > 100 * reachable

    def evaluate(self) -> Evaluation:
        form, score = self._instance.form, self._score
        bottoms = (0, *score.open_cutoffs)
        tops = (*score.open_cutoffs, score.total + 1)
        stops = []
        masses, offset, spent = [1], self._low, 0
        steps = progress.track(self._steps(), "Evaluating", len(self._tests))
        for tests, (test, window, remaining) in enumerate(steps, start=1):
            hit, denominator = score.chances[test].as_integer_ratio()
            miss, shifted = denominator - hit, offset + score.weights[test]
            spent += form.integer_costs[test]
            following = [
                miss * stays + hit * moves
                for stays, moves in zip(
                    _padded(masses, offset, window), _padded(masses, shifted, window), strict=True
                )
            ]
            for bottom, top in zip(bottoms, tops, strict=True):
                if bottom < top - remaining:
                    settled = range(bottom, top - remaining)
                    mass = miss * sum(masses[_overlap(offset, settled)])
                    mass += hit * sum(masses[_overlap(shifted, settled)])
                    cells = _overlap(window.start, settled)
                    following[cells] = [0] * len(following[cells])
                    if mass:
                        stops.append((tests, spent, score.class_of(bottom), mass))
            masses, offset = following, window.start
        return self._over_one_denominator(stops)

    def _steps(self) -> Iterator[tuple[int, range, int]]:
        """Each test, the window of scores after it, and the weight that then remains."""
        first, last = self._score.open_cutoffs[0], self._score.open_cutoffs[-1]
        reached, remaining = self._low, self._remaining
        for test in self._tests:
            reached += self._score.weights[test]
            remaining -= self._score.weights[test]
            start = max(self._low, first - remaining)
            yield test, range(start, max(start, min(reached + 1, last))), remaining

    def _over_one_denominator(self, stops: list[tuple[int, int, int, int]]) -> Evaluation:
        instance, rescaled = self._instance, []
        later_denominators = 1
        for position in range(stops[-1][0], 0, -1):
            while stops and stops[-1][0] == position:
                tests, spent, index, mass = stops.pop()
                answer = instance.rule.forced_by((index,)) or ()
                cost = Fraction(spent, instance.form.cost_denominator)
                rescaled.append(Stop(tests, cost, answer, mass * later_denominators))
            later_denominators *= self._score.chances[self._tests[position - 1]].denominator
        return Evaluation(rescaled, instance.label, later_denominators)


def _overlap(offset: int, scores: range) -> slice:
    """Where `scores` lie in a list that begins at the score `offset`."""
    return slice(max(0, scores.start - offset), max(0, scores.stop - offset))


def _padded(masses: list[int], offset: int, window: range) -> list[int]:
    """The masses of the scores in `window`, with 0 for those that the list does not cover."""
    inside = masses[_overlap(offset, window)]
    before = min(len(window), max(0, offset - window.start))
    return [0] * before + inside + [0] * (len(window) - before - len(inside))
