"""Instances and constants as Coq terms.

They are written from the points that the user gave, and not from the normal form, so that the
comparison covers that too.
"""

from collections.abc import Iterable
from fractions import Fraction

from ssclass_exact import Constants, InputError, Instance, Test


def instance_term(instance: Instance) -> str:
    """Each test has its price alone. A score's base is taken off its cutoffs."""
    fees = {name: group.cost for group in instance.groups for name in group.tests}
    tests = (
        f"Build_test {_rational(test.cost + fees.get(test.name, 0))} {_outcomes(instance, test)}"
        for test in instance.tests
    )
    cutoffs = (
        _list(_rational(cutoff - score.base) for cutoff in score.cutoffs)
        for score in instance.scores
    )
    return f"(Build_instance {_list(tests)} {_list(cutoffs)})"


def constants_term(constants: Constants, scores: int) -> str:
    if constants == Constants.proven(scores):
        return f"(proven {scores})"
    if constants == Constants.as_printed(scores):
        return f"(as_printed {scores})"
    if constants == Constants.paper():
        return "paper"
    numbers = " ".join(map(_rational, (constants.C, constants.delta, constants.theta)))
    return f"(Build_constants {numbers} {'true' if constants.lists == 'shared' else 'false'})"


def rule_term(instance: Instance) -> str:
    """When testing may stop, where the Coq variable I is the instance."""
    if instance.formula is None:
        return "(@all_settled I)"
    if instance.formula != " & ".join(score.name for score in instance.scores):
        raise InputError("the only formula that Coq can run is the intersection of all scores")
    return "(fun seen => @intersection I (@settled I seen))"


def billing_terms(instance: Instance) -> str:
    """The arguments `own` and `groups` of Groups.v."""
    names = [test.name for test in instance.tests]
    own = _list(_rational(test.cost) for test in instance.tests)
    groups = (
        f"Build_group {_rational(group.cost)} {_list(map(names.index, group.tests))}%nat"
        for group in instance.groups
    )
    return f"(fun i => nth i {own} (0 # 1)) {_list(groups)}"


def _outcomes(instance: Instance, test: Test) -> str:
    chances = [o.probability for o in test.outcomes] or [1 - test.probability, test.probability]
    points = zip(*(score.points_of(test) for score in instance.scores), strict=True)
    return _list(
        f"Build_outcome {_rational(chance)} {_list(map(_whole, row))}"
        for chance, row in zip(chances, points, strict=True)
    )


def _whole(points: Fraction) -> int:
    if points.denominator != 1:
        raise InputError(f"Coq takes whole points, not {points}; scale the score first")
    return points.numerator


def _rational(number: Fraction) -> str:
    return f"({number.numerator} # {number.denominator})"


def _list(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"
