"""Every way of choosing tests. The commands are derived from the records in `METHODS`."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from ssclass_exact.errors import InputError, unknown
from ssclass_exact.evaluation.exact import PolicyLike, as_policy
from ssclass_exact.limits import DEFAULT_LIMITS, Limits
from ssclass_exact.methods.baselines.greedy import AdaptiveGreedy, DualGreedy
from ssclass_exact.methods.baselines.orders import random_order, round_robin, three_queues
from ssclass_exact.methods.cutting import in_rounds
from ssclass_exact.methods.guarantees import Guarantee, nacl_guarantee
from ssclass_exact.methods.tuned.method import tuned_order
from ssclass_exact.model.always import always_first
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import NormalForm
from ssclass_exact.model.numbers import Number, rounded_up
from ssclass_exact.model.parts import parts_of
from ssclass_exact.model.policy import Policy
from ssclass_exact.model.rounds import CutOrder, optional_batch_cost
from ssclass_exact.nacl.algorithm import nacl_plan
from ssclass_exact.nacl.constants import Constants
from ssclass_exact.nacl.plan import Plan
from ssclass_exact.optimal.engines import best_fixed_order, is_in_reach, optimal_policy


class Request(NamedTuple):
    """All that a method may need to know."""

    instance: Instance
    constants: Constants
    seed: int
    limits: Limits
    batch_cost: Fraction | None = None


class Need(NamedTuple):
    """One condition of a method's setting."""

    words: str
    is_met: Callable[[NormalForm], bool]


@dataclass(frozen=True, kw_only=True)
class Method:
    """A `fixed` method gives one order of the tests, and an `adaptive` one minds the outcomes."""

    name: str
    kind: Literal["fixed", "adaptive"]
    summary: str
    source: str
    setting: tuple[Need, ...] = ()
    plans_rounds: bool = False  # an adaptive method may; any fixed order can be cut into rounds
    guarantee: Callable[[Request], Guarantee]
    build: Callable[[Request], Policy | Plan]

    def why_not(self, request: Request) -> str | None:
        """Why it does not apply, or None if it does."""
        if request.batch_cost is not None and self.kind == "adaptive" and not self.plans_rounds:
            return "runs one test at a time, and not in rounds"
        unmet = (need for need in self.setting if not need.is_met(request.instance.form.prepaid))
        return next((f"needs {need.words}" for need in unmet), None)

    def run(self, request: Request) -> Policy | Plan:
        if reason := self.why_not(request):
            raise InputError(f"the method {self.name} {reason}; use tuned or nacl")
        return self.build(request)

    def promise(self, request: Request, made: Policy | Plan) -> Guarantee:
        """Its guarantee for what it has `made`, allowing for any rounds."""
        guarantee = self.guarantee(request)
        if isinstance(made, CutOrder):
            guarantee = guarantee.in_rounds(made.excess)
        if isinstance(made, Plan) or made.over_nacl == 1:
            return guarantee
        if made.over_nacl is None or guarantee.ratio is None:
            return Guarantee(None, "here, as its cost is too slow to compare with NACL's")
        why = f"being proved to cost at most {rounded_up(made.over_nacl, 4)} times NACL"
        return Guarantee(guarantee.ratio * made.over_nacl, why)


_ONE_SCORE = Need("one score", lambda form: len(form.scores) == 1)
_PLAIN = (
    _ONE_SCORE,
    Need("tests that add all of their points or none", lambda form: form.scores[0].is_two_valued),
    Need("tests that share no costs", lambda form: not form.groups),
)
_TWO_CLASSES = Need("two classes", lambda form: len(form.scores[0].open_cutoffs) <= 1)
_EQUAL_WEIGHTS = Need("equal weights", lambda f: f.scores[0].reduced.total == len(f.weighted))

_THIS_PROJECT = "this project"
_GGHK = "Gkenosis, Grammel, Hellerstein and Kletenik"
_DHK = "Deshpande, Hellerstein and Kletenik"
_PS = "Plank and Schewior"
_UNSEEN = f"we have not seen the proof that {_PS} announce"


def _as_nacl(request: Request) -> Guarantee:
    form = request.instance.form
    return nacl_guarantee(request.constants, len(form.scores), form.largest_group)


def _no_dearer_than_nacl(request: Request) -> Guarantee:
    proven = Constants.proven(len(request.instance.scores))
    return Guarantee(
        _as_nacl(request._replace(constants=proven)).ratio, "being no dearer than NACL"
    )


def _round_robin_ratio(request: Request) -> Guarantee:
    classes = max(2, 1 + len(request.instance.form.scores[0].open_cutoffs))
    why = f"the lesser of 6 and 2(B-1) for B = {classes} classes"
    return Guarantee(Fraction(min(6, 2 * (classes - 1))), why, _UNSEEN * (classes > 4))


def _near_optimal_ratio(request: Request) -> Guarantee:
    instance = request.instance
    if len(instance.scores) > max(1, len(parts_of(instance))):
        return Guarantee(None, "for a formula, or for scores that share a test or a group")
    alone = _no_dearer_than_nacl(request._replace(instance=instance.with_only((0,))))
    return alone._replace(why=alone.why + " on each score" * (len(instance.scores) > 1))


def _baseline(make: Callable[[Instance], Policy]) -> Callable[[Request], Policy]:
    return lambda request: always_first(request.instance, make(request.instance.prepaid))


def _greedy(instance: Instance) -> Policy:
    if len(instance.scores) == 1:
        return AdaptiveGreedy(instance)
    from ssclass_exact.methods.several.greedy import GreedyOverScores

    return GreedyOverScores(instance)


