"""The stated limits: fixed ones on input, adjustable ones on work.

Work is estimated from counts and never read off a clock, so that one input is accepted or refused
alike on every machine. Estimates are in nanoseconds of the machine in docs/performance.md.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ssclass_exact.errors import InputError, LimitError

MAX_FILE_BYTES = 256 * 2**20
MAX_WORKBOOK_BYTES = 1024 * 2**20
MAX_WORKBOOK_CELLS = 10_000_000
MAX_TESTS = 1_000_000
MAX_SCORES = 1_000
MAX_DIGITS = 10_000
MAX_EXPONENT = 1_000
MAX_SCALES = 2_000
MAX_FORMULA_DEPTH = 100

SECOND = 10**9  # in nanoseconds
MEGABYTE = 2**20  # in bytes
_WITHIN_WAITING = 30


class Share(IntEnum):
    """Work that a command can do without gets one part in so many of the limits."""

    QUICK = 24  # an exact figure that can be estimated or left out; a try for the true optimum
    CLAIM = 12  # each of an audit's checks
    SEARCH = 8  # for a near-optimal policy; and proving it no dearer than the tuned order
    EXTRA = 4  # a report's table and tree; an audit's sampled bound, and its search for tie-breaks
    OWN_SOLVER = 4  # of what the paper's bound has; then CP-SAT takes over
    PROVED_BOUND = 3  # for each score, so that two lose nothing to each other


class Work(NamedTuple):
    """An estimate of what a computation needs."""

    nanoseconds: int
    memory_bytes: int = 0

    def fits(self, allowed: "Work") -> bool:
        return self.nanoseconds <= allowed.nanoseconds and self.memory_bytes <= allowed.memory_bytes


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The most time and memory that one computation may take, by its own estimate.

    Parameters
    ----------
    seconds, megabytes : int, optional
        At least 1. They are `--max-seconds` and `--max-memory` of the commands.

    Raises
    ------
    InputError
        If either is not a whole number of at least 1.
    """

    seconds: int = 120
    megabytes: int = 4096

    def __post_init__(self) -> None:
        for name, value in (("seconds", self.seconds), ("megabytes", self.megabytes)):
            if type(value) is not int or value < 1:
                raise InputError(f"{name} is {value!r}; give a whole number of at least 1")

    def allows(self, work: Work) -> bool:
        return work.fits(allowance(self, 1))

    def require(self, work: Work, task: str, instead: str) -> None:
        """Refuse `task` unless its work fits."""
        if self.allows(work):
            return
        if work.nanoseconds > self.seconds * SECOND:
            excess = _excess(-(-work.nanoseconds // SECOND), self.seconds, "s", "--max-seconds")
        else:
            megabytes = -(-work.memory_bytes // MEGABYTE)
            excess = _excess(megabytes, self.megabytes, "MB", "--max-memory")
        raise LimitError(f"{task} is out of reach: it needs {excess}; {instead}")

    def require_samples(self, samples: int, each: Work, task: str) -> None:
        """Refuse that many samples unless they fit, and say how many would."""
        most = self.seconds * SECOND // max(1, each.nanoseconds)
        if each.memory_bytes:
            most = min(most, self.megabytes * MEGABYTE // each.memory_bytes)
        instead = f"take fewer samples, {most:,} at most" if most > 1 else "raise that limit"
        self.require(Work(samples * each.nanoseconds, samples * each.memory_bytes), task, instead)

    def share(self, parts: int) -> "Limits":
        """The limits of one among `parts` computations."""
        return Limits(seconds=max(1, self.seconds // parts), megabytes=self.megabytes)


DEFAULT_LIMITS = Limits()

# These are the same under any --max-seconds.
TUNED_SHORTCUT = Limits(seconds=5)  # trying for the best fixed order
PLANNER_TRIAL = Limits(seconds=4)  # each instance on which a user's planner is checked
SEARCH_TRIAL = Limits(seconds=2)  # each instance that a search for counterexamples measures


def allowance(limits: Limits, parts: int) -> Work:
    """As `Limits.share`, but not rounded to whole seconds."""
    return Work(limits.seconds * SECOND // parts, limits.megabytes * MEGABYTE)


def reducing_nanoseconds(bits: int) -> int:
    """What one sum of fractions of that length takes: finding their gcd is quadratic."""
    return bits**2 // 400


class Meter:
    """Counts the steps of work whose size shows only as it runs, and stops it at the limit."""

    def __init__(self, limits: Limits, step: Work, task: str, instead: str) -> None:
        self._step_nanoseconds = step.nanoseconds
        self._left = limits.seconds * SECOND // step.nanoseconds
        if step.memory_bytes:
            self._left = min(self._left, limits.megabytes * MEGABYTE // step.memory_bytes)
        self._refusal = (
            f"{task} is out of reach: it takes more steps than --max-seconds and --max-memory"
            f" allow it; {instead}"
        )

    def spend(self, steps: int = 1, bits: int = 0) -> None:
        """`bits` is the length of the fractions that these steps work on."""
        self._left -= steps + steps * reducing_nanoseconds(bits) // self._step_nanoseconds
        if self._left < 0:
            raise LimitError(self._refusal)


def _excess(needed: int, allowed: int, unit: str, option: str) -> str:
    """The need is named only where raising the limit to it is a real choice."""
    if needed > _WITHIN_WAITING * allowed:
        return f"far more than the {allowed:,} {unit} that {option} allows"
    return f"about {needed:,} {unit}, and {option} allows {allowed:,}"
