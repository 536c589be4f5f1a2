"""Python gives Coq's stored answers, and a mistake planted on either side is caught."""

import shutil
from collections import Counter
from fractions import Fraction
from math import floor

import pytest
from click.testing import CliRunner

from proofs_checks.coq import __main__ as command
from proofs_checks.coq import terms, tie
from proofs_checks.coq.cases import cases, lottery
from proofs_checks.coq.project import THEORIES, build
from ssclass_exact import Constants, InputError, Instance, Score, Test, evaluate, nacl_plan
from ssclass_exact.model.integer_score import IntegerScore
from ssclass_exact.model.normal_form import NormalForm
from ssclass_exact.nacl import algorithm, constants, fast_list, pick_reps, recursion, rewards


@pytest.fixture(scope="module")
def questions():
    return tie.questions()


def test_python_gives_coqs_answers(questions):
    assert list(tie.differences(tie.stored_answers(), tie.python_answers(questions))) == []


def test_coq_has_the_known_answers_of_the_papers_example():
    answers = {answer["name"]: answer for answer in tie.stored_answers()}
    assert answers["paper"]["cost"] == answers["paper"]["optimum"] == [63, 16]
    assert answers["proven-1"]["preset"][:5] == [[108, 1], [1, 8], [2, 1], [1, 1], [2180, 1]]
    printed = [[600, 1], [1, 18], [2, 1], [0, 1], [9616, 1], [199, 24]]
    assert answers["as-printed-1"]["preset"][:6] == printed


def test_python_too_finds_that_the_lottery_costs_a_million():
    instance = lottery()
    planned = evaluate(instance, nacl_plan(instance, Constants.paper())).expected_cost
    as_they_come = evaluate(instance, [test.name for test in instance.tests]).expected_cost
    assert planned > 10**6 * as_they_come


def features(case):
    instance, form = case.instance, case.instance.form
    plan = nacl_plan(instance, case.constants)
    picks = [picks for phase in plan.phases for picks in phase.lists]
    is_proven = case.constants == case.constants.proven(len(instance.scores))
    binds = any(trial.slope for one in picks for trial in one.scales)
    return {
        "free test": plan.free,
        "no weight": len(plan.order) < len(instance.tests),
        "probability 0": any(0 in masses for masses in form.masses),
        "bands": form.most_outcomes > 2,
        "negative points": any(min(instance.scores[0].points_of(t)) < 0 for t in instance.tests),
        "identical tests": len(set(form.kind_of)) < len(form.kind_of),
        "cost unit": form.cost_unit != 1,
        "several scores": len(instance.scores) > 1,
        "formula": instance.formula,
        "groups": form.groups,
        "empty phase": any(not phase.tests for phase in plan.phases),
        "no poor scale": any(one.critical_scale is None for one in picks),
        "proven binds": is_proven and binds,
        "proven has a rich scale": is_proven and any(one.critical_scale > 1 for one in picks),
        "as-printed preset": case.constants == Constants.as_printed(len(instance.scores)),
        case.constants.lists: True,
    }


def test_the_cases_cover_each_corner(questions):
    counts = Counter(name for case in cases() for name, has in features(case).items() if has)
    assert len(counts) == 17
    assert min(counts.values()) >= 8, counts
    asked = Counter(key for question in questions for key in question.terms)
    assert asked["phases"] >= 300
    assert min(asked["cost"], asked["optimum"]) >= 150


def test_each_kind_of_difference_is_reported():
    def answers(**digests_and_costs):
        return [{"name": n, "digest": d, "cost": c} for n, (d, c) in digests_and_costs.items()]

    expected = answers(same=("a", 1), wrong=("a", 1), changed=("a", 1), gone=("a", 1))
    found = answers(same=("a", 1), wrong=("a", 2), changed=("b", 1), new=("a", 1))
    assert list(tie.differences(expected, found)) == [
        "wrong, cost: expected 1, found 2",
        "changed: the question is new or has changed",
        "new: the question is new or has changed",
        "gone: no longer asked",
    ]


def test_what_coq_cannot_express_is_refused():
    with pytest.raises(InputError, match="whole points"):
        terms.instance_term(Instance([Test("a", "1/2", 1, "3/2")], [1]))
    scores = [Score(name, {"a": 1}, [1]) for name in "st"]
    with pytest.raises(InputError, match="intersection"):
        terms.rule_term(Instance([Test("a", "1/2", 1)], scores=scores, formula="s | t"))


def test_the_command_refuses_a_stale_file_and_never_stores_a_disagreement(
    questions, tmp_path, monkeypatch
):
    right = tie.stored_answers()[:2]
    monkeypatch.setattr(command, "other_version", lambda folder: None)
    monkeypatch.setattr(command, "_check_proofs", lambda folder: None)
    monkeypatch.setattr(tie, "questions", lambda: questions[:2])
    monkeypatch.setattr(tie, "RESULTS", tmp_path / "results.jsonl")
    tie.store(right[:1])

    def run(coq_says, *arguments):
        monkeypatch.setattr(tie, "coq_answers", lambda folder, asked: coq_says)
        result = CliRunner().invoke(command.main, arguments)
        return result.exit_code, result.output

    status, output = run([right[0], right[1] | {"preset": []}], "--update")
    assert (status, tie.stored_answers()) == (1, right[:1])
    assert "Python differs from Coq" in output
    status, output = run(right)
    assert status == 1
    assert "results.jsonl is out of date" in output
    assert run(right, "--update")[0] == run(right)[0] == 0


