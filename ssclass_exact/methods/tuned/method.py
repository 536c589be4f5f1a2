"""A fixed order tuned to the cutoffs, and held against NACL's paper and proven orders."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial

from ssclass_exact.errors import LimitError
from ssclass_exact.evaluation.exact import evaluate
from ssclass_exact.limits import TUNED_SHORTCUT, Limits, Share
from ssclass_exact.methods.cutting import RoundedCut, in_rounds
from ssclass_exact.model.always import always_first
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.policy import FixedOrder, Policy
from ssclass_exact.model.rounds import CutOrder
from ssclass_exact.nacl.algorithm import nacl_plan
from ssclass_exact.nacl.constants import Constants
from ssclass_exact.optimal.engines import best_fixed_order


def tuned_order(
    instance: Instance, limits: Limits, batch_cost: Fraction | None = None, *, shortcut: bool = True
) -> Policy:
    """The best fixed order where that is quick (the shortcut), and else the best one proposed.

    A proposal replaces NACL's lists only when it is proved to cost no more than both. With several
    scores that can be slow to tell. It is then taken with a factor that is proved, as `over_nacl`.
    With a `batch_cost`, each is compared as it is cut into rounds.
    """
    form, proposals = instance.form, []
    if form.always:
        rest = tuned_order(instance.prepaid, limits, batch_cost, shortcut=shortcut)
        return always_first(instance, rest)
    if shortcut or instance.rule.answer(instance.rule.start) is not None:
        best = partial(best_fixed_order, instance, limits=TUNED_SHORTCUT)
        with suppress(LimitError):
            return best(batch_cost=batch_cost).policy
        if batch_cost is not None:
            with suppress(LimitError):  # without rounds it reaches further
                proposals = [[form.index[name] for name in best().policy.order or ()]]
    try:
        presets = Constants.paper(), Constants.proven(len(form.scores))
        plans = (nacl_plan(instance, constants, limits=limits) for constants in presets)
        lists = [[form.index[name] for name in plan.order] for plan in plans]
        if not proposals:
            from ssclass_exact.methods.tuned.proposals import propose_orders

            proposals = propose_orders(instance, lists, limits)
        return _held_against_nacl(instance, [*proposals, *lists], batch_cost, limits)
    except LimitError as error:
        raise LimitError(
            "the tuned order cannot be proved as good as NACL's within --max-seconds and"
            " --max-memory; use --method nacl"
        ) from error


def _held_against_nacl(
    instance: Instance, orders: Sequence[Sequence[int]], batch_cost: Fraction | None, limits: Limits
) -> Policy:
    """`orders` has the proposals, the best first, and then NACL's paper and proven orders."""
    has_one_score = len(instance.scores) == 1
    limits = limits if has_one_score else limits.share(Share.QUICK)
    *others, paper, proven = (
        _Candidate(FixedOrder(instance, tests), batch_cost, limits) for tests in orders
    )
    good = (c for c in (*others, paper) if all(map(c.is_no_dearer_than, (paper, proven))))
    try:
        return next(good, proven).with_the_guarantee_of(proven)
    except LimitError:
        if has_one_score:
            raise
        return others[0].within_a_factor_of(proven)


class _Candidate:
    def __init__(self, order: FixedOrder, batch_cost: Fraction | None, limits: Limits) -> None:
        self._order, self._batch_cost, self._limits = order, batch_cost, limits
        self._instance = order.instance
        self._kinds = [order.instance.form.kind_of[test] for test in order.tests]

    def is_no_dearer_than(self, other: "_Candidate") -> bool:
        if self._kinds == other._kinds or self._is_surely_below(other):
            return True
        if other._is_surely_below(self, strictly=True):
            return False
        return self._has_the_rounds_of(other) or self._cost <= other._cost

    def with_the_guarantee_of(self, other: "_Candidate") -> Policy:
        """It is no dearer than `other`, and so exceeds that order's cheapest cut by no more."""
        if isinstance(self._policy, CutOrder):
            rival = None if self._is_surely_below(other) else other._policy
            self._policy.excess = rival.excess if isinstance(rival, CutOrder) else Fraction(1)
        return self._policy

    def within_a_factor_of(self, other: "_Candidate") -> Policy:
        least, most = other._bounds[0], self._bounds[1]
        self._policy.over_nacl = max(Fraction(1), most / least) if least else None
        if isinstance(self._policy, CutOrder):  # the factor is over the other's cheapest cut
            self._policy.excess = Fraction(1)
        return self._policy

    def _is_surely_below(self, other: "_Candidate", *, strictly: bool = False) -> bool:
        gap = other._bounds[0] - self._bounds[1]
        return gap > 0 if strictly else gap >= 0

    def _has_the_rounds_of(self, other: "_Candidate") -> bool:
        ours, theirs = self._policy.batches, other._policy.batches
        return ours is not None and [*map(set, ours)] == [*map(set, theirs or ())]

    @cached_property
    def _policy(self) -> Policy:
        if self._batch_cost is None:
            return self._order
        return in_rounds(self._instance, self._order, self._batch_cost, limits=self._limits)

    @cached_property
    def _bounds(self) -> tuple[Fraction, Fraction]:
        from ssclass_exact.evaluation.open_chances import cost_bounds

        if self._batch_cost is not None:
            cut = RoundedCut(self._order, self._batch_cost, self._limits)
            return cut.any_cut_at_least, cut.cost_at_most
        return cost_bounds(self._order)

    @cached_property
    def _cost(self) -> Fraction:
        return evaluate(self._instance, self._policy, limits=self._limits).expected_cost
