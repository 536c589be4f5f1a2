"""What NACL returns: the order, and the record of how each phase chose its tests."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from ssclass_exact.nacl.constants import Constants


@dataclass(frozen=True)
class ScaleTrial:
    """One call of PickReps: the scale τ, the knapsack's g(D) and g'(D), and the verdict."""

    scale: Fraction
    value: Fraction
    slope: Fraction
    rich: bool


@dataclass(frozen=True)
class ListPicks:
    """What one list picked in one phase. `critical_scale` is None if no scale was poor."""

    tests: tuple[str, ...]
    critical_scale: Fraction | None
    scales: tuple[ScaleTrial, ...] = ()


@dataclass(frozen=True)
class Phase:
    """`tests` are those first listed in this phase. `lists` has R_0 then R_1 of each score."""

    tests: tuple[str, ...]
    lists: tuple[ListPicks, ...] = ()


@dataclass(frozen=True)
class Plan:
    """A fixed order of tests: `free`, then the tests of `phases`, from phase 0 on.

    Another implementation's plan may lack the phases, their lists, or the constants.
    """

    order: tuple[str, ...]
    phases: tuple[Phase, ...] | None = None
    constants: Constants | None = None
    free: tuple[str, ...] = ()

    @cached_property
    def phase_ends(self) -> tuple[int, ...]:
        """How many tests are listed by the end of each phase."""
        sizes = (len(phase.tests) for phase in self.phases or ())
        return tuple(accumulate(sizes, initial=len(self.free)))[1:]
