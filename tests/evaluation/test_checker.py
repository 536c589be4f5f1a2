"""The checker, and the cost of a tree, against a walk of every case through seeded trees."""

import ast
import copy
import random
from collections import Counter
from fractions import Fraction as F
from pathlib import Path
from types import SimpleNamespace

import pytest

from ssclass_exact import (
    Instance,
    LimitError,
    Limits,
    PolicyError,
    Score,
    Test,
    decision_tree,
    evaluate,
    example,
    make_policy,
)
from ssclass_exact.evaluation import checker
from ssclass_exact.evaluation.checker.check import check_tree
from ssclass_exact.model.nodes import Tree
from tests import brute_force
from tests.trees import KINDS, WrongError, drawn_card, drawn_tree, loaded, walk


def mutated(nodes, card, rng):
    nodes = copy.deepcopy(nodes)
    node = rng.choice(nodes)
    if "answer" in node:
        node["answer"] = brute_force.answer(card, rng.choice(brute_force.cases(card)))
        return nodes
    outcome = rng.choice(list(node["branches"]))
    match rng.randrange(6):
        case 0:
            del node["branches"][outcome]
        case 1:
            node["round_continues"] = not node.get("round_continues")
        case 2:
            node["branches"][outcome] = rng.choice(
                [k for k, n in enumerate(nodes) if "answer" in n]
            )
        case _:
            node["branches"][outcome] = rng.randrange(len(nodes))
    return nodes


def faults(card, nodes, cases):
    found = set()
    for case in cases:
        try:
            walk(card, nodes, case)
        except WrongError as error:
            found.add(str(error))
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_a_tree_is_refused_just_if_some_case_goes_wrong_and_that_case_is_shown(kind, tmp_path):
    seen = Counter()
    for seed in range(250):
        rng = random.Random(seed)
        card = drawn_card(rng, kind)
        nodes = mutated(drawn_tree(card, rng, in_rounds=seed % 3 == 0), card, rng)
        cases = brute_force.cases(card)
        expected = faults(card, nodes, cases)
        seen.update(expected or ["sound"])
        if not expected:
            assert loaded(card, nodes, tmp_path, batch_cost=1).order is None
            continue
        with pytest.raises(PolicyError) as refusal:
            loaded(card, nodes, tmp_path, batch_cost=1)
        shown = [case for case in cases if refusal.value.case.items() <= case.items()]
        assert shown
        assert all(faults(card, nodes, [case]) for case in shown)
        if " but the " in str(refusal.value):
            (case,) = shown
            assert walk(card, nodes, case, check=False).answer != brute_force.answer(card, case)
    assert set(seen) == {"sound", "repeat", "stuck", "round", "uncertain"}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("batch_cost", [None, F(5, 2)])
def test_a_tree_costs_what_it_pays_on_each_case(kind, batch_cost, tmp_path):
    wasteful = 0
    for seed in range(40):
        rng = random.Random(seed)
        card = drawn_card(rng, kind)
        nodes = drawn_tree(card, rng, in_rounds=batch_cost is not None)
        result = evaluate(card, loaded(card, nodes, tmp_path, batch_cost=batch_cost))

        def paid(case, card=card, nodes=nodes):
            run = walk(card, nodes, case)
            return brute_force.cost_of(card, run.tests) + run.rounds * (batch_cost or 0)

        assert result.cost_distribution == brute_force.distribution(card, paid)
        answers = brute_force.distribution(card, lambda x, card=card: brute_force.answer(card, x))
        assert result.class_probabilities == answers
        for case in brute_force.cases(card):
            tests = walk(card, nodes, case).tests
            wasteful += bool(tests and brute_force.answer(card, {t: case[t] for t in tests[:-1]}))
    assert wasteful


def test_the_tests_that_are_always_run_come_first_in_every_case(tmp_path):
    seen = Counter()
    for seed in range(150):
        always = ("a", "ab")[seed % 2]
        plain, card = (drawn_card(random.Random(seed), KINDS[0], names) for names in ("", always))
        nodes = drawn_tree(plain, random.Random(seed))
        cases = brute_force.cases(card)
        late = [x for x in cases if set(walk(plain, nodes, x).tests[: len(always)]) != set(always)]
        seen[bool(late)] += 1
        if not late:
            assert loaded(card, nodes, tmp_path).order is None
            continue
        with pytest.raises(PolicyError, match="is always run first") as refusal:
            loaded(card, nodes, tmp_path)
        assert all(x in late for x in cases if refusal.value.case.items() <= x.items())
    assert min(seen[True], seen[False]) > 10


