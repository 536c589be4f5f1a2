"""`next` and `run`: following a policy on real cases."""

import shlex
import sys
from collections.abc import Iterator, Mapping

import click

from ssclass_exact.cli import options, wording
from ssclass_exact.cli.terminal import entry, print_json, print_lines, print_table, working
from ssclass_exact.errors import InputError, Problems, located, quote
from ssclass_exact.following import Advice, advise, replay
from ssclass_exact.formats.cases import Case, load_cases, parse_outcome
from ssclass_exact.formats.files import display_name, require_writable, write_whole
from ssclass_exact.formats.grid import to_csv
from ssclass_exact.limits import Limits
from ssclass_exact.model.numbers import brief, show, to_readable_text
from ssclass_exact.model.policy import Policy
from ssclass_exact.progress import track

_PROMPT_SHARE = 24  # a person is waiting, so the figures get only this share of the limits


@click.command("next")
@options.file_argument
@options.observed_option
@options.policy_options
@options.json_option
@options.seed_option
@options.constants_options
@options.reader_options
@options.limits_options
def next_test(
    file: str,
    observed: tuple[str, ...],
    choice: options.PolicyChoice,
    as_json: bool,
    seed: int,
    constants: options.ConstantsChoice,
    reader: options.Reader,
    limits: Limits,
) -> None:
    """Say what to test next, or give the answer and why.

    The outcomes may be of any tests, done in any order.

    \b
    Example:
      ssclass next wells.json --observed signs_of_dvt=1,malignancy=0 --method optimal
    """
    instance, outcomes = reader.load(file), options.parse_observed(observed)
    with working():
        policy = choice.resolve(instance, constants, seed, limits)
        with located("--observed"):
            advice = advise(instance, policy, outcomes, limits=limits)
    _print_advice(advice, as_json)


@click.command()
@options.file_argument
@click.option("--outcomes", metavar="FILE", help="Replay a table with a row for each case.")
@click.option("--output", "-o", metavar="FILE", help="Also write the replayed cases as CSV.")
@options.observed_option
@options.policy_options
@options.json_option
@options.seed_option
@options.constants_options
@options.reader_options
@options.limits_options
def run(
    file: str,
    outcomes: str | None,
    output: str | None,
    observed: tuple[str, ...],
    choice: options.PolicyChoice,
    as_json: bool,
    seed: int,
    constants: options.ConstantsChoice,
    reader: options.Reader,
    limits: Limits,
) -> None:
    """Follow a policy: by prompting, or on recorded cases.

    At the prompt, answer y or n; u undoes, q quits, and NAME=1 reports another test.

    \b
    Example:
      ssclass run heart-fft.json --method optimal
      ssclass run heart-fft.json --outcomes cases.csv --output results.csv
    """
    if outcomes and observed:
        raise InputError("--observed is for one case and --outcomes for many; give one")
    if output and not outcomes:
        raise InputError("--output is for replayed cases; give --outcomes too")
    if file == "-" and outcomes in (None, "-"):
        raise InputError(
            "the outcomes come from standard input, so the instance cannot; name a file"
        )
    if output:
        require_writable(output, [file, outcomes, choice.plan])
    instance = reader.load(file)
    cases = load_cases(outcomes, instance, reader.encoding) if outcomes else []
    with working():
        policy = choice.resolve(instance, constants, seed, limits)
    if outcomes:
        with located(display_name(outcomes)):
            _replay(policy, cases, output, as_json)
    else:
        _print_advice(_prompt(policy, options.parse_observed(observed), limits), as_json)


