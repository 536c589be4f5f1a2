"""Holding any planner to the paper's claims. It needs the `hypothesis` extra."""

import random
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from hypothesis import HealthCheck, Phase, find, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample

from proofs_checks.auditing import audit
from proofs_checks.claims.catalogue import claims_for
from proofs_checks.strategies import instances
from ssclass_exact import Constants, InputError, InputWarning, Instance, Plan
from ssclass_exact.formats.instance_document import instance_json
from ssclass_exact.model.arguments import checks_arguments

__all__ = ["Counterexample", "check_planner"]

Planner = Callable[[Instance], Plan | Iterable[str]]


@dataclass(frozen=True)
class Counterexample:
    """`checks` names what caught the planner: claim ids, `departure`, `order` or `error`."""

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
    strategy: st.SearchStrategy[Instance] | None = None,
    claims: Iterable[str] | None = None,
    require_nacl: bool = True,
    examples: int = 200,
    seed: int = 0,
) -> Counterexample | None:
    """A shrunk instance on which `planner` is at fault, or None if `examples` tries find none.

    The planner returns test names in order, or a `Plan`, whose phases and lists let more claims be
    checked. It is at fault if it raises, breaks a claim within its hypotheses or, with
    `require_nacl`, gives an order that NACL could not give under any way of breaking ties.
    """
    chosen = claims if claims is None or isinstance(claims, str) else list(claims)
    found: dict[Instance, Counterexample] = {}

    def is_at_fault(instance: Instance) -> bool:
        if fault := _fault(planner, instance, constants, chosen, require_nacl):
            found[instance] = fault
        return fault is not None

    quiet = settings(
        max_examples=examples,
        database=None,
        deadline=None,
        phases=(Phase.generate, Phase.shrink),
        suppress_health_check=list(HealthCheck),
    )
    drawn = instances(max_kinds=5, max_copies=3) if strategy is None else strategy
    try:
        return found[find(drawn, is_at_fault, settings=quiet, random=random.Random(seed))]
    except NoSuchExample:
        return None


def _fault(
    planner: Planner,
    instance: Instance,
    constants: Constants | None,
    claims: Iterable[str] | None,
    require_nacl: bool,
) -> Counterexample | None:
    claims = claims_for(instance, claims)  # a misspelt id is the caller's fault
    try:
        plan = planner(instance)
    except Exception as error:  # whatever it is, it is the planner's fault
        return Counterexample(instance, ("error",), f"the planner raised {error!r}")
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            result = audit(instance, constants, plan=() if plan is None else plan, claims=claims)
    except InputError as error:
        return Counterexample(instance, ("order",), f"the plan is not valid: {error}")
    faults = {claim.id: f"{claim.id} fails: {claim.witness}" for claim in result.violations}
    if require_nacl and result.departure:
        faults["departure"] = f"the plan departs from NACL at {result.departure}"
    return Counterexample(instance, tuple(faults), "\n".join(faults.values())) if faults else None
