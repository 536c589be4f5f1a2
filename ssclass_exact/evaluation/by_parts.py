"""The exact behaviour of a policy on separate parts, from that of each part alone."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

from ssclass_exact.evaluation.plain import INSTEAD
from ssclass_exact.evaluation.result import Evaluation, Figure, Mass, Stop
from ssclass_exact.limits import Limits, Meter, Work
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.numbers import over_common_denominator
from ssclass_exact.model.parts import Part
from ssclass_exact.model.policy import FixedOrder, Policy
from ssclass_exact.model.stopping import Answer, State

Evaluator = Callable[[Policy, State], Evaluation]


class SumOfParts(Evaluation):
    """Tests and costs add up, and are independent. Only the mean is sure to be within `limits`."""

    def __init__(
        self, instance: Instance, parts: Sequence[tuple[Part, Evaluation]], limits: Limits
    ) -> None:
        super().__init__((), instance.label, math.prod(each.denominator for _, each in parts))
        self._parts, self._limits, self._form = parts, limits, instance.form

    @cached_property
    def expected_cost(self) -> Fraction:
        return sum((each.expected_cost for _, each in self._parts), Fraction(0))

    def masses(self, figure: Figure) -> dict[Any, Mass]:
        laws = [each.masses(figure) for _, each in self._parts]
        if figure == "answer":
            return _joint_answers([part for part, _ in self._parts], laws, self._meter(len(laws)))
        if figure == "tests":
            return _law_of_sum(laws, self._meter(1))
        unit = self._form.cost_denominator  # whole numbers are far quicker as keys
        whole = ({int(cost * unit): mass for cost, mass in law.items()} for law in laws)
        return {Fraction(c, unit): mass for c, mass in _law_of_sum(whole, self._meter(1)).items()}

    def _meter(self, factors: int) -> Meter:
        step = Work(factors * (400 + self._form.probability_bits), 50 * factors)
        return Meter(self._limits, step, "the exact distribution", INSTEAD)


def evaluate_order_by_parts(
    order: FixedOrder, start: State, parts: Sequence[Part], evaluate: Evaluator, limits: Limits
) -> Evaluation:
    """The order stops once every part is settled, and they settle independently."""
    instance, form = order.instance, order.instance.form
    tests = [test for test in order.tests if not start.has_probed(test)]
    step = Work(len(parts) * (1_000 + form.probability_bits), 300)
    meter = Meter(limits, step, "the exact cost", INSTEAD)

    stops_at: dict[int, list[tuple[int, Stop]]] = defaultdict(list)
    denominator = 1
    for number, part in enumerate(parts):
        places = [0, *(k for k, test in enumerate(tests, start=1) if part.tests >> test & 1)]
        own_order = FixedOrder(part.instance, (tests[k - 1] for k in places[1:]))
        alone = evaluate(own_order, part.view(start))
        masses, scale = over_common_denominator(Fraction(stop.mass) for stop in alone.stops)
        denominator *= alone.denominator * scale
        for stop, mass in zip(alone.stops, masses, strict=True):
            stops_at[places[stop.tests]].append((number, stop._replace(mass=mass)))

    settled: list[dict[Hashable, Mass]] = [defaultdict(int) for _ in parts]
    stops: list[Stop] = []
    before: dict[Answer, Mass] = {}
    spent = 0
    for place, price in enumerate([0, *form.prices_along(tests, start.probed)]):
        spent += price
        if place in stops_at:
            for number, stop in stops_at[place]:
                settled[number][stop.answer] += stop.mass
            by_now = _joint_answers(parts, settled, meter)
            cost = Fraction(spent, form.cost_denominator)
            new = ((answer, mass - before.get(answer, 0)) for answer, mass in by_now.items())
            stops += (Stop(place, cost, answer, mass) for answer, mass in new if mass)
            before = by_now
    return Evaluation(stops, instance.label, denominator)


def _joint_answers(
    parts: Sequence[Part], laws: Sequence[dict[Any, Mass]], meter: Meter
) -> dict[Answer, Mass]:
    meter.spend(math.prod(map(len, laws)))
    scores = [k for part in parts for k in part.scores]
    places = sorted(range(len(scores)), key=scores.__getitem__)
    joint = {}
    for ends in product(*(law.items() for law in laws)):
        classes = [index for answer, _ in ends for index in answer]
        joint[tuple(classes[place] for place in places)] = math.prod(mass for _, mass in ends)
    return joint


def _law_of_sum(laws: Iterable[dict[int, Mass]], meter: Meter) -> dict[int, Mass]:
    total: dict[int, Mass] = {0: 1}
    for law in laws:
        meter.spend(len(total) * len(law))
        before, total = total, defaultdict(int)
        for (a, mass), (b, other) in product(before.items(), law.items()):
            total[a + b] += mass * other
    return total
