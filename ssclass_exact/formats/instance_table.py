"""An instance from a table with a row for each test."""

import re
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import TypeVar

from ssclass_exact.errors import InputError, quote
from ssclass_exact.formats.columns import find_columns
from ssclass_exact.formats.draft import Draft, ScoreDraft
from ssclass_exact.formats.grid import Grid, Row
from ssclass_exact.formats.summary_rows import check_not_summary
from ssclass_exact.formats.written_numbers import (
    DecimalMark,
    decimal_mark_of,
    plain_number,
    split_currency,
)
from ssclass_exact.model import fields
from ssclass_exact.model.instance import ONLY_SCORE, Test
from ssclass_exact.model.numbers import exact

_Value = TypeVar("_Value")


def read_table(grid: Grid, named_scores: Collection[str], decimal: DecimalMark | None) -> Draft:
    return _TableReader(grid, named_scores, decimal).read()


class _TableReader:
    def __init__(
        self, grid: Grid, named_scores: Collection[str], decimal: DecimalMark | None
    ) -> None:
        fields.require_room_for(len(grid.rows))
        columns = find_columns(grid.header, named_scores)
        self._grid, self._roles, self._scores = grid, columns.roles, columns.scores
        self._draft = Draft(weights_on_tests=not columns.scores)
        self._draft.scores = {name: ScoreDraft("") for name in columns.scores or [ONLY_SCORE]}
        numeric = {*columns.roles.values(), *columns.scores.values()} - {columns.roles["name"]}
        cells = (row.cell(column) for row in grid.rows for column in numeric)
        self._mark = decimal or decimal_mark_of(cells, semicolons=grid.delimiter == ";")
        self._mark_is_stated = decimal is not None
        heading = grid.header.cell(columns.roles["probability"])
        self._in_percent = bool(re.search("%|percent", heading, re.IGNORECASE))
        self._bare_percentages: list[Fraction] = []
        self._currency = ""
        self._tests: list[Test] = []

    def read(self) -> Draft:
        grid, problems = self._grid, self._draft.problems
        if not grid.rows:
            problems.add(
                f"row {grid.header.number}", "no tests under the header; add a row for each"
            )
        for row in grid.well_formed_rows(problems):
            self._read_row(row)
        if 0 < max(self._bare_percentages, default=0) <= 1:
            problems.add(
                grid.place(grid.header, self._roles["probability"]),
                "the heading says percent but no value is above 1; put % after each value, or take"
                " it out of the heading",
            )
        weights = (test.weight for test in self._tests if test.weight)
        self._draft.has_comma_weights = self._mark == "comma" and any(
            a.denominator > 1 for a in weights
        )
        return self._draft

    def _read_row(self, row: Row) -> None:
        draft, roles = self._draft, self._roles
        place = f"row {row.number}"
        name = self._cell(
            row, roles["name"], lambda text: draft.claim_name(fields.name(text), place)
        )
        probability = self._cell(row, roles["probability"], self._probability)
        cost = self._cell(row, roles["cost"], self._cost)
        weight = self._cell(row, roles["weight"], self._number) if "weight" in roles else None
        count = self._cell(row, roles["count"], self._count) if "count" in roles else None
        for score, column in self._scores.items():
            if (value := self._cell(row, column, self._number)) and name:
                draft.scores[score].weights[name] = value
        if name and probability is not None and cost is not None:
            test = Test(name, probability, cost, weight)
            if row is self._grid.rows[-1]:
                with draft.problems.at(place):
                    check_not_summary(test, self._tests)
            self._tests.append(test)
            draft.add(test, count or 1)

    def _cell(self, row: Row, column: int, read: Callable[[str], _Value]) -> _Value | None:
        with self._draft.problems.at(self._grid.place(row, column)):
            if not (text := row.cell(column)):
                raise InputError(f"the cell is empty; {self._remedy_for_empty(column)}")
            return read(text)
        return None

    def _remedy_for_empty(self, column: int) -> str:
        remedy = "fill it in, or delete the row if it is no test"
        if column in self._scores.values():
            remedy = "write 0 if the test does not count in this score"
        if not self._grid.delimiter:  # a workbook
            remedy += ". If it holds a formula, open and save the workbook to store its value"
        return remedy

    def _number(self, text: str) -> Fraction:
        if text.startswith("the date or time "):
            raise InputError(f"found {text}; format the column as text and type the number again")
        return exact(plain_number(text, self._mark, stated=self._mark_is_stated))

    def _probability(self, text: str) -> Fraction:
        number = self._number(text)
        if self._in_percent and "%" not in text:
            self._bare_percentages.append(number)
            number /= 100
        return fields.probability(number)

    def _cost(self, text: str) -> Fraction:
        currency = split_currency(text)[1]
        self._currency = self._currency or currency
        if currency and currency != self._currency:
            raise InputError(f"{quote(text)} is not in {self._currency} as above; use one currency")
        return fields.cost(self._number(text))

    def _count(self, text: str) -> int:
        return fields.count(self._number(text))
