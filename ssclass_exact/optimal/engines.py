"""The entry points for optima: choose an engine, run it, and confirm what it returns."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ssclass_exact.errors import InputError, InvariantError, unknown
from ssclass_exact.evaluation.exact import evaluate
from ssclass_exact.evaluation.result import Evaluation
from ssclass_exact.limits import DEFAULT_LIMITS, Limits, Work
from ssclass_exact.model.always import always_first
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.numbers import Number
from ssclass_exact.model.parts import InTurn, parts_of
from ssclass_exact.model.policy import FixedOrder, Policy
from ssclass_exact.model.rounds import CutOrder, optional_batch_cost
from ssclass_exact.optimal import work
from ssclass_exact.optimal.batched import BatchedPolicy
from ssclass_exact.optimal.closed_forms import hits_needed, solve_k_of_n
from ssclass_exact.optimal.counted import CountedPolicy
from ssclass_exact.optimal.fixed_order import solve_fixed_order, solve_fixed_rounds
from ssclass_exact.optimal.paid_groups import minding_paid_groups
from ssclass_exact.optimal.reach import what_fits
from ssclass_exact.optimal.reference import ReferencePolicy

ENGINES = ("auto", "closed-form", "fast", "counted", "cpsat", "reference")

_CLOSED_FORMS = "a series, parallel or k-of-n system of yes/no tests that share no costs"

_NOT_WORTH_SPLITTING = Limits(seconds=1)  # and so a tie still goes to the first test
_WHERE = "with evaluate, next or run"  # the command `optimal` has no --method
_Solution = tuple[Fraction, Policy]


@dataclass(frozen=True)
class Optimum:
    """A cheapest policy, from `optimal_policy` or `best_fixed_order`.

    Attributes
    ----------
    expected_cost : Fraction
    policy : Policy
    engine : str
        The algorithm that found it.
    evaluation : Evaluation
        The policy's figures, worked out afresh to confirm its cost.
    """

    expected_cost: Fraction
    policy: Policy
    engine: str
    evaluation: Evaluation


class _Route(NamedTuple):
    engine: str
    work: Work
    solve: Callable[[], _Solution]


@checks_arguments
def optimal_policy(
    instance: Instance,
    *,
    engine: str = "auto",
    batch_cost: Number | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Optimum:
    """The adaptive policy of least expected cost.

    The problem is NP-hard, and the work about doubles with each distinct test. Scores that share no
    test and no group are solved apart, and settled in turn. Otherwise, one test at a time and
    except in closed forms, a tie goes to the test that comes first in the input.

    Parameters
    ----------
    instance : Instance
    engine : str, optional
        `auto` takes a closed form where there is one, and otherwise the engine with the least
        estimated work. The others are `closed-form`, `fast`, `counted`, `cpsat` and `reference`.
    batch_cost : number, optional
        Run the tests in rounds, each of which costs this much more. Only `counted` can.
    limits : Limits, optional

    Returns
    -------
    Optimum

    Raises
    ------
    InputError
        If the engine is unknown, or does not apply.
    LimitError
        If the work is past `limits`. The message says how many tests would fit.

    References
    ----------
    docs/performance.md describes each engine and its reach.

    Examples
    --------
    >>> from ssclass_exact import Test
    >>> optimal_policy(Instance(Test("game", "1/2", 1, 1).copies(7), [4])).expected_cost
    Fraction(93, 16)
    """
    if engine not in ENGINES:
        raise InputError(unknown("engine", engine, ENGINES))
    rho = optional_batch_cost(batch_cost)
    if rho is not None and engine not in ("auto", "counted"):
        raise InputError(f"the {engine} engine runs one test at a time; use --engine auto")
    if (route := _best_route(instance, engine, rho, limits)) is None:
        needs = "one score" if engine == "fast" else _CLOSED_FORMS
        raise InputError(f"the {engine} engine needs {needs}; use --engine auto")
    if not limits.allows(route.work):
        fitting = what_fits(instance, lambda part: is_in_reach(part, engine, rho, limits))
        task = "the optimum" if engine == "auto" else f"the {engine} engine"
        other = "near-optimal" if rho is None else "tuned"
        instead = f"use --method {other} {_WHERE}" if engine == "auto" else "try --engine auto"
        limits.require(route.work, task, f"{fitting}; {instead}")
    return confirmed(_solved(route, engine, limits), route.engine, limits)


def _solved(route: _Route, engine: str, limits: Limits) -> _Solution:
    cost, policy = route.solve()

    def solve_again(cheaper: Instance) -> Policy:
        rho = policy.batch_cost
        return optimal_policy(cheaper, engine=engine, batch_cost=rho, limits=limits).policy

    # Each part minds its own groups, and a closed form has none.
    is_final = isinstance(policy, InTurn) or route.engine == "closed-form"
    return cost, policy if is_final else minding_paid_groups(policy, solve_again)


@checks_arguments
def best_fixed_order(
    instance: Instance, *, batch_cost: Number | None = None, limits: Limits = DEFAULT_LIMITS
) -> Optimum:
    """The fixed order of least expected cost.

    Parameters
    ----------
    instance : Instance
    batch_cost : number, optional
        Run the tests in rounds, each of which costs this much more. The order and its cut into
        rounds are then chosen together.
    limits : Limits, optional

    Returns
    -------
    Optimum
        Its `policy.order` has the test names, and in rounds `policy.batches` those of each.

    Raises
    ------
    LimitError
        If the work is past `limits`. The message says how many tests would fit.
    """
    form, rho = instance.form, optional_batch_cost(batch_cost)
    if form.always:
        best = best_fixed_order(instance.prepaid, batch_cost=rho, limits=limits)
        return confirmed(
            _with_always(instance, (best.expected_cost, best.policy)), best.engine, limits
        )
    if instance.rule.answer(instance.rule.start) is not None:
        return confirmed(_nothing_to_test(instance, rho), "closed-form", limits)
    if rho is None and hits_needed(form) in (1, len(form.weighted)):
        return optimal_policy(instance, engine="closed-form", limits=limits)
    needs = partial(work.fixed_order, in_rounds=rho is not None)
    if not limits.allows(needs(form)):
        fitting = what_fits(instance, lambda part: limits.allows(needs(part.form)))
        limits.require(
            needs(form), "the best fixed order", f"{fitting}; use --method tuned {_WHERE}"
        )
    solution = solve_fixed_order(instance) if rho is None else solve_fixed_rounds(instance, rho)
    return confirmed(solution, "fixed-order", limits)


def confirmed(solution: _Solution, engine: str, limits: Limits) -> Optimum:
    cost, policy = solution
    # The engine's estimate covered this, and a refusal now would throw its work away.
    evaluation = evaluate(policy.instance, policy, limits=replace(limits, seconds=sys.maxsize))
    if evaluation.expected_cost != cost:
        values = {"engine": engine, "claimed": cost, "evaluated": evaluation.expected_cost}
        raise InvariantError("optimum", f"the {engine} engine's policy has another cost", values)
    return Optimum(cost, policy, engine, evaluation)


def _with_always(instance: Instance, prepaid: _Solution) -> _Solution:
    cost, policy = prepaid
    if policy.answer(instance.rule.start) is not None:  # they need a round of their own
        cost += policy.batch_cost or 0
    return cost + instance.form.cost_of_always, always_first(instance, policy)


def _nothing_to_test(instance: Instance, rho: Fraction | None) -> _Solution:
    tests = instance.form.weighted
    order = (
        FixedOrder(instance, tests)
        if rho is None
        else CutOrder(instance, filter(None, [tests]), rho)
    )
    return Fraction(0), order


def is_in_reach(instance: Instance, engine: str, rho: Fraction | None, limits: Limits) -> bool:
    route = _best_route(instance, engine, rho, limits)
    return route is not None and limits.allows(route.work)


def _best_route(
    instance: Instance, engine: str, rho: Fraction | None, limits: Limits
) -> _Route | None:
    whole = _as_a_whole(instance, engine, rho, limits)
    if engine != "auto" or rho is not None or (whole and _NOT_WORTH_SPLITTING.allows(whole.work)):
        return whole
    return _by_parts(instance, limits) or whole


def _as_a_whole(
    instance: Instance, engine: str, rho: Fraction | None, limits: Limits
) -> _Route | None:
    if instance.form.always:
        if (rest := _as_a_whole(instance.prepaid, engine, rho, limits)) is None:
            return None
        return rest._replace(solve=lambda: _with_always(instance, rest.solve()))
    if instance.rule.answer(instance.rule.start) is not None:
        return _Route("closed-form", Work(0), partial(_nothing_to_test, instance, rho))
    if rho is not None:

        def batched() -> _Solution:
            policy = BatchedPolicy(instance, rho)
            return policy.expected_cost, policy

        return _Route("counted", work.batched(instance.form), batched)

    def rank(route: _Route) -> tuple[bool, bool, Work]:
        return not limits.allows(route.work), route.engine != "closed-form", route.work

    wanted = ("closed-form", "fast", "counted") if engine == "auto" else (engine,)
    routes = (route for route in _routes(instance, limits) if route.engine in wanted)
    return min(routes, key=rank, default=None)


def _by_parts(instance: Instance, limits: Limits) -> _Route | None:
    each = ((part, _best_route(part.instance, "auto", None, limits)) for part in parts_of(instance))
    routes = [(part, route) for part, route in each if route]
    if not routes:
        return None

    def solve() -> _Solution:
        solved = [(part, _solved(route, "auto", limits)) for part, route in routes]
        policies = [(part, policy) for part, (_, policy) in solved]
        return sum((cost for _, (cost, _) in solved), Fraction(0)), InTurn(instance, policies)

    engines = "+".join(sorted({route.engine for _, route in routes}))
    return _Route(engines, Work(*map(sum, zip(*(r.work for _, r in routes), strict=True))), solve)


def _routes(instance: Instance, limits: Limits) -> list[_Route]:
    form = instance.form

    def reference() -> _Solution:
        policy = ReferencePolicy(instance)
        return policy.value(instance.rule.start), policy

    def counted() -> _Solution:
        policy = CountedPolicy(instance)
        return policy.expected_cost, policy

    def cpsat() -> _Solution:
        from ssclass_exact.optimal.cpsat import solve_with_cpsat

        return solve_with_cpsat(instance, limits)

    def fast(table: str) -> _Solution:
        from ssclass_exact.optimal.fast import TABLES, FastPolicy

        policy = FastPolicy(instance, TABLES[table](form), limits)
        return policy.expected_cost, policy

    routes = [
        _Route("reference", work.reference(form), reference),
        _Route("counted", work.counted(form), counted),
        _Route("cpsat", work.cpsat(form), cpsat),
    ]
    if len(form.scores) == 1:
        tables = {
            "dense": work.fast_dense(form, thin=False),
            "thin": work.fast_dense(form, thin=True),
            "steps": work.fast_steps(form),
            "narrow": work.fast_narrow(form),
        }
        routes += (_Route("fast", tables[name], partial(fast, name)) for name in tables)
    if (k := hits_needed(form)) is not None:
        routes.append(
            _Route("closed-form", work.k_of_n(form, k), partial(solve_k_of_n, instance, k))
        )
    return routes
