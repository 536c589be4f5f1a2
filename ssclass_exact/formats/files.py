"""Reading a file within the size limit, and writing one whole or not at all."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from ssclass_exact.errors import InputError, LimitError
from ssclass_exact.limits import MAX_FILE_BYTES

FilePath = str | os.PathLike[str]

FORMAT_VERSION = 1
"""Written into every file that this project writes."""

_KNOWN_SUFFIXES = {".json", ".toml", ".csv", ".tsv", ".xlsx", ".xls", ".html", ".pdf", ".png"}


def display_name(path: FilePath) -> str:
    if (text := os.fspath(path)) == "-":
        return "standard input"
    return text if text.isprintable() else repr(text)


def read_bytes(path: FilePath) -> bytes:
    """The contents of a file, or of standard input for `-`."""
    try:
        if os.fspath(path) == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path") from None
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(
            f"a file may have at most {MAX_FILE_BYTES >> 20} MB; write identical tests once, with"
            " a count"
        )
    return data


def require_writable(
    path: FilePath, suffix: str = "", inputs: Iterable[FilePath | None] = ()
) -> None:
    """Refuse, before any long work, an input, a name of another format, or what is no file."""
    target, name = Path(path), display_name(path)
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{name} is not an ordinary file; give a file name")
        if not target.resolve().parent.is_dir():
            raise InputError(f"{name}: its folder does not exist; create it first")
        for source in filter(None, inputs):
            if target.exists() and _is_same_file(target, source):
                raise InputError(f"{name} is an input and would be replaced; use another name")
    except OSError as error:
        raise _unwritable(path, error) from None
    if suffix and target.suffix.lower() in _KNOWN_SUFFIXES - {suffix}:
        raise InputError(
            f"{name}: this is written as {suffix[1:].upper()}; end the name in {suffix}"
        )


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Write beside the target and rename, so that no reader ever sees part of a file."""
    require_writable(path)
    target = Path(path).resolve()
    temporary = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        try:
            with open(temporary, "xb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                temporary.chmod(target.stat().st_mode)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: FilePath, error: OSError) -> InputError:
    return InputError(
        f"{display_name(path)} cannot be written ({error.strerror}); use another path"
    )


def _is_same_file(target: Path, source: FilePath) -> bool:
    try:
        found = os.fstat(0) if os.fspath(source) == "-" else os.stat(source)
    except OSError:
        return False
    return os.path.samestat(target.stat(), found)
