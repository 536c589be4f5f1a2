"""The near-optimal method: the optimum if that is quick, and else part by part.

For one score it is never dearer than the tuned order.
"""

from contextlib import suppress
from typing import cast

from ssclass_exact.errors import LimitError
from ssclass_exact.evaluation.exact import evaluate
from ssclass_exact.evaluation.open_chances import cost_bounds
from ssclass_exact.limits import MEGABYTE, Limits, Share, allowance
from ssclass_exact.methods.near_optimal.family import Model
from ssclass_exact.methods.near_optimal.growing import best_solution
from ssclass_exact.methods.near_optimal.policy import FamilyPolicy
from ssclass_exact.methods.several.near_optimal import CostToCome
from ssclass_exact.methods.tuned.method import tuned_order
from ssclass_exact.model.always import always_first
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.parts import InTurn, parts_of
from ssclass_exact.model.policy import FixedOrder, Policy
from ssclass_exact.optimal.engines import optimal_policy


def near_optimal_policy(instance: Instance, limits: Limits, *, shortcut: bool = True) -> Policy:
    if shortcut or instance.rule.answer(instance.rule.start) is not None:
        with suppress(LimitError):
            return optimal_policy(instance, limits=limits.share(Share.QUICK)).policy
    if parts := parts_of(instance):
        each = limits.share(-(-len(parts) // Share.SEARCH))
        policies = [(p, near_optimal_policy(p.instance, each, shortcut=shortcut)) for p in parts]
        return InTurn(instance, policies)
    if instance.form.always:
        rest = near_optimal_policy(instance.prepaid, limits, shortcut=shortcut)
        return always_first(instance, rest)
    if len(instance.scores) > 1:
        tables = allowance(limits, Share.SEARCH)
        return CostToCome(instance, tables._replace(memory_bytes=tables.memory_bytes // 8))
    tuned = cast(FixedOrder, tuned_order(instance, limits, shortcut=shortcut))
    tuned = FixedOrder(instance, dict.fromkeys((*instance.form.free, *tuned.tests)))
    model = Model(instance.form)
    allowed = allowance(limits, Share.SEARCH)._replace(
        memory_bytes=limits.megabytes * MEGABYTE // 2
    )
    if (solution := best_solution(model, tuned.tests, allowed)) is None:
        return tuned
    policy = FamilyPolicy(instance, model, solution)
    return policy if _is_no_dearer(policy, tuned, limits.share(Share.SEARCH)) else tuned


def _is_no_dearer(policy: FamilyPolicy, order: FixedOrder, limits: Limits) -> bool:
    """The search began from the order, but in rounded numbers. False if it cannot be proved."""
    if policy.cost_at_most <= cost_bounds(order)[0]:
        return True
    try:
        ours, theirs = (evaluate(p.instance, p, limits=limits) for p in (policy, order))
    except LimitError:
        return False
    return ours.expected_cost <= theirs.expected_cost
