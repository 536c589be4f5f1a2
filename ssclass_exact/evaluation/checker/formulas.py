"""That the settled scores force a formula wherever the tree gives its value.

Cases may reach one node with different scores settled, and no test on the nodes alone is known:
it would decide Subset Sum. So every range of the scores that can reach a node is followed.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ssclass_exact.errors import quote
from ssclass_exact.evaluation.checker.card import TRUTH, Card, Case
from ssclass_exact.evaluation.checker.shape import Shape
from ssclass_exact.limits import Limits, Meter, Work
from ssclass_exact.model.formula import Literal, Node
from ssclass_exact.model.formula_parser import parse_formula

_Range = tuple[Fraction, Fraction] | bool
"""The least and the most that a score can be; or, once it is settled, whether it is true."""

_Knowledge = tuple[_Range, ...] | bool
"""Each score's range; or, once it is forced, the formula's value."""


class _Trail(NamedTuple):
    test: str
    outcome: str
    before: "_Trail | None"


def require_forced_values(card: Card, shape: Shape, limits: Limits) -> None:
    rule = _Rule(card, limits)
    arrivals: dict[int, dict[_Knowledge, _Trail | None]] = {0: {rule.start: None}}
    for node in shape.order:
        for known, trail in arrivals.pop(node).items():
            if node in shape.answers and known != (value := shape.answers[node] == "true"):
                problem, seen = f"node {node} answers {quote(TRUTH[value])}", _case(trail)
                if case := rule.case_that_is(not value, known, seen):
                    raise card.fault(f"{problem}, but the formula is {TRUTH[not value]} on", case)
                raise card.fault(f"{problem} before the settled scores force that, on", seen)
            for outcome, child in shape.branches[node]:
                after = rule.after(known, test := shape.tests[node], outcome)
                arrivals.setdefault(child, {}).setdefault(after, _Trail(test, outcome, trail))


def _case(trail: _Trail | None) -> Case:
    steps = []
    while trail:
        test, outcome, trail = trail
        steps.append((test, outcome))
    return dict(reversed(steps))


class _Rule:
    def __init__(self, card: Card, limits: Limits) -> None:
        self._card, self._names = card, [score.name for score in card.scores]
        each = Work(10_000 * len(card.scores), 300 * len(card.scores))
        self._meter = Meter(limits, each, "the check of the policy", "raise those limits")
        self._points = list(map(card.points, card.scores))
        self._forced = cache(self._forced_by)
        self.start = self._knowledge(
            [
                (
                    score.base + sum(min(row.values()) for row in points.values()),
                    score.base + sum(max(row.values()) for row in points.values()),
                )
                for score, points in zip(card.scores, self._points, strict=True)
            ]
        )

    def after(self, known: _Knowledge, test: str, outcome: str) -> _Knowledge:
        self._meter.spend()
        if isinstance(known, bool):
            return known
        ranges = list(known)
        for k, span in enumerate(known):
            if not isinstance(span, bool):
                row, (low, high) = self._points[k][test], span
                gain = row[outcome]
                ranges[k] = low + gain - min(row.values()), high + gain - max(row.values())
        return self._knowledge(ranges)

    def case_that_is(self, value: bool, known: _Knowledge, seen: Case) -> Case | None:
        """Outcomes of the other tests too, with which the formula has that value."""
        others = [test for test in self._card.outcomes if test not in seen]
        pending: list[tuple[int, _Knowledge, _Trail | None]] = [(0, known, None)]
        visited = set()
        while pending:
            done, known, trail = pending.pop()
            if done == len(others) and known == value:
                return {**seen, **_case(trail)}
            if done < len(others) and known != (not value) and (done, known) not in visited:
                visited.add((done, known))
                pending += (
                    (done + 1, self.after(known, others[done], x), _Trail(others[done], x, trail))
                    for x in self._card.outcomes[others[done]]
                )
        return None

    def _knowledge(self, ranges: list[_Range]) -> _Knowledge:
        for k, (score, span) in enumerate(zip(self._card.scores, ranges, strict=True)):
            if not isinstance(span, bool) and not span[0] < score.cutoffs[0] <= span[1]:
                ranges[k] = span[0] >= score.cutoffs[0]
        named = zip(self._names, ranges, strict=True)
        value = self._forced(tuple((name, r) for name, r in named if isinstance(r, bool)))
        return tuple(ranges) if value is None else bool(value)

    def _forced_by(self, settled: tuple[tuple[str, bool], ...]) -> bool | None:
        """Three-valued logic is exact once no open score stands both with and without ~."""
        if callable(self._card.formula):
            return self._card.formula(dict(settled))
        root = parse_formula(self._card.formula or "", self._names).root
        literals = set(_literals(root))
        both_ways = [n for n in self._names if {Literal(n, True), Literal(n, False)} <= literals]
        values, cases = set[bool | None](), [dict(settled)]
        while cases and None not in values and len(values) < 2:
            self._meter.spend()
            value = _value(root, case := cases.pop())
            if value is None and (name := next((n for n in both_ways if n not in case), None)):
                cases += [case | {name: False}, case | {name: True}]
            else:
                values.add(value)
        return values.pop() if len(values) == 1 else None


def _value(node: Node, known: Mapping[str, bool]) -> bool | None:
    if isinstance(node, Literal):
        return known[node.name] == node.positive if node.name in known else None
    values = [_value(operand, known) for operand in node.operands]
    if values.count(True) >= node.needed:
        return True
    return None if len(values) - values.count(False) >= node.needed else False


def _literals(node: Node) -> Iterator[Literal]:
    if isinstance(node, Literal):
        yield node
    else:
        for operand in node.operands:
            yield from _literals(operand)
