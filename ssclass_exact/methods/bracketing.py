"""What is proved of a policy on one instance: a floor under the optimum, and a ceiling on its cost.

`compare` and `audit` both take their proved ratios from here. A wrong ordering of any two figures,
which should be bound ≤ optimum ≤ every policy, is an `InvariantError`.
"""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ssclass_exact.bounds.offline.lower_bound import SOLVERS_WORD, exact_bound, sampled_bound
from ssclass_exact.bounds.proved.bound import proved_bound
from ssclass_exact.errors import InvariantError, LimitError
from ssclass_exact.limits import Limits, Share
from ssclass_exact.methods.method_cost import LOWER_BOUND, MethodCost
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.numbers import brief
from ssclass_exact.model.policy import FixedOrder, Policy
from ssclass_exact.model.rounds import CutOrder
from ssclass_exact.model.tree_policy import TreePolicy

_OFFLINE_SAMPLES = 200


class Floor(NamedTuple):
    """What is known of the optimum. `offline`, the paper's bound, counts only if it is exact."""

    proved_bound: Fraction
    offline: MethodCost | None
    optimum: Fraction | None

    def under(self, name: str, ceiling: Fraction) -> Fraction:
        """The least that the optimum can be, checked against the most that a policy costs."""
        bounds = [("the proved bound", self.proved_bound)]
        if self.offline and isinstance(self.offline.cost, Fraction):
            bounds.append(("the lower bound", self.offline.cost))
        floor = max(bounds, key=lambda bound: bound[1])
        if self.optimum is not None:
            require_ordered(floor, ("the optimum", self.optimum))
            floor = "the optimum", self.optimum
        require_ordered(floor, (name, ceiling))
        return floor[1]

    def bracket(self, name: str, policy: Policy, cost: Fraction | None) -> "Bracket":
        """`cost` is the policy's, or None if that is out of reach."""
        ceiling = cost_at_most(policy) if cost is None else cost
        most = ceiling if self.optimum is None else self.optimum
        return Bracket(self, self.under(name, ceiling), most, ceiling, cost is not None)


class Bracket(NamedTuple):
    """Exact bounds, each of which is the very value if that is known."""

    floor: Floor
    optimum_at_least: Fraction
    optimum_at_most: Fraction
    cost_at_most: Fraction
    cost_is_exact: bool

    @property
    def ratio(self) -> Fraction | None:
        """The most that the cost can be, over the optimum. 0 over 0 is 1."""
        if self.optimum_at_least:
            return self.cost_at_most / self.optimum_at_least
        return None if self.cost_at_most else Fraction(1)


def bracket(
    order: FixedOrder, cost: Fraction | None, optimum: Fraction | None, limits: Limits
) -> Bracket:
    """For one plan alone, which needs the paper's bound only if the optimum is out of reach."""
    instance, offline = order.instance, None
    if optimum is None:
        offline = offline_cost(instance, _OFFLINE_SAMPLES, 0, limits, limits.share(Share.EXTRA))
    floor = Floor(proved_bound(instance, limits=limits), offline, optimum)
    return floor.bracket("the plan", order, cost)


def proved_bound_in_rounds(
    instance: Instance, batch_cost: Fraction | None, limits: Limits
) -> Fraction:
    bound = proved_bound(instance, limits=limits)
    is_open = instance.rule.answer(instance.rule.start) is None
    return bound + batch_cost if batch_cost and is_open else bound  # it takes a round at least


def offline_cost(
    instance: Instance, samples: int, seed: int, limits: Limits, for_sampling: Limits
) -> MethodCost:
    with suppress(LimitError):
        if (exact := exact_bound(instance, limits.share(Share.QUICK))).confirmed:
            return MethodCost(LOWER_BOUND, exact.figure)
    try:
        estimate, confirmed = sampled_bound(instance, samples, seed, for_sampling)
    except LimitError as error:
        return MethodCost(LOWER_BOUND, None, str(error))
    return MethodCost(LOWER_BOUND, estimate, "" if confirmed else SOLVERS_WORD, confirmed)


def cost_at_most(policy: Policy) -> Fraction:
    """A proved upper bound, for a policy whose exact cost is out of reach."""
    form = policy.instance.form
    tests = policy.tests if isinstance(policy, FixedOrder) else form.needed
    if isinstance(policy, TreePolicy):  # it may run tests without points
        tests = tuple(range(len(form.names)))
    if isinstance(policy, CutOrder):
        bounds = [sum(policy.prices().values(), Fraction(0))]
    else:
        bounds = [form.cost_of(tests) + len(tests) * (policy.batch_cost or 0)]
    if isinstance(policy, FixedOrder):
        from ssclass_exact.evaluation.open_chances import cost_bounds

        bounds.append(cost_bounds(policy)[1])
    return min(bounds if policy.cost_at_most is None else [*bounds, policy.cost_at_most])


def require_ordered(lower: tuple[str, Fraction], upper: tuple[str, Fraction]) -> None:
    """Each is a name and an exact cost, and the first is proved to be at most the second."""
    if lower[1] > upper[1]:
        message = f"{lower[0]} is {brief(lower[1])}, above {upper[0]} at {brief(upper[1])}"
        raise InvariantError("ordering", message, dict([lower, upper]))
