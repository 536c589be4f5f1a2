"""The evaluator for a saved tree, which pays for every test that the tree asks for.

Runs merge at a node if they have spent alike, whatever their scores are. A node's masses are
integers over one denominator for the whole tree, as no way through it has a test twice.
"""

import math
from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction

from ssclass_exact.evaluation.plain import INSTEAD
from ssclass_exact.evaluation.result import Evaluation, Stop
from ssclass_exact.limits import Limits, Meter, Work
from ssclass_exact.model.stopping import Answer, State
from ssclass_exact.model.tree_policy import Fork, TreePolicy

_Run = tuple[int, int, int, int, bool, State]
"""How many tests and rounds it has had, their price, the tests of its paid groups, whether it is
inside a round, and its state, which stays at the start unless the policy stops by the scores."""


def evaluate_by_nodes(
    policy: TreePolicy, start: State, memory: Hashable, limits: Limits
) -> Evaluation:
    form, rule, steps = policy.instance.form, policy.instance.rule, policy.steps
    keeps_scores = policy.stops_by_the_scores
    denominator = math.prod(
        form.denominators[t] for t in {s.test for s in steps if type(s) is Fork}
    )
    bits = denominator.bit_length()
    each = Work(form.most_outcomes * (2_000 + bits // 4), 300 + bits // 4)
    meter = Meter(limits, each, "the exact cost", INSTEAD)
    arrivals: dict[int, dict[_Run, int]] = defaultdict(lambda: defaultdict(int))
    paid = sum({fee.members for fee in form.fees.values() if fee.members & start.probed})
    arrivals[policy.node_at(memory)][0, 0, 0, paid, False, start] = denominator
    stops: dict[tuple[int, int, int, Answer], int] = defaultdict(int)
    for node, step in enumerate(steps):
        runs = arrivals.pop(node, {})
        meter.spend(len(runs))
        for (tests, rounds, spent, paid, inside, state), mass in runs.items():
            if not inside and (answer := policy.answer(state, node)) is not None:
                stops[tests, rounds, spent, answer] += mass
            elif isinstance(step, Fork):
                spent += form.price(step.test, paid)
                paid |= form.fees[step.test].members if step.test in form.fees else 0
                share = mass // form.denominators[step.test]
                for x, chance in enumerate(form.masses[step.test]):
                    if chance:
                        target, goes_on = policy.onward(step.children[x], in_round=step.continues)
                        after = rule.after(state, step.test, x) if keeps_scores else state
                        run = tests + 1, rounds + (not inside), spent, paid, goes_on, after
                        arrivals[target][run] += share * chance
    overhead = policy.batch_cost or 0
    ends = (
        Stop(tests, Fraction(spent, form.cost_denominator) + rounds * overhead, answer, mass)
        for (tests, rounds, spent, answer), mass in stops.items()
    )
    return Evaluation(ends, policy.instance.label, denominator)
