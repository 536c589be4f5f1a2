"""The commands in rounds, the newer methods, trees of any policy, and the proved bound."""

import json
from fractions import Fraction as F
from pathlib import Path

import pytest

from ssclass_exact import (
    InputWarning,
    Instance,
    Test,
    example,
    generate,
    load_plan,
    save,
)
from tests import brute_force

# Each test costs 2, and is needed only if all before it hit. With rounds that cost 3, the cut
# ab|cd costs 7 + 7/4. One at a time it is 2(1 + 1/2 + 1/4 + 1/8).
SERIES = Instance([Test(name, "1/2", 2, 1) for name in "abcd"], [4])
IN_ROUNDS, SINGLY, CUT = "35/4", "15/4", [["a", "b"], ["c", "d"]]


@pytest.fixture(autouse=True)
def series(ssclass):
    save(SERIES, "series.json")


def words(result):
    return " ".join(result.output.split())


def by_method(document):
    return {row["method"]: row for row in document["methods"]}


def test_plan_lists_the_rounds_and_their_guarantee(ssclass):
    command = "plan series.json --preset proven --batch-cost 3"
    plan = ssclass(f"{command} --json")
    assert (plan["batches"], plan["batch_cost"]) == (CUT, "3")
    assert F(plan["guarantee"]) == 2180 + F(1, 2) + F(1, 4 * 2180)
    assert "Round 1 a, b Round 2 c, d" in words(ssclass(command))
    assert "batches" not in ssclass("plan series.json --json")


def test_evaluate_pays_for_the_rounds(ssclass):
    command = "evaluate series.json --order a,b,c,d --batch-cost 3"
    result = ssclass(f"{command} --json")
    assert (result["expected_cost"], result["batches"]) == (IN_ROUNDS, CUT)
    assert result["cost_distribution"] == [
        {"cost": "7", "probability": "3/4"},
        {"cost": "14", "probability": "1/4"},
    ]
    assert "in rounds that cost 3 each. Mean cost 8.75" in words(ssclass(command))
    estimate = ssclass(f"{command} --samples 400 --json")["estimate"]
    assert abs(F(estimate["mean"]) - F(IN_ROUNDS)) < 4 * F(estimate["standard_error"])


def test_rounds_that_cost_nothing_change_no_cost(ssclass):
    for command in ("evaluate", "optimal"):
        assert ssclass(f"{command} series.json --batch-cost 0 --json")["expected_cost"] == SINGLY


def test_optimal_names_its_first_round(ssclass):
    result = ssclass("optimal series.json --batch-cost 3 --json")
    assert (result["expected_cost"], len(result["first_round"])) == (IN_ROUNDS, 2)
    assert "First round" in ssclass("optimal series.json --batch-cost 3").stdout


def test_compare_in_rounds_says_what_it_leaves_out(ssclass):
    result = ssclass("compare series.json --batch-cost 3 --json")
    rows = by_method(result)
    del rows["lower-bound"]
    assert {(row["expected_cost"], row["proved_ratio"]) for row in rows.values()} == {
        (IN_ROUNDS, "1")
    }
    assert set(result["left_out"]) == {"near-optimal", "greedy", "dual-greedy"}
    assert 3 < F(result["proved_bound"]) <= F(IN_ROUNDS)
    text = words(ssclass("compare series.json --batch-cost 3"))
    assert "greedy left out: it runs one test at a time" in text


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("plan series.json --batch-cost=-1", "the batch cost"),
        ("compare series.json --batch-cost much", "the batch cost"),
        ("evaluate series.json --method greedy --batch-cost 1", "not in rounds"),
        ("evaluate series.json --method near-optimal --batch-cost 1", "not in rounds"),
        ("evaluate series.json --json --tree dot", "give one"),
        ("evaluate plant.json --method dual-greedy", "needs one score"),
        ("plan wells.json --method three-queue", "needs equal weights"),
    ],
)
def test_refusals(ssclass, command, message):
    result = ssclass(command, status=2)
    assert message in words(result)
    assert result.stdout == ""


def test_the_optimum_in_rounds_past_its_reach_is_past_a_limit(ssclass):
    save(generate(40, classes=3, max_weight=5, even=True), "forty.json")
    assert "out of reach" in ssclass("optimal forty.json --batch-cost 1", status=3).stderr


@pytest.mark.parametrize("method", ["nacl", "tuned"])
def test_a_plan_in_rounds_reads_back(ssclass, method):
    printed = ssclass(f"plan series.json --method {method} --batch-cost 3 -o cut.json --json")
    command = "evaluate series.json --plan cut.json"
    assert IN_ROUNDS in ssclass(command).stdout
    assert "Mean cost 130" in words(ssclass(f"{command} --batch-cost 100"))  # 104 + 104/4

    Path("cut.json").write_text(json.dumps(printed))  # without its card, as earlier versions wrote
    same, singly, other = (
        ssclass(f"{command} {more}") for more in ("--batch-cost 3", "", "--batch-cost 100")
    )
    assert (same.stderr, IN_ROUNDS in same.stdout) == ("", True)
    assert SINGLY in singly.stdout
    assert "one at a time. For rounds, give --batch-cost 3" in singly.stderr
    assert "Mean cost 108" in words(other)
    assert "cut afresh" in other.stderr
    assert "its rounds are ignored" in ssclass("audit series.json --plan cut.json").stderr
    with pytest.warns(InputWarning, match="its rounds are ignored"):
        assert sorted(load_plan("cut.json").order) == list("abcd")


