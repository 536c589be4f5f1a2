"""Delimited text and workbooks as rows of text, from the header row down."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from ssclass_exact.errors import InputError, Problems, quote, some, unknown
from ssclass_exact.formats.decoding import decode
from ssclass_exact.formats.files import FORMAT_VERSION
from ssclass_exact.formats.written_numbers import Numeric

_HEADER_WITHIN = 200
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff "
_FORMULA_START = tuple("=+-@\t\r＝＋－＠")

HeaderScore = Callable[[Sequence[str]], int]
"""How many of the wanted columns a row names."""


class Row(NamedTuple):
    number: int
    cells: Sequence[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    header: Row
    rows: Sequence[Row]
    delimiter: str = ""

    def place(self, row: Row, column: int) -> str:
        return f"row {row.number}, column {column + 1} ({quote(self.header.cell(column))})"

    def well_formed_rows(self, problems: Problems) -> Iterator[Row]:
        """The rows that fit under the header. The others go to `problems`."""
        width = len(self.header.cells)
        for row in self.rows:
            if self.delimiter and any(row.cells[width:]):
                problems.add(
                    f"row {row.number}",
                    f"{len(row.cells)} cells under {width} headings; put quotes round any name or"
                    f" number that holds {quote(self.delimiter)}",
                )
            else:
                yield row


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or password-protected workbook; save it as xlsx or CSV")
    return data.startswith(b"PK\x03\x04")


def read_grid(data: bytes, score: HeaderScore, encoding: str | None, sheet: str | None) -> Grid:
    if not is_workbook(data):
        return text_grid(decode(data, encoding), score)
    from ssclass_exact.formats.workbook import read_sheets

    sheets = read_sheets(data)
    if sheet is not None:
        if sheet not in sheets:
            raise InputError(unknown("sheet", sheet, sheets))
        sheets = {sheet: sheets[sheet]}
    tidy = {name: list(_tidy(enumerate(rows, start=1))) for name, rows in sheets.items()}
    scores = {name: _best_score(rows, score) for name, rows in tidy.items()}
    best = [name for name in scores if scores[name] == max(scores.values())]
    if best[1:] and scores[best[0]]:
        raise InputError(f"the sheets {some(best)} each hold a table; choose one with --sheet")
    return _from_header_down(tidy[best[0]] if best else [], score, "")


def text_grid(text: str, score: HeaderScore) -> Grid:
    """The table, split at whichever delimiter brings out the most headings."""

    def headings(delimiter: str) -> int:
        try:
            return _best_score(_tidy(_split(text, delimiter, strict=False)), score)
        except InputError:
            return 0

    delimiter = max(",;\t| ", key=headings)
    rows = list(_split(text, delimiter, strict=False))
    # Lenient reading forgives spaces round quotes, but a stray quote would swallow whole rows.
    if any("\n" in cell for _, cells in rows for cell in cells):
        rows = list(_split(text, delimiter, strict=True))
    return _from_header_down(list(_tidy(rows)), score, delimiter)


def _split(text: str, delimiter: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    lines: Iterable[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (line.strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            yield number, cells
    except csv.Error as error:
        raise InputError(f"row {number + 1}: {error}; check the quotes in that row") from None


def _tidy(rows: Iterable[tuple[int, Sequence[str]]]) -> Iterator[Row]:
    """Trim the cells, and drop empty rows and # comments."""
    for number, raw in rows:
        cells = [
            c if isinstance(c, Numeric) else " ".join(c.split()).strip(_INVISIBLE) for c in raw
        ]
        if any(cells[1:]) or (cells and cells[0] and not cells[0].startswith("#")):
            yield Row(number, cells)


def _best_score(rows: Iterable[Row], score: HeaderScore) -> int:
    return max((score(row.cells) for row in islice(rows, _HEADER_WITHIN)), default=0)


def _from_header_down(rows: Sequence[Row], score: HeaderScore, delimiter: str) -> Grid:
    if not rows:
        raise InputError("it is empty; give a header row, and rows of values under it")
    best = _best_score(rows, score)
    start = next(index for index, row in enumerate(rows) if score(row.cells) == best)
    return Grid(rows[start], rows[start + 1 :], delimiter)


def heading_key(heading: str) -> str:
    """A heading without case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", heading.casefold())


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Versioned CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow([*header, "format_version"])
    for row in rows:
        cells = (f"'{c}" if isinstance(c, str) and c.startswith(_FORMULA_START) else c for c in row)
        writer.writerow([*cells, FORMAT_VERSION])
    return buffer.getvalue()
