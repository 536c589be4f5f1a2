"""`audit`."""

from collections.abc import Iterator
from pathlib import Path

import click

from proofs_checks import auditing
from proofs_checks.campaigns.workers import Workers
from proofs_checks.claims.catalogue import STATEMENTS
from proofs_checks.cli import campaigns
from proofs_checks.cli.many_audits import audit_many
from proofs_checks.report import summary
from proofs_checks.report.document import audit_document
from ssclass_exact import InputError, Limits, load_plan
from ssclass_exact.cli import options
from ssclass_exact.cli.terminal import (
    entry,
    paragraph,
    print_json,
    print_lines,
    print_table,
    working,
)
from ssclass_exact.errors import located
from ssclass_exact.formats.files import display_name, require_writable, write_whole

_ORDER_LINES = 4

claims_option = click.option(
    "--claim",
    "claims",
    multiple=True,
    type=click.Choice(list(STATEMENTS)),
    metavar="ID",
    help="Check only this claim, such as lemma-3. May be repeated.",
)


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--plan", metavar="FILE", help="Audit your own order, from a JSON file, not ours.")
@click.option("--require-nacl", is_flag=True, help="Exit with 1 unless NACL can give that plan.")
@claims_option
@click.option("--details", is_flag=True, help="Show each claim's worst case, and Lemma 3's table.")
@click.option("--report", metavar="FILE", help="Also write a self-contained HTML page.")
@options.json_option
@options.constants_options
@options.reader_options
@options.limits_options
@campaigns.workers_options
@campaigns.state_option
def audit(
    files: tuple[str, ...],
    plan: str | None,
    require_nacl: bool,
    claims: tuple[str, ...],
    details: bool,
    report: str | None,
    as_json: bool,
    constants: options.ConstantsChoice,
    reader: options.Reader,
    limits: Limits,
    workers: Workers,
    state: Path | None,
) -> None:
    """Check the paper's claims on NACL's order, or on your own.

    The order's cost is set beside the optimum. The claims are the lemmas and theorems behind
    NACL's guarantee, and each is worked out exactly on your instance. Several files are audited
    side by side, with a line for each.

    \b
    Example:
      ssclass audit heart.json --report heart.html
    """
    if len(files) > 1 or state or workers.scheduler:
        if plan or report or details:
            raise InputError("--plan, --report and --details are for one file, run here; drop them")
        audit_many(files, claims, as_json, constants, reader, limits, workers, state)
        return
    if report:
        require_writable(report, ".html", [files[0], plan, *reader.files])
    instance, theirs = reader.load(files[0]), load_plan(plan) if plan else None
    chosen = constants.resolve(len(instance.scores), theirs.constants if theirs else None)
    with working():
        with located(display_name(plan) if plan else ""):
            result = auditing.audit(
                instance, chosen, plan=theirs, claims=claims or None, limits=limits
            )
        if report:
            from proofs_checks.report.page import report_page

            title = display_name(Path(files[0]).name)
            write_whole(report, report_page(result, title, limits))
    if as_json:
        print_json(audit_document(result))
    else:
        print_lines(*_lines(result, details))
        if details and (cells := summary.survival_cells(result)):
            print_lines("")
            print_table(summary.SURVIVAL_HEADINGS, cells)
    campaigns.finish({}, violated=bool(result.violations) or (require_nacl and not result.is_nacl))


def _lines(result: auditing.Audit, details: bool) -> Iterator[str]:
    yield paragraph(summary.subtitle(result))
    order = ", ".join(result.plan.order) or "empty"
    if idle := len(result.instance.tests) - len(result.plan.order):
        order += f" (and {idle} without weight)"
    yield entry("Order", order, None if details else _ORDER_LINES)
    yield from (entry(label, text) for label, text in summary.figures(result))
    yield ""
    for claim in result.claims:
        yield paragraph(summary.remark(claim), f"{claim.id:<12}{summary.status(claim):<15}")
        if details:
            yield from (paragraph(line, "    ") for line in summary.evidence(claim))
    yield ""
    yield paragraph(summary.headline(result))
    yield from summary.legend(result)
