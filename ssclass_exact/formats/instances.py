"""Loading an instance from a card and what completes it, and saving one.

Each reader is imported where it is needed, since most runs need one and start-up is most of a run.
"""

import re
import warnings
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

from ssclass_exact.errors import InputError, located
from ssclass_exact.formats.documents import parse_json, parse_toml
from ssclass_exact.formats.draft import Draft, PerScore
from ssclass_exact.formats.files import FilePath, require_writable, write_whole
from ssclass_exact.formats.instance_document import read_document
from ssclass_exact.formats.instance_writing import instance_json
from ssclass_exact.formats.tables.frames import Source, is_card_of_bands
from ssclass_exact.formats.tables.reading import Reading, SheetNames, is_path, source_name
from ssclass_exact.formats.written_numbers import DecimalMark
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.numbers import Number

_PARSERS = {".json": parse_json, ".toml": parse_toml}
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_JSON_START = re.compile(r"(?:\s*(?://|```).*\n)*\s*\{")  # past what JSON itself will refuse
_XML_START = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE PMML|(?:\w+:)?PMML\b)")
_TOML_LINE = re.compile(r"^[ \t]*(\[\[[ \t]*tests[ \t]*\]\]|tests[ \t]*=)", re.MULTILINE)


@checks_arguments
def load(
    path: Source,
    *,
    cutoffs: PerScore[Number] = None,
    labels: PerScore[str] = None,
    formula: str | None = None,
    costs: Source | None = None,
    unit_costs: bool = False,
    data: Source | None = None,
    one_hot: str | None = None,
    always: Iterable[str] = (),
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: SheetNames = None,
) -> Instance:
    """Read an instance, or put one together from a scorecard, its costs and recorded cases.

    Parameters
    ----------
    path : path, pandas or polars DataFrame, or mapping
        A JSON or TOML file, or a table in text or xlsx; `-` is standard input. A mapping is a card
        as scorecardpy or toad returns it.
    cutoffs, labels : list, or mapping from score names to lists, optional
        The lowest score of each class but the first, and a name for each class. Like all that
        follows, they complete the card, or replace what it says.
    formula : str, optional
        A function of the scores, such as `"power & ~overheated"`.
    costs : path, pandas DataFrame or mapping, optional
        A table of each test's name and cost, and perhaps its group; or the costs by name.
    unit_costs : bool, optional
        Whether every test costs 1.
    data : path or pandas DataFrame, optional
        Recorded cases, from which the probabilities are counted.
    one_hot : str, optional
        The text between a variable and its level in a table's names, as ":" is in `grade:A`. The
        rows of a variable are then the outcomes of one test.
    always : iterable of str, optional
        Tests to run first in every case, besides any that the card marks so.
    encoding : str, optional
        The code page of text that is not Unicode.
    decimal : "point" or "comma", optional
        The decimal mark, where a table leaves it in doubt.
    sheet : str, list or mapping, optional
        The sheet of a workbook. With several tables, give several names, or a mapping from "card",
        "costs" and "data" to the name of each.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        With all the faults of the first table that has any. What is read, but may not be what was
        meant, is an `InputWarning`.
    LimitError
        If a file is too large.
    """
    additions = Additions(cutoffs, labels, formula, costs, unit_costs, data, one_hot, always)
    with Reading(encoding, decimal, sheet, additions.parts) as reading:
        return read_instance(path, additions, reading)


@dataclass(frozen=True)
class Additions:
    """What the caller adds to a card. `load` explains each."""

    cutoffs: PerScore[Number]
    labels: PerScore[str]
    formula: str | None
    costs: Source | None
    unit_costs: bool
    data: Source | None
    one_hot: str | None
    always: Iterable[str] = ()

    def __post_init__(self) -> None:
        if self.unit_costs and self.costs is not None:
            raise InputError("--costs and --unit-costs each set the costs; give one")
        if self.one_hot == "":
            raise InputError("--one-hot takes the text between a variable and its level, such as :")

    @property
    def parts(self) -> list[str]:
        """The tables to be read."""
        tables = {"costs": self.costs, "data": self.data}
        return ["card", *(part for part, source in tables.items() if source is not None)]

    @property
    def supplied(self) -> list[str]:
        has_costs = self.unit_costs or self.costs is not None
        return ["cost"] * has_costs + ["probability"] * (self.data is not None)


def read_instance(
    source: Source, additions: Additions, reading: Reading, draft: Draft | None = None
) -> Instance:
    """An empty `draft` is for a caller that lets the card lack something."""
    draft = draft or Draft()
    draft.supplied = additions.supplied
    with located(name := source_name(source, "card")):
        _read_card(source, additions, reading, draft)
    if additions.costs is not None and not draft.problems.found:
        from ssclass_exact.formats.cards.cost_files import load_prices

        prices = load_prices(additions.costs, draft.test_names, reading)
        draft.reprice(prices.costs, prices.groups)
    with located(name), warnings.catch_warnings() if draft.may_lack else nullcontext():
        if draft.may_lack and additions.cutoffs is None:  # those that stand in mean nothing
            warnings.filterwarnings("ignore", "cutoff 0 leaves")
        instance = draft.finish(
            additions.cutoffs, additions.labels, additions.formula, additions.always
        )
    if additions.data is None:
        return instance
    from ssclass_exact.formats.records.counted_chances import with_counted_chances

    return with_counted_chances(instance, additions.data, reading)


def _read_card(source: Source, additions: Additions, reading: Reading, draft: Draft) -> Draft:
    content = reading.content(source)
    if isinstance(content, str) and is_path(source):
        if _XML_START.match(content) or Path(source).suffix.lower() == ".pmml":
            from ssclass_exact.formats.pmml.scorecard import read_pmml

            if additions.one_hot:
                raise InputError("--one-hot is for tables; PMML has its bands already")
            return read_pmml(content, draft)
        parse = _PARSERS.get(_kind(content, Path(source).suffix.lower()))
        content = parse(content) if parse else content
        if parse and not is_card_of_bands(content):
            if additions.one_hot:
                raise InputError("--one-hot is for tables; here, give a test its outcomes")
            return read_document(content, draft)
    from ssclass_exact.formats.cards.table import header_score, read_table

    grid = reading.grid(content, source_name(source, "card"), "card", header_score)
    named = list(additions.cutoffs) if isinstance(additions.cutoffs, Mapping) else []
    return read_table(grid, named, reading.decimal, additions.one_hot, draft)


def _kind(text: str, suffix: str) -> str:
    if suffix in (*_PARSERS, *_TABLE_SUFFIXES):
        return suffix
    if _JSON_START.match(text):
        return ".json"
    return ".toml" if _TOML_LINE.search(text) else ".csv"


@checks_arguments
def save(instance: Instance, path: FilePath) -> None:
    """Write an instance as JSON, which `load` reads back equal.

    Parameters
    ----------
    instance : Instance
    path : str or path
        The file is written whole or not at all. `-` is standard output.

    Raises
    ------
    InputError
        If the file cannot be written, its extension is another format's, or the instance's
        formula is a function.
    """
    require_writable(path, ".json")
    write_whole(path, instance_json(instance))
