"""The packaged instances. Each one's description gives its sources and its placeholders."""

from pathlib import Path

from ssclass_exact.errors import InputError, unknown
from ssclass_exact.formats.documents import parse_json
from ssclass_exact.formats.instance_document import read_document
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance

_FOLDER = Path(__file__).parent


def example_names() -> tuple[str, ...]:
    return tuple(sorted(file.stem for file in _FOLDER.glob("*.json")))


@checks_arguments
def example(name: str) -> Instance:
    """A packaged instance, by one of the names in `example_names()`."""
    if name.replace("_", "-") not in example_names():
        raise InputError(unknown("example", name, example_names()))
    text = (_FOLDER / f"{name.replace('_', '-')}.json").read_text("utf-8")
    return read_document(parse_json(text)).finish(None, None, None)
