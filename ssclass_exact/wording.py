"""Results in words and in JSON, where the commands and the report say the same thing."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from ssclass_exact.errors import counted
from ssclass_exact.evaluation.estimate import Estimate
from ssclass_exact.methods.guarantees import nacl_guarantee
from ssclass_exact.methods.method_cost import LOWER_BOUND, OPTIMAL, MethodCost
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.numbers import brief, rounded, rounded_down, rounded_up, show
from ssclass_exact.nacl.constants import Constants


def outline(instance: Instance) -> str:
    if instance.formula is not None:
        goal = f"a formula over {counted(len(instance.scores), 'score')}"
    elif len(instance.scores) > 1:
        goal = f"{len(instance.scores)} scores"
    else:
        goal = f"{len(instance.scores[0].cutoffs) + 1} classes"
    return f"{counted(len(instance.tests), 'test')}, {goal}"


def rounds(batch_cost: Fraction | None) -> str:
    return "" if batch_cost is None else f", in rounds that cost {brief(batch_cost)} each"


def guarantee(constants: Constants, scores: int, largest_group: int = 1) -> str:
    return str(nacl_guarantee(constants, scores, largest_group))


def cost_text(cost: Fraction | Estimate) -> str:
    return str(cost) if isinstance(cost, Estimate) else show(cost)


def bound_text(bound: Fraction) -> str:
    return f"{rounded_down(bound, 6)}: no policy costs less on average"


def cost_document(cost: Fraction | Estimate | None, key: str) -> dict[str, object]:
    """An exact figure goes under `key`, and an estimate never does."""
    if not isinstance(cost, Estimate):
        return {key: cost, "estimate": None}
    mean, error = rounded(cost.mean, 12), rounded(cost.standard_error)
    return {key: None, "estimate": {"mean": mean, "standard_error": error, "samples": cost.samples}}


def method_document(row: MethodCost) -> dict[str, object]:
    return {
        "method": row.method,
        **cost_document(row.cost, "expected_cost"),
        "reason": row.reason or None,
        "confirmed": row.confirmed,
        "proved_ratio": row.proved_ratio,
    }


def comparison_table(
    rows: Sequence[MethodCost], proved_bound: Fraction | None = None
) -> tuple[list[str], list[list[str]]]:
    """Headings and cells. A ratio with an estimate on either side is marked ≈."""
    by_name = {row.method: row for row in rows}
    optimum, offline = by_name[OPTIMAL], by_name[LOWER_BOUND]

    def over(base: MethodCost, row: MethodCost) -> str:
        if row.figure is None or not base.figure:
            return ""
        is_estimate = row is not base and Estimate in (type(row.cost), type(base.cost))
        return "≈" * is_estimate + rounded(row.figure / base.figure, 4)

    def at_most(row: MethodCost) -> str:
        return "" if row.proved_ratio is None else f"at most {rounded_up(row.proved_ratio, 4)}"

    columns: dict[str, Callable[[MethodCost], str]] = {
        "method": lambda row: row.method,
        "expected cost": lambda row: "out of reach" if row.cost is None else cost_text(row.cost),
        f"÷ {OPTIMAL}": at_most if optimum.cost is None else partial(over, optimum),
        f"÷ {LOWER_BOUND}": partial(over, offline),
    }
    if optimum.cost is None and any(isinstance(row.cost, Estimate) for row in rows[1:]):
        # What is proved of an estimated cost may be far above it.
        columns["÷ proved bound"] = partial(over, MethodCost("", proved_bound))
    columns = {heading: cell for heading, cell in columns.items() if any(map(cell, rows))}
    return list(columns), [[cell(row) for cell in columns.values()] for row in rows]
