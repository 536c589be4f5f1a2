"""Why an answer is certain: a minimal set of scores, and for each the outcomes that settle it."""

from collections.abc import Mapping
from dataclasses import dataclass

from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import IntegerScore


@dataclass(frozen=True)
class Reason:
    """`outcomes` put `score` in the class `label`, and no part of them does."""

    score: str
    label: str
    outcomes: Mapping[str, bool]


def explain(instance: Instance, observed: Mapping[int, bool]) -> tuple[Reason, ...]:
    """The witness for the answer that `observed` forces."""
    form, rule = instance.form, instance.rule
    state = rule.after_all(observed.items())
    witness = list(rule.settled(state.low, state.high))
    # Knowing more never unforces an answer, so one pass of deletions leaves a minimal set.
    for position in reversed(range(len(witness))):
        kept, witness[position] = witness[position], None
        if rule.forced_by(tuple(witness)) is None:
            witness[position] = kept
    reasons = []
    for score, integer, index in zip(instance.scores, form.scores, witness, strict=True):
        if index is not None:
            is_halfspace = instance.formula is not None and score.labels is None
            label = ("false", "true")[index] if is_halfspace else score.class_names[index]
            tests = _settling_tests(integer, index, observed)
            reasons.append(Reason(score.name, label, {form.names[t]: observed[t] for t in tests}))
    return tuple(reasons)


def reward_targets(score: IntegerScore, index: int) -> tuple[int, int]:
    """The paper's (β⁰, β¹): the R_0 and R_1 that prove the score to be in class `index`."""
    below_next = score.total - score.cutoffs[index] + 1 if index < len(score.cutoffs) else 0
    return max(0, below_next), max(0, score.cutoffs[index - 1]) if index else 0


def _settling_tests(score: IntegerScore, index: int, observed: Mapping[int, bool]) -> list[int]:
    # Taking the heaviest first makes the set minimal: even its lightest test is needed.
    missing = list(reward_targets(score, index))
    tests = []
    for test in sorted(observed, key=lambda test: (-score.weights[test], test)):
        side = observed[test] != score.flipped[test]
        if missing[side] > 0:
            missing[side] -= score.weights[test]
            tests.append(test)
    return sorted(tests)
