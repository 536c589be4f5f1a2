"""The packaged instances. Each one's description gives its sources and its placeholders."""

from importlib import resources

from ssclass_exact.errors import InputError, unknown
from ssclass_exact.formats.documents import parse_json
from ssclass_exact.formats.instance_document import read_document
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance


def example_names() -> tuple[str, ...]:
    files = (file.name for file in resources.files(__name__).iterdir())
    return tuple(sorted(name.removesuffix(".json") for name in files if name.endswith(".json")))


@checks_arguments
def example(name: str) -> Instance:
    """A packaged instance, by one of the names in `example_names()`."""
    if name.replace("_", "-") not in example_names():
        raise InputError(unknown("example", name, example_names()))
    text = (resources.files(__name__) / f"{name.replace('_', '-')}.json").read_text("utf-8")
    return read_document(parse_json(text)).finish(None, None, None)
