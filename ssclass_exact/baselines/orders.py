"""The two non-adaptive baselines."""

import random

from ssclass_exact.model.instance import Instance
from ssclass_exact.model.policy import FixedOrder
from ssclass_exact.optimal.closed_forms import by_cost_per_chance


def round_robin(instance: Instance) -> FixedOrder:
    """Two queues, by c/p and c/(1-p); the one whose spending would then be lower goes next.

    Gkenosis, Grammel, Hellerstein and Kletenik prove a ratio of 2(B-1) for equal weights.
    """
    form = instance.form
    queues = [by_cost_per_chance(form, hit=hit)[::-1] for hit in (True, False)]
    spent = [0, 0]
    order: dict[int, None] = {}
    for _ in form.weighted:
        for queue in queues:
            while queue[-1] in order:
                queue.pop()
        after = [spent[side] + form.integer_costs[queues[side][-1]] for side in (0, 1)]
        side = after.index(min(after))
        spent[side] = after[side]
        order[queues[side][-1]] = None
    return FixedOrder(instance, order)


def random_order(instance: Instance, seed: int) -> FixedOrder:
    tests = list(instance.form.weighted)
    random.Random(seed).shuffle(tests)
    return FixedOrder(instance, tests)