def _near_optimal(request: Request) -> Policy:
    from ssclass_exact.methods.near_optimal.method import near_optimal_policy

    return near_optimal_policy(request.instance, request.limits)


_RECORDS = (
    Method(
        name="optimal",
        kind="adaptive",
        summary="the least cost that any policy can have",
        source="Bellman's equation",
        guarantee=lambda _: Guarantee(Fraction(1), "by definition"),
        plans_rounds=True,
        build=lambda r: optimal_policy(r.instance, batch_cost=r.batch_cost, limits=r.limits).policy,
    ),
    Method(
        name="near-optimal",
        kind="adaptive",
        summary="close to that, for many more tests",
        source=_THIS_PROJECT,
        guarantee=_near_optimal_ratio,
        build=_near_optimal,
    ),
    Method(
        name="best-fixed",
        kind="fixed",
        summary="the least cost that any one order can have",
        source="a shortest path",
        guarantee=_no_dearer_than_nacl,
        build=lambda r: (
            best_fixed_order(r.instance, batch_cost=r.batch_cost, limits=r.limits).policy
        ),
    ),
    Method(
        name="tuned",
        kind="fixed",
        summary="an order tuned to the cutoffs, for any number of tests",
        source=_THIS_PROJECT,
        guarantee=_no_dearer_than_nacl,
        build=lambda r: tuned_order(r.instance, r.limits, r.batch_cost),
    ),
    Method(
        name="nacl",
        kind="fixed",
        summary="the paper's order, which serves any cutoffs",
        source="Ghuge, Gupta and Nagarajan",
        guarantee=_as_nacl,
        build=lambda r: nacl_plan(r.instance, r.constants, limits=r.limits),
    ),
    Method(
        name="greedy",
        kind="adaptive",
        summary="the most expected progress for the price",
        source=_GGHK,
        guarantee=lambda _: Guarantee(None, "with a known constant"),
        build=_baseline(_greedy),
    ),
    Method(
        name="dual-greedy",
        kind="adaptive",
        summary="greedy, with a discount on tests that were passed over",
        source=_DHK,
        setting=(*_PLAIN, _TWO_CLASSES),
        guarantee=lambda _: Guarantee(Fraction(3), f"as the paper cites it from {_DHK}"),
        build=_baseline(DualGreedy),
    ),
    Method(
        name="three-queue",
        kind="fixed",
        summary="likely hits, likely misses and cheap tests by turns",
        source=_PS,
        setting=(*_PLAIN, _EQUAL_WEIGHTS),
        guarantee=lambda _: Guarantee(Fraction("5.8285"), "which is 3 + 2√2 rounded up", _UNSEEN),
        build=_baseline(three_queues),
    ),
    Method(
        name="round-robin",
        kind="fixed",
        summary="likely hits and likely misses by turns",
        source=_GGHK,
        setting=(*_PLAIN, _EQUAL_WEIGHTS),
        guarantee=_round_robin_ratio,
        build=_baseline(round_robin),
    ),
    Method(
        name="random",
        kind="fixed",
        summary="a seeded shuffle, to compare with",
        source="a shuffle",
        guarantee=lambda _: Guarantee(None),
        build=lambda r: random_order(r.instance, r.seed),
    ),
)
METHODS = {method.name: method for method in _RECORDS}


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(unknown("method", name, METHODS))
    return METHODS[name]


def best_in_reach(instance: Instance, batch_cost: Fraction | None, limits: Limits) -> str | None:
    """The best adaptive method that applies and fits the limits, if any does."""
    if is_in_reach(instance, "auto", batch_cost, limits):
        return "optimal"
    return "near-optimal" if batch_cost is None else None


@checks_arguments
def make_policy(
    instance: Instance,
    method: str = "nacl",
    *,
    constants: Constants | None = None,
    seed: int = 0,
    batch_cost: Number | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Policy:
    """The policy that a method makes for an instance.

    Parameters
    ----------
    instance : Instance
    method : str, optional
        `optimal`, `near-optimal`, `greedy` and `dual-greedy` adapt to the outcomes. `best-fixed`,
        `tuned`, `nacl`, `three-queue`, `round-robin` and `random` give one fixed order.
    constants : Constants, optional
        For `nacl`. The default is `Constants.paper()`.
    seed : int, optional
        For `random`.
    batch_cost : number, optional
        Run the tests in rounds, each of which costs this much more. For `optimal`, and for the
        fixed orders. `best-fixed` and `tuned` plan for rounds; the rest are cut by `in_rounds`.
    limits : Limits, optional
        `near-optimal` also works harder when it is given more seconds.

    Returns
    -------
    Policy
        Its `order` has the test names of a fixed order, and is None otherwise.

    Raises
    ------
    InputError
        If the method is unknown, or does not apply to the instance.
    LimitError
        If the work is past `limits`.

    References
    ----------
    docs/methods.md has each method's rule, setting, guarantee and source.

    Examples
    --------
    >>> from ssclass_exact import example
    >>> make_policy(example("heart-fft"), "tuned").order
    ('thallium_defect', 'chest_pain_asymptomatic', 'fluoroscopy_vessels_ge_1')
    """
    rho = optional_batch_cost(batch_cost)
    request = Request(instance, constants or Constants.paper(), seed, limits, rho)
    return as_requested(method_named(method).run(request), request)


def as_requested(made: PolicyLike, request: Request) -> Policy:
    """A method's result, or a user's order, as a policy: cut into rounds if they are asked for."""
    policy = as_policy(request.instance, made)
    if request.batch_cost is None or policy.batch_cost is not None:
        return policy
    return in_rounds(request.instance, policy, request.batch_cost, limits=request.limits)
