"""Recorded outcomes: one as a word, or a table with a row for each case."""

import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from ssclass_exact.errors import InputError, Problems, located, quote, some
from ssclass_exact.formats.files import FilePath, display_name, read_bytes
from ssclass_exact.formats.grid import Grid, heading_key, read_grid
from ssclass_exact.formats.written_numbers import plain_number
from ssclass_exact.model import fields
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.numbers import exact

# Not "-": some write it for a negative test, and some for one that was not done.
_WORDS = {
    **dict.fromkeys(("1", "yes", "y", "true", "t", "positive", "pos"), True),
    **dict.fromkeys(("0", "no", "n", "false", "f", "negative", "neg"), False),
}
_NOT_RECORDED = ("", "na", "n/a", "?")
_CASE_HEADINGS = ("case", "caseid", "id", "name", "patient", "patientid")


@dataclass(frozen=True)
class Case:
    name: str
    row: int
    outcomes: dict[int, bool]  # by the test's position


def parse_outcome(text: str) -> bool:
    if (word := text.strip().casefold()) in _WORDS:
        return _WORDS[word]
    with suppress(InputError):
        if (number := exact(plain_number(word, "point"))) in (0, 1):
            return bool(number)
    raise InputError(f"{quote(text)} is not an outcome; write 1 or 0, or yes or no")


def load_cases(path: FilePath, instance: Instance, encoding: str | None = None) -> list[Case]:
    """Read a table with a column for each weighted test. A cell is empty if it was not recorded."""
    names = instance.form.named(instance.form.weighted)
    keys = set(map(_key, names))

    def count_headings(cells: Sequence[str]) -> int:
        return len(keys.intersection(map(_key, cells)))

    with located(display_name(path)):
        grid = read_grid(read_bytes(path), count_headings, encoding, None)
        columns = _columns(grid, names)
        others = set(range(len(grid.header.cells))) - set(columns.values())
        titled = [c for c in sorted(others) if _key(grid.header.cells[c]) in _CASE_HEADINGS]
        titled = titled or [0] * (0 in others)
        problems = Problems()
        cases: list[Case] = []
        for row in grid.well_formed_rows(problems):
            title = row.cell(titled[0]) if titled else ""
            case = Case(title or str(len(cases) + 1), row.number, {})
            with problems.at(f"row {row.number}"):
                fields.name(case.name)
            for name, column in columns.items():
                if row.cell(column).casefold() not in _NOT_RECORDED:
                    with problems.at(grid.place(row, column)):
                        case.outcomes[instance.form.index[name]] = parse_outcome(row.cell(column))
            cases.append(case)
        if not grid.rows:
            problems.add(
                f"row {grid.header.number}", "no cases under the header; add a row for each"
            )
        problems.raise_any()
        return cases


def _key(heading: str) -> str:
    return heading_key(unicodedata.normalize("NFC", heading)) or heading


def _columns(grid: Grid, names: Sequence[str]) -> dict[str, int]:
    """Each test's column: headed with its name or, failing that, so but for case and spacing."""
    exact: dict[str, list[int]] = {name: [] for name in names}
    alike: dict[str, list[int]] = {}
    for column, cell in enumerate(grid.header.cells):
        (exact[cell] if cell in exact else alike.setdefault(_key(cell), [])).append(column)
    found = {name: exact[name] or alike.pop(_key(name), []) for name in names}
    problems, place = Problems(), f"row {grid.header.number}"
    if missing := [name for name in names if not found[name]]:
        problems.add(place, f"no column for {some(missing)}; head one with each test's name")
    if repeated := [name for name in names if found[name][1:]]:
        problems.add(place, f"more than one column for {some(repeated)}; keep one")
    problems.raise_any()
    return {name: columns[0] for name, columns in found.items()}
