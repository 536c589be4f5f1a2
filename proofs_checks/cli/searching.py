"""`search`."""

from pathlib import Path
from string import ascii_uppercase

import click

from proofs_checks.campaigns.campaign import Campaign
from proofs_checks.campaigns.store import Store
from proofs_checks.campaigns.workers import Workers
from proofs_checks.claims.verdict import Claim
from proofs_checks.cli import campaigns
from proofs_checks.report import summary
from proofs_checks.report.document import claim_document
from proofs_checks.search import search as searching
from proofs_checks.search.climb import RECORDS, TARGETS, Hunt
from proofs_checks.sketches.sketch import Sketch
from ssclass_exact import LimitError, save
from ssclass_exact.cli import options
from ssclass_exact.cli.terminal import entry, print_json, print_lines, working
from ssclass_exact.errors import counted
from ssclass_exact.for_auditor import constants_document, instance_document, instance_json
from ssclass_exact.formats.files import output_name, require_writable
from ssclass_exact.model.numbers import rounded

_MOST_TESTS = 20_000
_MOST_OUTCOMES = 10


@click.command()
@click.option(
    "--target",
    type=click.Choice(TARGETS),
    default="lemma-3",
    show_default=True,
    help="The claim to break. Or a figure to raise: ratio is NACL's cost over the optimum, and"
    " least-q is the least number that would do in place of Lemma 3's 0.3.",
)
@click.option(
    "--budget",
    type=click.IntRange(1, 10**7),
    default=2400,
    show_default=True,
    metavar="N",
    help="How many instances to try.",
)
@click.option(
    "--max-tests",
    type=click.IntRange(4, _MOST_TESTS),
    metavar="N",
    help="The most tests in an instance. [default: 10(C+1)]",
)
@click.option(
    "--max-outcomes",
    type=click.IntRange(2, _MOST_OUTCOMES),
    default=2,
    show_default=True,
    metavar="N",
    help="The most outcomes of one test. Yes/no tests have 2, and reach larger instances.",
)
@click.option("--output", "-o", metavar="FILE", help="Write the instance here, not to the screen.")
@options.json_option
@options.seed_option
@options.constants_options
@campaigns.workers_options
@campaigns.state_option
def search(
    target: str,
    budget: int,
    max_tests: int | None,
    max_outcomes: int,
    output: str | None,
    as_json: bool,
    seed: int,
    constants: options.ConstantsChoice,
    workers: Workers,
    state: Path | None,
) -> None:
    """Hunt for a small instance that breaks a claim of the paper.

    It stops early only for a failure within the claim's hypotheses, which the
    default constants rarely meet; see --preset proven.

    \b
    Example:
      ssclass search --target lemma-3 --output found.json
    """
    if output:
        require_writable(output, ".json")
    chosen = constants.resolve(scores=1)
    most_tests = max_tests or min(int(10 * (chosen.C + 1)), _MOST_TESTS)
    hunt = Hunt(target, chosen, most_tests, max_outcomes)
    settings = {
        "target": target,
        "constants": constants_document(chosen),
        "max_tests": hunt.most_tests,
        "budget": budget,
        "seed": seed,
    }
    if max_outcomes > 2:  # a folder saved without this setting must still match
        settings["max_outcomes"] = max_outcomes
    with working():
        with Campaign(workers, Store(state, {"command": "search"} | settings)) as campaign:
            finds = searching.search(hunt, budget, seed, campaign)
        if not finds.best:
            if finds.failed:
                campaigns.finish(finds.failed)
            raise LimitError("no instance was within reach; use a smaller --max-tests or C")
        description = f"Found by ssclass search for {target} with {chosen}, seed {seed}."
        smallest = hunt.shrunk(finds.best["target"][1].sketch)
        instance = smallest.instance(_names(smallest), description)
        claim = hunt.claim_on(instance)
    if output:
        save(instance, output)
    records = {name: finds.best[name] for name in RECORDS}
    if as_json:
        found = {
            "measured": finds.measured,
            "claim": claim_document(claim),
            "instance": instance_document(instance),
        }
        best = {
            name.replace("-", "_"): {
                "value": value,
                "instance": instance_document(candidate.sketch.instance(_names(candidate.sketch))),
            }
            for name, (value, candidate) in records.items()
        }
        print_json(settings | found | best | {"failed": campaigns.failures_document(finds.failed)})
    else:
        size = counted(len(instance.tests), "test")
        print_lines(
            entry("Searched", f"{counted(finds.measured, 'instance')}, with {chosen}"),
            entry("Least q", f"up to {rounded(records['least-q'][0])}"),
            entry("Ratio", f"up to {rounded(records['ratio'][0])} times the optimum"),
            entry("Result", f"{claim.id} {_outcome(claim)} an instance of {size}"),
            entry("Found", summary.remark(claim)),
            *(entry("", line) for line in summary.evidence(claim)),
            entry("Written to", output_name(output))
            if output
            else instance_json(instance).rstrip(),
        )
    campaigns.finish(finds.failed, violated=claim.is_violated)


def _names(sketch: Sketch) -> str:
    """Letters, unless there are too few."""
    return ascii_uppercase if len(sketch.kinds) <= len(ascii_uppercase) else ""


def _outcome(claim: Claim) -> str:
    if claim.verdict == "fails":
        return "FAILS on" if claim.hypotheses_met else "is false, but not promised, on"
    if claim.verdict == "skipped":
        return "could not be checked on"
    if claim.exercised:
        return "holds in every case that it covers; the nearest miss is"
    return "holds, but is not exercised even by the nearest miss,"