# Each has the object and name to replace, the replacement given the original, and what it spoils.
PYTHON_MISTAKES = {
    "a tie goes to the last test": (
        (pick_reps, "eligible_items"),
        lambda old: lambda *arguments: old(*arguments)[::-1],
        "phases",
    ),
    "a slope at the threshold is rich": (
        (pick_reps, "is_rich"),
        lambda old: lambda slope, phase, given: slope >= given.delta / 2**phase,
        "phases",
    ),
    "the fast path finds no scale rich": (
        (fast_list, "is_rich"),
        lambda old: lambda *arguments: False,
        "phases",
    ),
    "the higher list goes first": (
        (algorithm, "_merged"),
        lambda old: lambda form, picks: old(form, picks[::-1]),
        "order",
    ),
    "the lists are never shared": (
        (algorithm, "build_list"),
        lambda old: lambda reward, given, shared, check: old(reward, given, [], check=check),
        "phases",
    ),
    "the grid lacks its largest scale": (
        (rewards, "scale_grid"),
        lambda old: lambda total, theta: old(total // theta, theta),
        "phases",
    ),
    "costs are not scaled": ((NormalForm, "cost_unit"), lambda old: Fraction(1), "phases"),
    "cutoffs are rounded down": (
        (IntegerScore, "of"),
        lambda old: lambda points, base, ends, masses: old(points, base, map(floor, ends), masses),
        "cost",
    ),
    "the preset's C is one too large": (
        (constants, "proven_C"),
        lambda old: lambda *arguments: old(*arguments) + 1,
        "preset",
    ),
    "the as-printed C does not grow with log m": (
        (constants, "as_printed_C"),
        lambda old: lambda m, doublings: old(m, 0),
        "preset",
    ),
    "a separate list's μ is that of a larger C": (
        (recursion, "separate_mu"),
        lambda old: lambda C, *others: old(C + 1, *others),
        "preset",
    ),
}


@pytest.mark.parametrize("mistake", PYTHON_MISTAKES)
def test_a_mistake_in_python_is_caught(mistake, monkeypatch):
    (owner, name), spoil, key = PYTHON_MISTAKES[mistake]
    monkeypatch.setattr(owner, name, spoil(getattr(owner, name)))
    asked = tie.questions()  # anew, since an instance remembers what was worked out for it
    found = tie.differences(tie.stored_answers(), tie.python_answers(asked))
    assert any(f", {key}: expected" in line for line in found)


COQ_MISTAKES = {
    "a tie goes to the last test": ("Nacl.v", "fst a <=? fst b", "fst a <? fst b", "order"),
    "the knapsack goes on when full": ("Nacl.v", "if D <=? c t", "if D <? c t", "phases"),
    "the lists are never shared": ("Nacl.v", "if shared then", "if false then", "phases"),
    "rewards are not truncated": ("Nacl.v", "Qmin (R b i k / tau) 1", "R b i k / tau", "phases"),
    "no poor scale means the least": ("Nacl.v", "last (scales b) 1", "1", "phases"),
    "a cutoff must be passed": ("Statement.v", "cutoff <=? value", "cutoff + 1 <=? value", "cost"),
    "the optimum pays nothing": ("Bellman.v", "cost i + mean i", "mean i", "optimum"),
    "the as-printed δ is too large": ("Statement.v", "(18 * as_Q m)", "(17 * as_Q m)", "preset"),
    "the overlap is halved": ("Certified.v", "2 ^ (k - 1)", "2 ^ k", "preset"),
    "the lottery has fewer tickets": ("Lottery.v", "(seq 0 20)", "(seq 0 2)", "order"),
}


@pytest.mark.coq
@pytest.mark.parametrize("mistake", [None, *COQ_MISTAKES])
def test_a_mistake_in_coq_is_caught(mistake, questions, tmp_path):
    source = shutil.copytree(THEORIES, tmp_path / "source")
    if mistake:
        name, right, wrong, key = COQ_MISTAKES[mistake]
        text = (source / name).read_text("utf-8")
        assert text.count(right) == 1
        (source / name).write_text(text.replace(right, wrong), "utf-8")
    build(source, tmp_path / "built", ["Tie.v"])
    names = {
        "lemma3-small-shared",
        "as-printed-2",
        *(["lottery"] if mistake and name == "Lottery.v" else []),  # too slow to ask each time
        *(f"{size}-{n}" for size in ("small", "medium") for n in range(9)),
    }
    asked = [question for question in questions if question.name in names]
    found = list(
        tie.differences(tie.python_answers(asked), tie.coq_answers(tmp_path / "built", asked))
    )
    assert any(f", {key}: expected" in line for line in found) if mistake else found == []
