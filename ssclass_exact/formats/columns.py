"""Which column of a table of tests is which."""

import re
import warnings
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ssclass_exact.errors import InputWarning, Problems, quote, some
from ssclass_exact.formats.grid import Row, heading_key

_SYNONYMS = {
    "name": ("name", "test", "testname", "names", "tests"),
    "probability": ("probability", "p", "prob", "pr", "chance", "prevalence", "probabilities"),
    "cost": ("cost", "price", "fee", "costs", "testcost"),
    "weight": ("weight", "points", "point", "pts", "weights", "coefficient"),
    "count": ("copies", "count"),
}
# These could be extra columns, so they count only when none of the above is there.
_LAST_RESORTS = {
    "name": ("item", "component", "criterion", "feature", "variable", "question", "finding"),
    "cost": ("c",),
    "weight": ("score", "w"),
}
_REQUIRED = ("name", "probability", "cost", "weight")
_UNIT = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")
_SCORE_HEADING = re.compile(
    r"(?:weights?|points)[\s:_.(\[-]+(.+?)[)\]]?|(.+?)[\s:_.-]+(?:weights?|points)", re.IGNORECASE
)
_NOT_A_CHANCE = re.compile(
    r"\b(per (?!cent)|odds|neg\w*|not?|false|absent|fail\w*)\b|‰|/ ?10", re.I
)
_MAY_MATTER = re.compile(r"point|weight|cost|price|probab|quantity", re.IGNORECASE)
_LONGEST_HEADING = 200


@dataclass(frozen=True)
class Columns:
    """`roles` has `weight` when there is one score, and `scores` is empty then."""

    roles: dict[str, int]
    scores: dict[str, int]


def count_headings(cells: Sequence[str]) -> int:
    return sum(bool(_candidates(cells, role)) for role in _REQUIRED)


def find_columns(header: Row, named_scores: Collection[str]) -> Columns:
    """`named_scores` are those that the caller gave cutoffs for."""
    problems, place = Problems(), f"row {header.number}"
    if count_headings(header.cells) < 2:
        problems.add(
            place,
            f"no header row found, only {some(header.cells)}; head the columns name, probability,"
            " cost and weight",
        )
        problems.raise_any()
    candidates = {role: _candidates(header.cells, role) for role in _SYNONYMS}
    scores = {}
    if named_scores or len(candidates["weight"]) != 1:
        taken = {column for role in _REQUIRED[:3] for column in candidates[role]}
        scores = _score_columns(header, named_scores, taken, problems)
    if scores:
        del candidates["weight"]
    roles = {}
    for role, columns in candidates.items():
        if len(columns) > 1:
            headings = " and ".join(f"{c + 1} ({quote(header.cells[c])})" for c in columns)
            problems.add(place, f"columns {headings} could each be the {role}; rename all but one")
        elif columns:
            roles[role] = columns[0]
        elif role in _REQUIRED:
            problems.add(place, f"no {role} column among {some(header.cells)}; head one {role!r}")
    if "probability" in roles and _NOT_A_CHANCE.search(
        heading := header.cells[roles["probability"]]
    ):
        problems.add(
            place, f"{quote(heading)} is not the chance of a positive test; convert and rename it"
        )
    problems.raise_any()
    _warn_of_doubtful_columns(header, roles, scores)
    return Columns(roles, scores)


def _warn_of_doubtful_columns(header: Row, roles: dict[str, int], scores: dict[str, int]) -> None:
    used = {*roles.values(), *scores.values()}
    for column, heading in enumerate(header.cells):
        if column not in used and _MAY_MATTER.search(heading):
            warnings.warn(f"the column {quote(heading)} is not used", InputWarning, stacklevel=2)
        elif column == roles.get("count") and heading_key(heading) != "copies":
            message = (
                f"the column {quote(heading)} makes that many copies of each test; rename it if it"
                " counts something else, or to 'copies' if this is meant"
            )
            warnings.warn(message, InputWarning, stacklevel=2)


def _candidates(cells: Sequence[str], role: str) -> list[int]:
    keys = [heading_key(_UNIT.sub("", cell[:_LONGEST_HEADING])) for cell in cells]
    for synonyms in (_SYNONYMS[role], _LAST_RESORTS.get(role, ())):
        if columns := [column for column, key in enumerate(keys) if key in synonyms]:
            return columns
    return []


def _score_columns(
    header: Row, named: Collection[str], taken: Collection[int], problems: Problems
) -> dict[str, int]:
    """Columns headed `weight: NAME` or the like, or just NAME for a score that has cutoffs."""
    by_key = {heading_key(name): name for name in named}
    scores: dict[str, int] = {}
    for column, cell in enumerate(header.cells):
        match = _SCORE_HEADING.fullmatch(cell[:_LONGEST_HEADING])
        written = (match[1] or match[2]) if match else cell
        name = written if written in named else by_key.get(heading_key(written))
        name = name or (written if match else None)
        if name and column not in taken and scores.setdefault(name, column) != column:
            problems.add(f"row {header.number}", f"two columns for {quote(name)}; keep one")
    return scores
