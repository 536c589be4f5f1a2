"""`audit`, of one file or of many."""

import hashlib
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import click

from proofs_checks import auditing
from proofs_checks.campaigns.campaign import Campaign, Failure, Job
from proofs_checks.campaigns.executors import Workers
from proofs_checks.campaigns.store import Json, Store
from proofs_checks.claims.catalogue import STATEMENTS
from proofs_checks.cli import campaigns
from proofs_checks.report import summary
from proofs_checks.report.document import audit_document
from ssclass_exact import Constants, InputError, Instance, LimitError, Limits, load_plan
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
from ssclass_exact.formats.instance_document import instance_json
from ssclass_exact.model.numbers import from_text, rounded

_ORDER_LINES = 4


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--plan", metavar="FILE", help="Audit this plan of another implementation.")
@click.option("--require-nacl", is_flag=True, help="Exit with 1 unless NACL can give that plan.")
@click.option(
    "--claim",
    "claims",
    multiple=True,
    type=click.Choice(list(STATEMENTS)),
    metavar="ID",
    help="Check only this claim, such as lemma-3. May be repeated.",
)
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
    """Cost NACL's plan against the optimum, and check the paper's claims.

    Several files are audited side by side, with a line for each.

    \b
    Example:
      ssclass audit heart.json --report heart.html
    """
    if len(files) > 1 or state or workers.scheduler:
        if plan or report or details:
            raise InputError("--plan, --report and --details are for one file, run here; drop them")
        _audit_many(files, claims, as_json, constants, reader, limits, workers, state)
        return
    if report:
        require_writable(report, [files[0], plan])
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
    yield entry("Order", ", ".join(result.plan.order) or "empty", None if details else _ORDER_LINES)
    yield from (entry(label, text) for label, text in summary.figures(result))
    yield ""
    for claim in result.claims:
        yield paragraph(summary.remark(claim), f"{claim.id:<12}{summary.status(claim):<14}")
        if details:
            yield from (paragraph(line, "    ") for line in summary.evidence(claim))
    yield ""
    yield paragraph(summary.headline(result))
    if summary.needs_legend(result):
        yield summary.LEGEND


def _audit_many(
    files: Sequence[str],
    claims: Sequence[str],
    as_json: bool,
    constants: options.ConstantsChoice,
    reader: options.Reader,
    limits: Limits,
    workers: Workers,
    state: Path | None,
) -> None:
    constants.resolve(scores=1)  # wrong constants are one error, not one for each file
    jobs: dict[str, Job] = {}
    names, failed = {}, {}
    for file in dict.fromkeys(files):
        try:  # files are read here, since a cluster's workers may not see them
            instance = reader.load(file)
        except (InputError, LimitError) as error:
            failed[display_name(file)] = Failure(type(error).__name__, str(error))
            continue
        # With its contents in the job's name, an edited file is audited again on resuming.
        job = f"{display_name(file)} {hashlib.sha256(instance_json(instance).encode()).hexdigest()}"
        names[job] = display_name(file)
        jobs[job] = partial(
            _audit_job, instance, constants.resolve(len(instance.scores)), claims, limits
        )
    settings = {"command": "audit", "claims": claims, **vars(constants), **vars(limits)}
    with working(), Campaign(workers, Store(state, settings)) as campaign:
        results = campaign.run(jobs, "Auditing")
    failed |= {names[job]: failure for job, failure in results.failed.items()}
    audits = [{"file": names[job]} | result for job, result in results.finished.items()]
    if as_json:
        print_json({"audits": audits, "failed": campaigns.failures_document(failed)})
    else:
        print_table(["file", "plan", "optimum", "ratio", "claims"], map(_row, audits))
    campaigns.finish(failed, violated=not all(result["ok"] for result in audits))


def _audit_job(
    instance: Instance, constants: Constants, claims: Sequence[str], limits: Limits
) -> dict[str, object]:
    return audit_document(auditing.audit(instance, constants, claims=claims or None, limits=limits))


def _row(result: Json) -> list[str]:
    figures = (result[key] for key in ("expected_cost", "optimal_cost", "ratio"))
    claims = result["claims"]
    broken = [c["id"] for c in claims if c["verdict"] == "fails" and c["hypotheses_met"]]
    skipped = sum(claim["verdict"] == "skipped" for claim in claims)
    verdict = f"FAILS: {', '.join(broken)}" if broken else "ok"
    return [
        result["file"],
        *("out of reach" if text is None else rounded(from_text(text)) for text in figures),
        verdict + (f", {skipped} skipped" if skipped else ""),
    ]
