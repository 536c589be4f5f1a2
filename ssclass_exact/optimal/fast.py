"""The fast optimal policy: a rounded pass rules out tests, and an exact pass picks among the rest.

With k tests left, each test's rounded cost-to-go is within 3k units of the truth (see
`fixed_point`). One that is more than 6k above the least cannot be optimal, or even tie. So the
exact pass returns the value and the policy of the reference engine, from far fewer states.
"""

from collections.abc import Iterable

from ssclass_exact.evaluation.fixed_point import ERROR_PER_STEP, FixedPoint
from ssclass_exact.limits import Limits, Meter
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.stopping import State
from ssclass_exact.optimal import work
from ssclass_exact.optimal.fast_tables import DenseTable, SparseTable
from ssclass_exact.optimal.reference import ReferencePolicy


class FastPolicy(ReferencePolicy):
    def __init__(self, instance: Instance, limits: Limits, *, dense: bool) -> None:
        super().__init__(instance)
        form = instance.form
        self._fixed = FixedPoint(form, form.weighted)
        self._score = form.scores[0].reduced
        self._divisor = form.scores[0].total // self._score.total
        self._bits = {test: 1 << place for place, test in enumerate(form.weighted)}
        self._table = (DenseTable if dense else SparseTable)(self._score, self._bits, self._fixed)
        self._meter = Meter(
            limits, work.exact_step(form), "settling the near-ties exactly", "try --engine counted"
        )

    def _candidates(self, state: State) -> Iterable[int]:
        form, fixed, value = self.instance.form, self._fixed, self._table.value
        unprobed = self.instance.rule.unprobed(state)
        probed = (1 << len(self._bits)) - 1 - sum(self._bits[test] for test in unprobed)
        score = state.low[0] // self._divisor
        rounded = {}
        for test, *_ in form.kinds(unprobed):  # identical tests tie, and the first wins
            after = probed | self._bits[test]
            miss, hit = value(after, score), value(after, score + self._score.weights[test])
            rounded[test] = fixed.costs[test] + fixed.average(test, miss, hit)
        threshold = min(rounded.values()) + 2 * ERROR_PER_STEP * len(unprobed)
        candidates = [test for test, cost in rounded.items() if cost <= threshold]
        self._meter.spend(len(candidates))
        return candidates
