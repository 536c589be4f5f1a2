"""One run of someone else's program, which may not end, and of which nothing is left behind."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from ssclass_exact.limits import MEGABYTE, SECOND

_MOST_MEGABYTES = 64
_TAIL_BYTES = 2000
_LOOKS_A_SECOND = 50
_GUARD = ("/bin/sh", "-c", "read line; kill -s KILL -- -$$")
"""Ends its process group once its input closes, which happens even if we are killed."""


class Run(NamedTuple):
    """`failure` is empty after status 0, and else finishes the sentence "The program ..."."""

    failure: str
    output: bytes = b""
    last_errors: bytes = b""
    was_stopped: bool = False


def run(command: Sequence[str], given: bytes, variables: Mapping[str, str], seconds: int) -> Run:
    # Files, since a pipe blocks when nobody reads it, and stays open while any child holds it.
    with TemporaryFile() as stdin, TemporaryFile() as stdout, TemporaryFile() as stderr:
        stdin.write(given)
        stdin.seek(0)
        with ExitStack() as stack:
            try:
                process = stack.enter_context(_started(command, variables, stdin, stdout, stderr))
            except OSError as error:
                return Run(f"could not be started ({error.strerror}); {_remedy(command, error)}")
            excess = _wait(process, seconds, stdout, stderr)
        stderr.seek(max(0, _size(stderr) - _TAIL_BYTES))
        last_errors = stderr.read(_TAIL_BYTES)
        if failure := excess or _failure(process.returncode):
            return Run(failure, last_errors=last_errors, was_stopped=bool(excess))
        stdout.seek(0)
        return Run("", stdout.read(_MOST_MEGABYTES * MEGABYTE), last_errors)


@contextmanager
def _started(
    command: Sequence[str], variables: Mapping[str, str], *streams: IO[bytes]
) -> Iterator["subprocess.Popen[bytes]"]:
    """The program joins a guard's process group, so it is never running without a way to end it."""
    with ExitStack() as stack:
        group = None
        if sys.platform != "win32":
            guard = subprocess.Popen(_GUARD, stdin=subprocess.PIPE, process_group=0)
            group = stack.enter_context(guard).pid
            stack.callback(_end_group, group)
        stdin, stdout, stderr = streams
        process = subprocess.Popen(
            command,
            stdin=stdin,
            stdout=stdout,
            stderr=stderr,
            env={**os.environ, **variables},
            process_group=group,
        )
        stack.enter_context(process)
        stack.callback(process.kill)
        if group:  # some programs, such as timeout, go on to lead a group of their own
            stack.callback(_end_group, process.pid)
        yield process


def _end_group(group: int) -> None:
    with suppress(ProcessLookupError, PermissionError):  # macOS says the second of a dead group
        os.killpg(group, signal.SIGKILL)


def _wait(process: "subprocess.Popen[bytes]", seconds: int, *outputs: IO[bytes]) -> str:
    """Until the program ends, or passes a limit, which the result then words."""
    deadline = time.monotonic_ns() + seconds * SECOND
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(1 / _LOOKS_A_SECOND)
        if sum(map(_size, outputs)) > _MOST_MEGABYTES * MEGABYTE:
            return f"printed more than {_MOST_MEGABYTES} MB, and was stopped"
        if process.returncode is not None:
            return ""
        if time.monotonic_ns() > deadline:
            return f"was stopped after {seconds:,} s; if it is only slow, raise the timeout"


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _failure(status: int) -> str:
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}" if status else ""


def _remedy(command: Sequence[str], error: OSError) -> str:
    name = command[0]
    if not isinstance(error, FileNotFoundError):
        return "make it an executable file, or put its interpreter before it"
    if os.path.isfile(name):
        return "check its #! line" if os.path.dirname(name) else f"write ./{name}"
    if " " in name:
        return "no shell reads the command, so give each word by itself"
    return f"check the name {name!r}"
