"""From the inequalities of a claim to its verdict."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from ssclass_exact import LimitError
from ssclass_exact.for_auditor import Observation
from ssclass_exact.model.numbers import rounded


class NotCheckable(Exception):
    """The plan does not say enough for this claim."""


@dataclass(frozen=True)
class Witness:
    """One case of a claim, in which the paper says that `left` ≤ `right`.

    Attributes
    ----------
    inequality : str
        The claim in the paper's notation.
    left, right : Fraction
        Its two sides. `slack` is their difference, and is negative if the case fails.
    phase, list : int or None
        Where it arose. Lists 0 and 1 are those of the first score, and so on.
    sigma : mapping or None
        The outcomes of earlier phases that it assumes: True or False, or an outcome's name.
    unmet : tuple of str
        The claim's hypotheses that do not hold in this case.
    exercised : bool
        False if the case could not have failed.
    """

    inequality: str
    left: Fraction
    right: Fraction
    phase: int | None = None
    list: int | None = None
    sigma: Mapping[str, Observation] | None = None
    unmet: tuple[str, ...] = ()
    exercised: bool = True

    @property
    def slack(self) -> Fraction:
        return self.right - self.left

    @property
    def pressure(self) -> Fraction:
        """From 0 to 1, and above 1/2 exactly when the case fails. It compares cases of any size."""
        return self.left / (self.left + self.right) if self.left else Fraction(0)

    def __str__(self) -> str:
        places = {"phase": self.phase, "list": self.list}
        where = "".join(f", {name} {at}" for name, at in places.items() if at is not None)
        sign = "≤" if self.slack >= 0 else ">"
        return f"{self.inequality}{where}: {rounded(self.left)} {sign} {rounded(self.right)}"


@dataclass(frozen=True)
class Claim:
    """One statement of the paper, as checked on one instance.

    Attributes
    ----------
    id : str
        Such as "lemma-3".
    verdict : "holds", "fails" or "skipped"
        A claim is checked even where its hypotheses are not met, so see `is_violated` too.
    unmet : tuple of str
        The hypotheses that are not met.
    witness : Witness or None
        Its worst case.
    reason : str
        Why it was skipped, if it was.
    figures : mapping
        For "lemma-3" and "look-back", `least_q` and `table`. The second also has its `look_back`
        and its `q`.
    exercised : bool
        False if it was skipped, or could not have failed here. docs/auditing.md has each claim's
        criterion.
    finding : str
        What was found, in plain words.
    """

    id: str
    verdict: Literal["holds", "fails", "skipped"]
    unmet: tuple[str, ...]
    witness: Witness | None = None
    reason: str = ""
    figures: Mapping[str, object] = field(default_factory=dict)
    exercised: bool = False
    finding: str = ""

    @property
    def hypotheses_met(self) -> bool:
        return not self.unmet

    @property
    def is_violated(self) -> bool:
        """Whether it fails although its hypotheses are met."""
        return self.verdict == "fails" and self.hypotheses_met


def judge(claim: str, unmet: tuple[str, ...], cases: Iterable[Witness]) -> Claim:
    """One failing case settles the verdict. Without one, only a complete check may say `holds`."""
    worst, severity, reason = None, None, ""
    try:
        for case in cases:
            fails = case.left > case.right
            rank = (fails, fails or case.exercised, not case.unmet, case.pressure)
            if severity is None or rank > severity:
                worst, severity = case, rank
    except (LimitError, NotCheckable) as error:
        reason = str(error)
    if worst is not None and worst.slack < 0:
        worst = replace(worst, exercised=True)
        return Claim(claim, "fails", unmet + worst.unmet, worst, reason, exercised=True)
    if reason:
        return Claim(claim, "skipped", unmet, None, reason)
    if worst is None:
        return Claim(claim, "holds", unmet, None, "no phase of this plan puts it to the test")
    return Claim(claim, "holds", unmet + worst.unmet, worst, exercised=worst.exercised)
