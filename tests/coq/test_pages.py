"""What the docs say of the Coq files is what those files hold."""

import re
from collections import Counter
from pathlib import Path

from proofs_checks.coq import tie
from proofs_checks.coq.project import THEORIES
from proofs_checks.coq.theorems import STATED_TYPES, STEPS, THEOREMS

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "machine-checked-proof.md").read_text("utf-8")
GATED = {name for theorem in THEOREMS for name in theorem.names}


def declared(kinds):
    text = "".join(path.read_text("utf-8") for path in THEORIES.rglob("*.v"))
    return set(re.findall(rf"^ *(?:{kinds}) (\w+)", text, re.MULTILINE))


def test_the_page_quotes_the_statement():
    statement = " ".join((THEORIES / "Statement.v").read_text("utf-8").split())
    (block,) = re.findall(r"```coq\n(.*?)```", PAGE, re.DOTALL)
    assert [part for part in block.split("\n\n") if " ".join(part.split()) not in statement] == []


def test_the_gate_asks_for_every_main_theorem_and_each_exists():
    main = re.findall(r"^(?:Theorem|Corollary) (\w+)", (THEORIES / "Theorems.v").read_text(), re.M)
    assert set(main) == set(STATED_TYPES) <= GATED <= declared("Theorem|Corollary")
    assert {name for step in STEPS.values() for name in step.names} <= declared("Theorem|Lemma")
    assert [name for name in main if f"`{name}`" not in PAGE] == []


def test_the_paper_map_names_definitions_and_gated_theorems():
    rows = [
        row for row in (DOCS / "paper-map.md").read_text("utf-8").splitlines() if "](../" in row
    ]
    cells = [row.split("|")[-3] for row in rows if row.startswith("|")]
    named = set(re.findall(r"`(\w+)`", " ".join(cells)))
    assert {"nacl", "lemma_3", "theorem_1"} <= named <= GATED | declared("Definition")


def test_the_page_counts_what_is_compared():
    counts = Counter(key for answer in tie.stored_answers() for key in answer)
    phrases = (
        "| {phases} instances",
        "the {cost} whose",
        "the {optimum} smallest",
        "| {preset} presets",
    )
    assert [text for text in phrases if text.format_map(counts) not in PAGE] == []
