"""Holding any planner to NACL and to the paper's claims."""

import os
import random
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from proofs_checks.claims.catalogue import check, claims_for
from proofs_checks.departure import Match, compare_with_nacl
from proofs_checks.sketches.shrinking import shrunk
from proofs_checks.sketches.sketch import MOST_OUTCOMES
from proofs_checks.trials import decoys
from proofs_checks.trials.drawing import Shape, sketches
from proofs_checks.trials.programs import ProgramError, plan_by
from ssclass_exact import (
    Constants,
    InputError,
    InputWarning,
    Instance,
    LimitError,
    Limits,
    Plan,
    progress,
)
from ssclass_exact.errors import located
from ssclass_exact.for_auditor import checked_count, checked_plan, instance_json
from ssclass_exact.limits import DEFAULT_LIMITS, MAX_SCORES, MAX_TESTS, PLANNER_TRIAL
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.numbers import described

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = ["Counterexample", "WeakCheckWarning", "check_planner", "command_planner"]

Planner = Callable[[Instance], Plan | Iterable[str]]

EXAMPLES = 50
TIMEOUT = 30  # seconds

_TOO_LARGE = (LimitError, MemoryError, RecursionError, TimeoutError)
"""What a planner raises when an instance is past its limits, which is no fault."""


class WeakCheckWarning(UserWarning):
    """`check_planner` found no fault, but would have passed a wrong planner as well."""


@dataclass(frozen=True)
class Counterexample:
    """An instance on which a planner goes wrong.

    Attributes
    ----------
    instance : Instance
    checks : tuple of str
        What went wrong: `departure` if NACL cannot give its order, the id of each claim that the
        order breaks, `order` if that is not a valid one, or `error` if the planner raised or
        its program failed.
    explanation : str
        The same in words.
    """

    instance: Instance
    checks: tuple[str, ...]
    explanation: str

    def __str__(self) -> str:
        return f"{self.explanation}\non the instance\n{instance_json(self.instance)}"


@checks_arguments
def check_planner(
    planner: Planner,
    constants: Constants | None = None,
    *,
    strategy: "SearchStrategy[Instance] | None" = None,
    claims: Iterable[str] | None = None,
    require_nacl: bool = True,
    examples: int | None = None,
    seed: int = 0,
    scores: int = 1,
    max_outcomes: int = 2,
    max_groups: int = 0,
    shrink: bool = True,
    limits: Limits | None = None,
) -> Counterexample | None:
    """Look for an instance on which `planner` is not NACL, and shrink it.

    A planner is at fault if it raises, if its plan is not valid, or if no way of breaking ties
    lets NACL give that plan. A plan that NACL can give is never at fault, even where a claim of
    the paper fails on it. Nor is a planner that finds an instance too large, and says so by raising
    `LimitError`, `MemoryError`, `RecursionError` or `TimeoutError`: it is given smaller ones.

    Parameters
    ----------
    planner
        Takes an instance, and returns test names in order, or a `Plan`.
    constants
        Those that the planner uses. The default is its plans' own, and then the paper's.
    strategy
        A Hypothesis strategy to draw from. The default is instances that are sized so that the
        budget binds under `constants`: about 8·C + 16 yes/no tests, with one score.
    claims
        The ids of the claims to check on a plan that is not NACL's. The default is all.
    require_nacl
        If false, a plan that is not NACL's is at fault only if it also breaks one of `claims`
        within its hypotheses.
    examples, seed
        How many instances to try, and which. The default is 50, or 200 from a `strategy`.
    scores, max_outcomes, max_groups
        How many scores the default instances have, and at most how many outcomes a test and how
        many shared costs an instance. With more than 2 outcomes they also have base points.
    shrink
        If false, the first instance that shows a fault is returned as it is.
    limits
        The work allowed for each instance. The default is 4 seconds, or `Limits()` with a
        `strategy`.

    Returns
    -------
    A `Counterexample`, or None if no instance showed a fault.

    Raises
    ------
    InputError
        If an argument is wrong. What the planner raises is reported as its fault.

    Warns
    -----
    WeakCheckWarning
        If the result is None, but a planner that is wrong on purpose would have passed too, or
        some instances were too large for the planner, or some plans had too many ties to be judged.

    References
    ----------
    Ghuge, Gupta and Nagarajan, "Non-adaptive Stochastic Score Classification and Explainable
    Halfspace Evaluation", IPCO 2022, Algorithms 1 to 3.

    Examples
    --------
    >>> from ssclass_exact import nacl_plan
    >>> check_planner(lambda instance: nacl_plan(instance).order[::-1]).checks
    ('departure',)
    """
    with located("examples"):
        usual = EXAMPLES if strategy is None else 200
        tries = checked_count(usual if examples is None else examples)
    shape = _checked_shape(Shape(scores, max_outcomes, max_groups))
    if strategy is not None and shape != Shape():
        raise InputError(
            "scores, max_outcomes and max_groups shape the default instances; with a strategy,"
            " leave them out"
        )
    limits = limits or (PLANNER_TRIAL if strategy is None else DEFAULT_LIMITS)
    chosen = claims if claims is None or isinstance(claims, str) else list(claims)
    trial = _Trial(planner, constants, chosen, require_nacl, limits)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        if strategy is None:
            guilty = _among_binding_instances(trial, tries, seed, shape, shrink)
        else:
            guilty = _among_those_of(strategy, trial, tries, seed, shrink)
        if guilty is not None:
            return trial.counterexample(guilty)
    for weakness in trial.weaknesses():
        warnings.warn(weakness, WeakCheckWarning, stacklevel=3)
    return None


