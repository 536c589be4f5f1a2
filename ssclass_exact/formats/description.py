"""A card as it was understood: what each band holds, and which values no band does."""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ssclass_exact.errors import counted, quote
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.bands.holds import Holds
from ssclass_exact.model.instance import Instance, Score
from ssclass_exact.model.numbers import brief, percent

if TYPE_CHECKING:
    from ssclass_exact.model.bands.index import Bands

_YES_NO = {"no": Holds(values=["no", "0"]), "yes": Holds(values=["yes", "1"])}
_MOST_VALUES = 12


class ShownBand(NamedTuple):
    name: str
    holds: Holds
    points: dict[str, Fraction]  # by score
    probability: Fraction | None


class ShownGap(NamedTuple):
    """Numbers that no band lists, and the band for the rest if that takes them."""

    numbers: str
    goes_to: str | None
    is_rounding: bool


class ShownTest(NamedTuple):
    name: str
    cost: Fraction | None
    type: str | None
    bands: list[ShownBand]
    gaps: list[ShownGap]
    not_understood: list[str]
    always: bool


@checks_arguments
def describe(instance: Instance) -> str:
    """The card as it was understood, as `ssclass show` prints it.

    Parameters
    ----------
    instance : Instance

    Returns
    -------
    str
        Each band's values, points and chance; the numbers in no band; whatever was not understood;
        the costs; and each score's range and classes.
    """
    return "\n".join(card_lines(instance))


def shown_tests(instance: Instance, lacking: Collection[str] = ()) -> Iterator[ShownTest]:
    """`lacking` names what the card does not give: "cost", "probability" or "cutoffs"."""
    for position, test in enumerate(instance.tests):
        bands, masses = instance.bands_of(position), instance.form.masses[position]
        rules = dict(zip(bands.names, bands.holds, strict=True)) if bands else _YES_NO
        points = {score.name: score.points_of(test) for score in instance.scores}
        shown = [
            ShownBand(
                name,
                holds,
                {score: by_outcome[k] for score, by_outcome in points.items()},
                None if "probability" in lacking else Fraction(masses[k], sum(masses)),
            )
            for k, (name, holds) in enumerate(rules.items())
        ]
        cost = None if "cost" in lacking else test.cost
        unclear = [name for name, holds in rules.items() if holds.unclear]
        yield ShownTest(test.name, cost, test.value_type, shown, _gaps(bands), unclear, test.always)


def _gaps(bands: "Bands | None") -> list[ShownGap]:
    if not (bands and bands.scale and bands.has_intervals):
        return []
    has_rest = bands.rest and not (bands.value_type or bands.unclear)
    rest = bands.names[bands.rest[0]] if has_rest else None
    return [
        ShownGap(numbers._replace(unit=bands.unit).in_signs(), None if rounding else rest, rounding)
        for numbers, rounding in bands.scale.gaps()
    ]


def score_range(instance: Instance, score: int) -> tuple[Fraction, Fraction]:
    integer = instance.form.scores[score]
    return integer.user_score(0), integer.user_score(integer.total)


def card_lines(instance: Instance, lacking: Collection[str] = ()) -> Iterator[str]:
    tests = list(shown_tests(instance, lacking))
    for test in tests:
        yield from (*_test_lines(test), "")
    for group in instance.groups:
        yield f"{quote(group.name)} costs {brief(group.cost)} once, for {', '.join(group.tests)}."
    for position, score in enumerate(instance.scores):
        yield from _score_lines(instance, position, score, has_classes="cutoffs" not in lacking)
    if isinstance(instance.formula, str):
        yield f"The question is {instance.formula}."
    if lacking:
        yield f"Not given yet: {', '.join(dict.fromkeys(lacking))}."
    unclear = sum(len(test.not_understood) for test in tests)
    yield f"Not understood: {counted(unclear, 'band')}." if unclear else "Every band is understood."


def _score_lines(
    instance: Instance, position: int, score: Score, *, has_classes: bool
) -> Iterator[str]:
    low, high = map(brief, score_range(instance, position))
    name = quote(score.name) if instance.scores[1:] else "The score"
    base = f", with a base of {brief(score.base)}" if score.base else ""
    yield f"{name} runs from {low} to {high}{base}."
    if has_classes:
        first, *others = score.class_names
        starts = (
            f"{label} from {brief(c)}" for label, c in zip(others, score.cutoffs, strict=True)
        )
        yield f"Its classes: {', '.join([first, *(starts if score.labels else others)])}."


def _test_lines(test: ShownTest) -> Iterator[str]:
    notes = [f"cost {brief(test.cost)}"] if test.cost is not None else []
    notes += [f"read as {test.type}"] * bool(test.type) + ["always run first"] * test.always
    yield ", ".join([test.name, *notes])
    scores = list(test.bands[0].points)
    rows = [["band", "holds", *(scores if scores[1:] else ["points"]), "chance"]]
    for name, holds, points, chance in test.bands:
        share = "" if chance is None else percent(chance)
        rows.append([name, _in_words(holds, test), *map(brief, points.values()), share])
    yield from _aligned([row if rows[1][-1] else row[:-1] for row in rows])
    errors = [gap for gap in test.gaps if not gap.goes_to]
    for lead, is_rounding in (("In no band, so an error", False), ("To be rounded first", True)):
        if numbers := [gap.numbers for gap in errors if gap.is_rounding == is_rounding]:
            yield f"  {lead}: {'; '.join(numbers)}"
    for name in test.not_understood:
        yield f"  NOT UNDERSTOOD: {quote(name)}. A value that it might hold is an error."


def _in_words(holds: Holds, test: ShownTest) -> str:
    listed = set(holds.values)
    values = [v for v in holds.values if "," not in v or not listed.issuperset(v.split(","))]
    parts = [interval.in_signs() for interval in holds.intervals]
    parts += map(repr, values[:_MOST_VALUES])
    parts += [f"{len(values) - _MOST_VALUES:,} more"] * (len(values) > _MOST_VALUES)
    parts += ["a missing value"] * holds.missing
    if holds.rest:
        numbers = [gap.numbers for gap in test.gaps if gap.goes_to]
        is_numeric = not test.type and any(band.holds.intervals for band in test.bands)
        parts += numbers if is_numeric else ["any other text" if test.type else "anything else"]
    return "; ".join(parts) or "its name alone"


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return (f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows)
