"""A policy's own path through known outcomes, and how it goes on after tests done out of order."""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import NamedTuple

from ssclass_exact.model.policy import Move, Policy
from ssclass_exact.model.stopping import Answer, State
from ssclass_exact.model.tree_policy import TreePolicy


class Replay(NamedTuple):
    """The policy's own path, up to its `answer` or to the test that it `needs` next."""

    tests: list[int]
    answer: Answer | None
    needs: int | None
    memory: Hashable
    rounds: int

    def cost(self, policy: Policy) -> Fraction:
        return policy.instance.form.cost_of(self.tests) + self.rounds * (policy.batch_cost or 0)


def replay(policy: Policy, outcomes: Mapping[int, int]) -> Replay:
    rule = policy.instance.rule
    state, tests, rounds = rule.start, list[int](), 0
    memory: Hashable = None
    while (answer := policy.answer(state, memory)) is None:
        batch, next_memory = policy.next_round(state, memory)
        if missing := [test for test in batch if test not in outcomes]:
            return Replay(tests, None, missing[0], memory, rounds)
        for test in batch:
            state = rule.after(state, test, outcomes[test])
        tests += batch
        memory, rounds = policy.learn(next_memory, outcomes), rounds + 1
    return Replay(tests, answer, None, memory, rounds)


def resumed(policy: Policy, outcomes: Mapping[int, int]) -> tuple[Policy, Hashable]:
    """The policy and the memory to go on with, once `outcomes` are known.

    Its next test depends on the known outcomes alone. So going on with it, and resuming afresh
    after every test, come to the same.
    """
    if isinstance(policy, TreePolicy):
        return policy.knowing(outcomes), None
    if not policy.remembers_path:
        return policy, None
    if len((path := replay(policy, outcomes)).tests) == len(outcomes):
        return policy, path.memory
    return _CatchingUp(policy), _Trail(
        policy.instance.rule.start, None, frozenset(outcomes.items())
    )


class _Trail(NamedTuple):
    state: State  # how far the policy's own path has come
    memory: Hashable  # there
    ahead: frozenset[tuple[int, int]]  # the known outcomes that it has not asked for yet
    last_move: tuple[State, int] | None = None


class _CatchingUp(Policy):
    """Chooses in the real state, with the memory that the policy has on its own path."""

    remembers_path = True

    def __init__(self, policy: Policy) -> None:
        super().__init__(policy.instance)
        self._policy = policy
        self.nanoseconds_per_test = 3 * policy.nanoseconds_per_test

    def choose(self, state: State, memory: Hashable = None) -> Move:
        rule = self.instance.rule
        trail = memory if isinstance(memory, _Trail) else _Trail(state, None, frozenset())
        own_state, own_memory, ahead = trail.state, trail.memory, dict(trail.ahead)
        if trail.last_move:
            before, test = trail.last_move
            outcomes = range(len(self.instance.form.masses[test]))
            ahead[test] = next(x for x in outcomes if rule.after(before, test, x) == state)
        while (move := self._policy.choose(own_state, own_memory)).test in ahead:
            own_state = rule.after(own_state, move.test, ahead.pop(move.test))
            own_memory = move.memory
        test = self._policy.choose(state, own_memory).test
        return Move(test, _Trail(own_state, own_memory, frozenset(ahead.items()), (state, test)))
