"""The sentences of an audit, which the terminal and the web page share."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from proofs_checks.auditing import Audit
from proofs_checks.claims.catalogue import STATEMENTS
from proofs_checks.claims.verdict import Claim
from ssclass_exact.cli import wording
from ssclass_exact.model.numbers import rounded, show
from ssclass_exact.nacl.constants import Q

NOT_PROMISED = "not promised"
LEGEND = "'Not promised' means false here, but outside its hypotheses. It is no fault."
SURVIVAL_HEADINGS = ("phase ℓ", "u_ℓ", "u*_ℓ", "0.3·u_(ℓ-1) + u*_ℓ")


def status(claim: Claim) -> str:
    if claim.verdict == "fails":
        return "FAILS" if claim.hypotheses_met else NOT_PROMISED
    return claim.verdict


def headline(audit: Audit) -> str:
    if audit.violations:
        names = ", ".join(claim.id for claim in audit.violations)
        return f"FAILED: {names}, with the hypotheses met."
    skipped = sum(claim.verdict == "skipped" for claim in audit.claims)
    rest = f" {skipped} of {len(audit.claims)} could not be checked." if skipped else ""
    opening = (
        "The plan is not NACL's, but"
        if audit.departure
        else "So far so good:"
        if skipped
        else "All is well:"
    )
    return f"{opening} no claim fails within its hypotheses.{rest}"


def needs_legend(audit: Audit) -> bool:
    return NOT_PROMISED in map(status, audit.claims)


def subtitle(audit: Audit) -> str:
    how = "A given plan, held to" if audit.plan_was_given else "NACL with"
    return f"{wording.outline(audit.instance)}. {how} {audit.constants}."


def figures(audit: Audit) -> Iterator[tuple[str, str]]:
    everything = cost_of_all_tests(audit)
    if audit.expected_cost is None:
        yield "Plan", "its exact cost is out of reach; `ssclass evaluate --samples` estimates it"
    else:
        ratio = f", {rounded(audit.ratio, 4)} times the optimum" if audit.ratio else ""
        yield "Plan", f"{show(audit.expected_cost)} on average{ratio}"
    if audit.optimum:
        yield (
            "Optimum",
            f"{show(audit.optimum.expected_cost)}, by the {audit.optimum.engine} engine",
        )
    elif audit.lower_bound and audit.lower_bound.cost is not None:
        yield "Optimum", f"out of reach; at least {wording.cost_text(audit.lower_bound.cost)}"
    else:
        yield "Optimum", "out of reach, and so is the lower bound"
    share = ""
    if everything and audit.expected_cost is not None:
        share = f"; the plan pays {wording.percent(audit.expected_cost / everything)} of that"
    yield "Every test", show(everything) + share
    if audit.is_nacl:
        yield "Guarantee", wording.guarantee(audit.constants, len(audit.instance.scores))
    if audit.departure:
        yield "Departure", f"from NACL at {audit.departure}"
    elif audit.plan_was_given:
        yield (
            "Departure",
            "none: NACL can give this plan"
            if audit.is_nacl
            else f"unknown: {audit.out_of_reach[-1]}",
        )


def cost_of_all_tests(audit: Audit) -> Fraction:
    return sum((test.cost for test in audit.instance.tests), Fraction(0))


def remark(claim: Claim) -> str:
    """The claim's meaning, and what a reader most needs to know of its verdict."""
    meaning = STATEMENTS[claim.id].meaning
    if claim.verdict == "skipped":
        return claim.reason.partition(":")[0]
    if isinstance(least_q := claim.figures.get("least_q"), Fraction):
        meaning = _least_q_text(least_q)
    if claim.verdict == "fails" and claim.unmet:
        return f"{meaning} ({claim.unmet[0]})"
    if claim.verdict == "fails":
        return str(claim.witness)
    return meaning if claim.witness or claim.figures else f"{meaning} (no case arises)"


def _least_q_text(least_q: Fraction) -> str:
    return f"least q is {rounded(least_q)}" + (
        "" if least_q else ": the recursion was not exercised"
    )


def evidence(claim: Claim) -> Iterator[str]:
    """All that is known of the verdict."""
    if witness := claim.witness:
        yield f"{witness}; slack {rounded(witness.slack)}"
        if witness.sigma:
            positive = [name for name, outcome in witness.sigma.items() if outcome]
            shown = ", ".join(positive[:6]) + (", ..." if positive[6:] else "")
            total = wording.counted(len(witness.sigma), "test")
            yield f"σ: {len(positive):,} of {total} positive" + (f" ({shown})" if positive else "")
    if claim.unmet:
        yield f"Hypotheses not met: {'; '.join(claim.unmet)}"
    if claim.reason:
        yield claim.reason[0].upper() + claim.reason[1:]
    if isinstance(least_q := claim.figures.get("least_q"), Fraction):
        yield f"The {_least_q_text(least_q)}"


def survival_rows(audit: Audit) -> list[tuple[int, Fraction, Fraction, Fraction | None]]:
    """Each phase with u_ℓ, u*_ℓ and Lemma 3's bound on u_ℓ, if the lemma was checked."""
    tables = [claim.figures["table"] for claim in audit.claims if claim.id == "lemma-3"]
    table = tables[0] if tables and isinstance(tables[0], list) else []
    bounds = [None, *(Q * before["u"] + now["u_star"] for before, now in pairwise(table))]
    return [
        (row["phase"], row["u"], row["u_star"], bound)
        for row, bound in zip(table, bounds, strict=False)
    ]


def survival_cells(audit: Audit) -> list[list[str]]:
    return [
        ["" if value is None else rounded(value) for value in row] for row in survival_rows(audit)
    ]
