"""A fixed order tuned to the cutoffs, and never dearer than NACL's with either preset."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property

from ssclass_exact.errors import LimitError
from ssclass_exact.evaluation.exact import evaluate
from ssclass_exact.limits import Limits
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.policy import FixedOrder, Policy
from ssclass_exact.nacl.algorithm import nacl_plan
from ssclass_exact.nacl.constants import PRESETS, preset
from ssclass_exact.optimal.engines import best_fixed_order

_SHORTCUT_LIMITS = Limits(seconds=5)


def tuned_order(instance: Instance, limits: Limits, *, shortcut: bool = True) -> Policy:
    """The best fixed order where that is quick (the shortcut), and else the best one proposed.

    A proposal replaces NACL's lists only when it is proved to cost no more than both.
    """
    form = instance.form
    if shortcut or instance.rule.answer(instance.rule.start) is not None:
        try:  # with several scores there are no proposals, so the shortcut is worth more time
            return best_fixed_order(
                instance, limits=limits if form.scores[1:] else _SHORTCUT_LIMITS
            ).policy
        except LimitError:
            pass
    plans = (nacl_plan(instance, preset(name, len(form.scores)), limits=limits) for name in PRESETS)
    lists = [[form.index[name] for name in plan.order] for plan in plans]
    proposals = []
    if len(form.scores) == 1:
        from ssclass_exact.baselines.proposals import propose_orders

        proposals = propose_orders(form, lists)
    rivals = [_Candidate(instance, tests, limits) for tests in lists]
    try:
        for candidate in (*(_Candidate(instance, tests, limits) for tests in proposals), rivals[0]):
            if all(candidate.is_no_dearer_than(rival) for rival in rivals):
                return candidate.order
    except LimitError as error:
        raise LimitError(
            "the tuned order cannot be proved as good as NACL's within --max-seconds and"
            " --max-memory; use --method nacl"
        ) from error
    # The first list lost to the second, since it cannot lose to itself.
    return rivals[1].order


class _Candidate:
    def __init__(self, instance: Instance, tests: Iterable[int], limits: Limits) -> None:
        self.order = FixedOrder(instance, tests)
        self._limits = limits
        self._kinds = [instance.form.kind_of[test] for test in self.order.tests]

    def is_no_dearer_than(self, other: "_Candidate") -> bool:
        if self._kinds == other._kinds:
            return True
        if len(self.order.instance.scores) == 1:
            if self._bounds[1] <= other._bounds[0]:
                return True
            if self._bounds[0] > other._bounds[1]:
                return False
        return self._cost <= other._cost

    @cached_property
    def _bounds(self) -> tuple[Fraction, Fraction]:
        from ssclass_exact.evaluation.bounds import cost_bounds

        return cost_bounds(self.order)

    @cached_property
    def _cost(self) -> Fraction:
        return evaluate(self.order.instance, self.order, limits=self._limits).expected_cost
