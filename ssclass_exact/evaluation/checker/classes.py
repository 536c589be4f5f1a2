"""That each score is in the class that the tree names, in time linear in its nodes.

The least score that a case at a node can have is a shortest path to that node, with the worst
outcome of every test that is not on the way. The greatest is a longest path. Both are scores of
real cases, as no test is repeated. So the answer is certain just if both are in its class.
"""

from collections.abc import Mapping
from fractions import Fraction

from ssclass_exact.errors import quote
from ssclass_exact.evaluation.checker.card import Card
from ssclass_exact.evaluation.checker.shape import Shape
from ssclass_exact.model.numbers import brief


def require_certain_classes(
    card: Card, shape: Shape, classes: Mapping[str, tuple[int, ...]]
) -> None:
    """`classes` has what each answer says of each score."""
    for position, score in enumerate(card.scores):
        for sign in (1, -1):  # the greatest score is minus the least of minus the score
            points = {
                test: {outcome: sign * value for outcome, value in row.items()}
                for test, row in card.points(score).items()
            }
            worst = {test: min(row, key=row.__getitem__) for test, row in points.items()}
            floor = sum(points[test][outcome] for test, outcome in worst.items())
            above = {
                test: {outcome: _quick(value - row[worst[test]]) for outcome, value in row.items()}
                for test, row in points.items()
            }
            least, ways = _shortest_paths(shape, above)
            for node in filter(shape.answers.__contains__, shape.order):
                total = score.base + sign * (floor + least[node])
                index = sum(total >= cutoff for cutoff in score.cutoffs)
                if index != classes[answer := shape.answers[node]][position]:
                    seen = shape.case_at(node, ways)
                    problem = (
                        f"node {node} answers {quote(answer)}, but"
                        f" {quote(score.name) if card.scores[1:] else 'the score'} is"
                        f" {brief(total)}, in the class {quote(score.class_names[index])}, on"
                    )
                    raise card.fault(problem, {**seen, **worst, **seen})


def _quick(value: Fraction) -> Fraction | int:
    """The same number. Whole ones add twenty times as fast as `int`."""
    return value.numerator if value.denominator == 1 else value


def _shortest_paths(
    shape: Shape, lengths: Mapping[str, Mapping[str, Fraction | int]]
) -> tuple[dict[int, Fraction | int], dict[int, tuple[int, str]]]:
    least: dict[int, Fraction | int] = {0: 0}
    ways = {}
    for node in shape.order:
        for outcome, child in shape.branches[node]:
            length = least[node] + lengths[shape.tests[node]][outcome]
            if child not in least or length < least[child]:
                least[child], ways[child] = length, (node, outcome)
    return least, ways