@pytest.mark.parametrize(
    ("rounds", "status", "message"),
    [
        ({"batches": [["b", "a"], ["c", "d"]]}, 2, "batches: they do not list the order's tests"),
        ({"batches": [["a", "b"]]}, 2, "batches: they do not list the order's tests"),
        ({"batches": list("abcd")}, 2, "cut.json: batches: "),
        ({"batch_cost": -1}, 2, "cut.json: batch_cost: "),
        ({"batches": CUT}, 0, "give --batch-cost COST"),
        ({"batch_cost": "1/3"}, 0, "give --batch-cost 1/3"),
    ],
)
def test_rounds_written_by_hand_never_pass_in_silence(ssclass, rounds, status, message):
    Path("cut.json").write_text(json.dumps({"order": list("abcd")} | rounds))
    assert message in ssclass("evaluate series.json --plan cut.json", status=status).stderr


def test_three_queue_plans_with_its_guarantee(ssclass):
    plan = ssclass("plan paper.json --method three-queue --json")
    assert (F(plan["guarantee"]) - 3) ** 2 > 8  # above 3 + 2√2
    cost = ssclass("evaluate paper.json --method three-queue --json")["expected_cost"]
    assert F(cost) == brute_force.order_cost(example("paper"), plan["order"])


def walk(tree, instance, outcomes):
    """The answer that the tree gives in one case, and what its tests cost."""
    node, probed = tree[0], []
    while "answer" not in node:
        probed.append(node["test"])
        outcome = outcomes[node["test"]]
        if "branches" in node:
            node = tree[node["branches"][outcome]]
        else:
            node = tree[node["if_positive" if outcome else "if_negative"]]
    return node["answer"], brute_force.cost_of(instance, probed)


@pytest.mark.parametrize(
    ("name", "policy"),
    [
        ("wells", "--method near-optimal"),
        ("wells", "--method greedy"),
        ("wells", "--method nacl"),
        ("chest-pain", "--method near-optimal"),
        ("plant-alarm", "--method tuned"),
        ("series", "--order d,b,a,c"),
        ("series", "--method dual-greedy"),
    ],
)
def test_the_tree_of_any_policy_gives_its_answers_at_its_cost(ssclass, name, policy):
    instance = SERIES if name == "series" else example(name)
    save(instance, "card.json")
    result = ssclass(f"evaluate card.json {policy} --json --tree")

    def cost(outcomes):
        answer, paid = walk(result["tree"], instance, outcomes)
        assert answer == brute_force.answer(instance, outcomes)
        return paid

    assert brute_force.mean(instance, cost) == F(result["expected_cost"])


def test_a_tree_as_text_and_as_dot(ssclass):
    command = "evaluate series.json --order d,b,a,c --tree"
    assert "\n\nd?\n├ yes: b?\n" in ssclass(command).stdout
    dot = ssclass(f"{command} dot").stdout
    assert dot.startswith("// ssclass decision tree")
    assert 'n0 [label="d", shape=box];' in dot
    assert "tree" not in ssclass("evaluate series.json --json")


def test_past_the_optimum_near_optimal_has_a_tree_and_a_proved_ratio(ssclass):
    save(generate(30, classes=3, max_weight=3, even=True), "thirty.json")
    thirty = "thirty.json --max-seconds 3 --json"
    result = ssclass(f"compare {thirty}")
    rows, bound = by_method(result), F(result["proved_bound"])
    assert rows["optimal"]["expected_cost"] is rows["optimal"]["proved_ratio"] is None
    assert F(ssclass(f"bound {thirty} --samples 2")["proved_bound"]) == bound
    alone = ssclass(f"evaluate {thirty} --method near-optimal --tree")
    cost = F(alone["expected_cost"])
    assert bound <= cost == F(rows["near-optimal"]["expected_cost"])
    assert cost < F(rows["tuned"]["expected_cost"])
    assert F(rows["near-optimal"]["proved_ratio"]) == cost / bound
    assert alone["order"] is None
    assert len(alone["tree"]) > 30


def test_the_proved_bound_is_below_the_optimum_and_is_not_for_one_case(ssclass):
    bound = F(ssclass("bound paper.json --json")["proved_bound"])
    assert 0 < bound <= brute_force.optimal_cost(example("paper"))
    assert F(ssclass("compare paper.json --json")["proved_bound"]) == bound
    assert "no policy costs less" in ssclass("bound paper.json").stdout
    assert ssclass("bound series.json --observed a=1,b=0,c=1,d=1 --json")["proved_bound"] is None


def test_the_best_fixed_order_in_rounds_stands_beside_the_optimum_in_rounds(ssclass):
    found = ssclass("optimal paper.json --fixed-order --batch-cost 10 --json")
    assert (found["expected_cost"], found["adaptive_cost"], len(found["batches"])) == (
        "15",
        "15",
        1,
    )
