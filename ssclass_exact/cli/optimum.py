"""`optimal`."""

from fractions import Fraction
from itertools import count, takewhile

import click

from ssclass_exact import wording
from ssclass_exact.cli import options, trees
from ssclass_exact.cli.advice import first_round, opening_line
from ssclass_exact.cli.terminal import entry, working
from ssclass_exact.errors import LimitError
from ssclass_exact.limits import Limits
from ssclass_exact.methods.bracketing import require_ordered
from ssclass_exact.model.numbers import rounded, show
from ssclass_exact.optimal.engines import ENGINES, Optimum, best_fixed_order, optimal_policy

_Summary = tuple[dict[str, object], list[str]]


@click.command()
@options.file_argument
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default="auto",
    show_default=True,
    help="The algorithm that finds it. All give the same cost, and auto takes the quickest.",
)
@click.option(
    "--fixed-order",
    is_flag=True,
    help="Find the best single order instead. Its cost over the optimum is the adaptivity gap.",
)
@trees.tree_option
@options.batch_cost_option
@options.json_option
@options.reader_options
@options.limits_options
def optimal(
    file: str,
    engine: str,
    fixed_order: bool,
    tree: str | None,
    batch_cost: Fraction | None,
    as_json: bool,
    reader: options.Reader,
    limits: Limits,
) -> None:
    """Find the cheapest way to test, on average, exactly.

    Each test is chosen after seeing the outcomes so far. With too many tests for that, use
    --method near-optimal with evaluate, next or run.

    \b
    Example:
      ssclass optimal heart-fft.json --tree
    """
    trees.require_drawable(tree, as_json)
    instance = reader.load(file)
    with working():
        if fixed_order:
            optimum = best_fixed_order(instance, batch_cost=batch_cost, limits=limits)
            document, lines = _fixed_summary(optimum, engine, limits)
        else:
            optimum = optimal_policy(instance, engine=engine, batch_cost=batch_cost, limits=limits)
            document, lines = _adaptive_summary(optimum)
    document = {"expected_cost": optimum.expected_cost, "engine": optimum.engine} | document
    lines = [f"{wording.outline(instance)}{wording.rounds(batch_cost)}.", *lines]
    trees.print_result(document if as_json else lines, optimum.policy, tree, limits)


def _adaptive_summary(optimum: Optimum) -> _Summary:
    instance, first = optimum.policy.instance, first_round(optimum.policy)
    budgets = (instance.form.cost_unit * (1 << phase) for phase in count())
    u_star = list(takewhile(bool, map(optimum.evaluation.costs_at_least, budgets)))
    return {"first_test": first[0] if first else None, "first_round": first, "u_star": u_star}, [
        entry("Optimum", f"{show(optimum.expected_cost)}, by the {optimum.engine} engine"),
        opening_line(optimum.policy),
    ]


def _fixed_summary(fixed: Optimum, engine: str, limits: Limits) -> _Summary:
    policy, order = fixed.policy, fixed.policy.order or ()
    document: dict[str, object] = {"order": order, "batches": policy.batches}
    lines = [
        entry("Best order", " | ".join(map(", ".join, policy.batches or [order])) or "empty"),
        entry("Its cost", show(fixed.expected_cost)),
    ]
    try:
        adaptive = optimal_policy(
            policy.instance, engine=engine, batch_cost=policy.batch_cost, limits=limits
        ).expected_cost
    except LimitError as error:
        document |= {"adaptive_cost": None, "adaptivity_gap": None}
        return document, [*lines, entry("Adaptive", str(error))]
    require_ordered(("the optimum", adaptive), ("the best fixed order", fixed.expected_cost))
    gap = fixed.expected_cost / adaptive if adaptive else Fraction(1)
    lines.append(entry("Adaptive", f"{show(adaptive)}, so the adaptivity gap is {rounded(gap)}"))
    return document | {"adaptive_cost": adaptive, "adaptivity_gap": gap}, lines
