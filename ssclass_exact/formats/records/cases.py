"""Recorded cases: a table with a row for each case, and a column for each test."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ssclass_exact.errors import InputError, Problems, located, quote, some
from ssclass_exact.formats.cards.summary_rows import names_a_summary
from ssclass_exact.formats.records.observed import OutcomeReader, how_to_give_measurements
from ssclass_exact.formats.tables.cells import shown
from ssclass_exact.formats.tables.frames import Source
from ssclass_exact.formats.tables.grid import Grid, Row
from ssclass_exact.formats.tables.names import find_names, loose_key, name_key, near_miss
from ssclass_exact.formats.tables.reading import Reading, is_path, source_name
from ssclass_exact.formats.written_numbers import DecimalMark, decimal_mark_of
from ssclass_exact.model import fields
from ssclass_exact.model.bands.index import Bands
from ssclass_exact.model.bands.units import name_and_unit
from ssclass_exact.model.instance import Instance
from ssclass_exact.progress import track

_CASE_HEADINGS = ("case", "caseid", "id", "name", "patient", "patientid")


@dataclass(frozen=True)
class Case:
    name: str
    row: int
    outcomes: dict[int, int]  # an outcome's position, by its test's


class Records(NamedTuple):
    """The cases, with the table that has a row for each."""

    cases: list[Case]
    grid: Grid
    columns: Mapping[int, int]  # by test


# A command often counts and replays one long file, which is then read once.
_last_text_read: WeakKeyDictionary[Reading, tuple[object, Records]] = WeakKeyDictionary()


def load_cases(
    source: Source, instance: Instance, reading: Reading | None = None, part: str = "outcomes"
) -> list[Case]:
    return load_records(source, instance, reading or Reading(), part).cases


def load_records(
    source: Source, instance: Instance, reading: Reading, part: str = "outcomes"
) -> Records:
    """Read a table with a column for each needed test. A cell is blank if it was not recorded.

    `part` says which of a command's tables this is. For "data", whose outcomes are counted, tests
    without a weight are read too if they have a column.
    """
    form = instance.form
    if is_path(source) and (last := _last_text_read.get(reading)) and last[0] == source:
        return last[1]
    names = form.named(form.needed)
    keys = {loose_key(name_and_unit(name)[0]) for name in names}.union(map(loose_key, names))

    def count_headings(cells: Sequence[str]) -> int:
        return len(keys.intersection(loose_key(name_and_unit(cell)[0]) for cell in cells))

    with located(source_name(source, part)):
        grid = reading.open(source, part, count_headings)
        if part == "data":
            found = find_names(form.names, list(map(shown, grid.header.cells)))
            names = tuple(name for name in found if found[name] or name in names)
        columns = {form.index[name]: c for name, c in _columns(grid, names, form.index).items()}
        totals = list(map(loose_key, reading.score_columns))
        headings = map(loose_key, grid.header.cells)
        used = [*columns.values(), *(c for c, key in enumerate(headings) if key in totals)]
        if (title := _title_column(grid, used)) is None:
            grid = _with_empty_cases(grid, [instance.bands_of(test) for test in columns])
        readers = _readers(grid, instance, columns, reading.decimal)
        records = Records(_cases(grid, title, columns, readers), grid, columns)
        known = set(map(loose_key, form.names))
        others = [
            c for c in grid.other_columns(used) if loose_key(grid.header.cell(c)) not in known
        ]
        grid.warn_of_unused([c for c in others if c != title and grid.holds_numbers(c)])
        units = [c for c in others if re.search(r"(\b|_)units?\W*$", grid.header.cell(c), re.I)]
        grid.warn_of_unused(
            [c for c in units if not grid.holds_numbers(c)], "; write a unit after its number"
        )
        _warn_of_doubts(grid, {form.names[test]: reader for test, reader in readers.items()})
    if grid.delimiter and is_path(source):  # in a workbook, each part may have its own sheet
        _last_text_read[reading] = source, records
    return records


def _warn_of_doubts(grid: Grid, readers: Mapping[str, OutcomeReader]) -> None:
    """One that several tests share is said once, with all their names."""
    tests_of: dict[tuple[str, str], list[str]] = {}
    for test, reader in readers.items():
        for doubt in reader.doubts():
            before, _, after = doubt.partition(quote(test))  # each names its test
            tests_of.setdefault((before, after), []).append(test)
    for (before, after), tests in tests_of.items():
        grid.warn(before + some(tests) + after)


def _with_empty_cases(grid: Grid, tests: Sequence[Bands | None]) -> Grid:
    """Where cases have no names, a row of empty cells is one in which nothing was recorded.

    At the foot it may be padding, so there it counts only if the card gives it a score.
    """
    width, last = len(grid.header.cells), grid.rows[-1].number if grid.rows else 0
    has_a_score = all(bands and bands.missing for bands in tests)

    def is_a_case(row: Row) -> bool:
        if row.number > last:
            return has_a_score and len(row.cells) >= width
        return len(row.cells) >= width or width == 1 or not grid.delimiter

    if not (empty := list(filter(is_a_case, grid.empty_rows))):
        return grid
    if empty[-1].number > last:
        grid.warn(f"the rows after row {last} are empty, and are read as cases of missing values")
    return replace(grid, rows=sorted([*grid.rows, *empty], key=lambda row: row.number))


def _readers(
    grid: Grid, instance: Instance, columns: Mapping[int, int], decimal: DecimalMark | None
) -> dict[int, OutcomeReader]:
    banded = {test: bands for test in columns if (bands := instance.bands_of(test))}
    texts = {test: set(grid.column(columns[test])) for test in banded}
    numbers = [text for test in banded if banded[test].has_intervals for text in texts[test]]
    mark: DecimalMark | None = "point"
    if grid.delimiter == ";" or any("," in text for text in numbers):
        mark = decimal_mark_of(numbers, semicolons=grid.delimiter == ";")
    readers = {}
    for test, column in columns.items():
        heading = shown(grid.header.cell(column))
        is_its_name = loose_key(heading) == loose_key(instance.form.names[test])
        unit = "" if is_its_name else name_and_unit(heading)[1]
        readers[test] = OutcomeReader(instance, test, decimal, mark, texts.get(test), unit)
    return readers


def _cases(
    grid: Grid, title: int | None, columns: Mapping[int, int], readers: Mapping[int, OutcomeReader]
) -> list[Case]:
    problems, cases = Problems(), list[Case]()
    _check_that_f_is_false(grid, [columns[t] for t in columns if not readers[t].bands], problems)
    reading = [(test, column, readers[test].read) for test, column in columns.items()]
    for row in track(grid.well_formed_rows(problems), "Reading cases", len(grid.rows)):
        written = "" if title is None else shown(row.cell(title))
        case = Case(written or str(len(cases) + 1), row.number, {})
        try:  # not `problems.at`, which would word the place of every row and cell
            fields.name(case.name)
        except InputError as error:
            problems.add(f"row {row.number}", str(error))
        cells = [*row.cells, *[""] * (len(grid.header.cells) - len(row.cells))]
        for test, column, read in reading:
            try:
                if (outcome := read(cells[column])) is not None:
                    case.outcomes[test] = outcome
            except InputError as error:
                problems.add(grid.place(row, column), str(error))
        cases.append(case)
    if not grid.rows:
        problems.add(f"row {grid.header.number}", "no cases under the header; add a row for each")
    problems.raise_any()
    if cases[1:] and names_a_summary((last := cases[-1]).name):
        grid.warn(
            f"row {last.row}: {quote(last.name)} is read as a case; delete it if it is a total"
        )
    return cases


def _columns(grid: Grid, names: Sequence[str], all_names: Collection[str]) -> dict[str, int]:
    """Each test's column: headed with its name, in any case and spacing."""
    headings = list(map(shown, grid.header.cells))
    found = find_names(names, headings, all_names)
    problems, place = Problems(), f"row {grid.header.number}"
    if missing := [name for name in names if not found[name]]:
        taken = {column for columns in found.values() for column in columns}
        free = [heading for column, heading in enumerate(headings) if column not in taken]
        near = near_miss(missing[0], free)
        cause = f" ({quote(near)} differs in its signs or digits)" if near else ""
        advice = f"head one with each test's name{how_to_give_measurements(missing[0])}"
        problems.add(place, f"no column for {some(missing)}{cause}; {advice}")
    if repeated := [name for name in names if found[name][1:]]:
        problems.add(place, f"more than one column for {some(repeated)}; keep one")
    problems.raise_any()
    for name, (column,) in found.items():
        if name_key(headings[column]) != name_key(name):
            grid.warn(f"the column {grid.heading(column)} is read as the test {quote(name)}")
    return {name: columns[0] for name, columns in found.items()}


def _title_column(grid: Grid, tests: Collection[int]) -> int | None:
    others = [column for column in range(len(grid.header.cells)) if column not in tests]
    titled = (column for column in others if loose_key(grid.header.cell(column)) in _CASE_HEADINGS)
    return next(titled, None if 0 in tests else 0)


def _check_that_f_is_false(grid: Grid, columns: Collection[int], problems: Problems) -> None:
    """F is false beside T. With no sign of that in the table, it may be female or failed."""
    letters = {c: {"t", "f"}.intersection(map(str.casefold, grid.column(c))) for c in columns}
    for column in columns:
        if letters[column] != {"f"}:
            continue
        if any(letters[other] for other in columns if other != column):
            grid.warn(f"F in the column {grid.heading(column)} is read as false")
        else:
            row = next(row for row in grid.rows if row.cell(column).casefold() == "f")
            problems.add(
                grid.place(row, column),
                "F could be false, female or failed, and the table has no T; write 1 or 0",
            )
