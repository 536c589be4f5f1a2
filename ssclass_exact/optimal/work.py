"""What each engine would need, estimated before it starts. The factors are measured."""

import math
from collections.abc import Iterable

from ssclass_exact.limits import Work, reducing_nanoseconds
from ssclass_exact.model.normal_form import NormalForm

_LOADING_NUMPY = 100_000_000
_BEYOND_REACH = 10**30


def exact_step(form: NormalForm) -> Work:
    """Costing one test in one state, in fractions."""
    bits = form.probability_bits
    return Work(60_000 + reducing_nanoseconds(bits), 500 + bits // 4)


def k_of_n(form: NormalForm, k: int) -> Work:
    n, bits = len(form.weighted), form.probability_bits
    if k in (1, n):
        return Work(n * (30_000 + bits) + _confirming(form), n * bits // 4)
    same_tests = len(form.kinds(form.weighted)) == 1
    policy_states = 0 if same_tests else 2 * k * (n - k + 1)
    return Work(n * n * bits // 4 + policy_states * (20_000 + 200 * n + bits**2 // 1500), n * bits)


def reference(form: NormalForm) -> Work:
    n = len(form.weighted)
    states = _states(form, [1] * n)
    per_test = 6_000 + 1_000 * len(form.scores) + form.probability_bits**2 // 3_000
    return Work(states * n * per_test, states * exact_step(form).memory_bytes)


def cpsat(form: NormalForm) -> Work:
    n = len(form.weighted)
    states = _states(form, [1] * n)
    return Work(states * n * 30_000, states * n * 2_000)


def counted(form: NormalForm) -> Work:
    counts = _counts(form)
    states, bits = _states(form, counts), form.probability_bits
    listing = 500 if len(form.scores) == 1 else 2_500 * len(form.scores)
    per_state = listing + len(counts) * (300 + bits // 4)
    nanoseconds = states * per_state + _at_nodes(counts, bits) + _confirming(form)
    return Work(nanoseconds, states * (130 + bits // 12) + _nodes(counts) * 300)


def fixed_order(form: NormalForm) -> Work:
    counts = _counts(form)
    bits = form.probability_bits
    per_state = (1_000 if len(form.scores) == 1 else 2_500 * len(form.scores)) + bits // 4
    nanoseconds = _states(form, counts) * per_state + _at_nodes(counts, bits) + _confirming(form)
    return Work(nanoseconds, _nodes(counts) * (100 + bits // 4))


def fast_dense(form: NormalForm) -> Work:
    n = len(form.weighted)
    if form.scores[0].reduced.total.bit_length() > 61:  # twice the total must fit int64
        return Work(_BEYOND_REACH)
    cells = _nodes([1] * n) * form.scores[0].reduced.open_cutoffs[-1]
    return _with_exact_pass(form, Work(cells * n * 4, cells * 4 + _nodes([1] * n) * 40))


def fast_sparse(form: NormalForm) -> Work:
    n = len(form.weighted)
    if n + form.scores[0].reduced.total.bit_length() > 61:  # a state's key must fit int64
        return Work(_BEYOND_REACH)
    states = _states(form, [1] * n)
    return _with_exact_pass(form, Work(states * n * 32, states * 16))


def _with_exact_pass(form: NormalForm, rounded: Work) -> Work:
    # Rounding cannot rank tests that cost next to nothing, so the exact pass tries them all.
    costs = [form.integer_costs[test] for test in form.weighted]
    total = sum(costs)
    faint = [test for test in form.weighted if form.integer_costs[test] << 22 <= total]
    counts = [len(kind) for kind in form.kinds(faint)]
    steps = _states(form, counts) * len(counts) // 2
    return Work(
        _LOADING_NUMPY + rounded.nanoseconds + steps * exact_step(form).nanoseconds,
        rounded.memory_bytes + steps * exact_step(form).memory_bytes,
    )


def _at_nodes(counts: list[int], bits: int) -> int:
    """What each set of tests costs apart from its states: mostly a product of denominators."""
    return _nodes(counts) * (len(counts) * 1_400 + bits**2 // 10_000)


def _confirming(form: NormalForm) -> int:
    """The least that the evaluator takes to confirm a policy: one long fraction for each test."""
    return len(form.weighted) * form.probability_bits**2 // 1_000


def _counts(form: NormalForm) -> list[int]:
    return [len(kind) for kind in form.kinds(form.weighted)]


def _nodes(counts: Iterable[int]) -> int:
    return _capped_product(count + 1 for count in counts)


def _states(form: NormalForm, counts: list[int]) -> int:
    """Undecided states: at most the ways to observe outcomes, and the sets times the scores."""
    widths = []
    for score in (score.reduced for score in form.scores):
        width = score.total // 2 + 1
        if len(form.scores) == 1 and score.open_cutoffs:
            width = min(width, score.open_cutoffs[-1], score.total - score.open_cutoffs[0] + 1)
        widths.append(width)
    observations = _capped_product(math.comb(count + 2, 2) for count in counts)
    return min(observations, _nodes(counts) * _capped_product(widths))


def _capped_product(factors: Iterable[int]) -> int:
    product = 1
    for factor in factors:
        product = min(product * factor, _BEYOND_REACH)
    return product
