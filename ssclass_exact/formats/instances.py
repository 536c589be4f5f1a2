"""Loading an instance from any supported file, and saving one."""

import re
from collections.abc import Mapping
from pathlib import Path

from ssclass_exact.errors import InputError, located, unknown
from ssclass_exact.formats.columns import count_headings
from ssclass_exact.formats.decoding import decode
from ssclass_exact.formats.documents import parse_json, parse_toml
from ssclass_exact.formats.draft import PerScore
from ssclass_exact.formats.files import (
    FilePath,
    display_name,
    read_bytes,
    require_writable,
    write_whole,
)
from ssclass_exact.formats.grid import is_workbook, read_grid, text_grid
from ssclass_exact.formats.instance_document import instance_json, read_document
from ssclass_exact.formats.instance_table import read_table
from ssclass_exact.formats.written_numbers import DecimalMark
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.numbers import Number

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_TOML_LINE = re.compile(r"^[ \t]*(\[\[[ \t]*tests[ \t]*\]\]|tests[ \t]*=)", re.MULTILINE)


@checks_arguments
def load(
    path: FilePath,
    *,
    cutoffs: PerScore[Number] = None,
    labels: PerScore[str] = None,
    formula: str | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Instance:
    """Read JSON, TOML, CSV, TSV, text or xlsx. An `InputError` lists all of the file's faults.

    `cutoffs`, `labels` and `formula` complete a table, or replace what the file says. With
    several scores, give the first two as mappings from score names. `encoding`, `decimal`
    (`"point"` or `"comma"`) and `sheet` settle what a file leaves ambiguous.
    """
    if decimal not in (None, "point", "comma"):
        raise InputError(unknown("decimal mark", str(decimal), ("point", "comma")))
    with located(display_name(path)):
        data, suffix = read_bytes(path), Path(path).suffix.lower()
        named = list(cutoffs) if isinstance(cutoffs, Mapping) else []
        if is_workbook(data):
            draft = read_table(read_grid(data, count_headings, encoding, sheet), named, decimal)
        elif (kind := _kind(text := decode(data, encoding), suffix)) == ".json":
            draft = read_document(parse_json(text))
        elif kind == ".toml":
            draft = read_document(parse_toml(text))
        else:
            draft = read_table(text_grid(text, count_headings), named, decimal)
        return draft.finish(cutoffs, labels, formula)


def _kind(text: str, suffix: str) -> str:
    if suffix in (".json", ".toml", *_TABLE_SUFFIXES):
        return suffix
    if text.lstrip().startswith("{"):
        return ".json"
    return ".toml" if _TOML_LINE.search(text) else ".csv"


@checks_arguments
def save(instance: Instance, path: FilePath) -> None:
    """Write the instance as JSON, which `load` reads back equal."""
    require_writable(path, ".json")
    write_whole(path, instance_json(instance))
