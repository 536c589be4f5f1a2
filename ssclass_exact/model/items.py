"""Tests, their outcomes, and the costs that they share: immutable, and checked at construction."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from ssclass_exact.errors import InputError, located, quote, unknown
from ssclass_exact.model import fields
from ssclass_exact.model.bands.holds import VALUE_TYPES, Holds
from ssclass_exact.model.distributions import summing_to_one
from ssclass_exact.model.fields import checked, freeze
from ssclass_exact.model.numbers import Number, described, exact

if TYPE_CHECKING:
    from ssclass_exact.model.bands.index import Bands

# None for a test with outcomes. As in typeshed, code for yes/no tests still type-checks unchanged.
MaybeNone: TypeAlias = Any


@dataclass(frozen=True, init=False, slots=True)
class Outcome:
    """One way in which a test can come out, such as a band of ages.

    Parameters
    ----------
    name : str
    probability : number
        From 0 to 1. An outcome of probability 0 still counts as possible when testing stops.
    weight : number, optional
        The points that it adds to the score. With several scores, each `Score` has these instead.
    holds : Holds, optional
        The raw values that it stands for. Without this, they are worked out from its name.
    added : bool, optional
        Whether a reader added it for the rest, where the card had no such row. A value that may
        be meant for another outcome is then an error, and not only warned of.

    Raises
    ------
    InputError
        If a value is not of its kind, or out of range.
    """

    name: str
    probability: Fraction
    weight: Fraction | None
    holds: Holds | None = field(repr=False)
    added: bool = field(repr=False, compare=False)  # it changes no value's points

    def __init__(
        self,
        name: str,
        probability: Number,
        weight: Number | None = None,
        *,
        holds: Holds | None = None,
        added: bool = False,
    ) -> None:
        if not isinstance(holds, Holds | None):
            raise InputError(f"holds: expected Holds, found {described(holds)}")
        freeze(
            self,
            holds=holds,
            added=checked("outcome", name, "added", fields.flag, added),
            name=fields.name(name),
            probability=checked("outcome", name, "probability", fields.probability, probability),
            weight=None if weight is None else checked("outcome", name, "weight", exact, weight),
        )


@dataclass(frozen=True, init=False, slots=True)
class Test:
    """Something to find out at a cost: a yes/no question, or one with several `outcomes`.

    Parameters
    ----------
    name : str
    probability : number
        For a yes/no test, the chance of yes.
    cost : number
        0 or more.
    weight : number, optional
        For a yes/no test, the points for yes. With several scores, each `Score` has these instead.
    outcomes : iterable of Outcome, optional
        Two or more, of which exactly one happens, in place of `probability` and `weight`.
        Probabilities that miss 1 only by their rounding are rescaled, with an `InputWarning`.
    value_type : str, optional
        "text", "integer", "double" or "float": raw values are then compared as PMML compares those
        of that type, with no unit or other spelling.
    always : bool, optional
        Whether it is run first in every case, and paid for, even if the class could do without it.

    Raises
    ------
    InputError
        If a value is missing or out of range, or the outcomes' probabilities do not sum to 1.

    Examples
    --------
    >>> Test("fever", "30%", cost=1, weight=2).probability
    Fraction(3, 10)
    >>> bands = [Outcome("<65", 0.5, 0), Outcome("65-74", 0.3, 1), Outcome(">=75", 0.2, 2)]
    >>> len(Test("age", cost=5, outcomes=bands).outcomes)
    3
    """

    __test__ = False  # or pytest would collect it from users' test modules

    name: str
    probability: Fraction | MaybeNone
    cost: Fraction
    weight: Fraction | None
    outcomes: tuple[Outcome, ...]
    value_type: str | None = field(repr=False)
    always: bool = field(repr=False)

    def __init__(
        self,
        name: str,
        probability: Number | None = None,
        cost: Number | None = None,
        weight: Number | None = None,
        *,
        outcomes: Iterable[Outcome] = (),
        value_type: str | None = None,
        always: bool = False,
    ) -> None:
        name = fields.name(name)
        if listed := outcomes if outcomes == () else _checked_outcomes(name, outcomes):
            if probability is not None or weight is not None:
                raise InputError(
                    f"test {quote(name)} has outcomes, and each has its own probability and weight;"
                    " take those off the test"
                )
        else:
            probability = checked("test", name, "probability", fields.probability, probability)
        freeze(
            self,
            name=name,
            probability=probability,
            cost=checked("test", name, "cost", fields.cost, cost),
            weight=None if weight is None else checked("test", name, "weight", exact, weight),
            outcomes=listed,
            value_type=value_type,
            always=always is not False and checked("test", name, "always", fields.flag, always),
        )
        if value_type is not None or (listed and any(outcome.holds for outcome in listed)):
            self._check_rules()

    def _check_rules(self) -> None:
        with located(f"test {quote(self.name)}"):
            if self.value_type not in (None, *VALUE_TYPES):
                raise InputError(unknown("type", str(self.value_type), VALUE_TYPES))
            if not (bands := self.bands()):
                raise InputError("only a test with outcomes has a type; take it off")
            bands.require_plain_labels()

    def bands(self) -> "Bands | None":
        """Its outcomes as places for raw values, or None for a yes/no test. Internal."""
        if not self.outcomes:
            return None
        from ssclass_exact.model.bands.index import Bands  # its patterns would slow every start-up

        names, stated = zip(*((o.name, o.holds) for o in self.outcomes), strict=True)
        added = any(outcome.added for outcome in self.outcomes)
        return Bands(self.name, names, stated, self.value_type, rest_is_added=added)

    def copies(self, count: int) -> tuple["Test", ...]:
        """`count` independent copies, named `A#1`, `A#2` and so on. One copy keeps the name."""
        if (total := checked("test", self.name, "count", fields.count, count)) == 1:
            return (self,)
        like_it = partial(
            Test, outcomes=self.outcomes, value_type=self.value_type, always=self.always
        )
        traits = self.probability, self.cost, self.weight
        return tuple(like_it(f"{self.name}#{number}", *traits) for number in range(1, total + 1))

    @property
    def has_weights(self) -> bool:
        """Whether it carries its own points, as in an instance with one score. Internal."""
        return (self.outcomes[0] if self.outcomes else self).weight is not None


@dataclass(frozen=True, init=False, slots=True)
class Group:
    """A cost that tests share, such as drawing blood. It is paid once, with the first of them.

    Parameters
    ----------
    name : str
    cost : number
        0 or more. It comes on top of each test's own cost.
    tests : iterable of str
        The names of its tests. A test is in one group at most.

    Raises
    ------
    InputError
        If the cost is negative, or there is no test, or one is repeated.
    """

    name: str
    cost: Fraction
    tests: tuple[str, ...]

    def __init__(self, name: str, cost: Number, tests: Iterable[str]) -> None:
        freeze(self, name=fields.name(name), cost=checked("group", name, "cost", fields.cost, cost))
        with located(f"group {quote(name)}, tests"):
            freeze(self, tests=tuple(map(fields.name, fields.sequence(tests))))
            fields.require_distinct(self.tests, "test")
            if not self.tests:
                raise InputError("the list is empty; give at least one")


def _checked_outcomes(test: str, values: object) -> tuple[Outcome, ...]:
    with located(place := f"test {quote(test)}"):
        outcomes = fields.all_of(Outcome, values, "outcomes")
        if len(outcomes) < 2:
            raise InputError("it has one outcome; list every outcome, or make it a yes/no test")
        fields.require_distinct((outcome.name for outcome in outcomes), "outcome")
        if len({outcome.weight is None for outcome in outcomes}) > 1:
            raise InputError("only some of its outcomes have a weight; give each one, if only 0")
        chances = summing_to_one([outcome.probability for outcome in outcomes], place)
    return tuple(
        outcome if p == outcome.probability else replace(outcome, probability=p)
        for outcome, p in zip(outcomes, chances, strict=True)
    )
