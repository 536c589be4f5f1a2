import json
import re
from fractions import Fraction as F
from pathlib import Path

import pytest
from markupsafe import escape

from proofs_checks.proofs import steps
from proofs_checks.proofs.checker import AtMost, Step
from ssclass_exact import Group, Instance, Outcome, Test, generate, save
from ssclass_exact.nacl import pick_reps

LEMMAS = ["theorem-4", *(f"lemma-{k}" for k in range(1, 7)), "equation-2"]


@pytest.mark.parametrize(("name", "theorem"), [("paper", 1), ("plant", 2), ("plant-alarm", 3)])
def test_audit_json(ssclass, name, theorem):
    result = ssclass(f"audit {name}.json --json --preset proven")
    assert [claim["id"] for claim in result["claims"]] == [
        *LEMMAS,
        "look-back",
        f"theorem-{theorem}",
    ]
    assert (
        F(result["ratio"])
        == F(result["expected_cost"]) / F(result["optimal_cost"])
        < F(result["guarantee"])
    )
    assert all(claim["witness"] or claim["reason"] for claim in result["claims"])
    assert result["claims"][3]["least_q"] == "0"


def test_the_text_says_what_was_found_and_does_not_cry_wolf(ssclass):
    text = ssclass("audit heart.json").stdout
    assert len(text.splitlines()) <= 38
    assert max(map(len, text.splitlines())) <= 80
    words = " ".join(text.split())
    assert "lemma-1 not promised phase 0 finds no target" in words
    assert "theorem-1 not exercised the plan costs 340.4" in words
    assert "60 times the optimum; no ratio is promised here" in words
    assert "2 held, 6 not exercised, 2 not promised" in words
    assert "FAIL" not in text
    assert "unproved" not in ssclass("audit heart.json --preset proven").stdout


def test_json_the_report_and_the_table_of_many_say_what_was_not_exercised(ssclass):
    claims = ssclass("audit wells.json --json --report page.html")["claims"]
    idle = [claim for claim in claims if not claim["exercised"]]
    page = Path("page.html").read_text("utf-8")
    assert page.count(">not exercised<") == len(idle) > 0
    assert all(str(escape(claim["finding"])) in page for claim in claims)
    command = "audit wells.json --state saved --jobs 1"
    assert f"ok, {len(idle)} not exercised" in ssclass(command).stdout

    (job,) = Path("saved/jobs").iterdir()
    saved = json.loads(job.read_text("utf-8"))
    for claim in saved["result"]["claims"]:
        del claim["exercised"], claim["finding"]
    job.write_text(json.dumps(saved))
    assert ssclass(command).stdout.endswith(" ok\n")


def test_details_show_the_witness_and_the_table(ssclass):
    text = ssclass("audit lemma3-small.json --details").stdout
    assert "phase 1: 0.941288 > 0.29812; slack" in text
    assert re.search(r"\n1 +0.941288 +0.01 +0.29812\n", text)


def test_out_of_reach_is_null_and_shows_the_lower_bound(ssclass):
    save(generate(40, classes=3, max_weight=5, even=True), "big.json")
    result = ssclass("audit big.json --json --max-seconds 4")
    assert (result["optimal_cost"], result["ratio"], result["claims"][3]["least_q"]) == (
        None,
        None,
        None,
    )
    assert result["lower_bound"]["estimate"]["samples"] == 200
    text = ssclass("audit big.json --report big.html --max-seconds 8").stdout
    assert "5 could not be checked" in " ".join(text.split())
    assert "It is out of reach" in Path("big.html").read_text("utf-8")


def test_audit_and_bound_give_one_proved_bound_and_the_table_of_many_uses_it(ssclass):
    save(generate(40, classes=3, max_weight=5, even=True), "big.json")
    command = "audit big.json --claim theorem-1 --max-seconds 2"
    result = ssclass(f"{command} --json")
    bound = ssclass("bound big.json --samples 2 --max-seconds 2 --json")["proved_bound"]
    assert result["proved_bound"] == bound
    assert F(result["proved_ratio"]) == F(result["expected_cost"]) / F(bound)
    command += " --state saved --jobs 1"
    assert re.search(r"at least [\d.]+ +at most 1\.\d+ +ok", ssclass(command).stdout)

    (job,) = Path("saved/jobs").iterdir()
    saved = json.loads(job.read_text("utf-8"))
    for key in ("proved_bound", "proved_ratio", "cost_at_most"):
        del saved["result"][key]
    job.write_text(json.dumps(saved))
    assert ssclass(command).stdout.count("out of reach") == 2


def test_an_overspent_phase_of_another_plan_exits_with_1(ssclass):
    save(Instance(Test("a", 0.5, 1, 1).copies(7), [4]), "seven.json")
    Path("theirs.json").write_text(json.dumps({"phases": [[f"a#{k}" for k in range(1, 8)]]}))
    text = ssclass("audit seven.json --plan theirs.json --report page.html", status=1).stdout
    assert all(
        part in text
        for part in ("lemma-2     FAILS", "7, above the 6", "from NACL at phase 0, position 5")
    )
    assert 'class="headline failed"' in Path("page.html").read_text("utf-8")


def test_a_departure_alone_fails_only_on_request(ssclass):
    ssclass("plan heart.json --preset proven -o ours.json")
    assert ssclass("audit heart.json --plan ours.json --require-nacl --json")["guarantee"] == "2180"
    ssclass("plan heart.json --method tuned -o tuned.json")
    assert ssclass("audit heart.json --plan tuned.json --json")["is_nacl"] is False
    ssclass("audit heart.json --plan tuned.json --require-nacl", status=1)


