from fractions import Fraction
from pathlib import Path

from ssclass_exact import Instance, Test, compare
from ssclass_exact.methods.registry import METHODS

PAGE = (Path(__file__).parents[2] / "docs" / "methods.md").read_text("utf-8")


def test_the_manual_lists_each_method_as_its_record_has_it():
    for method in METHODS.values():
        assert f"| `{method.name}` | {method.kind} | {method.summary} |" in PAGE


def test_a_given_order_gets_the_last_row():
    series = Instance([Test("a", "1/2", 1, 1), Test("b", "1/2", 4, 1)], cutoffs=[2])
    given = compare(series, policy=["b", "a"])[-1]
    assert (given.method, given.cost) == ("given", Fraction(9, 2))
    assert given.proved_ratio == Fraction(9, 2) / 3