@checks_arguments
def command_planner(
    command: Sequence[str | os.PathLike[str]],
    constants: Constants | None = None,
    *,
    timeout: int = TIMEOUT,
) -> Callable[[Instance], Plan]:
    """A planner for `check_planner` that runs a program, written in any language.

    The program reads the instance's JSON from standard input, and prints a plan as `load_plan`
    reads it. Each number that it is given is a string, such as "3" or "1/100".

    Parameters
    ----------
    command
        The program and its arguments. No shell reads them.
    constants
        The program finds them in its environment, as SSCLASS_C, SSCLASS_DELTA, SSCLASS_THETA and
        SSCLASS_LISTS, and its plans state them unless it gives others. The default is the paper's.
    timeout
        The seconds after which a run is stopped. `check_planner` starts none after that.

    Returns
    -------
    A function from an `Instance` to a `Plan`. If the program fails or prints no valid plan, that
    raises `InputError`, with the end of the program's standard error.

    Raises
    ------
    InputError
        If an argument is wrong.
    """
    if isinstance(command, str) or not (
        command and all(isinstance(word, str | os.PathLike) for word in command)
    ):
        raise InputError('command: expected a list of words, such as ["node", "nacl.js"]')
    with located("timeout"):
        seconds = Limits(seconds=timeout).seconds
    words = [os.fspath(word) for word in command]
    return partial(plan_by, words, constants or Constants.paper(), seconds)


def _checked_shape(shape: Shape) -> Shape:
    ranges = (1, MAX_SCORES), (2, MOST_OUTCOMES), (0, MAX_TESTS)
    for (name, value), (least, most) in zip(shape._asdict().items(), ranges, strict=True):
        if type(value) is not int or not least <= value <= most:
            raise InputError(f"{name} is {value!r}; give a whole number from {least} to {most:,}")
    return shape


class _Fault(NamedTuple):
    """What was found, by the name of the check. The claims are left for later if `compared`."""

    found: dict[str, str]
    compared: Match | None = None


