"""`check-planner`."""

import shlex
import warnings
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

import click

from proofs_checks import planners
from proofs_checks.cli.auditing import claims_option
from proofs_checks.sketches.sketch import MOST_OUTCOMES
from proofs_checks.trials.programs import program_input, variables
from ssclass_exact import Constants, InputError, Limits
from ssclass_exact.cli import options
from ssclass_exact.cli.terminal import entry, print_error, print_json, print_lines, working
from ssclass_exact.errors import counted
from ssclass_exact.for_auditor import constants_document, instance_document
from ssclass_exact.formats.files import display_name, require_writable, write_whole, writing_to
from ssclass_exact.limits import MAX_SCORES, MAX_TESTS, PLANNER_TRIAL


def _whole(flag: str, default: int, least: int, most: int | None, text: str) -> options.Decorator:
    values = click.IntRange(least, most)
    return click.option(
        flag, type=values, default=default, show_default=True, metavar="N", help=text
    )


@click.command("check-planner", options_metavar="[OPTIONS] --")
@click.argument("command", nargs=-1, required=True, metavar="COMMAND...")
@_whole("--examples", planners.EXAMPLES, 1, MAX_TESTS, "How many instances to try.")
@_whole("--scores", 1, 1, MAX_SCORES, "How many scores they have.")
@_whole("--max-outcomes", 2, 2, MOST_OUTCOMES, "The most outcomes of a test. Yes/no tests have 2.")
@_whole("--max-groups", 0, 0, MAX_TESTS, "The most shared costs in an instance.")
@_whole("--timeout", planners.TIMEOUT, 1, None, "Stop a run of the program after N seconds.")
@_whole("--max-seconds", PLANNER_TRIAL.seconds, 1, None, "The work allowed for judging one plan.")
@click.option(
    "--allow-departures",
    is_flag=True,
    help="Fault a plan that NACL cannot give only if it also breaks a claim of the paper.",
)
@claims_option
@click.option("--no-shrink", is_flag=True, help="Keep the first counterexample as large as it is.")
@click.option(
    "--output",
    "-o",
    default="counterexample.json",
    show_default=True,
    metavar="FILE",
    help="Where to save a counterexample. If the name is taken, a number is added to it.",
)
@options.json_option
@options.seed_option
@options.constants_options
def check_planner(
    command: tuple[str, ...],
    examples: int,
    scores: int,
    max_outcomes: int,
    max_groups: int,
    timeout: int,
    max_seconds: int,
    allow_departures: bool,
    claims: tuple[str, ...],
    no_shrink: bool,
    output: str,
    as_json: bool,
    seed: int,
    constants: options.ConstantsChoice,
) -> None:
    """Test your own NACL, written in any language.

    COMMAND is run once for each of many instances. It reads the instance as JSON from standard
    input, and prints a plan, such as ["t2", "t1"]. Its environment has the constants, as SSCLASS_C,
    SSCLASS_DELTA, SSCLASS_THETA and SSCLASS_LISTS. Numbers are strings, such as "3" or "1/100".

    If it fails, or NACL cannot give its plan, the instance is saved and the exit status is 1.

    \b
    Example:
      ssclass check-planner --preset proven -- node nacl.js
    """
    if Path(output).suffix.lower() != ".json":
        raise InputError("--output: the counterexample is saved as a file; end its name in .json")
    require_writable(output)
    chosen = constants.resolve(scores)
    with working(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", planners.WeakCheckWarning)
        found = planners.check_planner(
            planners.command_planner(command, chosen, timeout=timeout),
            chosen,
            claims=claims or None,
            require_nacl=not allow_departures,
            examples=examples,
            seed=seed,
            scores=scores,
            max_outcomes=max_outcomes,
            max_groups=max_groups,
            shrink=not no_shrink,
            limits=Limits(seconds=max_seconds),
        )
    for warning in caught:
        warnings.warn(warning.message, stacklevel=1)
    file = again = None
    if found and (file := _saved(program_input(found.instance), Path(output))):
        again = _to_run(command, chosen, file)
        if found.checks not in (("error",), ("order",)):
            again += f" | {_to_audit(chosen, file, claims, allow_departures)}"
    if as_json:
        counterexample = found and {
            "checks": found.checks,
            "explanation": found.explanation,
            "instance": instance_document(found.instance),
            "file": file and _as_text(file),
            "reproduce": again and _as_text(again),
        }
        print_json(
            {
                "ok": not found,
                "constants": constants_document(chosen),
                "examples": examples,
                "seed": seed,
                "warnings": [str(warning.message) for warning in caught],
                "counterexample": counterexample,
            }
        )
    else:
        print_lines(entry("Constants", str(chosen)))
        if found:
            _print_fault(found, file, again)
        else:
            print_lines(entry("Result", f"no fault on {counted(examples, 'instance')}"))
    click.get_current_context().exit(1 if found else 0)


def _saved(text: str, wanted: Path) -> str | None:
    """Under the first name that is free. A failure to save must not hide the finding."""
    numbered = (wanted.with_stem(f"{wanted.stem}-{number}") for number in count(2))
    try:
        with writing_to(wanted):
            path = next(filter(_is_claimed, chain([wanted], numbered)))
        write_whole(path, text)
    except InputError as error:
        print_error(str(error))
        return None
    return f"./{path}" if str(path).startswith("-") else str(path)


def _is_claimed(path: Path) -> bool:
    with suppress(FileExistsError), path.open("x"):
        return True
    return False


def _as_text(argument: str) -> str:
    """An argument may hold bytes that are not UTF-8, which JSON cannot."""
    return argument.encode(errors="backslashreplace").decode()


def _to_run(command: Sequence[str], constants: Constants, file: str) -> str:
    settings = " ".join(f"{name}={value}" for name, value in variables(constants).items())
    return f"{settings} {shlex.join(command)} < {shlex.quote(file)}"


def _to_audit(constants: Constants, file: str, claims: Sequence[str], may_depart: bool) -> str:
    words = ["ssclass", "audit", file, "--plan", "-", *([] if may_depart else ["--require-nacl"])]
    words += (f"--{key}={value}" for key, value in constants_document(constants).items())
    return shlex.join(words + [f"--claim={claim}" for claim in claims])


def _print_fault(found: planners.Counterexample, file: str | None, again: str | None) -> None:
    size = counted(len(found.instance.tests), "test")
    print_lines(entry("Result", f"FAILS on an instance of {size}"))
    for row, line in enumerate(found.explanation.splitlines()):
        label = "" if row else "Fault"
        # An indented line, such as one that the program wrote, keeps its layout.
        print_lines(entry(label, "|") + line[1:] if line.startswith(" ") else entry(label, line))
    if file:
        print_lines(entry("Saved as", display_name(file)), "", "To see it again:", f"  {again}")
    else:
        print_lines(program_input(found.instance).rstrip())
