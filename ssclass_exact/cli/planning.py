"""`plan`."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import click

from ssclass_exact import wording
from ssclass_exact.cli import options
from ssclass_exact.cli.advice import better_methods, opening_line
from ssclass_exact.cli.terminal import (
    entry,
    paragraph,
    print_file,
    print_json,
    print_lines,
    working,
)
from ssclass_exact.errors import counted
from ssclass_exact.formats.files import require_writable, write_whole
from ssclass_exact.formats.plans import plan_document
from ssclass_exact.formats.policies import order_entries, policy_json, tree_entries, tree_to_save
from ssclass_exact.limits import Limits
from ssclass_exact.methods.guarantees import Guarantee
from ssclass_exact.methods.registry import METHODS, Method, Request, as_requested
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.policy import Policy
from ssclass_exact.nacl.plan import Plan


@click.command()
@options.file_argument
@options.method_option(METHODS.values())
@options.batch_cost_option
@click.option("--output", "-o", metavar="FILE", help="Also save the policy, for --plan.")
@options.json_option
@options.seed_option
@options.constants_options
@options.reader_options
@options.limits_options
def plan(
    file: str,
    method: str | None,
    batch_cost: Fraction | None,
    output: str | None,
    as_json: bool,
    seed: int,
    constants: options.ConstantsChoice,
    reader: options.Reader,
    limits: Limits,
) -> None:
    """Put the tests in a fixed order, or save a policy.

    Run them in that order, and stop as soon as the class is certain. The default is NACL, the
    paper's order, which ignores the cutoffs. --method tuned uses them, and so tends to cost
    less. A method that adapts to the outcomes is saved as a decision tree.

    \b
    Example:
      ssclass plan heart.json --method tuned
      ssclass plan wells.json --method optimal --output policy.json
    """
    is_default = method is None and not constants.is_given
    options.require_nacl_for(constants, method := method or "nacl")
    if output:
        require_writable(output, ".json", [file, *reader.files])
    instance = reader.load(file)
    request = Request(instance, constants.resolve(len(instance.scores)), seed, limits, batch_cost)
    with working():
        made = METHODS[method].run(request)
        cut = None if batch_cost is None else as_requested(made, request)
    if isinstance(made, Policy) and made.order is None:
        _report_adaptive(made, METHODS[method], request, output, as_json)
        return
    batches = cut.batches if cut else None
    result = made if isinstance(made, Plan) else Plan(made.order or ())
    guarantee = METHODS[method].promise(request, cut or made)
    document = plan_document(instance, result, method) | {"guarantee": guarantee.ratio}
    if batches is not None:
        document |= {"batch_cost": batch_cost, "batches": batches}
    if output:
        pin = order_entries(instance, for_any_cutoffs=method == "nacl" and cut is None)
        write_whole(output, policy_json(document | pin))
    if as_json:
        print_json(document)
    else:
        print_lines(*_plan_lines(instance, result, batches, method, guarantee))
        if is_default:
            print_lines(better_methods(instance, None))


def _report_adaptive(
    policy: Policy, method: Method, request: Request, output: str | None, as_json: bool
) -> None:
    instance, guarantee = policy.instance, method.promise(request, policy)
    size = "not written; --output FILE saves it, and `ssclass next` follows it"
    if output or as_json:
        with working():
            tree = tree_to_save(policy, request.limits)
        head = {"method": method.name, "guarantee": guarantee.ratio}
        text, size = (
            policy_json(head | tree_entries(policy, tree)),
            counted(len(tree.nodes), "node"),
        )
        if output:
            write_whole(output, text)
        if as_json:
            print_file(text)
            return
    title = f"The {method.name} policy{wording.rounds(policy.batch_cost)}"
    print_lines(
        paragraph(f"{wording.outline(instance)}. {title}."),
        "",
        opening_line(policy),
        entry("Tree", size),
        entry("Guarantee", str(guarantee)),
    )


def _plan_lines(
    instance: Instance,
    result: Plan,
    batches: Sequence[Sequence[str]] | None,
    method: str,
    guarantee: Guarantee,
) -> Iterator[str]:
    how = f"NACL with {result.constants}" if result.constants else f"The {method} order"
    yield paragraph(f"{wording.outline(instance)}. {how}.")
    yield ""
    if batches is not None:
        yield from (entry(f"Round {k}", ", ".join(tests)) for k, tests in enumerate(batches, 1))
    elif result.phases is None:
        yield from (f"{number:>4}. {name}" for number, name in enumerate(result.order, start=1))
    else:
        phases = ((f"Phase {index}", phase.tests) for index, phase in enumerate(result.phases))
        parts = (("First" if instance.form.always else "Free", result.free), *phases)
        yield from (entry(label, ", ".join(tests)) for label, tests in parts if tests)
    yield ""
    listed = set(result.order)
    if idle := [test.name for test in instance.tests if test.name not in listed]:
        yield entry("Never run", f"{', '.join(idle)} (no points)")
    yield entry("Guarantee", str(guarantee))
