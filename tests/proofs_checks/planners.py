"""A second NACL, written apart from ours, with a switch for each plausible mistake."""

import random
from fractions import Fraction
from itertools import count

from ssclass_exact import ListPicks, Phase, Plan


def plan(instance, constants, mistake=None, shuffle=None):
    """`shuffle` seeds another way of breaking ties, and of ordering each phase."""
    form, generator = instance.form, random.Random(shuffle)
    free = [i for i in form.weighted if not form.costs[i]]
    costs = {i: form.costs[i] / form.cost_unit for i in form.weighted if form.costs[i]}
    sides = [(score, b) for score in form.scores for b in (0, 1)]
    histories, order, phases = [set() for _ in sides], list(free), []

    def knapsack(score, b, scale, phase, listed):
        def reward(i):
            chance = (
                score.chances[i]
                if b != (mistake == "R_0 and R_1 swapped")
                else 1 - score.chances[i]
            )
            size = score.weights[i] / scale
            if mistake == "truncating the mean":
                return min(chance * size, 1)
            return chance * (size if mistake == "no truncation" else min(size, 1))

        limit = {"no cost filter": 10**9, "strict cost filter": 2**phase - Fraction(1, 10**9)}.get(
            mistake, 2**phase
        )
        items = [i for i in costs if i not in listed and costs[i] <= limit and reward(i)]
        if shuffle is not None:
            generator.shuffle(items)
        items.sort(
            key=lambda i: -reward(i) / (1 if mistake == "ranking by reward alone" else costs[i])
        )
        factor = {"budget without C": 1, "doubled budget": 2 * constants.C}.get(
            mistake, constants.C
        )
        spent = 0
        for t, i in enumerate(items):
            spent += costs[i]
            if spent >= factor * 2**phase:
                return items[: t + (mistake != "dropped last item")], reward(i) / costs[i]
        return items, 0

    for phase in count():
        if len(order) == len(form.weighted):
            break
        lists, new, earlier = [], [], set(order)
        for (score, b), history in zip(sides, histories, strict=True):
            if constants.lists == "shared" and mistake != "lists not shared":
                history |= earlier
            if mistake == "forgetting earlier picks":
                history.clear()
            scales = [Fraction(1)]
            while scales[-1] <= score.total:
                scales.append(scales[-1] * constants.theta)
            side = 1 if mistake == "one list only" and phase < 12 else b
            solved = {scale: knapsack(score, side, scale, phase, history) for scale in scales}
            threshold = constants.delta / (1 if mistake == "threshold without 2^-ℓ" else 2**phase)
            poor = [scale for scale in scales if solved[scale][1] <= threshold]
            critical = {
                "largest poor scale": max(poor, default=None),
                "always scale 1": scales[0],
            }.get(mistake, min(poor, default=None))
            picks = solved[critical or scales[-1]][0]
            if mistake == "every scale's picks":
                picks = list(dict.fromkeys(i for found, _ in solved.values() for i in found))
            history.update(picks)
            lists.append(ListPicks(form.named(picks), critical))
            new += picks
        new = [i for i in dict.fromkeys(new) if i not in earlier]
        if shuffle is not None:
            generator.shuffle(new)
        order += new
        phases.append(Phase(form.named(new), tuple(lists)))
    return Plan(form.named(order), tuple(phases), constants, form.named(free))
