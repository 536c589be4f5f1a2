"""`convert`."""

import click

from ssclass_exact.cli import options
from ssclass_exact.formats.files import require_writable, write_whole
from ssclass_exact.formats.instance_writing import instance_json


@click.command()
@options.file_argument
@click.option("--output", "-o", metavar="FILE", default="-", help="Write here, not to the screen.")
@options.reader_options
def convert(file: str, output: str, reader: options.Reader) -> None:
    """Put a card, its costs and past cases into one JSON file.

    The file has the cutoffs, costs and probabilities that the options give, so later commands
    need none of them.

    \b
    Example:
      ssclass convert heart.json --unit-costs --cutoffs=12 --output simple.json
    """
    require_writable(output, ".json", [file, *reader.files])
    write_whole(output, instance_json(reader.load(file)))
