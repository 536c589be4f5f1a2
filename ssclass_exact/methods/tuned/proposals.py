"""Good orders for known cutoffs. Floats only propose; `tuned` decides exactly."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from ssclass_exact import progress
from ssclass_exact.limits import Limits
from ssclass_exact.methods.approximations import Floats
from ssclass_exact.methods.tuned.cost_model import CostModel, Order
from ssclass_exact.methods.tuned.one_score import OfOneScore
from ssclass_exact.methods.tuned.sampled import OverSampledCases
from ssclass_exact.model.instance import Instance

_SCORES_WITH_A_FAMILY = 20
_BLENDS = 21
_STARTS = 3
_LEAST_GAIN = 1e-9


def propose_orders(
    instance: Instance, seeds: Sequence[Sequence[int]], limits: Limits
) -> list[list[int]]:
    """A few orders, the most promising first. `seeds` are orders to start from as well."""
    form = instance.form
    model = OverSampledCases(instance, limits) if form.scores[1:] else OfOneScore(form)
    tests = np.array(form.weighted)
    starts = [tests.searchsorted(seed) for seed in seeds]
    starts += _families(model)
    starts += [_gathered(model, order) for order in starts if model.groups]
    distinct = list({order.tobytes(): order for order in starts}.values())
    distinct.sort(key=model.cost)
    moves = model.moves
    tries = max(1, min(_STARTS, moves // (4 * len(tests))))
    improved = [_improved(model, order, moves // tries) for order in distinct[:tries]]
    return [tests[order].tolist() for order in sorted(improved, key=model.cost)]


def _families(model: CostModel) -> Iterator[Order]:
    """For all scores together, and a few that put one score before the rest."""
    yield from _family(model, *model.rewards.sum(axis=0))
    if len(model.rewards) > 1:
        for rewards in model.rewards[:_SCORES_WITH_A_FAMILY] + model.rewards.mean(axis=0) / 10:
            yield from islice(_family(model, *rewards), 0, _BLENDS, _BLENDS // 2)


def _family(model: CostModel, hits: Floats, misses: Floats) -> Iterator[Order]:
    """Orders that favour R_1 over R_0 to various degrees."""
    costs = model.costs.copy()
    for fee, members in model.groups:
        costs[members] += fee / members.sum()

    def by_price(reward: Floats) -> Order:
        return np.argsort(costs / (reward + 1e-300), kind="stable")

    # With many tests the rewards are near their means, and the cheapest way to reach two
    # targets is, by duality, to rank by one blend of the two rewards.
    for blend in np.linspace(0, 1, _BLENDS):
        yield by_price(blend * hits + (1 - blend) * misses)
    # Weighted round robins: a test comes when either queue, at its own pace, would reach it.
    spent = np.empty((2, len(hits)))
    for side, queue in enumerate((by_price(hits), by_price(misses))):
        spent[side, queue] = np.cumsum(costs[queue])
    for pace in np.geomspace(1 / 64, 64, 13):
        yield np.argsort(np.minimum(spent[0] * pace, spent[1]), kind="stable")


def _gathered(model: CostModel, order: Order) -> Order:
    """With each group's tests right after its first, which moves of one test would not find."""
    places = np.arange(len(order))
    for _, members in model.groups:
        places[members[order]] = members[order].argmax()
    return order[np.argsort(places, kind="stable")]


def _improved(model: CostModel, order: Order, moves: int) -> Order:
    """Move one test after another to its best place, until none gains or the moves run out."""
    unchanged = 0
    tests = order.tolist()
    for move in progress.track(range(moves), "Tuning", moves):
        moved = tests[move % len(tests)]
        place = int(np.flatnonzero(order == moved)[0])
        others = np.delete(order, place)
        best, totals = model.best_place(others, moved)
        if totals[best] < totals[place] * (1 - _LEAST_GAIN):
            order, unchanged = np.insert(others, best, moved), 0
        elif (unchanged := unchanged + 1) == len(tests):
            break
    return order
