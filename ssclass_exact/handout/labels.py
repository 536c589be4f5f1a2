"""A card's bands, classes and points, as the page and the stop table write them."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ssclass_exact.formats.description import ShownBand, shown_tests
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.numbers import rounded, to_text

_MOST_DIGITS = 60  # a modelling tool's unrounded points have 17, and their sums a few more
_FOR_MACHINES = re.compile(r"[\[(].*[\])]|.*%,%.*")  # as "[-inf,8.0)" and "rent%,%for free" are


class Band(NamedTuple):
    name: str
    holds: str  # empty if the name says it all
    points: tuple[Fraction, ...]  # by score

    @property
    def shown(self) -> tuple[str, str]:
        """A label, and a note under it. A modelling tool's name gives way to what it holds."""
        is_replaced = self.holds and _FOR_MACHINES.fullmatch(self.name)
        return (self.holds, "") if is_replaced else (self.name, self.holds)


class Question(NamedTuple):
    test: str
    bands: tuple[Band, ...]
    needs_rounding: bool

    @property
    def scores(self) -> list[int]:
        """Those that it adds to; or the first, so that its bands are still listed."""
        by_score = zip(*(band.points for band in self.bands), strict=True)
        return [score for score, points in enumerate(by_score) if any(points)] or [0]


def questions(instance: Instance) -> list[Question]:
    """One for each test, with the bands in the order of its outcomes."""
    found = []
    for test, shown in zip(instance.tests, shown_tests(instance), strict=True):
        bands = tuple(
            Band(band.name, _holds(band) if test.outcomes else "", tuple(band.points.values()))
            for band in shown.bands
        )
        found.append(Question(test.name, bands, any(gap.is_rounding for gap in shown.gaps)))
    return found


def _holds(band: ShownBand) -> str:
    holds = band.holds
    parts = [interval.in_signs() for interval in holds.intervals]
    parts += [value for value in (*holds.values, *holds.unclear) if value != band.name]
    parts += ["a missing value"] * holds.missing + ["anything else"] * holds.rest
    said = "; ".join(dict.fromkeys(map(_in_signs, parts)))
    return "" if said == _in_signs(band.name) else said


def _in_signs(text: str) -> str:
    return text.replace(">=", "≥").replace("<=", "≤")


def class_names(instance: Instance) -> list[Sequence[str]]:
    """By score. A formula speaks of its scores as true or false."""
    return [
        score.class_names if score.labels or instance.formula is None else ("false", "true")
        for score in instance.scores
    ]


def in_full(number: Fraction) -> str:
    """Never rounded, since a total on paper is compared with it.

    >>> in_full(Fraction("-0.12345678901234567")), in_full(Fraction(1, 3))
    ('-0.12345678901234567', '1/3')
    """
    decimal = rounded(number, _MOST_DIGITS)
    return decimal if Decimal(decimal) == number else to_text(number)
