"""Seeded cards, trees as another program might write them, and a plain walk through one."""

import json
import warnings
from dataclasses import replace
from fractions import Fraction as F
from typing import NamedTuple

from ssclass_exact import Group, Instance, Outcome, Score, Test, load_policy
from tests import brute_force

KINDS = ("one score", "two scores", "formula")
_FORMULAS = ("p & q", "p | ~q", "(p & q) | (~p & r)", "atleast(2, p, q, ~r)")


def drawn_card(rng, kind, always=""):
    """With bands, outcomes of probability 0, fractional and negative points, and a shared cost."""
    tests = []
    for name in "abcd":
        masses = [rng.randint(1, 3), rng.randint(0, 3), rng.randint(0, 2)]
        if rng.random() < 0.4:
            bands = zip(("red", "amber", "green"), masses, strict=True)
            outcomes = [Outcome(band, F(mass, sum(masses))) for band, mass in bands]
            tests.append(Test(name, cost=rng.randint(0, 5), outcomes=outcomes))
        else:
            tests.append(Test(name, F(masses[1], masses[0] + masses[1]), F(rng.randint(1, 9), 2)))

    tests = [replace(test, always=test.name in always) for test in tests]

    def points():
        return rng.choice([0, 1, 1, 2, 5, -1, F(1, 2)])

    scores = []
    for name in "pqr"[: KINDS.index(kind) + 1]:
        weights = {t.name: {x.name: points() for x in t.outcomes} or points() for t in tests}
        cutoffs = sorted(rng.sample(range(1, 8), 1 if kind == "formula" else rng.randint(1, 3)))
        scores.append(Score(name, weights, cutoffs, base=rng.choice([0, F(-1, 2)])))
    formula = rng.choice(_FORMULAS) if kind == "formula" else None
    with warnings.catch_warnings(action="ignore"):  # a class may be empty
        return Instance(tests, scores=scores, formula=formula, groups=[Group("g", 3, ["a", "c"])])


def spelled(outcome):
    return {True: "yes", False: "no"}.get(outcome, outcome)


def drawn_tree(card, rng, *, in_rounds=False):
    """A sound tree that chooses at random, and now and then goes on when the class is certain."""
    numbers = {}

    def grow(seen, waiting):
        left = [test.name for test in card.tests if test.name not in seen]
        answer = brute_force.answer(card, seen)
        if not waiting and answer and (not left or rng.random() < 0.8):
            return numbers.setdefault(answer, len(numbers))
        size = rng.randint(1, len(left)) if in_rounds else 1
        test, *rest = rng.sample(waiting, len(waiting)) or rng.sample(left, size)
        outcomes = brute_force.outcomes_of(card, test)
        branches = tuple((spelled(x), grow(seen | {test: x}, rest)) for x in outcomes)
        return numbers.setdefault((test, branches, bool(rest)), len(numbers))

    last = grow({}, [])
    return [
        {"answer": node}
        if isinstance(node, str)
        else {
            "test": node[0],
            "branches": {outcome: last - child for outcome, child in node[1]},
            "round_continues": node[2],
        }
        for node in reversed(numbers)
    ]


def loaded(card, nodes, folder, **options):
    (folder / "tree.json").write_text(json.dumps({"tree": nodes}))
    return load_policy(card, folder / "tree.json", **options)


class WrongError(Exception):
    pass


class Run(NamedTuple):
    tests: list
    rounds: int
    answer: str


def walk(card, nodes, case, *, check=True):
    node, tests, rounds = nodes[0], [], 0
    while "answer" not in node:
        if node["test"] in tests:
            raise WrongError("repeat")
        if spelled(case[node["test"]]) not in node["branches"]:
            raise WrongError("stuck")
        if node.get("round_continues") and len(_rounds_from(nodes, node, ())) > 1:
            raise WrongError("round")
        tests.append(node["test"])
        rounds += not node.get("round_continues")
        last, node = node, nodes[node["branches"][spelled(case[node["test"]])]]
        if last.get("round_continues") and "answer" in node:
            raise WrongError("round")
    if check and brute_force.answer(card, {test: case[test] for test in tests}) != node["answer"]:
        raise WrongError("uncertain")
    return Run(tests, rounds, node["answer"])


def _rounds_from(nodes, node, tests):
    """Each set of tests that the round can have."""
    if "answer" in node or node["test"] in tests:
        return {frozenset(tests)}
    tests = (*tests, node["test"])
    if not node.get("round_continues"):
        return {frozenset(tests)}
    return set().union(*(_rounds_from(nodes, nodes[k], tests) for k in node["branches"].values()))
