"""Why an answer is certain: a minimal set of scores, and for each the outcomes that settle it."""

from collections.abc import Mapping
from dataclasses import dataclass

from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import IntegerScore, Observation


@dataclass(frozen=True)
class Reason:
    """Why one score is in its class.

    Attributes
    ----------
    score, label : str
        The names of the score and of its class.
    outcomes : mapping
        By test, observed outcomes that put it there whatever the other tests show. None of them
        can be left out.
    """

    score: str
    label: str
    outcomes: Mapping[str, Observation]


def explain(instance: Instance, observed: Mapping[int, int]) -> tuple[Reason, ...]:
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
            outcomes = form.observations((test, observed[test]) for test in tests)
            reasons.append(Reason(score.name, label, outcomes))
    return tuple(reasons)


def reward_targets(score: IntegerScore, index: int) -> tuple[int, int]:
    """The paper's (β⁰, β¹): the R_0 and R_1 that prove the score to be in class `index`."""
    below_next = score.total - score.cutoffs[index] + 1 if index < len(score.cutoffs) else 0
    return max(0, below_next), score.bottom_of(index)


def _settling_tests(score: IntegerScore, index: int, observed: Mapping[int, int]) -> list[int]:
    """Do without each test in turn, the lightest first, as long as the rest reach both targets."""
    r_1 = {test: score.points[test][outcome] for test, outcome in observed.items()}
    r_0 = {test: score.weights[test] - reward for test, reward in r_1.items()}
    beta_0, beta_1 = reward_targets(score, index)
    spare_0, spare_1 = sum(r_0.values()) - beta_0, sum(r_1.values()) - beta_1
    needed = []
    for test in sorted(observed, key=lambda test: (score.weights[test], -test)):
        if r_0[test] <= spare_0 and r_1[test] <= spare_1:
            spare_0, spare_1 = spare_0 - r_0[test], spare_1 - r_1[test]
        else:
            needed.append(test)
    return sorted(needed)
