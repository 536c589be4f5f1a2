"""The tests of one score as the bound sees them: in groups, of which a lone test is one."""

import operator
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar, cast

from ssclass_exact.model.integer_score import IntegerScore, Law
from ssclass_exact.model.normal_form import NormalForm

_Item = TypeVar("_Item")
_Sum = TypeVar("_Sum")


class Probe(NamedTuple):
    """A test that can change the score, with its own integer cost."""

    cost: int
    law: Law

    @property
    def weight(self) -> int:
        return self.law.points[-1]


class ProbeGroup(NamedTuple):
    """A group, or with no fee a single test. The instance has `copies` of it."""

    fee: int
    probes: tuple[Probe, ...]
    copies: int

    @property
    def weight(self) -> int:
        return sum(probe.weight for probe in self.probes)

    @property
    def cost(self) -> int:
        return self.fee + sum(probe.cost for probe in self.probes)


def groups_of(form: NormalForm, score: IntegerScore) -> list[ProbeGroup]:
    """The tests that can change `score`."""
    probes = {
        test: Probe(cost, law)
        for test, (cost, law) in enumerate(zip(form.integer_costs, score.laws, strict=True))
        if score.weights[test]
    }
    copies: Counter[tuple[int, tuple[Probe, ...]]] = Counter()
    for group in form.groups:
        fee = form.fees[group.tests[0]].cost
        if members := sorted(probes.pop(test) for test in group.tests if test in probes):
            copies[fee, tuple(members)] += 1
    copies.update((0, (probe,)) for probe in probes.values())
    return [ProbeGroup(fee, members, count) for (fee, members), count in copies.items()]


def without_each(
    start: _Sum, items: Sequence[_Item], add: Callable[[_Sum, _Item], _Sum]
) -> Iterator[_Sum]:
    """For each item in turn, `start` with all the others added. It takes n log n additions."""
    if len(items) == 1:
        yield start
        return
    left, right = items[: len(items) // 2], items[len(items) // 2 :]
    for kept, added in ((left, right), (right, left)):
        partial = start
        for item in added:
            partial = add(partial, item)
        yield from without_each(partial, kept, add)


def sum_over_others(
    terms: Sequence[_Sum], items: Sequence[_Item], average: Callable[[_Sum, _Item], _Sum]
) -> _Sum:
    """The sum of the terms, each averaged over every item but its own, in n log n steps."""
    if len(items) == 1:
        return terms[0]
    half = len(items) // 2
    left = sum_over_others(terms[:half], items[:half], average)
    right = sum_over_others(terms[half:], items[half:], average)
    for item in items[half:]:
        left = average(left, item)
    for item in items[:half]:
        right = average(right, item)
    return cast(_Sum, operator.add(left, right))
