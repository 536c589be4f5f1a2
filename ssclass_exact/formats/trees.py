"""A decision tree as indented text, and as Graphviz DOT."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ssclass_exact.evaluation.tree import Decision
from ssclass_exact.formats.files import FORMAT_VERSION

Tree = Sequence[Decision | str]

_DEEPEST_INDENT = 24


def shared_nodes(tree: Tree) -> set[int]:
    """The decisions that more than one branch leads to."""
    parents = Counter(child for node in tree if isinstance(node, Decision) for child in node[1:])
    return {n for n, node in enumerate(tree) if isinstance(node, Decision) and parents[n] > 1}


def tree_text(tree: Tree) -> str:
    """A subtree that recurs, or lies too deep to indent, is numbered and written once."""
    shared, written = shared_nodes(tree), set[int]()
    marks: dict[int, int] = {}
    roots = [0]

    def lines(index: int, lead: str, indent: str, depth: int) -> Iterator[str]:
        node = tree[index]
        if isinstance(node, str):
            yield f"{lead}=> {node}"
            return
        if index in shared or depth == _DEEPEST_INDENT:
            marks.setdefault(index, len(marks) + 1)
        if index in written or depth == _DEEPEST_INDENT:
            roots.append(index)
            yield f"{lead}go to [{marks[index]}]"
            return
        written.add(index)
        yield f"{lead}{node.test}?" + (f" [{marks[index]}]" if index in marks else "")
        yield from lines(node.if_positive, f"{indent}├ yes: ", f"{indent}│ ", depth + 1)
        yield from lines(node.if_negative, f"{indent}└ no: ", f"{indent}  ", depth + 1)

    parts = ("\n".join(lines(root, "", "", 0)) for root in roots if root not in written)
    return "\n\n".join(parts) + "\n"


def tree_dot(tree: Tree) -> str:
    lines = [f"// ssclass decision tree, format_version {FORMAT_VERSION}", "digraph policy {"]
    for index, node in enumerate(tree):
        if isinstance(node, str):
            lines.append(f"  n{index} [label={_dot_string(node)}, style=filled];")
        else:
            lines += [
                f"  n{index} [label={_dot_string(node.test)}, shape=box];",
                f'  n{index} -> n{node.if_positive} [label="yes"];',
                f'  n{index} -> n{node.if_negative} [label="no", style=dashed];',
            ]
    return "\n".join([*lines, "}", ""])


def _dot_string(text: str) -> str:
    # Graphviz expands backslash escapes and HTML entities even inside quotes.
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
