"""How likely it is that one score can be proved true, or false, at each cost.

A `Curve` has, for k from 0 to `POINTS` - 1, at least the chance that such a proof exists and costs
less than k + 1 steps. Prices are whole numbers, with `STEP` to a step.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ssclass_exact.bounds.offline import all_cases
from ssclass_exact.evaluation.rounded_laws import CERTAIN, Masses
from ssclass_exact.limits import Work
from ssclass_exact.model.explanation import reward_targets
from ssclass_exact.model.normal_form import Fee, NormalForm

Integers = NDArray[np.int64]
Curve = Integers

ONE = 2**30  # a chance of 1; a whole need; and the price of `POINTS` steps, which none exceeds
POINTS = 2**10
STEP = ONE // POINTS

_RATES = 20
_CELLS_PER_TEST = range(16, 513)


class Prices(NamedTuple):
    own: Mapping[int, int]  # by test
    fees: Mapping[int, int]  # by the bits of the group's tests


def curve_of(form: NormalForm, value: bool, prices: Prices, budget: Work) -> Curve:
    """`form` has one score, whose one cutoff is open."""
    if (work := all_cases.work(form)) and work.fits(budget):
        return _from_all_cases(form, value, prices)
    return _from_profits(form, value, prices, budget)


def _from_all_cases(form: NormalForm, value: bool, prices: Prices) -> Curve:
    proves = all_cases.classes(form, form.scores[0]) == value
    fees = [Fee(cost, members) for members, cost in prices.fees.items()]
    costs = all_cases.proof_costs(form, proves, prices.own, fees)
    masses, within = all_cases.case_masses(form), (costs >= 0) & (costs < ONE)
    law = np.zeros(POINTS, dtype=object)
    np.add.at(law, costs[within] // STEP, masses[within])
    return np.asarray(-(-law.cumsum() * ONE // masses.sum()), dtype=np.int64)


def _from_profits(form: NormalForm, value: bool, prices: Prices, budget: Work) -> Curve:
    """At any rate of price to reward, a proof costs the need less the profits of all the tests."""
    (score,), tests = form.scores, form.weighted
    need = reward_targets(score, value)[value]
    rewards = np.zeros((len(tests), form.most_outcomes), dtype=np.int64)
    chances = np.zeros_like(rewards)
    for row, test in enumerate(tests):
        points, masses, denominator = score.laws[test]
        earned = points if value else [points[-1] - a for a in points]
        rewards[row, : len(points)] = [-(-min(reward, need) * ONE // need) for reward in earned]
        chances[row, : len(points)] = [mass * CERTAIN // denominator for mass in masses]
    costs = np.array(_with_even_shares_of_fees(tests, prices))[:, None]

    tails = _tails_within(budget, chances)
    curve = np.full(POINTS, ONE)
    for price, reward in _rates(costs, rewards):
        profits = np.maximum(rewards - costs * reward // price, 0)
        too_little = ONE + -np.arange(1, POINTS + 1) * STEP * reward // price
        curve = np.minimum(curve, tails(profits, too_little))
    return curve


def _with_even_shares_of_fees(tests: Sequence[int], prices: Prices) -> list[int]:
    costs = {test: prices.own[test] for test in tests}
    for members, fee in prices.fees.items():
        sharing = [test for test in tests if members >> test & 1]
        for test in sharing:
            costs[test] += fee // len(sharing)
    return [min(cost, ONE) for cost in costs.values()]


def _rates(costs: Integers, rewards: Integers) -> set[tuple[int, int]]:
    """Those of evenly ranked outcomes, and one so high that only the rewards count."""
    on_sale = (costs > 0) & (rewards > 0)
    pairs = np.stack([np.broadcast_to(costs, rewards.shape)[on_sale], rewards[on_sale]], axis=1)
    ranked = pairs[np.argsort(pairs[:, 0] * ONE // pairs[:, 1], kind="stable")]
    places = (len(ranked) - 1) * np.arange(_RATES) // (_RATES - 1)
    return {(ONE, 1), *map(tuple, ranked[places].tolist() if len(ranked) else ())}


def _tails_within(budget: Work, chances: Integers) -> Callable[[Integers, Integers], Curve]:
    """A way to bound the chance that the sum of the profits exceeds each of some amounts."""
    tests, outcomes = chances.shape
    per_rate = budget.nanoseconds // _RATES - tests * 30_000
    cells_per_test = min(per_rate // (tests * tests * outcomes * 3), _CELLS_PER_TEST[-1])

    def by_summing(profits: Integers, amounts: Integers) -> Curve:
        grid = 1 + int(profits.max(axis=1).sum()) // (tests * cells_per_test)
        law = Masses.of_nothing()
        for steps, masses in zip((-(-profits // grid)).tolist(), chances.tolist(), strict=True):
            law = law.plus(sorted(zip(steps, masses, strict=True))) if any(steps) else law
        places = np.clip(amounts // grid - law.first + 1, 0, len(law.masses))
        at_most: Curve = np.append(0, law.masses.cumsum())[places] // (CERTAIN // ONE)
        return ONE - at_most

    def by_cantelli(profits: Integers, amounts: Integers) -> Curve:
        # A chance that is rounded up in its 30 bits makes no mean smaller, nor any mean square.
        rounded = chances // (CERTAIN // ONE) + 1
        means = (profits * rounded).sum(axis=1, keepdims=True) // ONE + 1
        variance = ((profits - means).astype(object) ** 2 * rounded).sum() // ONE + 1
        gaps = np.maximum(amounts - means.sum(), 0).astype(object)
        return np.asarray(-(-variance * ONE // (variance + gaps**2)), dtype=np.int64)

    return by_summing if cells_per_test in _CELLS_PER_TEST else by_cantelli
