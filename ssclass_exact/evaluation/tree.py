"""A policy written out as a decision tree, with equal subtrees stored once."""

from collections.abc import Hashable
from typing import NamedTuple

from ssclass_exact.evaluation.exact import PolicyLike, as_policy
from ssclass_exact.limits import DEFAULT_LIMITS, Limits, Meter, Work
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.stopping import State

_Position = tuple[State, Hashable]


class Decision(NamedTuple):
    """Probe `test`, then go to the node at the index `if_positive` or `if_negative`."""

    test: str
    if_positive: int
    if_negative: int


@checks_arguments
def decision_tree(
    instance: Instance, policy: PolicyLike, *, limits: Limits = DEFAULT_LIMITS
) -> tuple[Decision | str, ...]:
    """The nodes of the tree, root first and parents before children. A leaf is its answer."""
    policy, rule = as_policy(instance, policy), instance.rule
    step = Work(30_000 + policy.nanoseconds_per_test * len(instance.tests), 1_000)
    meter = Meter(limits, step, "the decision tree", "follow the policy with `ssclass next`")
    numbers: dict[Decision | str, int] = {}
    number_at: dict[_Position, int] = {}
    pending: list[_Position] = [(rule.start, None)]
    while pending:
        meter.spend()
        state, memory = position = pending[-1]
        node: Decision | str
        if (answer := rule.answer(state)) is not None:
            node = instance.label(answer)
        else:
            test, memory = policy.choose(state, memory)
            yes, no = (
                (policy.representative(rule.after(state, test, outcome)), memory)
                for outcome in (True, False)
            )
            if waiting := [child for child in (yes, no) if child not in number_at]:
                pending += waiting
                continue
            node = Decision(instance.form.names[test], number_at[yes], number_at[no])
        number_at[position] = numbers.setdefault(node, len(numbers))
        pending.pop()
    last = len(numbers) - 1
    return tuple(
        node
        if isinstance(node, str)
        else Decision(node.test, last - node.if_positive, last - node.if_negative)
        for node in reversed(numbers)
    )
