import json
import shlex

import pytest
from click.testing import CliRunner

from proofs_checks.cli import main
from ssclass_exact import example, save


@pytest.fixture
def ssclass(tmp_path, monkeypatch):
    """Runs a command in an empty folder, in which `NAME.json` is the example of that name."""
    monkeypatch.chdir(tmp_path)
    for name in ("paper", "wells", "heart", "heart-fft", "plant", "plant-alarm", "lemma3-small"):
        save(example(name), f"{name}.json")

    def run(command, status=0, stdin=None):
        result = CliRunner().invoke(main, shlex.split(command), input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if "--json" in command and result.stdout else result

    return run
