"""`example` and `generate`."""

import click

from ssclass_exact import examples
from ssclass_exact.cli import options
from ssclass_exact.cli.terminal import paragraph, print_json, print_lines
from ssclass_exact.errors import InputError, LimitError
from ssclass_exact.formats.files import require_writable, write_whole
from ssclass_exact.formats.instance_document import instance_json
from ssclass_exact.limits import MAX_FILE_BYTES
from ssclass_exact.model import generation
from ssclass_exact.model.instance import Instance

_SHORTEST_OUTCOME = len('{"name": "band1", "probability": "0.1", "weight": 0}')

_output_option = click.option(
    "--output", "-o", metavar="FILE", help="Write here, not to the screen."
)


@click.command()
@click.argument("name", required=False)
@click.option("--cases", is_flag=True, help="Write the example's past cases instead, as CSV.")
@_output_option
@options.json_option
def example(name: str | None, cases: bool, output: str | None, as_json: bool) -> None:
    """List the packaged examples, or write one as JSON.

    \b
    Example:
      ssclass example heart --output heart.json
      ssclass example credit --cases --output applicants.csv
    """
    if name is not None and cases:
        text = examples.recorded_cases(name)
        require_writable(output or "-", ".csv")
        write_whole(output or "-", text)
        return
    if name is not None:
        _write(examples.example(name), output)
        return
    if output or cases:
        option = "--output" if output else "--cases"
        raise InputError(f"{option} needs the name of an example; `ssclass example` lists them")
    about = {known: examples.example(known).description for known in examples.example_names()}
    if as_json:
        print_json({"examples": [{"name": known, "description": about[known]} for known in about]})
    else:
        width = max(map(len, about)) + 2
        print_lines(*(paragraph(about[key].split(". ")[0], key.ljust(width)) for key in about))


@click.command()
@click.option(
    "--tests",
    "-n",
    type=click.IntRange(1),
    default=100,
    show_default=True,
    metavar="N",
    help="How many tests to draw.",
)
@click.option(
    "--classes",
    "-B",
    type=click.IntRange(2),
    default=2,
    show_default=True,
    metavar="N",
    help="How many classes the score can fall in.",
)
@click.option(
    "--max-weight",
    type=click.IntRange(1),
    default=100,
    show_default=True,
    metavar="N",
    help="Each test's points are drawn from 1 to N.",
)
@click.option("--even", is_flag=True, help="Make the classes equally wide, not random.")
@click.option(
    "--outcomes",
    type=click.IntRange(2),
    default=2,
    show_default=True,
    metavar="N",
    help="Give each test N outcomes, such as the bands of an age.",
)
@click.option(
    "--groups",
    type=click.IntRange(0),
    default=0,
    metavar="N",
    help="Let N groups of two or three tests each share a cost.",
)
@options.seed_option
@_output_option
def generate(
    tests: int,
    classes: int,
    max_weight: int,
    even: bool,
    outcomes: int,
    groups: int,
    seed: int,
    output: str | None,
) -> None:
    """Write a random scorecard, as in the paper's experiments.

    \b
    Example:
      ssclass generate --tests 200 --classes 5 --seed 1 --output random.json
    """
    if output:
        require_writable(output, ".json")
    if outcomes > 2:  # say so before the memory is spent on drawing them
        _require_readable(tests * outcomes * _SHORTEST_OUTCOME)
    _write(
        generation.generate(
            tests,
            classes=classes,
            max_weight=max_weight,
            even=even,
            outcomes=outcomes,
            groups=groups,
            seed=seed,
        ),
        output,
    )


def _write(instance: Instance, output: str | None) -> None:
    require_writable(output or "-", ".json")
    _require_readable(len(text := instance_json(instance).encode()))
    write_whole(output or "-", text)


def _require_readable(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(
            f"a file may have at most {MAX_FILE_BYTES >> 20} MB; ask for fewer tests, outcomes or"
            " classes, or for smaller weights"
        )
