"""The shape that JSON and TOML instance files share."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from ssclass_exact.errors import InputError, Problems, quote, unknown
from ssclass_exact.formats.documents import entries, number, require_known_version
from ssclass_exact.formats.draft import Draft, ScoreDraft
from ssclass_exact.formats.files import FORMAT_VERSION
from ssclass_exact.model import fields
from ssclass_exact.model.instance import ONLY_SCORE, Instance, Score, Test
from ssclass_exact.model.numbers import described, to_readable_text

_Value = TypeVar("_Value")
_COMMON_KEYS = ("format_version", "description", "tests", "formula")
_TEST_KEYS = ("name", "probability", "cost")
_SCORE_KEYS = ("name", "weights", "cutoffs", "labels")


def read_document(document: object) -> Draft:
    require_known_version(document)
    draft = Draft()
    problems = draft.problems
    top = entries(document, "", problems, (*_COMMON_KEYS, "cutoffs", "labels", "scores"), ["tests"])
    if "tests" not in top:
        problems.raise_any()
    draft.weights_on_tests = "scores" not in top
    draft.description = _field(top, "description", "", fields.prose, problems) or ""
    draft.formula = _field(top, "formula", "", fields.prose, problems)
    for place, test in _items(top, "tests", problems):
        _read_test(draft, place, test)
    if draft.weights_on_tests:
        draft.scores[ONLY_SCORE] = ScoreDraft("", {}, top.get("cutoffs"), top.get("labels"))
        return draft
    for key in ("cutoffs", "labels"):
        if key in top:
            problems.add(key, "with scores, this belongs inside each score; move it there")
    for place, score in _items(top, "scores", problems):
        _read_score(draft, place, score)
    return draft


def _read_test(draft: Draft, place: str, value: object) -> None:
    problems = draft.problems
    required = (*_TEST_KEYS, "weight") if draft.weights_on_tests else _TEST_KEYS
    test = entries(value, place, problems, (*_TEST_KEYS, "weight", "count"), required)
    if "weight" in test and not draft.weights_on_tests:
        problems.add(place, "with scores, a test has no weight; move it to a score's weights")
    name = _field(test, "name", place, lambda v: draft.claim_name(fields.name(v), place), problems)
    place += f" ({quote(name)})" if name else ""
    p = _field(test, "probability", place, lambda v: fields.probability(number(v)), problems)
    cost = _field(test, "cost", place, lambda v: fields.cost(number(v)), problems)
    weight = _field(test, "weight", place, number, problems)
    count = _field(test, "count", place, lambda v: fields.count(number(v)), problems)
    if name and p is not None and cost is not None:
        draft.add(Test(name, p, cost, weight), count or 1)


def _read_score(draft: Draft, place: str, value: object) -> None:
    problems = draft.problems
    score = entries(value, place, problems, _SCORE_KEYS, ("name", "weights"))
    name = _field(score, "name", place, fields.name, problems)
    read = ScoreDraft(place, {}, score.get("cutoffs"), score.get("labels"))
    for key, weight in entries(score.get("weights", {}), f"{place}, weights", problems).items():
        with problems.at(f"{place}, weight of {quote(key)}"):
            test = fields.name(key)
            if not {test, test.rpartition("#")[0]} & draft.first_places.keys():
                raise InputError(unknown("test", test, draft.first_places))
            if test in read.weights:
                raise InputError("the key is repeated; keep one")
            read.weights[test] = number(weight)
    if name and draft.scores.setdefault(name, read) is not read:
        problems.add(place, f"the name {quote(name)} is repeated; rename one")


def _items(top: Mapping[str, object], key: str, problems: Problems) -> Iterator[tuple[str, object]]:
    if isinstance(items := top[key], list) and items:
        return ((f"{key}[{index}]", item) for index, item in enumerate(items))
    found = "an empty one" if items == [] else described(items)
    problems.add(key, f"expected a list of at least one, found {found}")
    return iter(())


def _field(
    owner: Mapping[str, object],
    key: str,
    place: str,
    read: Callable[[object], _Value],
    problems: Problems,
) -> _Value | None:
    if key in owner:
        with problems.at(f"{place}, {key}" if place else key):
            return read(owner[key])
    return None


def instance_json(instance: Instance) -> str:
    """The instance as JSON, with a line for each test and each score."""
    lines = []
    for key, value in instance_document(instance).items():
        if key in ("tests", "scores") and isinstance(value, list):
            items = ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in value)
            lines.append(f'  "{key}": [\n{items}\n  ]')
        else:
            lines.append(f'  "{key}": {json.dumps(value, ensure_ascii=False)}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def instance_document(instance: Instance) -> dict[str, object]:
    if callable(instance.formula):
        raise InputError("a witness oracle cannot be written to a file; give a formula as text")
    document: dict[str, object] = {"format_version": FORMAT_VERSION}
    if instance.description:
        document["description"] = instance.description
    document["tests"] = list(_written_tests(instance.tests))
    if instance.tests[0].weight is not None:
        document |= _written_classes(instance.scores[0])
    else:
        document["scores"] = [
            {"name": score.name, "weights": {t: _written(a) for t, a in score.weights.items()}}
            | _written_classes(score)
            for score in instance.scores
        ]
    return document | ({} if instance.formula is None else {"formula": instance.formula})


def _written_tests(tests: Sequence[Test]) -> Iterator[dict[str, object]]:
    """Each test, with a run A#1, A#2, ... of identical ones written once, with its count."""
    names = {test.name for test in tests}
    start = 0
    while start < len(tests):
        test, count = tests[start], 1
        stem = test.name.removesuffix("#1")
        if stem not in names and stem and stem == stem.strip():
            while start + count < len(tests) and tests[start + count] == Test(
                f"{stem}#{count + 1}", test.probability, test.cost, test.weight
            ):
                count += 1
        written: dict[str, object] = (
            {"name": stem, "count": count} if count > 1 else {"name": test.name}
        )
        values = {"probability": test.probability, "cost": test.cost, "weight": test.weight}
        yield written | {key: _written(value) for key, value in values.items() if value is not None}
        names.add(stem)
        start += count


def _written_classes(score: Score) -> dict[str, object]:
    labels = {} if score.labels is None else {"labels": list(score.labels)}
    return {"cutoffs": [_written(cutoff) for cutoff in score.cutoffs], **labels}


def _written(value: Fraction) -> int | str:
    # Larger integers are strings, because other JSON readers would round them.
    return int(value) if value.denominator == 1 and abs(value) < 2**53 else to_readable_text(value)
