"""The cheapest proof of a realization's answer, and whether our own integers confirm it."""

import time
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from ssclass_exact.bounds.offline.knapsack_cover import Item, cheapest_cover
from ssclass_exact.errors import InvariantError, LimitError
from ssclass_exact.limits import SECOND, Limits, Share, Work, allowance
from ssclass_exact.model.explanation import reward_targets
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import NormalForm

if TYPE_CHECKING:
    from ssclass_exact.bounds.offline.integer_program import Program

_PER_CHOICE = Work(2_500, 450)  # of a knapsack, in one step


class Prover:
    """Finds proofs for one instance, all of them together within the limits.

    `confirmed` turns false once a search of ours is too long and CP-SAT's word has to do.
    """

    def __init__(self, instance: Instance, limits: Limits, task: str, instead: str) -> None:
        self._instance, self._limits = instance.prepaid, limits
        self._for_always = instance.form.cost_of_always
        self._task, self._instead = task, instead
        self._spent = self._searched = 0
        self.confirmed = True

    def cheapest(self, outcomes: Sequence[int]) -> Fraction:
        """The least cost of tests whose outcomes would let the stopping rule stop."""
        return self._for_always + self._cheapest_of_the_rest(outcomes)

    def _cheapest_of_the_rest(self, outcomes: Sequence[int]) -> Fraction:
        form, rule = self._instance.form, self._instance.rule
        if rule.answer(rule.start) is not None:
            return Fraction(0)
        if splits_into_knapsacks(form):
            return Fraction(self._by_knapsacks(outcomes), form.cost_denominator)
        from ssclass_exact.bounds.offline.proof_program import cheapest_witness

        tests = cheapest_witness(self._instance, outcomes, self._solve)
        require_proof(self._instance, outcomes, tests)
        return form.cost_of(tests)

    def _spend(self, nanoseconds: int, memory_bytes: int = 0) -> None:
        self._spent += nanoseconds
        if not self._limits.allows(Work(self._spent, memory_bytes)):
            in_time = self._limits.allows(Work(self._spent))
            option = "--max-memory" if in_time else "--max-seconds"
            raise LimitError(f"{self._task} takes more than {option} allows; {self._instead}")

    @cached_property
    def _ranked(self) -> list[tuple[int, Item]]:
        form, weights = self._instance.form, self._instance.form.scores[0].reduced.weights
        items = [(test, (form.integer_costs[test], weights[test])) for test in form.weighted]
        return sorted(items, key=lambda pair: Fraction(*pair[1]))

    def _by_knapsacks(self, outcomes: Sequence[int]) -> int:
        score = self._instance.form.scores[0].reduced
        self._spend(least_nanoseconds_per_proof(self._instance.form))
        sides: tuple[list[Item], list[Item]] = ([], [])
        for test, item in self._ranked:
            sides[score.points[test][outcomes[test]] > 0].append(item)
        targets = reward_targets(score, score.class_of(sum(reward for _, reward in sides[1])))

        def spend(choices: int) -> None:
            self._spend(choices * _PER_CHOICE.nanoseconds, choices * _PER_CHOICE.memory_bytes)

        return sum(cheapest_cover(*side, spend) for side in zip(sides, targets, strict=True))

    def _solve(self, program: "Program") -> list[int]:
        from ssclass_exact.bounds.offline.integer_program import branch_and_bound

        per_node = 80_000 + 1_500 * (len(program.costs) + sum(len(r.terms) for r in program.rows))
        self._spend(2 * per_node)

        def may_go_on() -> bool:
            self._spend(per_node)
            self._searched += per_node
            return self._searched < allowance(self._limits, Share.OWN_SOLVER).nanoseconds

        if self.confirmed and (x := branch_and_bound(program, may_go_on)) is not None:
            return x
        self.confirmed = False
        # CP-SAT's work cannot be counted, so here alone the clock is read.
        started, seconds_left = time.monotonic_ns(), self._limits.seconds - self._spent // SECOND
        x = _by_cpsat(program, replace(self._limits, seconds=max(1, seconds_left)))
        self._spend(time.monotonic_ns() - started)
        return x


def splits_into_knapsacks(form: NormalForm) -> bool:
    """Whether each test serves one bound of one score, at a price of its own."""
    return len(form.scores) == 1 and form.scores[0].is_two_valued and not form.groups


def least_nanoseconds_per_proof(form: NormalForm) -> int:
    tests = len(form.weighted)
    if splits_into_knapsacks(form):
        return 40_000 + tests * 3_000
    return 1_000_000 + tests * len(form.scores) * 100_000


def require_proof(instance: Instance, outcomes: Sequence[int], tests: Sequence[int]) -> None:
    if instance.rule.answer(instance.rule.after_all((t, outcomes[t]) for t in tests)) is None:
        raise InvariantError("solver", "the chosen tests do not prove the answer", {"tests": tests})


def _by_cpsat(program: "Program", limits: Limits) -> list[int]:
    from ortools.sat.python import cp_model

    from ssclass_exact.optimal.solver import require_int64, solve_to_optimality

    sums = (sum(abs(a) * program.most[j] for j, a in row.terms.items()) for row in program.rows)
    require_int64(2 * max(program.cost(program.most), *sums, 0), "use numbers with fewer digits")
    model = cp_model.CpModel()
    x = [model.new_int_var(0, most, "") for most in program.most]
    model.minimize(cp_model.LinearExpr.weighted_sum(x, program.costs))
    for terms, least in program.rows:
        model.add(sum(a * x[j] for j, a in terms.items()) >= least)
    solver = solve_to_optimality(model, limits)
    return [solver.value(variable) for variable in x]
