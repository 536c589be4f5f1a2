"""`prove`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from proofs_checks.coq.theorems import STEPS, THEOREMS, Theorem
from proofs_checks.proofs.certificate import Certificate, certify, least_certified
from ssclass_exact import Constants, wording
from ssclass_exact.cli import options
from ssclass_exact.cli.terminal import entry, paragraph, print_json, print_lines
from ssclass_exact.for_auditor import constants_document, own_recursion
from ssclass_exact.limits import MAX_SCORES
from ssclass_exact.model.numbers import brief, rounded

if TYPE_CHECKING:  # sympy is slow to load
    from proofs_checks.proofs.checker import Step

_NO_BREAK = "\N{NO-BREAK SPACE}"  # keeps a formula on one line


@click.command()
@click.option(
    "--scores",
    "-d",
    type=click.IntRange(1, MAX_SCORES),
    default=1,
    show_default=True,
    metavar="N",
    help="How many scores the constants are for: the paper's d.",
)
@options.json_option
@options.constants_options
def prove(scores: int, as_json: bool, constants: options.ConstantsChoice) -> None:
    """Say what is proved, and whether that covers your constants.

    \b
    Example:
      ssclass prove --preset proven --scores 3
    """
    from proofs_checks.proofs.steps import NOT_COVERED, steps

    certificate = certify(constants.resolve(scores), scores)
    least = least_certified(certificate.constants.theta, scores)
    checked = [(step, step.is_proved()) for step in steps()]
    proven, as_printed = (
        [certify(preset(d), d) for d in sorted({1, 2, 4, 8, 16, 64, scores})]
        for preset in (Constants.proven, Constants.as_printed)
    )
    if as_json:
        print_json(
            {
                "proved_in_coq": [{"statement": t.statement, "names": t.names} for t in THEOREMS],
                "steps": [
                    *(_step_document(step, ok) for step, ok in checked),
                    *map(_coq_step_document, STEPS, STEPS.values()),
                ],
                "not_covered": NOT_COVERED,
                **_certificate_document(certificate),
                "least_certified": constants_document(least),
                "proven_preset": [_certificate_document(preset) for preset in proven],
                "as_printed_preset": [_certificate_document(preset) for preset in as_printed],
            }
        )
    else:
        print_lines(
            "Proved in Coq, without axioms (`make proofs` checks it; this command does not)",
            *(paragraph(f"{t.statement} [{', '.join(t.names)}]", "  - ") for t in THEOREMS),
            "\nChecked now, with sympy",
            *(line for step, ok in checked for line in _step_lines(step, ok)),
            "\nNot covered",
            *(paragraph(gap, "  - ") for gap in NOT_COVERED),
            "\nThe proven preset",
            *map(_preset_line, proven),
            "\nThe as-printed preset",
            *map(_preset_line, as_printed),
            "",
            *_certificate_lines(certificate),
            entry("Least C", f"{least}; no δ certifies C = {brief(least.C - 1)}"),
        )
    click.get_current_context().exit(0 if all(ok for _, ok in checked) else 1)


def _step_document(step: "Step", proved: bool) -> dict[str, object]:
    return {
        "id": step.id,
        "statement": step.statement,
        "hypotheses": _hypotheses(step),
        "conclusions": [str(part) for part in step.conclusions],
        "proved": proved,
        "proved_by": "sympy",
    }


def _coq_step_document(step_id: str, theorem: Theorem) -> dict[str, object]:
    return {
        "id": step_id,
        "statement": theorem.statement,
        "hypotheses": [],
        "conclusions": [],
        "proved": True,
        "proved_by": "coq",
        "names": theorem.names,
    }


def _step_lines(step: "Step", proved: bool) -> Iterator[str]:
    yield paragraph(step.statement, f"  {'proved' if proved else 'FAILS':<7}{step.id:<17}")
    for word, parts in (("if", _hypotheses(step)), ("then", map(str, step.conclusions))):
        text = "; ".join(part.replace(" ", _NO_BREAK) for part in parts)
        yield paragraph(text, f"{word:>8} ").replace(_NO_BREAK, " ")


def _hypotheses(step: "Step") -> list[str]:
    return [*map(str, step.hypotheses), *step.signs]


def _certificate_document(certificate: Certificate) -> dict[str, object]:
    constants = constants_document(certificate.constants)
    return vars(certificate) | {"constants": constants, "certified": certificate.certified}


def _preset_line(preset: Certificate) -> str:
    return f"  d = {preset.scores}: {preset.constants}; ratio {brief(preset.ratio or 0)}"


def _certificate_lines(certificate: Certificate) -> Iterator[str]:
    yield entry("Constants", f"{certificate.constants}; d = {certificate.scores}")
    if certificate.epsilon and certificate.q:
        epsilon, q = rounded(certificate.epsilon[1]), rounded(certificate.q[1])
        yield entry("Bounds", f"μ = {brief(certificate.mu)}, ε ≈ {epsilon}, q ≈ {q}")
    yield entry(
        "Certified", "yes" if certificate.certified else f"no: {'; '.join(certificate.unmet)}"
    )
    if certificate.certified and certificate.constants.lists == "separate":
        yield entry("Look-back", _look_back(certificate))
    yield entry("Guarantee", wording.guarantee(certificate.constants, certificate.scores))


def _look_back(certificate: Certificate) -> str:
    needed = own_recursion(certificate.constants, certificate.scores)
    if unmet := "; ".join(needed.unmet):
        return f"separate lists need one, and none will do; at {needed.look_back} phases, {unmet}"
    return f"{needed.look_back} phases, at which μ = {rounded(needed.mu)} and q ≤ {needed.q}"
