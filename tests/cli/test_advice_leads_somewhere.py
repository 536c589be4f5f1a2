"""Whoever does what a refusal says gets an answer, and is never sent round in a circle."""

import json
import re
import shlex
from fractions import Fraction as F
from pathlib import Path

import pytest
from click.testing import CliRunner

from proofs_checks.cli import main
from ssclass_exact import Instance, Score, Test, generate, save
from ssclass_exact.methods.registry import METHODS


def three_scores():
    drawn = generate(24).tests
    weights = [{t.name: t.weight**k % 97 for t in drawn} for k in (1, 2, 3)]
    scores = [Score(name, w, [500]) for name, w in zip("abc", weights, strict=True)]
    tests = [Test(t.name, t.probability, t.cost) for t in drawn]
    return Instance(tests, scores=scores, formula="a & (b | ~c)")


HARD = {
    "unrounded points": lambda: generate(20, max_weight=10**8, even=True, outcomes=5),
    "three scores": three_scores,
}
COMMANDS = [
    *(f"evaluate --method {method}" for method in METHODS),
    *(f"{command} --batch-cost 5" for command in ("plan", "evaluate", "next", "optimal")),
    *(f"evaluate --method {m} --batch-cost 5" for m in ("best-fixed", "tuned", "greedy")),
    *(f"optimal --engine {engine}" for engine in ("cpsat", "closed-form", "fast")),
    "plan --method best-fixed --batch-cost 5",
    "optimal --fixed-order",
    "evaluate --tree",
    "evaluate --samples 100000000",
    "bound --samples 100000000",
]


def without(command, *options):
    return re.sub(rf" (?:{'|'.join(options)})(?: (?!--)\S+)?", "", command)


def as_advised(command, message):
    advice = " ".join(message.split()).rpartition("; ")[2]
    if found := re.match(r"use (?:--method ([\w-]+)|(tuned) or nacl)", advice):
        if command.startswith("optimal"):
            assert "with evaluate" in advice
            command = without(command, "--fixed-order", "--engine").replace("optimal", "evaluate")
        return f"{without(command, '--method')} --method {found[1] or found[2]}"
    if "--engine auto" in advice:
        return without(command, "--engine")
    if found := re.match(r"take fewer samples, ([\d,]+) at most", advice):
        return f"{without(command, '--samples')} --samples {found[1].replace(',', '')}"
    if advice.startswith("estimate it instead (--samples"):
        return f"{command} --samples 2"
    if advice == "take fewer samples":
        return f"{without(command, '--samples')} --samples 2"
    assert advice.startswith("follow the policy with `ssclass next`")
    return without(command, "--tree", "--samples").replace("evaluate", "next")


@pytest.mark.parametrize("kind", HARD)
@pytest.mark.parametrize("command", COMMANDS)
def test_following_the_advice_gives_an_answer(tmp_path, kind, command):
    save(HARD[kind](), path := tmp_path / "hard.json")
    tried = []
    while command not in tried:
        tried.append(command)
        arguments = [*shlex.split(command), "--max-seconds", "1", str(path)]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        if result.exit_code == 0:
            return
        command = as_advised(command, result.stderr)
    pytest.fail(f"the advice goes in a circle: {tried}")


def test_unrounded_points_in_rounds_keep_a_proved_guarantee(ssclass):
    save(HARD["unrounded points"](), "long.json")
    options = "long.json --batch-cost 5 --max-seconds 1"
    text = ssclass(f"plan {options} --preset proven -o plan.json").stdout
    assert "rounded chances" in " ".join(text.split())
    exact_cut = 2180 + F(1, 2) + F(1, 4 * 2180)
    assert exact_cut < F(json.loads(Path("plan.json").read_text())["guarantee"]) < exact_cut * 1.01
    found = ssclass(f"evaluate {options} --method tuned --json")
    mean, error = (F(found["estimate"][key]) for key in ("mean", "standard_error"))
    assert abs(F(found["cost_at_most"]) - mean) < 4 * error
    assert ssclass(f"next {options} --method tuned --json")["next_round"]


@pytest.mark.parametrize("command", ["plan", "evaluate", "next", "run"])
def test_the_default_method_names_better_ones(ssclass, command):
    def text(options=""):
        return " ".join(ssclass(f"{command} wells.json {options}", stdin="y\n" * 7).stdout.split())

    assert "--method tuned never costs more" in text()
    assert ("--method optimal" in text()) == (command != "plan")
    assert "Cheaper" not in text("--method nacl") + text("--preset proven")


def test_an_unseen_proof_is_called_that(ssclass):
    for rounds in ("", "--batch-cost 1"):
        text = ssclass(f"plan paper.json --method three-queue {rounds}").stdout
        assert "we have not seen the proof" in " ".join(text.split())
