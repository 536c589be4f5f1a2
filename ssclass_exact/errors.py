"""What the library raises and warns of. Each error has its own exit status in the command."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

_MOST_PROBLEMS_SHOWN = 100


class SSClassError(Exception):
    """The base of every error that this project raises on purpose."""


class InputError(SSClassError, ValueError):
    """Bad input. `problems` has one message for each fault found."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        lines = [f"{len(self.problems)} problems:", *self.problems[:_MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > _MOST_PROBLEMS_SHOWN:
            lines.append(f"and {len(self.problems) - _MOST_PROBLEMS_SHOWN} more")
        return "\n  ".join(lines)


class LimitError(SSClassError):
    """The input or the work is past a stated limit. The message says what to use instead."""


class InvariantError(SSClassError):
    """A proved statement failed at run time, which means a bug.

    `claim` names the statement, and `values` holds the numbers that contradict it.
    """

    def __init__(self, claim: str, message: str, values: Mapping[str, object]) -> None:
        super().__init__(claim, message, values)
        self.claim = claim
        self.message = message
        self.values = values

    def __str__(self) -> str:
        return f"{self.claim} is violated: {self.message}"


class PolicyError(SSClassError):
    """A saved policy fails its check. `case` has the outcomes, by test, on which it goes wrong."""

    def __init__(self, message: str, case: Mapping[str, bool | str]) -> None:
        super().__init__(message, case)
        self.case = case

    def __str__(self) -> str:
        return str(self.args[0])


class InputWarning(UserWarning):
    """The input is accepted, but may not be what was meant."""


class Problems:
    """Gathers input errors, so that the user learns of all of them in one go."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, place: str, problem: str) -> None:
        self.found.append(f"{place}: {problem}" if place else problem)

    def at(self, place: str) -> "_Place":
        """Record an InputError of the block and carry on. A LimitError stops at once."""
        return _Place(self, place)

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


class _Place:
    # A class and not a generator, since readers enter one for each value of a file.
    def __init__(self, problems: Problems, place: str) -> None:
        self._problems, self._place = problems, place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if isinstance(error, LimitError) and self._place:
            raise LimitError(f"{self._place}: {error}") from None
        if isinstance(error, InputError):
            for problem in error.problems:
                self._problems.add(self._place, problem)
        return isinstance(error, InputError)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the block's input and limit errors."""
    problems = Problems()
    with problems.at(place):
        yield
    problems.raise_any()


def quote(text: str) -> str:
    """A user's text as a message shows it: escaped, and cut when long."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def some(names: Iterable[str]) -> str:
    """The first few names, quoted."""
    listed = list(names)
    more = f" and {len(listed) - 8} more" if len(listed) > 8 else ""
    return ", ".join(map(quote, listed[:8])) + more


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """The message for a name that is not among `known`, with the likeliest remedy."""
    choices = list(known)
    close = difflib.get_close_matches(name[:100], choices[:2000], n=1)
    remedy = f"did you mean {quote(close[0])}?" if close else f"use one of {some(choices)}"
    return f"unknown {what} {quote(name)}; {remedy}"
