"""An instance as the checker sees it, and the case that it shows when a tree is wrong."""

from collections.abc import Mapping
from fractions import Fraction

from ssclass_exact.errors import PolicyError
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.scores import Score

Case = Mapping[str, str]
"""Outcomes by test. Those of a yes/no test are "no" and "yes"."""

TRUTH = ("false", "true")
_NO_YES = ("no", "yes")


class Card:
    def __init__(self, instance: Instance) -> None:
        self.scores, self.formula = instance.scores, instance.formula
        self.outcomes = {
            test.name: tuple(outcome.name for outcome in test.outcomes) or _NO_YES
            for test in instance.tests
        }
        self.always = [test.name for test in instance.tests if test.always]
        self._banded = {test.name for test in instance.tests if test.outcomes}

    def points(self, score: Score) -> dict[str, dict[str, Fraction]]:
        """By test and outcome."""
        table = {}
        for test, outcomes in self.outcomes.items():
            weight = score.weights.get(test, {})
            given = weight if isinstance(weight, Mapping) else {"yes": weight}
            table[test] = {outcome: given.get(outcome, Fraction(0)) for outcome in outcomes}
        return table

    def classes_named(self, answer: str) -> tuple[int, ...] | None:
        """Each score's class in `answer`, or a formula's value. None if it is no answer."""
        if self.formula is not None:
            return (TRUTH.index(answer),) if answer in TRUTH else None
        readings: list[tuple[str, tuple[int, ...]]] = [(f"{answer}; ", ())]
        for score in self.scores:
            lead = f"{score.name}: " if self.scores[1:] else ""
            readings = [
                (rest.removeprefix(part), (*classes, index))
                for rest, classes in readings
                for index, name in enumerate(score.class_names)
                if rest.startswith(part := f"{lead}{name}; ")
            ]
        return next((classes for rest, classes in readings if not rest), None)

    def fault(self, problem: str, case: Case) -> PolicyError:
        """`problem` ends where the case is to be listed."""
        listed = ", ".join(f"{test}={outcome}" for test, outcome in case.items()) or "any case"
        outcomes = {t: x if t in self._banded else x == "yes" for t, x in case.items()}
        return PolicyError(f"{problem} {listed}", outcomes)