def _prompt(policy: Policy, observed: dict[str, bool], limits: Limits) -> Advice:
    """Ask on standard error, so that standard output has the result alone."""
    click.echo("Answer y or n; u undoes, q quits, and NAME=1 reports another test.", err=True)
    history = [advise(policy.instance, policy, observed, limits=limits.share(_PROMPT_SHARE))]
    # At a terminal the last answer can be undone too; a pipe has no one to confirm it.
    while (advice := history[-1]).next_test or sys.stdin.isatty():
        lines = _state_lines(advice) if advice.next_test else [entry("Answer", advice.answer or "")]
        question = f"{advice.next_test}? " if advice.next_test else "Enter to accept, u to undo: "
        click.echo("\n".join(["", *lines, question]), err=True, nl=False)
        line = sys.stdin.readline()
        reply = line.strip()
        if not line or reply.lower() in ("q", "quit") or not (reply or advice.next_test):
            break
        if reply.lower() in ("u", "undo"):
            history = history[:-1] or history
            continue
        try:
            if "=" in reply or not advice.next_test:
                news = options.parse_observed([reply])
            else:
                news = {advice.next_test: parse_outcome(reply)}
            seen = {**advice.observed, **news}
            history.append(
                advise(policy.instance, policy, seen, limits=limits.share(_PROMPT_SHARE))
            )
        except InputError as error:
            click.echo(str(error), err=True)
    click.echo(err=True)
    if advice.next_test and advice.observed:
        click.echo(f"To go on later, add --observed {_as_option(advice.observed)}", err=True)
    return advice


def _as_option(observed: Mapping[str, bool]) -> str:
    items = (f"{name}={outcome:d}" for name, outcome in observed.items())
    quoted = (
        '"' + item.replace('"', '""') + '"' if {",", '"'} & set(item) else item for item in items
    )
    return shlex.quote(",".join(quoted))


def _print_advice(advice: Advice, as_json: bool) -> None:
    if as_json:
        print_json(vars(advice) | {"witness": [vars(reason) for reason in advice.witness]})
    elif advice.next_test:
        print_lines(entry("Next test", advice.next_test), *_state_lines(advice))
    else:
        print_lines(
            entry("Answer", advice.answer or ""), *_witness_lines(advice), *_state_lines(advice)
        )


def _witness_lines(advice: Advice) -> Iterator[str]:
    for reason in advice.witness:
        seen = ", ".join(f"{name}={outcome:d}" for name, outcome in reason.outcomes.items())
        subject = f"{reason.score} is {reason.label}: " if len(advice.score_ranges) > 1 else ""
        yield entry("Because", subject + (seen or "no outcome could change it"))


def _state_lines(advice: Advice) -> Iterator[str]:
    for score, (low, high) in advice.score_ranges.items():
        name = f"{score} " if len(advice.score_ranges) > 1 else ""
        yield entry(
            "Score", name + (brief(low) if low == high else f"{brief(low)} to {brief(high)}")
        )
    spent = f"{brief(advice.spent)} spent on {wording.counted(len(advice.observed), 'test')}"
    if advice.next_test is None:
        yield entry("Cost", spent)
    elif advice.class_probabilities is None or advice.remaining_cost is None:
        yield entry("Cost", f"{spent}; the chances and the rest are past --max-seconds")
    else:
        yield entry("Chances", wording.chances(advice.class_probabilities))
        yield entry("Cost", f"{spent}, and {show(advice.remaining_cost)} to come on average")


def _replay(policy: Policy, cases: list[Case], output: str | None, as_json: bool) -> None:
    """Report every case; those that lack an outcome that the policy needs are errors too."""
    form = policy.instance.form
    problems, documents, rows = Problems(), [], []
    with working():
        for case in track(cases, "Replaying", len(cases)):
            path = replay(policy, case.outcomes)
            used, cost = form.named(path.tests), form.cost_of(path.tests)
            answer = None if path.answer is None else policy.instance.label(path.answer)
            needs = None if path.needs is None else form.names[path.needs]
            documents.append(
                {"case": case.name, "answer": answer, "tests": used, "cost": cost, "needs": needs}
            )
            rows.append(
                [case.name, answer or "", "; ".join(used), to_readable_text(cost), needs or ""]
            )
            if needs:
                place = f"row {case.row}, column {quote(needs)}"
                problems.add(place, "the policy needs this outcome; fill it in with 1 or 0")
    headings = ["case", "answer", "tests", "cost", "needs"]
    if output:
        write_whole(output, "\ufeff" + to_csv(headings, rows))  # the mark makes Excel read UTF-8
    if as_json:
        print_json({"cases": documents})
    else:
        columns = len(headings) if problems.found else -1
        print_table(headings[:columns], (row[:columns] for row in rows))
    problems.raise_any()
