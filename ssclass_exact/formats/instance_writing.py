"""An instance as JSON, in the oldest format version that can express it."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from ssclass_exact.errors import InputError
from ssclass_exact.model.bands.holds import Holds
from ssclass_exact.model.instance import Instance, Outcome, Score, Test
from ssclass_exact.model.numbers import to_readable_text
from ssclass_exact.model.scores import Weight


def instance_json(instance: Instance) -> str:
    """The instance as JSON, with a line for each test, outcome, score and group."""
    lines = []
    for key, value in instance_document(instance).items():
        if key in ("tests", "scores", "groups") and isinstance(value, list):
            items = ",\n".join(f"    {_item_json(item)}" for item in value)
            lines.append(f'  "{key}": [\n{items}\n  ]')
        else:
            lines.append(f'  "{key}": {_json(value)}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


_json = json.JSONEncoder(ensure_ascii=False).encode


def _item_json(item: dict[str, object]) -> str:
    if not isinstance(outcomes := item.get("outcomes"), list):
        return _json(item)
    rows = ",\n".join(f"      {_json(outcome)}" for outcome in outcomes)
    return _json(item | {"outcomes": []}).removesuffix("]}") + f"\n{rows}]}}"


def instance_document(instance: Instance) -> dict[str, object]:
    if callable(instance.formula):
        raise InputError("a formula that is a function cannot be saved; give it as text")
    document: dict[str, object] = {"format_version": _version_needed(instance)}
    if instance.description:
        document["description"] = instance.description
    document["tests"] = list(_written_tests(instance.tests))
    if instance.groups:
        document["groups"] = [
            {"name": group.name, "cost": _written(group.cost), "tests": list(group.tests)}
            for group in instance.groups
        ]
    if instance.tests[0].has_weights:
        document |= _written_classes(instance.scores[0])
    else:
        document["scores"] = [
            {"name": score.name, "weights": _written_weights(score.weights)}
            | _written_classes(score)
            for score in instance.scores
        ]
    return document | ({} if instance.formula is None else {"formula": instance.formula})


def _version_needed(instance: Instance) -> int:
    outcomes = (outcome for test in instance.tests for outcome in test.outcomes)
    if any(o.holds or o.added for o in outcomes) or any(
        t.value_type or t.always for t in instance.tests
    ):
        return 3
    has_bands = any(test.outcomes for test in instance.tests)
    return 2 if has_bands or instance.groups or any(s.base for s in instance.scores) else 1


def _written_tests(tests: Sequence[Test]) -> Iterator[dict[str, object]]:
    """Each test, with a run A#1, A#2, ... of identical ones written once, with its count."""
    names = {test.name for test in tests}
    start = 0
    while start < len(tests):
        test, count = tests[start], 1
        stem = test.name.removesuffix("#1")
        if stem not in names and stem and stem == stem.strip():
            while start + count < len(tests) and tests[start + count] == replace(
                test, name=f"{stem}#{count + 1}"
            ):
                count += 1
        written: dict[str, object] = (
            {"name": stem, "count": count} if count > 1 else {"name": test.name}
        )
        written |= _numbers(probability=test.probability, cost=test.cost, weight=test.weight)
        if test.value_type:
            written["type"] = test.value_type
        if test.always:
            written["always"] = True
        if test.outcomes:
            written["outcomes"] = list(map(_written_outcome, test.outcomes))
        yield written
        names.add(stem)
        start += count


def _written_outcome(outcome: Outcome) -> dict[str, object]:
    written = {"name": outcome.name} | _numbers(
        probability=outcome.probability, weight=outcome.weight
    )
    if outcome.holds:
        written["holds"] = {
            key: part for key, part in holds_document(outcome.holds).items() if part
        }
    return written | ({"added": True} if outcome.added else {})


def holds_document(holds: Holds) -> dict[str, object]:
    return vars(holds) | {"intervals": list(map(str, holds.intervals))}


def _written_weights(weights: Mapping[str, Weight]) -> dict[str, object]:
    return {
        name: _written(weight) if isinstance(weight, Fraction) else _written_weights(weight)
        for name, weight in weights.items()
    }


def _written_classes(score: Score) -> dict[str, object]:
    labels = {} if score.labels is None else {"labels": list(score.labels)}
    cutoffs = [_written(cutoff) for cutoff in score.cutoffs]
    return {**_numbers(base=score.base or None), "cutoffs": cutoffs, **labels}


def _numbers(**values: Fraction | None) -> dict[str, object]:
    return {key: _written(value) for key, value in values.items() if value is not None}


def _written(value: Fraction) -> int | str:
    # Larger integers are strings, because other JSON readers would round them.
    return int(value) if value.denominator == 1 and abs(value) < 2**53 else to_readable_text(value)
