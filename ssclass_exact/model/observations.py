"""Outcomes that a user reports, checked against the instance."""

from collections.abc import Mapping

from ssclass_exact.errors import InputError, Problems, quote, unknown
from ssclass_exact.model import fields
from ssclass_exact.model.normal_form import NormalForm
from ssclass_exact.model.numbers import described


def outcome_of(name: str, value: object) -> bool:
    if value not in (True, False):
        found = repr(value) if isinstance(value, int) else described(value)
        raise InputError(f"the outcome of {quote(name)} is {found}; give True or False")
    return bool(value)


def by_position(form: NormalForm, observed: Mapping[str, bool]) -> dict[int, bool]:
    problems = Problems()
    outcomes = {}
    for key, value in observed.items():
        with problems.at(""):
            if (name := fields.name(key)) not in form.index:
                raise InputError(unknown("test", name, form.names))
            outcomes[form.index[name]] = outcome_of(name, value)
    problems.raise_any()
    return outcomes
