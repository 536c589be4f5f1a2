"""Tests that are run first in every case.

They are paid for whatever a policy does, and so are their groups. What is left to decide is the
instance `prepaid`, in which they are free, and running a free test first never costs more. So every
cost, optimum and bound is that of `prepaid` plus one constant, and every ratio carries over.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction

from ssclass_exact.model.instance import Instance
from ssclass_exact.model.policy import FixedOrder, Move, Policy, Round
from ssclass_exact.model.rounds import CutOrder
from ssclass_exact.model.stopping import State


def always_first(instance: Instance, policy: Policy) -> Policy:
    """`policy`, which was made for `instance.prepaid`, as one for `instance`."""
    if not (always := instance.form.always):
        return policy
    ours: Policy
    if isinstance(policy, CutOrder):
        first, *later = [*policy.rounds_from(instance.rule.start)] or [()]
        if instance.prepaid.rule.answer(instance.rule.start) is not None:
            first, later = (), [first]
        rest = ([test for test in batch if test not in always] for batch in later)
        batches = [dict.fromkeys((*always, *first)), *rest]
        ours = CutOrder(instance, map(tuple, filter(None, batches)), policy.batch_cost)
        ours.excess = policy.excess
    elif isinstance(policy, FixedOrder):
        ours = FixedOrder(instance, policy.tests)
    else:
        ours = _AlwaysFirst(instance, policy)
    ours.over_nacl = policy.over_nacl
    return ours


class _AlwaysFirst(Policy):
    """The other free tests come next, so that `policy` is met in states that it was planned for."""

    def __init__(self, instance: Instance, policy: Policy) -> None:
        super().__init__(instance)
        self._policy = policy
        self._first = (*instance.form.always, *instance.prepaid.form.free)
        self.batch_cost, self.remembers_path = policy.batch_cost, policy.remembers_path
        self.nanoseconds_per_test = policy.nanoseconds_per_test
        self.share_for_advice = policy.share_for_advice

    def choose(self, state: State, memory: Hashable = None) -> Move:
        if self.batch_cost is not None:
            return Move(self.next_round(state).tests[0])
        if (test := self._waiting(state.probed)) is not None:
            return Move(test, memory)
        return self._policy.choose(state, memory)

    def choose_each(self, probed: int, remaining: int, scores: Sequence[int]) -> Sequence[int]:
        if (test := self._waiting(probed)) is not None:
            return [test] * len(scores)
        return self._policy.choose_each(probed, remaining, scores)

    def next_round(self, state: State, memory: Hashable = None) -> Round:
        if self.batch_cost is None:
            return super().next_round(state, memory)
        always = [test for test in self.instance.form.always if not state.has_probed(test)]
        is_open = self._policy.answer(state) is None
        others = self._policy.next_round(state).tests if is_open else ()
        return Round(tuple(dict.fromkeys((*always, *others))))

    def representative(self, state: State) -> State:
        return (
            state if self._waiting(state.probed) is not None else self._policy.representative(state)
        )

    @property
    def cost_at_most(self) -> Fraction | None:
        rest = self._policy.cost_at_most
        return None if rest is None else rest + self.instance.form.cost_of_always

    def _waiting(self, probed: int) -> int | None:
        return next((test for test in self._first if not probed >> test & 1), None)
