"""docs/architecture.md is true: its recipe works, and its import rules catch what they should."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from fractions import Fraction as F
from pathlib import Path

import pytest

import ssclass_exact
from proofs_checks.cli import COMMANDS
from ssclass_exact import example, for_auditor, save
from ssclass_exact.cli import main as library
from tests import brute_force

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")
ADAPTIVE = """
from ssclass_exact.model.policy import Move

class LastFirst(Policy):
    def choose(self, state, memory=None):
        return Move(max(t for t in self.instance.form.weighted if not state.has_probed(t)))

_RECORDS = (
    Method(name="last", kind="adaptive", summary="backwards", source="nowhere",
           setting=(_ONE_SCORE,), guarantee=lambda request: Guarantee(None),
           build=lambda request: LastFirst(request.instance)),
"""
RUN_ALL = """
import json, sys
from click.testing import CliRunner
from proofs_checks.cli import main

results = [CliRunner().invoke(main, line.split(), input="y\\n" * 9) for line in sys.argv[1:]]
print(json.dumps([(result.exit_code, result.stdout) for result in results]))
"""


@pytest.fixture
def checkout(tmp_path):
    for package in ("ssclass_exact", "proofs_checks"):
        shutil.copytree(ROOT / package, tmp_path / package)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    return tmp_path


def run_in(folder, *command):
    settings = os.environ | {"PYTHONPATH": str(folder), "PYTHONUTF8": "1", "COLUMNS": "200"}
    return subprocess.run(command, cwd=folder, env=settings, capture_output=True, encoding="utf-8")


def test_one_record_adds_a_method_everywhere(checkout):
    (record,) = re.findall(r"```py\n(.*?)```", PAGE, re.DOTALL)
    methods = checkout / "ssclass_exact" / "methods" / "registry.py"
    source = methods.read_text("utf-8")
    methods.write_text(source.replace("_RECORDS = (\n", ADAPTIVE + record), "utf-8")
    card = example("heart-fft")
    save(card, checkout / "card.json")
    lines = [
        "plan card.json --method cheapest --json",
        "plan card.json --method cheapest --batch-cost 1000 --json",
        "evaluate card.json --method last --json",
        "compare card.json --json",
        "next card.json --method last --json",
        "run card.json --method cheapest",
        "evaluate --help",
        "audit card.json --report page.html",
    ]
    done = run_in(checkout, sys.executable, "-c", RUN_ALL, *lines)
    statuses, outputs = zip(*json.loads(done.stdout), strict=True)
    assert set(statuses) == {0}
    plan, cut, evaluated, compared, advice = map(json.loads, outputs[:5])

    cheapest = [test.name for test in sorted(card.tests, key=lambda test: test.cost)]
    backwards = [test.name for test in reversed(card.tests)]
    assert (plan["order"], plan["guarantee"], cut["batches"]) == (cheapest, None, [cheapest])
    costs = {row["method"]: row["expected_cost"] for row in compared["methods"]}
    assert F(costs["cheapest"]) == brute_force.order_cost(card, cheapest)
    assert F(costs["last"]) == brute_force.order_cost(card, backwards)
    assert (evaluated["expected_cost"], advice["next_test"]) == (costs["last"], backwards[0])
    assert "cheapest (the cheapest test first)" in " ".join(outputs[6].split())
    assert "<td>cheapest</td>" in (checkout / "page.html").read_text("utf-8")


def test_each_import_rule_catches_a_breach(checkout):
    breaches = {
        "proofs_checks/report/page.py": "ssclass_exact.cli.terminal",
        "proofs_checks/claims/verdict.py": "ssclass_exact.nacl.knapsack",
        "proofs_checks/__init__.py": "ssclass_exact.model.policy",
        "proofs_checks/tie_breaks.py": "proofs_checks.auditing",
        "ssclass_exact/wording.py": "ssclass_exact.cli.streams",
        "ssclass_exact/cli/paths.py": "proofs_checks.plotting",
    }
    for path, module in breaches.items():
        with (checkout / path).open("a") as file:
            file.write(f"import {module}\n")
    for package in ("ssclass_exact", "proofs_checks"):
        (checkout / package / "unplaced.py").touch()
    (checkout / "proofs_checks/campaigns/fingerprint.py").write_text("from . import cluster\n")
    done = run_in(checkout, Path(sys.executable).with_name("lint-imports"), "--no-cache")
    found = " ".join(done.stdout.split())
    assert done.returncode == 1
    for path, module in breaches.items():
        importer = path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        assert f"{importer} -> {module}" in found
    assert "No cycles are allowed in proofs_checks.campaigns" in found
    assert "ssclass_exact.unplaced" in found
    assert "proofs_checks.unplaced" in found


def test_the_page_has_the_layers_in_their_order():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    for contract in settings["tool"]["importlinter"]["contracts"]:
        if contract["type"] == "layers":
            section = PAGE.partition(f", `{contract['containers'][0]}`\n")[2]
            table = section.partition("|---|---|\n")[2].partition("\n\n")[0]
            parts = re.findall(r"\w+", " ".join(row.split("|")[1] for row in table.splitlines()))
            layers = [layer.split(" | ") for layer in reversed(contract["layers"])]
            height = {part: k for k, layer in enumerate(layers) for part in layer}
            assert sorted(parts) == sorted(height)
            assert parts == sorted(parts, key=height.get)


def test_the_door_has_just_what_the_auditor_uses_and_nothing_public():
    used = {
        alias.name
        for path in (ROOT / "proofs_checks").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module == for_auditor.__name__
        for alias in node.names
    }
    assert used == set(for_auditor.__all__)
    assert used.isdisjoint(ssclass_exact.__all__)


def test_the_auditor_leaves_the_librarys_commands_as_they_were():
    added = {"audit", "check-planner", "prove", "search", "experiment"}
    assert set(COMMANDS) - set(library.COMMANDS) == added
    assert library.ssclass.get_command(None, "audit") is None


def test_planning_loads_neither_the_auditor_nor_what_other_commands_need(tmp_path):
    save(example("paper"), card := tmp_path / "paper.json")
    program = (
        "import sys; from proofs_checks.cli import main;"
        "main(sys.argv[1:], standalone_mode=False); print(*sys.modules)"
    )
    loaded = run_in(ROOT, sys.executable, "-c", program, "plan", card).stdout.split()
    assert {name for name in loaded if "proofs_checks" in name or "for_auditor" in name} == {
        "proofs_checks",
        "proofs_checks.cli",
    }
    spared = (".bounds", ".cases", ".handout", ".checker", ".bands.index")
    assert not [name for name in loaded if name.endswith(spared)]
