"""Ask Coq and Python the same questions. Coq's answers are kept in results.jsonl.

An answer is a nested list of integers: a test is its position, and a fraction is its numerator and
denominator. theories/Tie.v has the layouts.
"""

import hashlib
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import NamedTuple

from proofs_checks.coq import terms
from proofs_checks.coq.cases import TieCase, cases
from proofs_checks.coq.project import JOBS, ask
from ssclass_exact import Constants, evaluate, nacl_plan, optimal_policy
from ssclass_exact.for_auditor import own_recursion
from ssclass_exact.limits import MAX_SCORES
from ssclass_exact.nacl.exponential import chernoff_bounds

RESULTS = Path(__file__).parent / "results.jsonl"

# Coq runs the definitions as they stand: it tries every completion, and remembers no state.
MOST_REALIZATIONS_FOR_COST = 128
MOST_PATHS_FOR_OPTIMUM = 6_000

_PRESET_SCORES = (1, 2, 3, 4, 5, 8, 9, 64, 65, MAX_SCORES)
_PREAMBLE = (
    "From SSClass Require Import Tie.",
    "Open Scope Z_scope.",
    "Set Printing Depth 1000000.",
)

Answers = dict[str, object]


class Question(NamedTuple):
    """Coq terms to evaluate, by what they give, and the way to Python's answers."""

    name: str
    terms: Mapping[str, str]
    python: Callable[[], Answers]

    @property
    def heading(self) -> Answers:
        """The digest tells an answer to another question from a wrong one."""
        digest = hashlib.sha256(json.dumps(self.terms).encode()).hexdigest()
        return {"name": self.name, "digest": digest[:12]}


def questions() -> list[Question]:
    presets = []
    for d in _PRESET_SCORES:
        k = own_recursion(Constants.as_printed(d), d).look_back
        presets += [
            _preset(f"proven-{d}", f"proven_of {d}", Constants.proven(d), d),
            _preset(f"as-printed-{d}", f"as_printed_of {d} {k}", Constants.as_printed(d), d),
        ]
    return [*presets, *map(_question, cases())]


def python_answers(asked: Iterable[Question]) -> Iterator[Answers]:
    return (question.heading | question.python() for question in asked)


def coq_answers(built: Path, asked: Sequence[Question]) -> list[Answers]:
    def answer_share(job: int) -> list[Answers]:
        share = asked[job::JOBS]
        commands = [f"Eval vm_compute in {term}." for q in share for term in q.terms.values()]
        printed = ask(built, f"Questions{job}", [*_PREAMBLE, *commands])
        as_json = printed.translate(str.maketrans("();", "[],"))
        values = map(json.loads, re.findall(r"=([^:]*):", as_json))
        return [q.heading | {key: next(values) for key in q.terms} for q in share]

    with ThreadPoolExecutor(JOBS) as pool:
        shares = list(pool.map(answer_share, range(JOBS)))
    return [shares[number % JOBS][number // JOBS] for number in range(len(asked))]


def stored_answers() -> list[Answers]:
    return [json.loads(line) for line in RESULTS.read_text("utf-8").splitlines()]


def store(answers: Iterable[Answers]) -> None:
    lines = (json.dumps(answer, separators=(",", ":")) + "\n" for answer in answers)
    RESULTS.write_text("".join(lines), "utf-8")


def differences(expected: Iterable[Answers], found: Iterable[Answers]) -> Iterator[str]:
    """Yield a line for each answer that is wrong, out of date, missing or left over."""
    left = {answer["name"]: answer for answer in expected}
    for answer in found:
        name = answer["name"]
        other = left.pop(name, {})
        if other.get("digest") != answer["digest"]:
            yield f"{name}: the question is new or has changed"
            continue
        for key in dict.fromkeys([*other, *answer]):
            if other.get(key) != answer.get(key):
                yield f"{name}, {key}: expected {other.get(key)}, found {answer.get(key)}"
    yield from (f"{name}: no longer asked" for name in left)


def _question(case: TieCase) -> Question:
    instance = case.instance
    constants = terms.constants_term(case.constants, len(instance.scores))
    asked = {"order": f"order_of I {constants}", "phases": f"phases_of I {constants}"}
    realizations = math.prod(len(test.outcomes) or 2 for test in instance.tests)
    stop = terms.rule_term(instance)
    if realizations <= MOST_REALIZATIONS_FOR_COST:
        price = "@expected_cost I"
        if instance.groups:
            price = f"@expected_bill I {terms.billing_terms(instance)}"
        asked["cost"] = f"fraction ({price} (follow {stop} (nacl I {constants}) []))"
    paths = math.factorial(len(instance.tests)) * realizations
    if paths <= MOST_PATHS_FOR_OPTIMUM and not instance.groups:
        asked["optimum"] = f"fraction (@optimum I {stop})"
    given = f"let I := {case.coq_name or terms.instance_term(instance)} in"
    closed = {key: f"{given} {term}" for key, term in asked.items()}
    return Question(case.name, closed, partial(_results, case, tuple(asked)))


def _results(case: TieCase, wanted: Sequence[str]) -> Answers:
    instance = case.instance
    plan = nacl_plan(instance, case.constants)
    position = {test.name: number for number, test in enumerate(instance.tests)}
    phases = [
        [
            [position[name] for name in phase.tests],
            [[position[name] for name in picks.tests] for picks in phase.lists],
            [_fraction(picks.critical_scale) for picks in phase.lists],
        ]
        for phase in plan.phases or ()
    ]
    answers: Answers = {"order": [position[name] for name in plan.order], "phases": phases}
    if "cost" in wanted:
        answers["cost"] = _fraction(evaluate(instance, plan).expected_cost)
    if "optimum" in wanted:
        answers["optimum"] = _fraction(optimal_policy(instance).expected_cost)
    return answers


def _preset(name: str, term: str, preset: Constants, scores: int) -> Question:
    def answer() -> Answers:
        shared, mu = Fraction(preset.lists == "shared"), own_recursion(preset, scores).mu
        ratio, chernoff = preset.guarantee(scores), chernoff_bounds(mu, 12)[1]
        figures = preset.C, preset.delta, preset.theta, shared, ratio, mu, chernoff
        return {"preset": [_fraction(figure) for figure in figures]}

    return Question(name, {"preset": term}, answer)


def _fraction(number: Fraction | None) -> list[int]:
    return [] if number is None else [number.numerator, number.denominator]
