"""Boolean formulas over halfspaces, and whether the settled halfspaces force their value."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import cast

from ssclass_exact.errors import LimitError

WitnessOracle = Callable[[Mapping[str, bool]], bool | None]
"""Takes the settled halfspaces by name. Returns the value they force, or None if they do not."""

MAX_CASES = 100_000


@dataclass(frozen=True)
class Literal:
    name: str
    positive: bool = True


@dataclass(frozen=True)
class AtLeast:
    """True if `needed` operands are. With all of them needed it is `&`, with one it is `|`."""

    needed: int
    operands: tuple["Node", ...]


Node = Literal | AtLeast


def negation(node: Node) -> Node:
    if isinstance(node, Literal):
        return Literal(node.name, not node.positive)
    return AtLeast(len(node.operands) - node.needed + 1, tuple(map(negation, node.operands)))


@dataclass(frozen=True)
class Formula:
    """The witness oracle of a parsed formula.

    Once the known values are put in and constants folded, a formula that has each name in one
    polarity only is not constant: it is true when all its literals are, and false when none is.
    So only names in both polarities need cases, and a formula without them takes linear time.
    """

    root: Node

    @property
    def needs_cases(self) -> bool:
        return _name_in_both_polarities(self.root) is not None

    def given(self, settled: Mapping[str, bool]) -> "Formula":
        """What is left to find out. `settled` must not force a value."""
        return Formula(cast(Node, _restricted(self.root, settled)))

    def __call__(self, settled: Mapping[str, bool]) -> bool | None:
        values = set()
        cases = [_restricted(self.root, settled)]
        for _ in range(MAX_CASES):
            case = cases.pop()
            if isinstance(case, bool):
                values.add(case)
            elif (name := _name_in_both_polarities(case)) is None:
                return None
            else:
                cases += [_restricted(case, {name: value}) for value in (False, True)]
            if len(values) == 2:
                return None
            if not cases:
                return values.pop()
        raise LimitError(
            f"telling whether the formula is settled takes more than {MAX_CASES:,} cases; name"
            " fewer scores both with and without ~, or give the formula as a function in Python"
        )


def by_cases(node: Node | bool) -> Node | bool:
    """A formula that is true in the settled literals alone, exactly if they force `node` true.

    Each name that has both polarities may make it four times as long.
    """
    if isinstance(node, bool) or (name := _name_in_both_polarities(node)) is None:
        return node
    cases = [by_cases(_restricted(node, {name: value})) for value in (False, True)]
    settled = [_folded(2, [Literal(name, value), cases[value]]) for value in (False, True)]
    return _folded(1, [*settled, _folded(2, cases)])


def _restricted(node: Node, values: Mapping[str, bool]) -> Node | bool:
    if isinstance(node, Literal):
        return values[node.name] == node.positive if node.name in values else node
    return _folded(node.needed, [_restricted(operand, values) for operand in node.operands])


def _folded(needed: int, operands: list[Node | bool]) -> Node | bool:
    needed -= sum(operand is True for operand in operands)
    still_open = tuple(operand for operand in operands if not isinstance(operand, bool))
    if 0 < needed <= len(still_open):
        return AtLeast(needed, still_open)
    return needed <= 0


def _name_in_both_polarities(node: Node) -> str | None:
    polarity: dict[str, bool] = {}
    for literal in literals(node):
        if polarity.setdefault(literal.name, literal.positive) != literal.positive:
            return literal.name
    return None


def literals(node: Node) -> Iterator[Literal]:
    pending = [node]
    while pending:
        if isinstance(top := pending.pop(), Literal):
            yield top
        else:
            pending += top.operands
