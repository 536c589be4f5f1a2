"""What NACL returns: the order, and the record of how each phase chose its tests."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from ssclass_exact.nacl.constants import Constants


@dataclass(frozen=True)
class ScaleTrial:
    """One target that a list tried in a phase: a call of PickReps, the paper's Algorithm 1.

    Attributes
    ----------
    scale : Fraction
        The target τ, in whole points. A test gains the share of it that it earns on average.
    value : Fraction
        g(D): the most that the budget D can gain, if tests may be bought in fractions.
    slope : Fraction
        g'(D): the gain per cost of the last test picked, or 0 if the tests ran out.
    rich : bool
        Whether that is above δ/2^ℓ, so that a bigger budget would still help. If not, the scale
        is called poor.
    """

    scale: Fraction
    value: Fraction
    slope: Fraction
    rich: bool


@dataclass(frozen=True)
class ListPicks:
    """What one list picked in one phase.

    Attributes
    ----------
    tests : tuple of str
        Its picks, including any that another list has too.
    critical_scale : Fraction or None
        The target that they are for, which is the least poor scale. None if no scale was poor.
    scales : tuple of ScaleTrial
        The targets that were tried.
    """

    tests: tuple[str, ...]
    critical_scale: Fraction | None
    scales: tuple[ScaleTrial, ...] = ()


@dataclass(frozen=True)
class Phase:
    """One stage of NACL's order. Each has twice the budget of the last.

    Attributes
    ----------
    tests : tuple of str
        The tests that this phase lists for the first time, in order.
    lists : tuple of ListPicks
        Two for each score: the list that rules points out (R_0), then the one that confirms
        them (R_1).
    """

    tests: tuple[str, ...]
    lists: tuple[ListPicks, ...] = ()


@dataclass(frozen=True)
class Plan:
    """A fixed order of tests. Another implementation's plan needs only `order`.

    Attributes
    ----------
    order : tuple of str
        The test names: those of `free`, then those of each phase.
    phases : tuple of Phase, or None
        From phase 0 on.
    constants : Constants or None
        Those that it was built with.
    free : tuple of str
        The `always` tests and those of cost 0, which come before phase 0.
    cost_unit : Fraction or None
        The cost that the planner scaled to 1.
    """

    order: tuple[str, ...]
    phases: tuple[Phase, ...] | None = None
    constants: Constants | None = None
    free: tuple[str, ...] = ()
    cost_unit: Fraction | None = None

    @cached_property
    def phase_ends(self) -> tuple[int, ...]:
        """How many tests are listed by the end of each phase."""
        sizes = (len(phase.tests) for phase in self.phases or ())
        return tuple(accumulate(sizes, initial=len(self.free)))[1:]


def without_repeats(plan: Plan) -> Plan:
    """Each test where it first comes. The paper's S_ℓ repeats what the other list had earlier."""
    plan = replace(plan, order=_once(plan.order), free=_once(plan.free))
    if plan.phases is None:
        return plan
    listed, phases = set(plan.free), []
    for phase in plan.phases:
        lists = tuple(replace(picks, tests=_once(picks.tests)) for picks in phase.lists)
        phases.append(Phase(_once(name for name in phase.tests if name not in listed), lists))
        listed.update(phase.tests)
    return replace(plan, phases=tuple(phases))


def _once(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
