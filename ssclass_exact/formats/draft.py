"""An instance as read from a file, before the caller's cutoffs, labels and formula complete it."""

import warnings
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import TypeVar

from ssclass_exact.errors import InputError, InputWarning, Problems, located, quote, unknown
from ssclass_exact.model import fields
from ssclass_exact.model.instance import ONLY_SCORE, Group, Instance, Score, Test
from ssclass_exact.model.numbers import Number, brief
from ssclass_exact.model.scores import Weight

_Item = TypeVar("_Item")
PerScore = Iterable[_Item] | Mapping[str, Iterable[_Item]] | None
"""A list for the only score, or a list for each score by name."""

OTHER_SOURCES = {
    "cost": ", or give --costs FILE or --unit-costs",
    "probability": ", or give --data FILE to count them from recorded cases",
}
"""What a card need not hold itself, and the end of the message for one that lacks it."""


@dataclass
class ScoreDraft:
    place: str
    weights: dict[str, Weight] = field(default_factory=dict)
    cutoffs: object = None
    labels: object = None
    base: Fraction = Fraction(0)


@dataclass
class Draft:
    """With one score, the tests carry the weights and `scores` has `ONLY_SCORE` alone.

    `supplied` has the keys of `OTHER_SOURCES` that the caller will fill in. A reader passes over
    what the card says of those: it gives each test the cost 1, or its outcomes even chances.
    If the card is only to be looked at, it `may_lack` those and its cutoffs: `lacking` says which.
    """

    supplied: Collection[str] = ()
    may_lack: bool = False
    lacking: list[str] = field(default_factory=list)
    problems: Problems = field(default_factory=Problems)
    scores: dict[str, ScoreDraft] = field(default_factory=dict)
    groups: list[Group] = field(default_factory=list)
    weights_on_tests: bool = True
    has_comma_weights: bool = False
    formula: str | None = None
    description: str = ""
    first_places: dict[str, str] = field(default_factory=dict)
    _counted: list[tuple[Test, int]] = field(default_factory=list)
    _size: int = 0

    def does_without(self, key: str) -> bool:
        """For a reader that finds no trace of `key` in the card."""
        if self.may_lack:
            self.supplied = (*self.supplied, key)
            self.lacking.append(key)
        return self.may_lack

    def claim_name(self, name: str, place: str) -> str:
        if (first := self.first_places.setdefault(name, place)) != place:
            raise InputError(f"the name {quote(name)} is also at {first}; rename one")
        return name

    def add(self, test: Test, count: int) -> None:
        self._size += count
        fields.require_room_for(self._size)
        self._counted.append((test, count))

    @property
    def test_names(self) -> list[str]:
        """As the file gives them: a counted test is named once."""
        return [test.name for test, _ in self._counted]

    def reprice(self, costs: Mapping[str, Fraction], groups: list[Group]) -> None:
        self._counted = [(replace(test, cost=costs[test.name]), n) for test, n in self._counted]
        self.groups = groups

    def finish(
        self,
        cutoffs: PerScore[Number],
        labels: PerScore[str],
        formula: str | None,
        always: Iterable[str] = (),
    ) -> Instance:
        given_cutoffs, given_labels = (
            self._by_score(cutoffs, "--cutoffs {}=2,5"),
            self._by_score(labels, "--labels {}=low,high"),
        )
        classes = {}
        for name, score in self.scores.items():
            with self.problems.at("" if name in given_cutoffs else score.place):
                classes[name] = self._classes(name, given_cutoffs.get(name), given_labels.get(name))
        self.problems.raise_any()

        copies = {
            test.name: test.copies(count) if count > 1 else (test,) for test, count in self._counted
        }
        tests = [test for group in copies.values() for test in group]
        with located("--always"):
            tests = _marked_always(tests, copies, always)
        formula = self.formula if formula is None else formula
        groups = [
            replace(group, tests=tuple(_spread(dict.fromkeys(group.tests), copies)))
            for group in self.groups
        ]
        build = partial(Instance, formula=formula, groups=groups, description=self.description)
        if self.weights_on_tests:
            ends, names = classes[ONLY_SCORE]
            return build(tests, ends, labels=names, base=self.scores[ONLY_SCORE].base)
        scores = [
            Score(name, _spread(score.weights, copies), *classes[name], base=score.base)
            for name, score in self.scores.items()
        ]
        return build(tests, scores=scores)

    def _by_score(self, given: PerScore[_Item], usage: str) -> Mapping[str, Iterable[_Item]]:
        if given is None:
            return {}
        if isinstance(given, Mapping):
            for name in given:
                if name not in self.scores:
                    self.problems.add("", unknown("score", name, self.scores))
            return given
        if len(self.scores) > 1:
            example = usage.format(next(iter(self.scores)))
            self.problems.add("", f"there are several scores; name each, as in {example}")
            return {}
        return dict.fromkeys(self.scores, given)

    def _classes(
        self, name: str, cutoffs: object, labels: object
    ) -> tuple[tuple[Fraction, ...], tuple[str, ...] | None]:
        score = self.scores[name]
        if cutoffs is None and score.cutoffs is None:
            if self.does_without("cutoffs"):
                return (Fraction(0),), None
            option = "--cutoffs=2,5" if self.weights_on_tests else f"--cutoffs {name}=2,5"
            raise InputError(
                f"no cutoffs; give the lowest score of each class but the first, as in {option}"
            )
        with located("cutoffs"):
            ends = fields.cutoffs(score.cutoffs if cutoffs is None else cutoffs)
        if self.has_comma_weights and len(ends) == 2 and all(end.denominator == 1 for end in ends):
            low, high = map(brief, ends)
            message = (
                f"the cutoffs are read as {low} and {high}; for one cutoff, write {low}.{high}"
            )
            warnings.warn(message, InputWarning, stacklevel=2)
        names = score.labels if labels is None else labels
        inherited = labels is None and cutoffs is not None and isinstance(names, list)
        if inherited and len(fields.sequence(names)) != len(ends) + 1:
            message = "the file's labels do not fit the new cutoffs and are not used; give --labels"
            warnings.warn(message, InputWarning, stacklevel=2)
            names = None
        with located("labels"):
            return ends, None if names is None else fields.labels(names, len(ends) + 1)


def _marked_always(
    tests: list[Test], copies: Mapping[str, Iterable[Test]], always: Iterable[str]
) -> list[Test]:
    if not (names := _spread(dict.fromkeys(map(fields.name, fields.sequence(always))), copies)):
        return tests
    known = dict.fromkeys(test.name for test in tests)
    if strays := [name for name in names if name not in known]:
        raise InputError(*(unknown("test", name, known) for name in strays))
    return [replace(test, always=True) if test.name in names else test for test in tests]


def _spread(weights: Mapping[str, _Item], copies: Mapping[str, Iterable[Test]]) -> dict[str, _Item]:
    """Give a counted test's weight, or its place in a group, to each copy that lacks its own."""
    spread: dict[str, _Item] = {}
    for name, value in weights.items():
        names = (test.name for test in copies[name]) if name in copies else [name]
        spread |= {copy: weights.get(copy, value) for copy in names}
    return spread
