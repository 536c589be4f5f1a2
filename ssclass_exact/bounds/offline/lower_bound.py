"""The offline lower bound of Section 4: what a policy that knew every outcome would still pay."""

import math
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, product
from typing import Generic, NamedTuple, TypeVar

from ssclass_exact import progress
from ssclass_exact.bounds.offline.covering import Prover, least_nanoseconds_per_proof
from ssclass_exact.errors import InputError, some
from ssclass_exact.evaluation.estimate import Estimate, require_sampling, summarize
from ssclass_exact.limits import DEFAULT_LIMITS, Limits, Work, reducing_nanoseconds
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import NormalForm
from ssclass_exact.model.observations import Reported, by_position
from ssclass_exact.model.parts import parts_of

_Figure = TypeVar("_Figure", Fraction, Estimate)

SOLVERS_WORD = (
    "that no cheaper proof exists is the word of the CP-SAT solver: our own exact search did not"
    " finish within a quarter of --max-seconds"
)


class OfflineBound(NamedTuple, Generic[_Figure]):
    """`confirmed` is false if some proof is cheapest on CP-SAT's word alone."""

    figure: _Figure
    confirmed: bool


def _with_warning(bound: OfflineBound[_Figure]) -> _Figure:
    if not bound.confirmed:
        warnings.warn(SOLVERS_WORD, RuntimeWarning, stacklevel=4)
    return bound.figure


@checks_arguments
def hindsight_cost(
    instance: Instance, outcomes: Mapping[str, Reported], *, limits: Limits = DEFAULT_LIMITS
) -> Fraction:
    """The least cost of tests that prove the answer, for one case whose outcomes are all known.

    Parameters
    ----------
    instance : Instance
    outcomes : mapping
        The outcome of every test that has a weight, or its raw value, as `advise` takes them.
    limits : Limits, optional

    Returns
    -------
    Fraction
        Proved least in exact integers. If that takes too long, it is least on the word of the
        CP-SAT solver, and a `RuntimeWarning` says so.

    Raises
    ------
    InputError
        If an outcome is missing, or is none of its test's.
    LimitError
        If the work is past `limits`.
    """
    return _with_warning(bound_of_case(instance, outcomes, limits))


@checks_arguments
def lower_bound(instance: Instance, *, limits: Limits = DEFAULT_LIMITS) -> Fraction:
    """The paper's lower bound: the exact mean of `hindsight_cost`. No policy costs less.

    It goes through every combination of outcomes, and so is for small instances.

    Parameters
    ----------
    instance : Instance
    limits : Limits, optional

    Returns
    -------
    Fraction
        With the same warning as `hindsight_cost`.

    Raises
    ------
    LimitError
        If the work is past `limits`; `estimate_lower_bound` goes further.

    References
    ----------
    Ghuge, Gupta and Nagarajan, IPCO 2022, Section 4.
    """
    return _with_warning(exact_bound(instance, limits))


@checks_arguments
def estimate_lower_bound(
    instance: Instance, *, samples: int = 1000, seed: int = 0, limits: Limits = DEFAULT_LIMITS
) -> Estimate:
    """Estimate `lower_bound` from random cases.

    Parameters
    ----------
    instance : Instance
    samples : int, optional
        How many cases to draw; at least 2.
    seed : int, optional
        `estimate_cost` draws the same cases from the same seed.
    limits : Limits, optional
        For all samples together.

    Returns
    -------
    Estimate
        With the same warning as `hindsight_cost`.

    Raises
    ------
    LimitError
        If the work is past `limits`.
    """
    return _with_warning(sampled_bound(instance, samples, seed, limits))


def bound_of_case(
    instance: Instance, outcomes: Mapping[str, Reported], limits: Limits
) -> OfflineBound[Fraction]:
    form, observed = instance.form, by_position(instance, outcomes)
    if missing := [test for test in form.weighted if test not in observed]:
        raise InputError(f"no outcome for {some(form.named(missing))}; give one for each test")
    prover = Prover(instance, limits, "the cheapest proof", "use fewer tests or scores")
    cost = prover.cheapest([observed.get(test, 0) for test in range(len(form.names))])
    return OfflineBound(cost, prover.confirmed)


def exact_bound(instance: Instance, limits: Limits) -> OfflineBound[Fraction]:
    from ssclass_exact.bounds.offline import all_cases

    form = instance.form
    if form.always:
        figure, is_ours = exact_bound(instance.prepaid, limits)
        return OfflineBound(form.cost_of_always + figure, is_ours)
    if instance.rule.answer(instance.rule.start) is not None:
        return OfflineBound(Fraction(0), True)
    if parts := parts_of(instance):
        bounds = [exact_bound(part.instance, limits.share(len(parts))) for part in parts]
        figures, confirmed = zip(*bounds, strict=True)
        return OfflineBound(sum(figures, Fraction(0)), all(confirmed))
    kinds = form.kinds(form.weighted)
    sizes = ((len(kind), len(form.outcomes[kind[0]])) for kind in kinds)
    cases = math.prod(sorted(math.comb(n + k - 1, n) for n, k in sizes)[-100:])
    task = "the exact lower bound"
    instead = "estimate it instead (--samples, or estimate_lower_bound in Python)"
    per_case = least_nanoseconds_per_proof(form) + reducing_nanoseconds(form.probability_bits)
    one_by_one = Work(cases * (per_case + 3_000 * len(kinds)))
    if (at_once := all_cases.work(form)) and at_once < one_by_one and limits.allows(at_once):
        return OfflineBound(all_cases.mean_proof_cost(instance), True)
    limits.require(one_by_one, task, instead)

    prover, bound = Prover(instance, limits, task, instead), Fraction(0)
    outcomes = [0] * len(form.names)
    for case in progress.track(product(*(_tallies(form, k) for k in kinds)), "Lower bound", cases):
        for kind, (shown, _) in zip(kinds, case, strict=True):
            for test, outcome in zip(kind, shown, strict=True):
                outcomes[test] = outcome
        bound += math.prod(mass for _, mass in case) * prover.cheapest(outcomes)
    denominator = math.prod(form.denominators[test] for test in form.weighted)
    return OfflineBound(bound / denominator, prover.confirmed)


def _tallies(form: NormalForm, kind: Sequence[int]) -> list[tuple[tuple[int, ...], int]]:
    """What identical tests can show, apart from which shows what, with the mass of each."""
    masses = form.masses[kind[0]]
    possible = [outcome for outcome, mass in enumerate(masses) if mass]
    tallies = []
    for shown in combinations_with_replacement(possible, len(kind)):
        mass, left = 1, len(kind)
        for outcome, times in Counter(shown).items():
            mass, left = mass * math.comb(left, times) * masses[outcome] ** times, left - times
        tallies.append((shown, mass))
    return tallies


def sampled_bound(
    instance: Instance, samples: int, seed: int, limits: Limits
) -> OfflineBound[Estimate]:
    from ssclass_exact.evaluation.sampling import realizations

    require_sampling(samples, seed)
    form, task, instead = instance.form, "sampling the lower bound", "take fewer samples"
    limits.require_samples(samples, Work(least_nanoseconds_per_proof(form)), task)
    prover = Prover(instance, limits, task, instead)
    rows = (row for batch in realizations(form, samples, seed) for row in batch.tolist())
    costs = [prover.cheapest(row) for row in progress.track(rows, "Sampling", samples)]
    return OfflineBound(summarize(costs), prover.confirmed)
