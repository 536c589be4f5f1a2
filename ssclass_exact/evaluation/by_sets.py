"""The fast evaluator for one score and any policy that chooses by the state alone.

The runs that have probed one set of tests move on together. Their probabilities are integers over
the product of that set's denominators, so no step reduces a fraction.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ssclass_exact import progress
from ssclass_exact.evaluation.plain import INSTEAD, require_unprobed
from ssclass_exact.evaluation.result import Evaluation, Stop
from ssclass_exact.limits import Limits, Work
from ssclass_exact.model.policy import Policy
from ssclass_exact.model.stopping import State


class _Runs(NamedTuple):
    """The runs that have probed one set of tests."""

    spent: int
    remaining: int  # the weight of the other tests
    unspent_denominator: int  # the product of theirs
    masses: dict[int, int]  # by the score so far


def evaluate_by_sets(policy: Policy, start: State, limits: Limits) -> Evaluation:
    instance = policy.instance
    form, (score,) = instance.form, instance.form.scores
    unprobed = [test for test in range(len(form.names)) if not start.has_probed(test)]
    denominator = math.prod(form.denominators[test] for test in unprobed)
    (low,), (high,) = start.low, start.high
    layer = {start.probed: _Runs(0, high - low, denominator, {low: 1})}
    stops: dict[tuple[int, int, int], int] = defaultdict(int)
    tests = nanoseconds = 0
    while layer:
        progress.report("Evaluating", tests, len(unprobed))
        # As in the plain evaluator, suppose that the layers shrink evenly from here on.
        work = _work(policy, layer, denominator.bit_length())
        nanoseconds += work.nanoseconds
        to_come = work.nanoseconds * (len(unprobed) - tests) // 2
        limits.require(Work(nanoseconds + to_come, work.memory_bytes), "the exact cost", INSTEAD)

        following: dict[int, _Runs] = {}
        for probed, runs in layer.items():
            undecided, settled = _split(policy, probed, runs)
            for index, mass in settled.items():
                stops[tests, runs.spent, index] += mass * runs.unspent_denominator
            for test, masses in _by_choice(policy, probed, runs.remaining, undecided):
                require_unprobed(form, test, probed)
                law = score.laws[test]
                if (after := probed | 1 << test) not in following:
                    following[after] = _Runs(
                        runs.spent + form.price(test, probed),
                        runs.remaining - score.weights[test],
                        runs.unspent_denominator // law.denominator,
                        defaultdict(int),
                    )
                moved = following[after].masses
                for points, chance in zip(law.points, law.masses, strict=True):
                    for so_far, mass in masses if chance else ():
                        moved[so_far + points] += mass * chance
        layer = following
        tests += 1
    ends = (
        Stop(tests, Fraction(spent, form.cost_denominator), instance.rule.forced_by((k,)) or (), m)
        for (tests, spent, k), m in stops.items()
    )
    return Evaluation(ends, instance.label, denominator)


def _split(policy: Policy, probed: int, runs: _Runs) -> tuple[dict[int, int], dict[int, int]]:
    """The masses of the undecided scores, merged where the policy allows, and of the classes."""
    if policy.instance.rule.must_go_on(probed):
        return runs.masses, {}
    score = policy.instance.form.scores[0]
    cutoffs, remaining = score.cutoffs, runs.remaining
    open_from = [cutoff - remaining for cutoff in cutoffs] + [score.total + 1]
    undecided: dict[int, int] = defaultdict(int)
    settled: dict[int, int] = defaultdict(int)
    merges = type(policy).representative is not Policy.representative
    for low, mass in runs.masses.items():
        if low < open_from[index := bisect_right(cutoffs, low)]:
            settled[index] += mass
        elif merges:
            undecided[policy.representative(State(probed, (low,), (low + remaining,))).low[0]] += (
                mass
            )
        else:
            undecided[low] = mass
    return undecided, settled


def _by_choice(
    policy: Policy, probed: int, remaining: int, masses: dict[int, int]
) -> Iterator[tuple[int, list[tuple[int, int]]]]:
    chosen = defaultdict(list)
    tests = policy.choose_each(probed, remaining, list(masses)) if masses else ()
    for test, run in zip(tests, masses.items(), strict=True):
        chosen[test].append(run)
    return iter(chosen.items())


def _work(policy: Policy, layer: dict[int, _Runs], bits: int) -> Work:
    form = policy.instance.form
    states = sum(len(runs.masses) for runs in layer.values())
    choosing = policy.nanoseconds_per_test * len(form.names)
    per_state = 2_000 + choosing + form.most_outcomes * (400 + bits // 8)
    per_set = 15_000 + 100 * len(form.names) + bits**2 // 2_000
    size = (1 + form.most_outcomes) * (states * (120 + bits // 8) + len(layer) * (400 + bits // 8))
    return Work(states * per_state + len(layer) * per_set, size)
