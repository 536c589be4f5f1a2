"""`experiment`."""

from dataclasses import replace
from pathlib import Path

import click

from proofs_checks.campaigns.campaign import Campaign
from proofs_checks.campaigns.store import Store
from proofs_checks.campaigns.workers import Workers
from proofs_checks.cli import campaigns
from proofs_checks.experiment.design import QUICK, Design
from proofs_checks.experiment.files import FILE_NAMES, write_results
from proofs_checks.experiment.results import HEADINGS, results_document, table_rows
from ssclass_exact.cli import options
from ssclass_exact.cli.terminal import paragraph, print_json, print_lines, print_table, working
from ssclass_exact.formats.files import display_name


@click.command()
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    default="experiment",
    show_default=True,
    metavar="FOLDER",
    help="Where results, plots and finished jobs go. A second run resumes from here.",
)
@click.option("--quick", is_flag=True, help="Run a small part: 28 instances, not 700.")
@options.json_option
@options.seed_option
@campaigns.workers_options
def experiment(output: Path, quick: bool, as_json: bool, seed: int, workers: Workers) -> None:
    """Repeat the paper's experiment, and compare with Table 1.

    \b
    Example:
      ssclass experiment --quick --output trial
    """
    design = replace(QUICK if quick else Design(), seed=seed)
    store = Store(output, {"command": "experiment", **vars(design)}, FILE_NAMES)
    with working(), Campaign(workers, store) as campaign:
        results = campaign.run(design.jobs(), "Instances")
    runs = list(results.finished.values())
    write_results(output, design, runs)
    if as_json:
        print_json(
            results_document(design, runs) | {"failed": campaigns.failures_document(results.failed)}
        )
    else:
        print_table(HEADINGS, table_rows(runs))
        note = (
            f"Estimates of cost over the lower bound, with standard errors, from {len(runs)}"
            f" instances. Results and plots are in {display_name(output)}."
        )
        print_lines("", paragraph(note))
    campaigns.finish(results.failed)
