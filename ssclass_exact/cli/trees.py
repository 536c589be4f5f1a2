"""`--tree`, which adds a policy's decision tree to what a command prints."""

from collections.abc import Mapping, Sequence

import click

from ssclass_exact.cli.terminal import print_file, print_json, print_lines, working
from ssclass_exact.errors import InputError
from ssclass_exact.evaluation.tree import tree_of
from ssclass_exact.formats.policies import tree_entries
from ssclass_exact.formats.trees import tree_dot, tree_text
from ssclass_exact.limits import Limits
from ssclass_exact.model.policy import Policy

tree_option = click.option(
    "--tree",
    type=click.Choice(["text", "dot"]),
    is_flag=False,
    flag_value="text",
    help="Print the decision tree, as text (the default) or Graphviz DOT.",
)


def require_drawable(style: str | None, as_json: bool) -> None:
    if as_json and style == "dot":
        raise InputError("--json and --tree dot each take the whole output; give one")


def print_result(
    result: Mapping[str, object] | Sequence[str], policy: Policy, style: str | None, limits: Limits
) -> None:
    """`result` is a JSON document or lines of text. DOT stands alone, so that it can be piped."""
    with working():
        tree = tree_of(policy, limits) if style else None
    if isinstance(result, Mapping):
        print_json({**result, **tree_entries(policy, tree)} if tree else result)
    elif tree and style == "dot":
        print_file(tree_dot(tree))
    else:
        print_lines(*result, *(["", tree_text(tree).rstrip()] if tree else []))
