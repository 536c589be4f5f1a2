"""`plan` and `optimal`."""

from collections.abc import Iterator
from fractions import Fraction

import click

from ssclass_exact.cli import options, wording
from ssclass_exact.cli.terminal import (
    entry,
    paragraph,
    print_file,
    print_json,
    print_lines,
    working,
)
from ssclass_exact.errors import InputError, LimitError
from ssclass_exact.evaluation.tree import Decision, decision_tree
from ssclass_exact.formats.documents import to_json
from ssclass_exact.formats.files import require_writable, write_whole
from ssclass_exact.formats.instances import require_json_name
from ssclass_exact.formats.plans import plan_document
from ssclass_exact.formats.trees import tree_dot, tree_text
from ssclass_exact.limits import Limits
from ssclass_exact.methods import FIXED_METHODS, make_policy
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.numbers import brief, rounded, show
from ssclass_exact.nacl.algorithm import nacl_plan
from ssclass_exact.nacl.constants import Constants
from ssclass_exact.nacl.plan import Plan
from ssclass_exact.optimal.engines import ENGINES, Optimum, best_fixed_order, optimal_policy


@click.command()
@options.file_argument
@click.option("--method", type=click.Choice(FIXED_METHODS), default="nacl", show_default=True)
@click.option("--output", "-o", metavar="FILE", help="Also write the plan as JSON.")
@options.json_option
@options.seed_option
@options.constants_options
@options.reader_options
@options.limits_options
def plan(
    file: str,
    method: str,
    output: str | None,
    as_json: bool,
    seed: int,
    constants: options.ConstantsChoice,
    reader: options.Reader,
    limits: Limits,
) -> None:
    """Put the tests in a fixed order.

    Run them in that order, and stop as soon as the class is certain. With known cutoffs, the tuned
    method never costs more than NACL.

    \b
    Example:
      ssclass plan heart.json --method tuned
    """
    options.require_nacl_for(constants, method)
    if output:
        require_json_name(output)
        require_writable(output, [file])
    instance = reader.load(file)
    scores = len(instance.scores)
    with working():
        if method == "nacl":
            result = nacl_plan(instance, constants.resolve(scores), limits=limits)
        else:
            result = Plan(make_policy(instance, method, seed=seed, limits=limits).order or ())
    document = plan_document(instance, result, method)
    if inherits := method in ("tuned", "best-fixed"):
        document["guarantee"] = Constants.proven(scores).guarantee(scores)
    if output:
        write_whole(output, to_json(document))
    if as_json:
        print_json(document)
    else:
        print_lines(*_plan_lines(instance, result, method, inherits))


def _plan_lines(instance: Instance, result: Plan, method: str, inherits: bool) -> Iterator[str]:
    scores, listed = len(instance.scores), set(result.order)
    how = f"NACL with {result.constants}" if result.constants else f"The {method} order"
    yield paragraph(f"{wording.outline(instance)}. {how}.")
    yield ""
    if result.phases is None:
        yield from (f"{number:>4}. {name}" for number, name in enumerate(result.order, start=1))
    if result.free:
        yield entry("Free", ", ".join(result.free))
    for index, phase in enumerate(result.phases or ()):
        if phase.tests:
            yield entry(f"Phase {index}", ", ".join(phase.tests))
    yield ""
    if idle := [test.name for test in instance.tests if test.name not in listed]:
        yield entry("Never probed", f"{', '.join(idle)} (no weight)")
    if result.constants:
        yield entry("Guarantee", wording.guarantee(result.constants, scores))
    elif inherits:
        ratio = brief(Constants.proven(scores).guarantee(scores) or 0)
        yield entry("Guarantee", f"no dearer than NACL, so at most {ratio} times the optimum")
    else:
        yield entry(
            "Guarantee",
            "2(B-1) times the optimum, for B classes" if method == "round-robin" else "none",
        )


@click.command()
@options.file_argument
@click.option("--engine", type=click.Choice(ENGINES), default="auto", show_default=True)
@click.option(
    "--fixed-order", is_flag=True, help="Find the best fixed order, and the adaptivity gap."
)
@click.option(
    "--tree",
    type=click.Choice(["text", "dot"]),
    is_flag=False,
    flag_value="text",
    help="Print the decision tree, as text (the default) or Graphviz DOT.",
)
@options.json_option
@options.reader_options
@options.limits_options
def optimal(
    file: str,
    engine: str,
    fixed_order: bool,
    tree: str | None,
    as_json: bool,
    reader: options.Reader,
    limits: Limits,
) -> None:
    """Find the policy of least expected cost, exactly.

    \b
    Example:
      ssclass optimal heart-fft.json --tree
    """
    if as_json and tree == "dot":
        raise InputError("--json and --tree dot each take the whole output; give one")
    instance = reader.load(file)
    with working():
        optimum = (
            best_fixed_order(instance, limits=limits)
            if fixed_order
            else optimal_policy(instance, engine=engine, limits=limits)
        )
        document, lines = (
            _fixed_summary(optimum, engine, limits) if fixed_order else _adaptive_summary(optimum)
        )
        nodes = decision_tree(optimum.policy, limits=limits) if tree else ()
    if as_json:
        listed = [
            node._asdict() if isinstance(node, Decision) else {"answer": node} for node in nodes
        ]
        print_json(
            {"expected_cost": optimum.expected_cost, "engine": optimum.engine}
            | document
            | ({"tree": listed} if tree else {})
        )
    elif tree == "dot":
        print_file(tree_dot(nodes))
    else:
        print_lines(
            f"{wording.outline(instance)}.",
            *lines,
            *(["", tree_text(nodes).rstrip()] if tree else []),
        )


_Summary = tuple[dict[str, object], list[str]]


def _adaptive_summary(optimum: Optimum) -> _Summary:
    instance, first = optimum.policy.instance, None
    if instance.rule.answer(instance.rule.start) is None:
        first = instance.form.names[optimum.policy.choose(instance.rule.start).test]
    return {"first_test": first}, [
        entry("Optimum", f"{show(optimum.expected_cost)}, by the {optimum.engine} engine"),
        entry("First test", first or "none: the answer is known already"),
    ]


def _fixed_summary(fixed: Optimum, engine: str, limits: Limits) -> _Summary:
    order = fixed.policy.order or ()
    lines = [
        entry("Best order", ", ".join(order) or "empty"),
        entry("Its cost", show(fixed.expected_cost)),
    ]
    try:
        adaptive = optimal_policy(fixed.policy.instance, engine=engine, limits=limits).expected_cost
    except LimitError as error:
        document: dict[str, object] = {
            "order": order,
            "adaptive_cost": None,
            "adaptivity_gap": None,
        }
        return document, [*lines, entry("Adaptive", f"out of reach: {error}")]
    gap = fixed.expected_cost / adaptive if adaptive else Fraction(1)
    lines.append(entry("Adaptive", f"{show(adaptive)}, so the adaptivity gap is {rounded(gap)}"))
    return {"order": order, "adaptive_cost": adaptive, "adaptivity_gap": gap}, lines
