"""Scores that share no test and no group. If all must be classified, they are separate problems.

What one part shows says nothing of another, and changes no price there. So each part of any policy
is a policy for that part, with the other outcomes as coin flips, and the optimum is the sum.
"""

from collections.abc import Hashable, Iterable, Sequence, Set
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import NormalForm, Vector
from ssclass_exact.model.policy import Move, Policy
from ssclass_exact.model.stopping import State


class Part(NamedTuple):
    """Its `instance` has all the tests under their own numbers, but only these `scores`."""

    instance: Instance
    scores: Vector
    tests: int  # a bit for its weighted tests, the others of their groups, and its `always` tests

    def view(self, state: State) -> State:
        low, high = (tuple(side[k] for k in self.scores) for side in (state.low, state.high))
        return State(state.probed & self.tests, low, high)


def parts_of(instance: Instance) -> list[Part]:
    """Two or more parts, or none if the instance does not split."""
    form = instance.form
    if instance.formula is not None or len(form.scores) == 1:
        return []
    touched = [tests_touching(form, k) for k in range(len(form.scores))]
    if len(components := connected(touched)) == 1:
        return []
    owned = [set().union(*(touched[k] for k in scores)) for scores in components]
    owned[0] |= set(form.always).difference(*owned)
    return [
        Part(
            instance.with_only(scores, tuple(test for test in form.always if test in tests)),
            scores,
            sum(1 << test for test in tests),
        )
        for scores, tests in zip(components, owned, strict=True)
    ]


def tests_touching(form: NormalForm, score: int) -> set[int]:
    """The tests that can change the score, or the price of one that can."""
    tests = {test for test, weight in enumerate(form.scores[score].weights) if weight}
    return tests.union(*(group.tests for group in form.groups if not tests.isdisjoint(group.tests)))


def connected(sets: Iterable[Set[int]]) -> list[Vector]:
    """The positions of the sets, in the finest groups of which no two share a member."""
    groups: list[tuple[list[int], set[int]]] = []
    for position, members in enumerate(sets):
        positions, union, apart = [position], set(members), []
        for group in groups:
            if group[1].isdisjoint(members):
                apart.append(group)
            else:
                positions += group[0]
                union |= group[1]
        groups = [*apart, (positions, union)]
    return sorted(tuple(sorted(positions)) for positions, _ in groups)


class InTurn(Policy):
    """Settles one part after another, each by a policy of its own that needs no memory."""

    def __init__(self, instance: Instance, policies: Sequence[tuple[Part, Policy]]) -> None:
        super().__init__(instance)
        self.policies = policies
        self.nanoseconds_per_test = max(policy.nanoseconds_per_test for _, policy in policies)
        self.share_for_advice = max(policy.share_for_advice for _, policy in policies)

    def choose(self, state: State, memory: Hashable = None) -> Move:
        for test in self.instance.form.always:
            if not state.has_probed(test):
                return Move(test)
        views = ((policy, part.view(state)) for part, policy in self.policies)
        return next(p.choose(view) for p, view in views if p.instance.rule.answer(view) is None)

    def representative(self, state: State) -> State:
        """Of a settled part only the classes matter."""
        probed, low, high = state.probed, list(state.low), list(state.high)
        for part, _ in self.policies:
            if (answer := part.instance.rule.answer(part.view(state))) is not None:
                probed |= part.tests
                for k, index in zip(part.scores, answer, strict=True):
                    low[k] = high[k] = self.instance.form.scores[k].bottom_of(index)
        return State(probed, tuple(low), tuple(high))

    @cached_property
    def cost_at_most(self) -> Fraction | None:
        bounds = [policy.cost_at_most for _, policy in self.policies]
        if all(bound is None for bound in bounds):
            return None
        forms = (part.instance.form for part, _ in self.policies)
        pairs = zip(bounds, forms, strict=True)
        return sum(
            (bound or form.cost_of(form.needed) for bound, form in pairs),
            Fraction(0),
        )
