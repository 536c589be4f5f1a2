"""Advice after a test without weight has paid a shared cost.

A policy is solved over the weighted tests alone, since it never wants another. But a user may run
one, and its group's other tests are then cheaper than the solution knows.
"""

from collections.abc import Callable, Hashable, Sequence

from ssclass_exact.model.instance import Instance
from ssclass_exact.model.policy import Move, Policy, Round
from ssclass_exact.model.stopping import State


def minding_paid_groups(policy: Policy, solve: Callable[[Instance], Policy]) -> Policy:
    """`policy`, which turns to `solve` for the instance without any groups that are paid so."""
    form = policy.instance.form.prepaid
    return _Minding(policy, solve) if form.fees.keys() - set(form.weighted) else policy


class _Minding(Policy):
    def __init__(self, policy: Policy, solve: Callable[[Instance], Policy]) -> None:
        super().__init__(policy.instance)
        form = policy.instance.form.prepaid
        self.nanoseconds_per_test = policy.nanoseconds_per_test
        self.batch_cost = policy.batch_cost
        self._idle = sum(1 << test for test in form.fees.keys() - set(form.weighted))
        self._policies, self._solve = {0: policy}, solve

    def choose(self, state: State, memory: Hashable = None) -> Move:
        return self._after(state.probed).choose(state, memory)

    def next_round(self, state: State, memory: Hashable = None) -> Round:
        return self._after(state.probed).next_round(state, memory)

    def choose_each(self, probed: int, remaining: int, scores: Sequence[int]) -> Sequence[int]:
        return self._after(probed).choose_each(probed, remaining, scores)

    def representative(self, state: State) -> State:
        return self._after(state.probed).representative(state)

    def _after(self, probed: int) -> Policy:
        if (idle := probed & self._idle) not in self._policies:
            instance, index = self.instance, self.instance.form.index
            unpaid = (g for g in instance.groups if not any(idle >> index[t] & 1 for t in g.tests))
            self._policies[idle] = self._solve(instance.repriced(instance.tests, tuple(unpaid)))
        return self._policies[idle]
