"""The `ssclass` command group, which turns errors into one message and an exit status."""

import copy
import pkgutil
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import click
from immutabledict import immutabledict

from ssclass_exact.cli import interrupts, paths, streams
from ssclass_exact.errors import InputError, InputWarning, InvariantError, LimitError, PolicyError

EXIT_STATUS = {InvariantError: 1, PolicyError: 1, InputError: 2, LimitError: 3}
# A shell reports 128 + n for a program that signal n ends.
_INTERRUPTED = 130
_PIPE_CLOSED = 141

COMMANDS: Mapping[str, str] = immutabledict(
    example="ssclass_exact.cli.instances:example",
    generate="ssclass_exact.cli.instances:generate",
    show="ssclass_exact.cli.showing:show",
    convert="ssclass_exact.cli.converting:convert",
    plan="ssclass_exact.cli.planning:plan",
    optimal="ssclass_exact.cli.optimum:optimal",
    evaluate="ssclass_exact.cli.costs:evaluate",
    bound="ssclass_exact.cli.costs:bound",
    compare="ssclass_exact.cli.costs:compare",
    next="ssclass_exact.cli.cases:next_test",
    run="ssclass_exact.cli.cases:run",
    export="ssclass_exact.cli.exporting:export",
)
"""Where each command lives. Only the one that runs is imported, which keeps start-up short."""


class _Commands(click.Group):
    def __init__(self, *args: Any, places: Mapping[str, str], **settings: Any) -> None:
        super().__init__(*args, **settings)
        self._places = places

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._places)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self._places:
            return None
        command: click.Command = copy.copy(pkgutil.resolve_name(self._places[cmd_name]))
        command.callback = partial(_run, command.callback)
        return command

    def main(self, args: Sequence[str] | None = None, *more: Any, **settings: Any) -> Any:
        # Click would expand ~ and * in every argument, and "~a" is a formula.
        settings.setdefault("windows_expand_args", False)
        with streams.prepared(), interrupts.noted(is_whole_program=args is None):
            try:
                return super().main(args, *more, **settings)
            except OSError:  # click could not even show a usage error
                sys.exit(EXIT_STATUS[InputError])

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _ending_cleanly():  # --help and --version print from here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _ending_cleanly(), warnings.catch_warnings(action="default", category=InputWarning):
            warnings.showwarning = partial(_show_warning, set())
            return super().invoke(ctx)


def _run(callback: Any, /, **values: Any) -> None:
    """What every command's file names need, before the command sees them."""
    if sys.platform == "win32":
        values = paths.expanded(click.get_current_context().command, values)
    streams.share_output(values)
    callback(**values)


@contextmanager
def _ending_cleanly() -> Iterator[None]:
    try:
        with interrupts.unmasked():
            yield
        return
    except KeyboardInterrupt:
        message, status = "\nStopped.", _INTERRUPTED
    except (InvariantError, PolicyError, InputError, LimitError) as error:
        message = f"error: {error}"
        status = next(status for kind, status in EXIT_STATUS.items() if isinstance(error, kind))
    except MemoryError:
        message, status = "error: out of memory; lower --max-memory", EXIT_STATUS[LimitError]
    except BrokenPipeError:  # the reader has seen enough, as `head` has
        raise click.exceptions.Exit(_PIPE_CLOSED) from None
    except OSError as error:
        message, status = f"error: the system reports: {error}", EXIT_STATUS[InputError]
    streams.tell(message)
    raise click.exceptions.Exit(status)


def _show_warning(said: set[str], message: Warning | str, *where: object, **more: object) -> None:
    """Once, though a command may read one table twice."""
    if str(message) not in said:
        said.add(str(message))
        streams.tell(f"warning: {message}")


def command_group(places: Mapping[str, str]) -> click.Group:
    """A program with these commands, each given as in `COMMANDS`."""

    @click.group(
        cls=_Commands, places=places, context_settings={"help_option_names": ["-h", "--help"]}
    )
    @click.version_option(package_name="ssclass-exact")
    def ssclass() -> None:
        """Find what to test first, so that a scorecard's class is known at the least cost.

        A scorecard adds up points from tests that cost money, and cutoffs put the total in a class.
        A policy says which test to run next. NACL is the fixed order of "the paper": Ghuge, Gupta
        and Nagarajan, IPCO 2022. FILE is a scorecard as a table, JSON, TOML or PMML.

        \b
        Example:
          ssclass example heart --output heart.json
          ssclass next heart.json --method optimal
          ssclass audit heart.json

        Exit status: 0 done, 1 a check failed, 2 bad input, 3 past a limit.
        """

    return ssclass


ssclass = command_group(COMMANDS)
"""The library's commands alone. The installed program, in `proofs_checks.cli`, has them all."""
