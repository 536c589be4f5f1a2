"""`plan --output`, and `--plan` in each command that takes it."""

import json
from fractions import Fraction as F
from pathlib import Path

import pytest

from ssclass_exact import example, generate, save
from tests import brute_force

CARD = example("heart-fft")
NAMES = [test.name for test in CARD.tests]


def everything():
    """A flow chart that runs every test before it answers."""
    nodes = []

    def add(seen):
        nodes.append(node := {})
        index = len(nodes) - 1
        if len(seen) == len(NAMES):
            node["answer"] = brute_force.answer(CARD, seen)
        else:
            test = NAMES[len(seen)]
            node |= {"test": test, "if_positive": add(seen | {test: True})}
            node["if_negative"] = add(seen | {test: False})
        return index

    add({})
    return nodes


@pytest.mark.parametrize("rounds", ["", "--batch-cost 2"])
@pytest.mark.parametrize(
    "writer", ["plan --method optimal", "optimal --tree", "evaluate --method optimal --tree"]
)
def test_a_saved_optimum_is_followed_without_solving(ssclass, writer, rounds, monkeypatch):
    Path("cases.csv").write_text(",".join(example("wells").form.names) + "\n1,0,1,0,1,0,1\n")
    commands = ["next wells.json --json", "run wells.json --outcomes cases.csv --json"]
    expected = [ssclass(f"{command} --method optimal {rounds}") for command in commands]
    Path("policy.json").write_text(json.dumps(ssclass(f"{writer} {rounds} --json wells.json")))
    assert ssclass("evaluate wells.json --plan policy.json --json")["ratio"] == "1"
    rows = ssclass("compare wells.json --plan policy.json --json")["methods"]
    costs = {row["method"]: row["expected_cost"] for row in rows}
    assert costs["given"] == costs["optimal"] == expected[0]["remaining_cost"]

    monkeypatch.setattr("ssclass_exact.methods.registry.optimal_policy", None)
    assert [ssclass(f"{command} --plan policy.json") for command in commands] == expected
    assert "changed" in ssclass("next wells.json --plan policy.json --cutoffs=1,5", 2).stderr


def test_plan_says_where_an_adaptive_policy_begins_and_saves_what_it_prints(ssclass):
    assert "--output FILE saves it" in ssclass("plan wells.json --method greedy").stdout
    text = ssclass("plan wells.json --method greedy -o policy.json").stdout
    saved = json.loads(Path("policy.json").read_text())
    assert saved == ssclass("plan wells.json --method greedy --json")
    assert (
        f"First test   {saved['tree'][0]['test']}\nTree         {len(saved['tree'])} nodes" in text
    )


def test_only_nacls_uncut_order_serves_other_cutoffs(ssclass):
    command = "next wells.json --plan plan.json --cutoffs=3,5"
    for options, status in (("", 0), ("--method tuned", 2), ("--batch-cost 1", 2)):
        ssclass(f"plan wells.json {options} -o plan.json")
        assert ("cutoffs: was" in ssclass(command, status).stderr) == bool(status)


def test_a_flow_chart_pays_for_all_that_it_runs(ssclass):
    Path("chart.json").write_text(json.dumps({"tree": everything()}))
    found = ssclass("evaluate heart-fft.json --plan chart.json --tree --json")
    cost, optimum = brute_force.cost_of(CARD, NAMES), brute_force.optimal_cost(CARD)
    figures = [F(found[key]) for key in ("expected_cost", "optimal_cost", "ratio", "proved_ratio")]
    assert figures == [cost, optimum, cost / optimum, cost / optimum]
    case = ssclass("run heart-fft.json --plan chart.json --json", stdin="y\ny\ny\n")
    assert (list(case["observed"]), F(case["spent"])) == (NAMES, cost)

    Path("again.json").write_text(json.dumps(found))
    assert ssclass("evaluate heart-fft.json --plan again.json --tree --json") == found


def test_past_the_optimums_reach_the_ratio_is_a_proved_one(ssclass):
    save(generate(30, classes=2, max_weight=3, even=True), "thirty.json")
    ssclass("plan thirty.json --method greedy -o policy.json")
    command = "evaluate thirty.json --plan policy.json --max-seconds 2"
    found = ssclass(f"{command} --json")
    bound = F(ssclass("bound thirty.json --max-seconds 2 --samples 2 --json")["proved_bound"])
    assert (found["optimal_cost"], found["ratio"]) == (None, None)
    assert F(found["proved_ratio"]) == F(found["expected_cost"]) / bound
    assert "Ratio        at most" in ssclass(command).stdout


@pytest.mark.parametrize("command", ["evaluate", "compare", "next", "run"])
def test_a_wrong_tree_is_status_1_and_an_unreadable_one_2(ssclass, command):
    nodes = everything()
    nodes[3] = nodes[-1]
    Path("chart.json").write_text(json.dumps({"tree": nodes}))
    result = ssclass(f"{command} heart-fft.json --plan chart.json", status=1)
    assert result.stderr.endswith(" on " + ", ".join(f"{name}=yes" for name in NAMES) + "\n")
    assert result.stdout == ""
    Path("chart.json").write_text(json.dumps({"tree": nodes})[:-9])
    assert "not valid JSON" in ssclass(f"{command} heart-fft.json --plan chart.json", 2).stderr


@pytest.mark.parametrize("style", ["text", "dot"])
def test_a_drawn_tree_marks_its_rounds(ssclass, style):
    command = f"evaluate heart-fft.json --tree {style}"
    assert "(the round continues)" in ssclass(f"{command} --batch-cost 10000").stdout
    assert "(the round continues)" not in ssclass(command).stdout
