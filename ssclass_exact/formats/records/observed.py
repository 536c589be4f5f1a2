"""An outcome as it is typed or stands in a cell: a word for yes or no, a band, or a raw value."""

import re
import warnings
from collections.abc import Iterator, Set
from contextlib import suppress
from decimal import Decimal

from ssclass_exact.errors import InputError, InputWarning, quote
from ssclass_exact.formats.tables.cells import Formatted, is_blank, shown, usable
from ssclass_exact.formats.written_numbers import DecimalMark, Numeric, plain_number
from ssclass_exact.model.bands.grammar import looks_like_a_threshold
from ssclass_exact.model.bands.index import YES_NO_WORDS, Bands
from ssclass_exact.model.bands.intervals import PLAIN_NUMBER, Amount
from ssclass_exact.model.bands.lookup import Lookup
from ssclass_exact.model.bands.resemblance import NEGATED
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import Observation
from ssclass_exact.model.numbers import exact

_FINDINGS = ("present", "absent")
_SMALL_COUNT = re.compile(r"(?<![\w.,−-])[1-4](?![\d.,])")  # then counts may all be 0 or 1


class OutcomeReader:
    """Reads the cells of one test. `decimal` is the user's mark, and `mark` the table's own.

    `Lookup` explains `column` and `unit`.
    """

    def __init__(
        self,
        instance: Instance,
        test: int,
        decimal: DecimalMark | None,
        mark: DecimalMark | None = "point",
        column: Set[str] | None = None,
        unit: str = "",
    ) -> None:
        self.bands, self._masses = instance.bands_of(test), instance.form.masses[test]
        self._lookup = self.bands and Lookup(self.bands, column, unit)
        self._mark, self._stated = decimal or mark, decimal is not None
        self._known: dict[str, int | None] = {}
        self._name, self._answers = instance.form.names[test], set[str]()

    def read(self, cell: str) -> int | None:
        """The outcome's position, or None if the cell is blank and no band is for that."""
        if type(cell) is not str:  # a workbook's cell is more than its text
            return self._read(cell)
        if cell not in self._known:
            self._known[cell] = self._read(cell)
        return self._known[cell]

    def doubts(self) -> Iterator[str]:
        """Of all that it has read."""
        if self._lookup:
            yield from self._lookup.doubts(self._masses)
        name = self._name
        if self._answers.intersection(_FINDINGS) and NEGATED.search(name):
            yield (
                f"for {quote(name)}, 'present' is read as yes and 'absent' as no; since the"
                " name is a negation, write yes or no to be sure"
            )
        has_digits = any(answer[:1].isdigit() for answer in self._answers)
        if has_digits and _SMALL_COUNT.search(name) and looks_like_a_threshold(name):
            yield (
                f"for {quote(name)}, 1 is read as yes and 0 as no, and neither as a count;"
                " write yes or no to be sure"
            )

    def _read(self, cell: str) -> int | None:
        if not (self.bands and self._lookup):
            cell = shown(cell) if isinstance(cell, Formatted) and cell.section.label else cell
            self._answers.add(cell.casefold())
            return None if is_blank(cell) else int(_yes_or_no(usable(cell), self._name))
        if _is_missing(cell, self.bands):
            return self._lookup.find(None) if self.bands.missing else None
        if isinstance(cell, Formatted):
            cell = _as_meant(cell, self.bands)
        if isinstance(cell, Numeric):
            return self._lookup.find(exact(cell) if "/" in cell else cell, _stored_number)
        return self._lookup.find(usable(cell), self._number)

    def _number(self, text: str) -> Amount:
        if not (self._mark == "point" and PLAIN_NUMBER.fullmatch(text)):
            text = plain_number(text, self._mark, stated=self._stated)
        return _stored_number(text)


def _stored_number(text: str) -> Amount:
    return Decimal(text) if PLAIN_NUMBER.fullmatch(text) else exact(text)


def _is_missing(cell: str, bands: Bands) -> bool:
    """`None` and `NA` can be categories. As PMML's text they always are."""
    if not is_blank(cell) or bands.lists(cell):
        return False
    return not cell or bands.value_type != "text" or not (bands.rest or bands.missing)


def is_unrecorded(instance: Instance, test: int, value: object) -> bool:
    """Whether it is blank, and the card has no band for that."""
    text, bands = "" if value is None else str(value).strip(), instance.bands_of(test)
    return not bands.missing and _is_missing(text, bands) if bands else is_blank(text)


def _as_meant(cell: Formatted, bands: Bands) -> str:
    """What the sheet shows, if that names a band or is all that could. Otherwise what it holds."""
    if cell.section.label and not bands.scale:
        return shown(cell)
    if bands.lists(shown(cell)) and not cell.section.hides_digits(cell.value):
        return shown(cell)
    return cell if "%" in bands.scales else Numeric(f"{cell.value:f}")


def parse_outcome(
    instance: Instance, test: int, text: str, decimal: DecimalMark | None = None
) -> Observation:
    """An outcome that stands alone, as at the prompt."""
    reader, text = OutcomeReader(instance, test, decimal), text.strip()
    if not reader.bands:
        if text.casefold() == "f":
            doubt = "'F' is read as false; if it means something else, such as female, write 1 or 0"
            warnings.warn(doubt, InputWarning, stacklevel=2)
        _yes_or_no(text, instance.form.names[test])  # alone, even a blank must be an answer
    outcome = reader.read(text)
    for doubt in reader.doubts():
        warnings.warn(doubt, InputWarning, stacklevel=2)
    if not reader.bands:
        return bool(outcome)
    return reader.bands.names[Lookup(reader.bands).find(None) if outcome is None else outcome]


def how_to_give_measurements(name: str) -> str:
    """More advice for a yes/no test such as `Age ≥65`, and nothing for any other."""
    advice = ". For measurements, move the threshold from the name to the card's column 'band'"
    return advice if looks_like_a_threshold(name) else ""


def _yes_or_no(text: str, name: str) -> bool:
    if (word := text.casefold()) in YES_NO_WORDS:
        return YES_NO_WORDS[word]
    with suppress(InputError):
        digits = plain_number(word, "point")
        if PLAIN_NUMBER.fullmatch(digits.removesuffix("%")) and (number := exact(digits)) in (0, 1):
            return bool(number)
    advice = f"write 1 or 0, or yes or no{how_to_give_measurements(name)}"
    raise InputError(f"{quote(text)} is not an outcome; {advice}")