def test_a_broken_invariant_exits_with_1(ssclass, monkeypatch):
    monkeypatch.setattr(pick_reps, "is_rich", lambda *args: True)
    assert "lemma-1 is violated" in ssclass("plan paper.json --preset proven", status=1).stderr


def test_the_report_is_whole_and_self_contained(ssclass):
    ssclass("audit wells.json --report page.html")
    page = Path("page.html").read_text("utf-8")
    assert (page.count("<svg"), page.count("<h2>")) == (2, 7)
    assert not re.search(r'<script|<link|src=|href="(?!#)|url\((?!#)', page)


def test_an_audit_of_bands_and_shared_costs_uses_the_users_words(ssclass):
    bands = [Outcome("<65", "1/2", 0), Outcome("65-74", "1/4", 1), Outcome("75+", "1/4", 3)]
    tests = [Test("age", cost=1, outcomes=bands), Test("urea", 0.5, 1, 2), Test("salt", 0.5, 6, 1)]
    save(Instance(tests, [13], base=10, groups=[Group("blood", 2, ["urea", "salt"])]), "card.json")
    command = "audit card.json --preset proven"
    result = ssclass(f"{command} --json --report page.html")
    assert (result["cost_of_all_tests"], result["guarantee"]) == ("10", "4360")
    assert result["claims"][4]["witness"]["sigma"]["age"] in ("<65", "65-74", "75+")
    words = " ".join(ssclass(f"{command} --details").stdout.split())
    assert re.search(r"Earlier outcomes σ: (<65|65-74|75\+) for age", words)
    assert "at most 4360 times the optimum" in words
    page = Path("page.html").read_text("utf-8")
    assert all(f"<i>{name} →</i>" in page for name in ("&lt;65", "65-74", "75+", "yes", "no"))
    assert "<td>urea</td><td>3</td>" in page
    assert "<td>salt</td><td>6</td>" in page  # the blood is drawn already


def test_a_search_with_bands_saves_that_setting(ssclass):
    command = "search --target ratio --budget 20 --max-tests 4 --jobs 1 --state saved --json"
    assert ssclass(f"{command} --max-outcomes 4")["max_outcomes"] == 4
    assert "max_outcomes" in ssclass(command.removesuffix(" --json"), status=2).stderr


def test_a_report_never_replaces_the_table_of_costs(ssclass):
    Path("card.csv").write_text("name,probability,weight\na,0.5,1\nb,0.5,2\n")
    Path("costs.html").write_text(costs := "name,cost\na,1\nb,2\n")
    ssclass("audit card.csv --cutoffs 2 --costs costs.html --report other.html")
    ssclass("audit card.csv --cutoffs 2 --costs costs.html --report costs.html", status=2)
    assert Path("costs.html").read_text() == costs


def test_one_bad_file_does_not_end_the_audit_of_the_others(ssclass):
    result = ssclass("audit paper.json missing.json plant.json --jobs 1 --json", status=2)
    assert [audit["file"] for audit in result["audits"]] == ["paper.json", "plant.json"]
    assert [failure["job"] for failure in result["failed"]] == ["missing.json"]


def test_prove_has_every_step_of_the_first_release_and_says_who_proves_it(ssclass):
    by = {step["id"]: step["proved_by"] for step in ssclass("prove --json")["steps"]}
    in_coq = {"lemma-1", "lemma-5", "lemma-6-mean", "mu-gives-lemma-1", "union-bound"}
    in_coq |= {"chernoff-term", "chernoff-form", "sum-of-optimum", "sum-of-lemma-3"}
    now = {"exp-remainder", "chernoff-falls", "explicit-ratio", "preset-certified", "preset-growth"}
    assert by.items() >= (dict.fromkeys(in_coq, "coq") | dict.fromkeys(now, "sympy")).items()


def test_prove(ssclass, monkeypatch):
    result = ssclass("prove --C 107 --delta 1/8 --lists shared --json")
    assert (result["certified"], result["ratio"], result["least_certified"]["C"]) == (
        True,
        "2160",
        "107",
    )
    (step,) = (step for step in result["steps"] if step["id"] == "chernoff-falls")
    assert (step["hypotheses"][0], step["proved"]) == ("1 ≤ μ", True)
    assert result["proved_in_coq"][0]["names"] == ["theorem_1"]
    assert "2,180 times any" in ssclass("prove").stdout
    assert ssclass("prove --preset proven --lists separate --json")["ratio"] is None
    printed = ssclass("prove --preset as-printed --json")
    assert (printed["ratio"], printed["look_back"]) == ("9616", 2)
    assert "none will do" in ssclass("prove --preset proven --lists separate").stdout
    assert "no: Cδ = 0.02 is below 1" in ssclass("prove").stdout
    monkeypatch.setattr(steps, "steps", lambda: [Step("false", "2 ≤ 1", [], [AtMost(2, 1)])])
    assert "FAILS  false" in ssclass("prove", status=1).stdout


def test_search_breaks_lemma_3_from_nothing_and_alike_on_any_number_of_workers(ssclass):
    first = ssclass("search --budget 300 --max-tests 12 --jobs 1 --json -o found.json")
    assert first == ssclass("search --budget 300 --max-tests 12 --jobs 2 --json")
    assert (
        first["claim"]["verdict"]
        == ssclass("audit found.json --json")["claims"][3]["verdict"]
        == "fails"
    )


def test_a_search_with_nothing_in_reach_is_past_a_limit(ssclass):
    result = ssclass("search --budget 1 --max-tests 4 --theta 1.0000001 --jobs 1", status=3)
    assert "no instance was within reach" in result.stderr
