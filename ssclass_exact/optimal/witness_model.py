"""The cheapest proof as a CP-SAT model: for several scores, formulas and large weights."""

from collections.abc import Mapping, Sequence

from ortools.sat.python import cp_model

from ssclass_exact.limits import Limits, Meter, Work
from ssclass_exact.model.formula import Formula, Literal, Node, negation
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.stopping import Settled
from ssclass_exact.optimal.solver import require_int64, solve_to_optimality

_Proof = tuple[int, Sequence[tuple[Mapping[int, int], int]]]
"""A score's class; and for each side, the tests' weights and the weight that is needed."""


def cheapest_witness(instance: Instance, proofs: Sequence[_Proof], limits: Limits) -> list[int]:
    """Choose tests, and scores for them to settle, such that those scores force the answer."""
    form, rule = instance.form, instance.rule
    totals = [score.reduced.total for score in form.scores]
    require_int64(2 * max(sum(form.integer_costs), *totals), "use numbers with fewer digits")
    model = cp_model.CpModel()
    probed = {test: model.new_bool_var("") for test in form.weighted}
    model.minimize(sum(form.integer_costs[test] * chosen for test, chosen in probed.items()))
    classes, settles = [index for index, _ in proofs], [model.new_bool_var("") for _ in proofs]
    for (_, covers), settled in zip(proofs, settles, strict=True):
        for weights, needed in covers:
            model.add(sum(a * probed[test] for test, a in weights.items()) >= needed * settled)
    if rule.oracle is None:
        model.add_bool_and(settles)
    elif isinstance(formula := rule.oracle, Formula) and not formula.needs_cases:
        scores = zip(instance.scores, classes, settles, strict=True)
        proved = {Literal(score.name, bool(value)): settled for score, value, settled in scores}
        truth = formula.root if rule.forced_by(tuple(classes)) == (1,) else negation(formula.root)
        model.add_bool_and([_forces(model, truth, proved)])

    # Any other oracle can only be asked: while the chosen scores force nothing, demand another.
    meter = Meter(limits, Work(10**8), "the cheapest witness", "use fewer scores")
    while True:
        meter.spend()
        solver = solve_to_optimality(model, limits)
        known = tuple(c if solver.value(s) else None for c, s in zip(classes, settles, strict=True))
        if rule.forced_by(known) is not None:
            return [test for test, chosen in probed.items() if solver.value(chosen)]
        model.add_bool_or(settles[k] for k in _one_is_needed(instance, known, classes))


def _forces(
    model: cp_model.CpModel, node: Node, proved: Mapping[Literal, cp_model.IntVar]
) -> cp_model.IntVar:
    """A variable that can be 1 only if the settled scores make `node` true."""
    if isinstance(node, Literal):
        return proved[node] if node in proved else model.new_constant(0)
    forced = model.new_bool_var("")
    model.add(sum(_forces(model, part, proved) for part in node.operands) >= node.needed * forced)
    return forced


def _one_is_needed(instance: Instance, known: Settled, classes: Sequence[int]) -> list[int]:
    """The scores outside a maximal set that has `known` and still forces nothing."""
    for k, index in enumerate(classes):
        if instance.rule.forced_by(more := (*known[:k], index, *known[k + 1 :])) is None:
            known = more
    return [k for k, index in enumerate(known) if index is None]