class _Trial:
    """One planner, with what has been seen of it so far."""

    def __init__(
        self,
        planner: Planner,
        constants: Constants | None,
        claims: Iterable[str] | None,
        require_nacl: bool,
        limits: Limits,
    ) -> None:
        self._planner, self._constants, self._limits = planner, constants, limits
        self._claims, self._require_nacl = claims, require_nacl
        self._faults: dict[Instance, _Fault] = {}
        self._uncaught = dict(decoys.NOT_NACL if require_nacl else decoys.AGAINST_THE_CLAIMS)
        self._tried = self._undecided = self._most_planned = 0
        self._was_stopped = False
        self.refused: list[int] = []  # the size of each instance that was too large

    def constants(self, sample: Instance) -> Constants:
        """Those given, or else those that the planner states in its plan for `sample`."""
        plan = None if self._constants else self._plan(sample)
        return self._constants_for(plan if isinstance(plan, Plan) else Plan(()))

    def is_at_fault(self, instance: Instance) -> bool:
        if not isinstance(instance, Instance):
            raise InputError(
                f"strategy: expected it to draw an Instance, found {described(instance)}"
            )
        claims_for(instance, self._claims)  # a misspelt id is the caller's fault
        if self._was_stopped:  # each further run might take as long
            return instance in self._faults
        if (plan := self._plan(instance)) is None:
            return False
        if isinstance(plan, _Fault):
            self._faults[instance] = plan
            return True
        self._tried, self._most_planned = (
            self._tried + 1,
            max(self._most_planned, len(instance.tests)),
        )
        constants = self._constants_for(plan)
        compared = compare_with_nacl(instance, plan, constants, self._limits)
        self._undecided += bool(self._require_nacl and compared.doubt)
        if fault := self._judged(compared):
            self._faults[instance] = fault
        elif not self._faults:
            for name, decoy in list(self._uncaught.items()):
                wrong = decoy(instance, plan, constants)
                if self._judged(compare_with_nacl(instance, wrong, constants, self._limits)):
                    del self._uncaught[name]
        return fault is not None

    def counterexample(self, instance: Instance) -> Counterexample:
        found, compared = self._faults[instance]
        found = (self._broken_claims(compared) if compared else {}) | found
        return Counterexample(instance, tuple(found), "\n".join(found.values()))

    def weaknesses(self) -> list[str]:
        found = []
        if self.refused:
            found.append(
                f"the planner found an instance of {min(self.refused):,} tests too large, so it was"
                f" tried on none of more than {self._most_planned:,}"
            )
        if self._uncaught:
            remedy = "draw more instances, or larger ones: the budget must bind"
            if not self._require_nacl:
                remedy = "return a Plan with phases and lists, check more claims, or require NACL"
            found.append(
                "these instances could not tell planners apart: one that"
                f" {', or '.join(self._uncaught)} would have passed too; {remedy}"
            )
        if self._undecided:
            found.append(
                f"{self._undecided} of {self._tried} plans had too many ties to be compared with"
                " NACL; return a Plan with phases and lists, or raise limits"
            )
        return found

    def _constants_for(self, plan: Plan) -> Constants:
        return self._constants or plan.constants or Constants.paper()

    def _plan(self, instance: Instance) -> Plan | _Fault | None:
        """None if the instance is too large for the planner. A single test never is."""
        try:
            plan = self._planner(instance)
            if isinstance(plan, Iterator):  # a generator runs, and raises, only now
                plan = list(plan)
        except ProgramError as error:
            fault = _Fault({error.check: str(error)})
            if error.was_stopped:
                self._was_stopped, self._faults[instance] = True, fault
            return fault
        except Exception as error:  # whatever else it is, it is the planner's fault
            if isinstance(error, _TOO_LARGE) and instance.tests[1:]:
                self.refused.append(len(instance.tests))
                return None
            return _Fault({"error": f"the planner raised {error!r}"})
        try:
            return checked_plan(instance, plan)
        except InputError as error:
            return _Fault({"order": f"the plan is not valid: {error}"})

    def _judged(self, compared: Match) -> _Fault | None:
        if compared.is_nacl:
            return None
        if self._require_nacl and compared.departure:
            text = f"the plan departs from NACL at {compared.departure}"
            stated, used = compared.subject.plan.constants, compared.subject.constants
            if stated not in (None, used):
                text += f"\nit states {stated}, but was held to {used}"
            return _Fault({"departure": text}, compared)
        broken = self._broken_claims(compared)
        return _Fault(broken) if broken else None

    def _broken_claims(self, compared: Match) -> dict[str, str]:
        subject = compared.subject
        claims = (check(subject, claim) for claim in claims_for(subject.instance, self._claims))
        return {c.id: f"{c.id} fails: {c.witness}" for c in claims if c.is_violated}


def _among_binding_instances(
    trial: _Trial, tries: int, seed: int, shape: Shape, shrink: bool
) -> Instance | None:
    # If the planner fails on the sample, the constants stay the paper's, so it is drawn first.
    sample = next(sketches(Constants.paper(), seed, shape)).instance()
    pool = islice(sketches(trial.constants(sample), seed, shape), tries)
    for drawn in progress.track(pool, "Checking", tries):
        sketch = None
        while sketch is None or sketch.tests in trial.refused:
            sketch = drawn.cut_to(min(trial.refused) // 2) if trial.refused else drawn
            if trial.is_at_fault(sketch.instance()):
                if shrink:
                    sketch = shrunk(sketch, lambda smaller: trial.is_at_fault(smaller.instance()))
                return sketch.instance()
    return None


def _among_those_of(
    strategy: "SearchStrategy[Instance]", trial: _Trial, tries: int, seed: int, shrink: bool
) -> Instance | None:
    """Hypothesis shrinks within the strategy, which may be all that the planner can take."""
    from hypothesis import HealthCheck, Phase, find, settings
    from hypothesis.errors import NoSuchExample
    from hypothesis.strategies import SearchStrategy

    if not isinstance(strategy, SearchStrategy):
        raise InputError(f"strategy: expected a Hypothesis strategy, found {described(strategy)}")
    quiet = settings(
        max_examples=tries,
        database=None,
        deadline=None,
        phases=(Phase.generate, Phase.shrink) if shrink else (Phase.generate,),
        suppress_health_check=list(HealthCheck),
    )
    try:
        return find(strategy, trial.is_at_fault, settings=quiet, random=random.Random(seed))
    except NoSuchExample:
        return None
