"""`--observed`: a list of NAME=VALUE, in which both parts may hold `=` and commas."""

import re
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ssclass_exact.cli.options import split_list
from ssclass_exact.errors import InputError, Problems, quote, unknown
from ssclass_exact.formats.records.observed import parse_outcome
from ssclass_exact.formats.written_numbers import DecimalMark
from ssclass_exact.model import fields
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import Observation


def parse_observed(
    values: Sequence[str],
    instance: Instance,
    decimal: DecimalMark | None,
    place: str = "--observed ",
) -> dict[str, Observation]:
    problems, observed, seen = Problems(), {}, set()
    for item in (item for value in values for item in _items(value, instance)):
        with problems.at(place + quote(item)):
            if "=" not in item:
                raise InputError(
                    "write NAME=1, NAME=0 or NAME=VALUE, in double quotes if it holds a comma"
                )
            name, value = _name_and_value(item, instance)
            if name in seen:
                raise InputError("the test is repeated; give each once")
            seen.add(name)
            if name not in instance.form.index:
                raise InputError(unknown("test", name, instance.form.names))
            observed[name] = parse_outcome(instance, instance.form.index[name], value, decimal)
    problems.raise_any()
    return observed


def names_a_test(item: str, instance: Instance) -> bool:
    return any(_splits(item, instance))


def as_option(observed: Mapping[str, Observation]) -> str:
    """What a shell passes on, so that `parse_observed` gives `observed` back."""
    return as_list(f"{name}={_spelling(outcome)}" for name, outcome in observed.items())


def as_list(items: Iterable[str]) -> str:
    quoted = (
        '"' + item.replace('"', '""') + '"' if {",", '"'} & set(item) else item for item in items
    )
    return shlex.quote(",".join(quoted))


def _spelling(outcome: Observation) -> str:
    return outcome if isinstance(outcome, str) else f"{outcome:d}"


def _splits(item: str, instance: Instance) -> Iterator[tuple[str, str]]:
    """Each way to read the item as a known test and a value, from the longest name down."""
    for sign in reversed(list(re.finditer("=", item))):
        if (
            item[: sign.start()].strip()
            and (name := fields.name(item[: sign.start()])) in instance.form.index
        ):
            yield name, item[sign.end() :]


def _name_and_value(item: str, instance: Instance) -> tuple[str, str]:
    splits = list(_splits(item, instance))
    for name, value in splits:
        if (bands := instance.bands_of(instance.form.index[name])) and bands.lists(value):
            return name, value
    if splits:
        return splits[0]
    name, _, value = re.sub("=[<>]=", "=", item).rpartition("=")
    return fields.name(name), value


def _items(text: str, instance: Instance) -> Iterator[str]:
    """The items between commas, but for commas within a band's name or one of its categories."""
    pieces, start = split_list(text), 0
    while start < len(pieces):
        item, used = _longest_band(pieces, start, instance) or (pieces[start], 1)
        start += used
        if item:
            yield item


def _longest_band(pieces: Sequence[str], start: int, instance: Instance) -> tuple[str, int] | None:
    """The item that the pieces from `start` on spell together, and how many it takes."""
    for name, value in _splits(pieces[start], instance):
        bands = instance.bands_of(instance.form.index[name])
        for text in sorted([*bands.named, *bands.listed] if bands else (), key=len, reverse=True):
            used = text.count(",") + 1
            written = ",".join([value, *pieces[start + 1 : start + used]])
            if used > 1 and _bare(written) == _bare(text):
                return f"{name}={text}", used
    return None


def _bare(text: str) -> str:
    """Without what splitting a list takes off its pieces."""
    return re.sub(r'[\s"]', "", text)