def ladder(tests, needed):
    """At least `needed` of the tests, in order: a node for each count, on 2^tests paths."""
    size = tests * needed

    def at(done, hits):
        if hits == needed or done == tests:
            return size + (hits == needed)
        return done * needed + hits

    nodes = [
        {"test": f"t#{k + 1}", "if_positive": at(k + 1, hits + 1), "if_negative": at(k + 1, hits)}
        for k in range(tests)
        for hits in range(needed)
    ]
    card = Instance(Test("t", "1/2", 1, 1).copies(tests), [needed], labels=["few", "many"])
    return card, [*nodes, {"answer": "few"}, {"answer": "many"}]


def test_neither_depth_nor_the_number_of_paths_matters(tmp_path):
    card, nodes = ladder(3000, 1)
    assert evaluate(card, loaded(card, nodes, tmp_path)).expected_cost == 2 - F(1, 2**2999)
    card, nodes = ladder(120, 60)
    nodes[119 * 60 + 59]["if_positive"] = len(nodes) - 2
    with pytest.raises(PolicyError, match="answers 'few', but the score is 60") as refusal:
        loaded(card, nodes, tmp_path)
    assert sum(refusal.value.case.values()) == 60


@pytest.mark.parametrize(
    ("branches", "message"),
    [
        ({"if_positive": 0}, "never ends, but comes back to node 0, on t#1=no, t#2=yes$"),
        ({"test": "t#1"}, "runs 't#1' twice, at nodes 0 and 1, on t#1=no$"),
        ({"if_negative": None}, "node 1 has no branch for 'no', so it is stuck on t#1=no, t#2=no"),
        ({"round_continues": True}, "answers inside the round of node 1, on t#1=no, t#2=yes"),
    ],
)
def test_each_fault_is_named(branches, message, tmp_path):
    card, nodes = ladder(2, 1)
    nodes[1] |= branches
    with pytest.raises(PolicyError, match=message):
        loaded(card, nodes, tmp_path, batch_cost=1)


def opposites(formula):
    scores = [Score("up", {"a": 1}, [1]), Score("down", {"a": -1}, [0])]
    return Instance([Test("a", "1/2", 1)], scores=scores, formula=formula)


@pytest.mark.parametrize("formula", ["up | down", lambda known: any(known.values()) or None])
def test_a_formula_must_be_forced_by_settled_scores(formula, tmp_path):
    with pytest.raises(PolicyError, match="before the settled scores force that, on any case"):
        loaded(opposites(formula), [{"answer": "true"}], tmp_path)
    card = opposites("up | ~up")
    assert evaluate(card, loaded(card, [{"answer": "true"}], tmp_path)).expected_cost == 0


def test_a_formula_with_too_many_ranges_is_past_a_limit(tmp_path):
    tests = Test("t", "1/2", 1).copies(40)
    score = Score("s", {test.name: 2**50 + 2**k for k, test in enumerate(tests)}, [2**54])
    nodes = [{"test": t.name, "if_positive": k, "if_negative": k} for k, t in enumerate(tests, 1)]
    card = Instance(tests, scores=[score], formula="s")
    with pytest.raises(LimitError, match="the check of the policy is out of reach"):
        loaded(card, [*nodes, {"answer": "true"}], tmp_path, limits=Limits(megabytes=1))


def test_the_checker_imports_only_plain_data():
    imported = {
        getattr(node, "module", None) or node.names[0].name
        for path in Path(checker.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    ours = {name for name in imported if "ssclass" in name and checker.__name__ not in name}
    data = ("instance", "scores", "nodes", "numbers", "formula", "formula_parser")
    allowed = ("errors", "limits", *(f"model.{name}" for name in data))
    assert ours == {f"ssclass_exact.{name}" for name in allowed}


@pytest.mark.parametrize("name", ["chest-pain", "plant", "plant-alarm"])
def test_the_checker_needs_no_normal_form_or_stopping_rule(name, monkeypatch):
    card = example(name)
    nodes = decision_tree(card, make_policy(card, "tuned"))
    monkeypatch.setattr("ssclass_exact.model.formula.Formula.__call__", None)
    monkeypatch.setattr(Score, "points_of", None)
    bare = SimpleNamespace(tests=card.tests, scores=card.scores, formula=card.formula)
    assert sorted(check_tree(bare, Tree(nodes), Limits()).order) == list(range(len(nodes)))
