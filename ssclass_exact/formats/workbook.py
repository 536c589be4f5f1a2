"""The sheets of an xlsx workbook as text."""

import datetime
import io
import warnings
import zipfile
from decimal import Decimal

import openpyxl

from ssclass_exact.errors import InputError, LimitError
from ssclass_exact.formats.written_numbers import Numeric
from ssclass_exact.limits import MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS


def read_sheets(data: bytes) -> dict[str, list[list[str]]]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and other features we skip
            return _read_sheets(data)
    except LimitError:
        raise
    except Exception as error:  # a damaged file makes openpyxl raise almost anything
        raise InputError(
            f"it is not a readable xlsx workbook ({type(error).__name__}); save it again as xlsx"
            " or CSV"
        ) from None


def _read_sheets(data: bytes) -> dict[str, list[list[str]]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_WORKBOOK_BYTES:
            raise LimitError(f"a workbook may unpack to {MAX_WORKBOOK_BYTES >> 20} MB; save as CSV")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets: dict[str, list[list[str]]] = {}
    cells = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
        sheets[sheet.title] = []
        for row in sheet.iter_rows():
            if (cells := cells + 1 + len(row)) > MAX_WORKBOOK_CELLS:
                raise LimitError(f"a workbook may have {MAX_WORKBOOK_CELLS:,} cells; save as CSV")
            sheets[sheet.title].append([_text(cell.value, cell.number_format) for cell in row])
    return sheets


def _text(value: object, number_format: str | None) -> str:
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"the date or time {value}"
    if isinstance(value, str | bool) or value is None:
        return "" if value is None else str(value)
    # The shortest decimal of the stored double is what was typed: 0.1 is 1/10.
    digits = str(value).removesuffix(".0")
    if (number_format or "").endswith("%") and not (number_format or "").endswith("\\%"):
        return Numeric(f"{Decimal(digits).scaleb(2)}%")
    return Numeric(digits)
