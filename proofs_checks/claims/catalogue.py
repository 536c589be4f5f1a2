"""The claims: their ids, plain meanings, hypotheses and checks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from proofs_checks.claims import (
    equation_2,
    findings,
    lemma_1,
    lemma_2,
    lemma_3,
    lemma_4,
    lemma_5,
    lemma_6,
    theorem,
    theorem_4,
)
from proofs_checks.claims.subject import Subject
from proofs_checks.claims.verdict import Claim, Witness, judge
from ssclass_exact import InputError, Instance
from ssclass_exact.errors import unknown


class Statement(NamedTuple):
    unmet: Callable[[Subject], tuple[str, ...]]
    cases: Callable[[Subject], Iterator[Witness]]
    finding: Callable[[Subject, Witness], str]


def _always(subject: Subject) -> tuple[str, ...]:
    return ()


def _c_delta_reaches_1(subject: Subject) -> tuple[str, ...]:
    return () if subject.constants.C * subject.constants.delta >= 1 else ("Cδ is below 1",)


def _mu_exceeds_1(subject: Subject) -> tuple[str, ...]:
    return () if subject.constants.mu > 1 else ("μ is not above 1",)


def _certified(subject: Subject) -> tuple[str, ...]:
    return ("uncertified constants",) if subject.constants.unmet_conditions(subject.scores) else ()


def _guaranteed(subject: Subject) -> tuple[str, ...]:
    if subject.constants.guarantee(subject.scores):
        return ()
    return _certified(subject) or ("constants not certified for separate lists",)


def _recursion(unmet: Callable[[Subject], tuple[str, ...]], claim_id: str) -> Statement:
    claimed = RECURSIONS[claim_id]
    return Statement(
        unmet,
        lambda subject: lemma_3.cases(subject, claimed(subject)),
        lambda subject, case: findings.lemma_3(subject, case, claimed(subject)),
    )


RECURSIONS = {"lemma-3": lemma_3.stated, "look-back": lemma_3.repaired}
_RATIO = Statement(_guaranteed, theorem.cases, findings.theorem)
_THEOREMS = ("theorem-1", "theorem-2", "theorem-3")
STATEMENTS = {
    "theorem-4": Statement(_always, theorem_4.cases, findings.theorem_4),
    "lemma-1": Statement(_c_delta_reaches_1, lemma_1.cases, findings.lemma_1),
    "lemma-2": Statement(_always, lemma_2.cases, findings.lemma_2),
    "lemma-3": _recursion(_certified, "lemma-3"),
    "lemma-4": Statement(_certified, lemma_4.cases, findings.lemma_4),
    "lemma-5": Statement(_always, lemma_5.cases, findings.lemma_5),
    "lemma-6": Statement(_mu_exceeds_1, lemma_6.cases, findings.lemma_6),
    "equation-2": Statement(_certified, equation_2.cases, findings.equation_2),
    "look-back": _recursion(_guaranteed, "look-back"),
    **dict.fromkeys(_THEOREMS, _RATIO),
}


def claims_for(instance: Instance, wanted: Iterable[str] | None = None) -> list[str]:
    """Those wanted, or else every lemma and the theorem that speaks of this kind of instance."""
    its_theorem = _THEOREMS[2 if instance.formula is not None else len(instance.scores) > 1]
    applicable = [claim for claim in STATEMENTS if claim == its_theorem or claim not in _THEOREMS]
    wanted = [wanted] if isinstance(wanted, str) else wanted
    chosen = applicable if wanted is None else list(dict.fromkeys(wanted))
    for claim in chosen:
        if claim not in applicable:
            raise InputError(unknown("claim for this instance", claim, applicable))
    return chosen


def check(subject: Subject, claim_id: str, *, covered_only: bool = False) -> Claim:
    """With `covered_only`, cases that miss a hypothesis of their own are left out."""
    statement = STATEMENTS[claim_id]
    cases = (case for case in statement.cases(subject) if not (covered_only and case.unmet))
    claim = judge(claim_id, statement.unmet(subject), cases)
    if claim.witness:
        finding = statement.finding(subject, claim.witness)
    elif claim.verdict == "skipped":
        finding = claim.reason.partition(":")[0]
    else:
        finding = "no case meets its hypotheses" if covered_only else findings.no_case(subject)
    claim = replace(claim, finding=finding)
    if claim_id not in RECURSIONS:
        return claim
    claimed = RECURSIONS[claim_id](subject)
    figures: dict[str, object] = {"least_q": None, "table": []}
    if claim.verdict != "skipped":
        table = lemma_3.survival_table(subject)
        rows = [row._asdict() for row in table]
        figures = {"least_q": lemma_3.least_q(table, claimed.look_back), "table": rows}
    if claim_id == "look-back":
        figures |= {"look_back": claimed.look_back, "q": claimed.q}
    return replace(claim, figures=figures)
