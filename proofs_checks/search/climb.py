"""One seeded hill climb, steered by how near a target is to breaking; and shrinking its find."""

import random
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from proofs_checks.claims import lemma_3
from proofs_checks.claims.catalogue import RECURSIONS, STATEMENTS, check
from proofs_checks.claims.subject import Subject
from proofs_checks.claims.verdict import Claim
from proofs_checks.search.candidates import Candidate, Space, neighbour, random_candidate
from proofs_checks.sketches.shrinking import shrunk
from proofs_checks.sketches.sketch import Sketch
from ssclass_exact import Constants, Instance, LimitError, Limits, nacl_plan
from ssclass_exact.for_auditor import State, optimum_nanoseconds
from ssclass_exact.limits import DEFAULT_LIMITS, SEARCH_TRIAL

RECORDS = ("least-q", "ratio")
TARGETS = (*(claim for claim in STATEMENTS if claim not in ("theorem-2", "theorem-3")), *RECORDS)

_CLAIM_OF = {"least-q": "lemma-3", "ratio": "theorem-1"}
_MOST_NANOSECONDS = 100_000_000  # for one optimum, so that a climb has time for many
_RANDOM_STARTS = 3  # one part in this many of a climb is spent choosing where to start
_MOST_TRIES = 50  # for each candidate that is within reach
_SHRINK_BUDGET = 400
_MOST_RUNGS = 20
_LARGE_PHASES = 20
_SLOWER = 4


class Strain(NamedTuple):
    """`pressure` is what a climb raises.

    `is_false` says that the target is a claim, and is false in a case that it covers. `fails` says
    that it covers the constants too, so that this is a counterexample.
    """

    pressure: Fraction
    least_q: Fraction
    ratio: Fraction
    is_false: bool = False
    fails: bool = False


@dataclass(frozen=True)
class Hunt:
    target: str
    constants: Constants
    most_tests: int
    most_outcomes: int = 2

    def measure(self, sketch: Sketch) -> Strain | None:
        """None if it is too large, if its optimum is too slow, or if it needs no test."""
        if sketch.tests > self.most_tests:
            return None
        instance = sketch.instance()
        allowed = _MOST_NANOSECONDS * (_SLOWER if self._has_large_phases else 1)
        if not instance.form.weighted or optimum_nanoseconds(instance) > allowed:
            return None
        try:
            subject = self._subject(instance, SEARCH_TRIAL)
            table = lemma_3.survival_table(subject)
        except LimitError:
            return None
        least_q = lemma_3.least_q(table)
        ratio = subject.evaluation.expected_cost / subject.optimum.expected_cost
        if self.target == "ratio":
            return Strain(ratio, least_q, ratio)
        if self.target == "least-q":
            return Strain(least_q or _nearness(subject), least_q, ratio)
        # Cases outside the claim's hypotheses are easy to break, and would draw the climb away.
        if (claim := check(subject, self.target, covered_only=True)).verdict == "skipped":
            return None
        if claimed := RECURSIONS.get(self.target):
            pressure = lemma_3.least_q(table, claimed(subject).look_back) or _nearness(subject)
        else:
            pressure = claim.witness.pressure if claim.witness else Fraction(0)
        return Strain(pressure, least_q, ratio, claim.verdict == "fails", claim.is_violated)

    def claim_on(self, instance: Instance) -> Claim:
        """The verdict that the search was after, on the cases that the claim covers."""
        subject = self._subject(instance, DEFAULT_LIMITS)
        return check(subject, _CLAIM_OF.get(self.target, self.target), covered_only=True)

    def _subject(self, instance: Instance, limits: Limits) -> Subject:
        plan = nacl_plan(instance, self.constants)
        return Subject(instance, plan, self.constants, limits, ours=True)

    def _space(self) -> Space:
        rungs = _MOST_RUNGS if _CLAIM_OF.get(self.target, self.target) == "theorem-1" else 1
        return Space(self.most_tests, self.most_outcomes, rungs, self._has_large_phases)

    @property
    def _has_large_phases(self) -> bool:
        """Then a lag takes more tests, and odds longer than the plan's e^(-2Cδ) of being open."""
        return self.constants.C * self.constants.delta > _LARGE_PHASES

    def climb(self, seed: str, steps: int, start: Candidate | None) -> dict[str, object]:
        """The best candidate met for the target and for each record, and how many were measured."""
        generator, space = random.Random(seed), self._space()
        best: dict[str, tuple[Fraction, Candidate]] = {}
        measured, fails = 0, False
        random_starts = 0 if start else steps // _RANDOM_STARTS
        for _ in range(steps * _MOST_TRIES):
            if best and measured >= random_starts:
                candidate = neighbour(best["target"][1], generator, space)
                while generator.randrange(3) == 0:
                    candidate = neighbour(candidate, generator, space)
            else:
                candidate = start or random_candidate(generator, space)
            if (measure := self.measure(candidate.sketch)) is None:
                continue
            measured, fails = measured + 1, measure.fails
            values = {
                "target": measure.pressure,
                "least-q": measure.least_q,
                "ratio": measure.ratio,
            }
            for name, value in values.items():
                # Equal values are taken too, which lets a climb drift across a plateau.
                if name not in best or value >= best[name][0] or (fails and name == "target"):
                    best[name] = value, candidate
            if fails or measured == steps:
                break
        found = {
            name: {"value": value, **vars(candidate)} for name, (value, candidate) in best.items()
        }
        return {"measured": measured, "fails": fails, "best": found}

    def shrunk(self, sketch: Sketch) -> Sketch:
        """A simpler one on which the target is still false, or else as strained."""
        goal = self.measure(sketch)

        def is_as_good(smaller: Sketch) -> bool:
            if not (goal and (found := self.measure(smaller))):
                return False
            return found.is_false if goal.is_false else found.pressure >= goal.pressure

        return shrunk(sketch, is_as_good, _SHRINK_BUDGET)


def _nearness(subject: Subject) -> Fraction:
    """From -2 to 0: how near the plan comes to lagging the optimum, while the least q is still 0.

    A phase that lists all that the optimum probes within its budget has u ≤ u* however near the
    two come, so it would only mislead the climb.
    """
    soonest, nearness = _soonest_probes(subject), Fraction(-2)
    for row in lemma_3.survival_table(subject)[1:]:
        unlisted, budget = (
            subject.order.tests[len(subject.listed_by(row.phase)) :],
            subject.budget(row.phase),
        )
        if row.u and any(soonest[test] < budget for test in unlisted if test in soonest):
            nearness = max(nearness, row.u / row.u_star - 1)
    return nearness


def _soonest_probes(subject: Subject) -> dict[int, Fraction]:
    """The least total cost at which the optimum has probed each test, up to the last budget."""
    form, rule, policy = subject.form, subject.instance.rule, subject.optimum.policy
    budget = subject.budget(len(subject.phases) - 1)
    soonest: dict[int, Fraction] = {}
    layer = {rule.start: Fraction(0)}
    while layer:
        following: dict[State, Fraction] = {}
        for state, spent in layer.items():
            if spent < budget and rule.answer(state) is None:
                test = policy.choose(state).test
                spent += form.costs[test]
                soonest[test] = min(spent, soonest.get(test, spent))
                following |= {rule.after(state, test, x): spent for x, _ in form.outcomes[test]}
        layer = following
    return soonest
