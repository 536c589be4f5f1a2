"""Formula text to a tree. It is parsed, and never evaluated as code.

either  := both ("|" both)*
both    := operand ("&" operand)*
operand := "~"* (NAME | '"' TEXT '"' | "(" either ")" | "atleast(" COUNT ("," either)+ ")")
"""

import re
import unicodedata
from collections.abc import Sequence

from ssclass_exact.errors import InputError, LimitError, quote, unknown
from ssclass_exact.limits import MAX_FORMULA_DEPTH
from ssclass_exact.model.formula import AtLeast, Formula, Literal, Node, negation

_TOKEN = re.compile(r'"[^"]*"|[^\s&|~(),"]+|\S')
_WORDS = ("and", "or", "not")
_OPERATORS = frozenset('&|~(),"')


def parse_formula(text: str, names: Sequence[str]) -> Formula:
    parser = _Parser(unicodedata.normalize("NFC", text), names)
    root = parser.either(depth=0)
    parser.expect("", "&, | or the end")
    return Formula(root)


class _Parser:
    def __init__(self, text: str, names: Sequence[str]) -> None:
        self._text = text
        self._names = dict.fromkeys(names)
        self._tokens = [(match[0], match.start()) for match in _TOKEN.finditer(text)]
        self._tokens.append(("", len(text)))
        self._next = 0

    def either(self, depth: int) -> Node:
        if depth > MAX_FORMULA_DEPTH:
            raise LimitError(self._here(f"nested more than {MAX_FORMULA_DEPTH} deep; flatten it"))
        operands = [self._both(depth)]
        while self._accept("|"):
            operands.append(self._both(depth))
        return AtLeast(1, tuple(operands)) if operands[1:] else operands[0]

    def _both(self, depth: int) -> Node:
        operands = [self._operand(depth)]
        while self._accept("&"):
            operands.append(self._operand(depth))
        return AtLeast(len(operands), tuple(operands)) if operands[1:] else operands[0]

    def _operand(self, depth: int) -> Node:
        negated = False
        while self._accept("~"):
            negated = not negated
        if self._accept("("):
            node = self.either(depth + 1)
            self.expect(")", "&, | or )")
        elif self._token == "atleast" and self._tokens[self._next + 1][0] == "(":
            self._next += 2
            node = self._at_least(depth + 1)
        else:
            node = self._name()
        return negation(node) if negated else node

    def _at_least(self, depth: int) -> Node:
        count_position = self._next
        if not re.fullmatch("[0-9]{1,9}", self._token):
            raise self._unexpected("a whole number, as in atleast(2, a, b, c)")
        needed = int(self._token)
        self._next += 1
        self.expect(",", "a comma")
        operands = [self.either(depth)]
        while self._accept(","):
            operands.append(self.either(depth))
        self.expect(")", "&, |, a comma or )")
        if needed > len(operands):
            self._next = count_position
            raise InputError(self._here(f"{needed} of {len(operands)} can never hold; lower it"))
        return AtLeast(needed, tuple(operands))

    def _name(self) -> Node:
        if not self._token or self._token in _OPERATORS:
            raise self._unexpected("a score's name, ~, ( or atleast")
        name = self._token.strip('"')
        if name not in self._names:
            raise InputError(self._here(unknown("score", name, self._names)))
        self._next += 1
        return Literal(name)

    @property
    def _token(self) -> str:
        return self._tokens[self._next][0]

    def _accept(self, token: str) -> bool:
        if found := self._token == token:
            self._next += 1
        return found

    def expect(self, token: str, wanted: str) -> None:
        if not self._accept(token):
            raise self._unexpected(wanted)

    def _unexpected(self, wanted: str) -> InputError:
        found = quote(self._token) if self._token else "the end"
        hint = "; write and, or, not as &, |, ~" if self._token.lower() in _WORDS else ""
        return InputError(self._here(f"expected {wanted}, found {found}{hint}"))

    def _here(self, problem: str) -> str:
        offset = self._tokens[self._next][1]
        start = max(0, offset - 30)
        excerpt = "".join(c if c.isprintable() else " " for c in self._text[start : offset + 30])
        pointer = " " * (offset - start) + "^"
        return f"formula, character {offset + 1}: {problem}\n    {excerpt}\n    {pointer}"
