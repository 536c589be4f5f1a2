"""A program as a planner: what it is given, and how its answer is read."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from proofs_checks.trials.processes import Run, run
from ssclass_exact import Constants, InputError, Instance, LimitError, Plan
from ssclass_exact.errors import quote
from ssclass_exact.for_auditor import checked_plan, constants_document, instance_document, read_plan
from ssclass_exact.formats.documents import parse_json, to_json
from ssclass_exact.model.numbers import exact

_KEYS_OF_NUMBERS = {"probability", "cost", "weight", "weights", "base", "cutoffs"}
_TAIL_LINES = 10


class ProgramError(InputError):
    """A program gave no plan. `check` is as in `Counterexample.checks`."""

    def __init__(self, check: str, what: str, done: Run) -> None:
        lines = done.last_errors.decode(errors="backslashreplace").rstrip().splitlines()
        tail = "".join(f"\n  {_printable(line)}" for line in lines[-_TAIL_LINES:])
        super().__init__(f"the program {what}" + (tail and f"\nits standard error ends:{tail}"))
        self.check, self.was_stopped = check, done.was_stopped


def plan_by(command: Sequence[str], constants: Constants, seconds: int, instance: Instance) -> Plan:
    done = run(command, program_input(instance).encode(), variables(constants), seconds)
    if done.failure:
        raise ProgramError("error", done.failure, done)
    try:
        plan = read_plan(_document(done.output))
        checked_plan(instance, plan)
    except (InputError, LimitError) as error:
        raise ProgramError("order", f"printed no valid plan: {error}", done) from None
    return replace(plan, constants=plan.constants or constants)


def variables(constants: Constants) -> dict[str, str]:
    """The constants go in the environment, so that the input stays an instance like any other."""
    stated = constants_document(constants)
    return {f"SSCLASS_{key.upper()}": str(value) for key, value in stated.items()}


def program_input(instance: Instance) -> str:
    """An instance file with one way to write each thing: no `count`, and numbers as fractions."""
    document: dict[str, Any] = instance_document(instance)
    tests = []
    for test in document["tests"]:
        count = test.pop("count", 0)
        tests += [test | {"name": f"{test['name']}#{k + 1}"} for k in range(count)] or [test]
    return to_json(_with_fractions(document | {"tests": tests}))


def _with_fractions(value: Any, is_number: bool = False) -> Any:
    if isinstance(value, Mapping):
        return {k: _with_fractions(v, is_number or k in _KEYS_OF_NUMBERS) for k, v in value.items()}
    if isinstance(value, list):
        return [_with_fractions(item, is_number) for item in value]
    return exact(value) if is_number else value


def _document(output: bytes) -> object:
    try:
        text = output.decode(json.detect_encoding(output))  # Windows may add a mark, or use UTF-16
    except UnicodeDecodeError as error:
        found = error.object[error.start : error.start + 20]
        raise InputError(f"its output is not UTF-8 at {found!r}") from None
    if not text.strip():
        raise InputError('its output is empty; print the test names in order, as in ["t2", "t1"]')
    try:
        return parse_json(text)
    except InputError as error:
        raise InputError(
            f"{error}\nits output, which must hold the plan alone, begins {quote(text)}"
        ) from None


def _printable(line: str) -> str:
    """Escaped, so that a program's stray bytes cannot upset the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in line.expandtabs(4))
