"""The `ssclass` command group, which turns errors into one message and an exit status."""

import io
import pkgutil
import sys
import warnings
from typing import Any

import click

from ssclass_exact.errors import InputError, InputWarning, InvariantError, LimitError

EXIT_STATUS = {InvariantError: 1, InputError: 2, LimitError: 3}
_INTERRUPTED = 130

COMMANDS = {
    "example": "ssclass_exact.cli.instances:example",
    "generate": "ssclass_exact.cli.instances:generate",
    "plan": "ssclass_exact.cli.planning:plan",
    "optimal": "ssclass_exact.cli.optimum:optimal",
    "evaluate": "ssclass_exact.cli.costs:evaluate",
    "bound": "ssclass_exact.cli.costs:bound",
    "compare": "ssclass_exact.cli.costs:compare",
    "next": "ssclass_exact.cli.cases:next_test",
    "run": "ssclass_exact.cli.cases:run",
}
"""Where each command lives. Only the one that runs is imported, which keeps start-up short."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return pkgutil.resolve_name(COMMANDS[cmd_name]) if cmd_name in COMMANDS else None

    def main(self, *args: Any, **kwargs: Any) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):  # δ must not crash a terminal that lacks it
            sys.stdout.reconfigure(errors="backslashreplace")
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(action="default", category=InputWarning):
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except (InvariantError, InputError, LimitError) as error:
            message, status = f"error: {error}", EXIT_STATUS[type(error)]
        except MemoryError:
            message, status = "error: out of memory; lower --max-memory", EXIT_STATUS[LimitError]
        except KeyboardInterrupt:
            message, status = "\nStopped.", _INTERRUPTED
        click.echo(message, err=True)
        raise click.exceptions.Exit(status)


def _show_warning(message: Warning | str, *where: object, **more: object) -> None:
    click.echo(f"warning: {message}", err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="ssclass-exact")
def ssclass() -> None:
    """Find a weighted score's class at the least expected cost of tests, in exact arithmetic.

    \b
    Example:
      ssclass example heart --output heart.json
      ssclass audit heart.json

    Exit status: 0 done, 1 a claim failed within its hypotheses, 2 bad input, 3 past a limit.
    """
