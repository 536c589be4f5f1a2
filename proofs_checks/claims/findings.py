"""What each check found, in a sentence for someone who has not read the paper.

Each takes the claim's worst case. If that is not exercised, no case is, and the sentence says why.
docs/auditing.md defines the words: phase, budget, target and lag.
"""

from decimal import Decimal
from fractions import Fraction

from proofs_checks.claims.lemma_3 import lags, survival_table
from proofs_checks.claims.subject import Subject
from proofs_checks.claims.theorem import cost_of_whole_plan, theorem_ratio
from proofs_checks.claims.theorem_4 import KNAPSACK_COST
from proofs_checks.claims.verdict import Witness
from ssclass_exact.for_auditor import Recursion, phase_allowance
from ssclass_exact.model.numbers import rounded, rounded_down, rounded_up

_DIGITS = 4


def no_case(subject: Subject) -> str:
    if not subject.phases:
        return "no test has to be paid for, so the plan has no phase"
    if len(subject.phases) == 1:
        return "the plan has one phase, and this claim begins with the second"
    return "the first phase settles every case, and this claim begins with the second"


def theorem_4(subject: Subject, case: Witness) -> str:
    if not case.exercised:
        return (
            "no phase had to choose: the tests on offer always fit its budget, which starts at"
            f" {_first_budget(subject)}"
        )
    if case.inequality == KNAPSACK_COST:
        return f"phase {case.phase} picks tests that cost {_against(case, subject.budget(0))}"
    best, picked = _apart(case.left, case.right)
    return (
        f"phase {case.phase} picks tests that gain {picked}, where the best use of its budget"
        f" gains {best}"
    )


def lemma_1(subject: Subject, case: Witness) -> str:
    if not case.exercised:
        return (
            "the tests on offer never fill a phase's budget, which starts at"
            f" {_first_budget(subject)}"
        )
    rate = _against(case, 1 / subject.budget(0))
    if case.slack < 0:
        return f"phase {case.phase} finds no target: more tests still gain at a rate of {rate}"
    return f"every phase finds a target: at worst, more tests gain at a rate of {rate}"


def lemma_2(subject: Subject, case: Witness) -> str:
    if not case.exercised:
        lists = 1 if subject.phases[0].lists else 2 * subject.scores
        allowance = phase_allowance(0, subject.constants, lists) * subject.budget(0)
        everything, allowed = _apart(subject.form.cost_of(subject.order.tests), allowance)
        return f"the whole plan costs {everything}, and even its first phase may spend {allowed}"
    spender = f"phase {case.phase}" if case.list is None else f"one list of phase {case.phase}"
    return f"{spender} spends {_against(case, subject.budget(0))}"


def lemma_3(subject: Subject, case: Witness, claimed: Recursion) -> str:
    lag_of = lags(survival_table(subject), k := claimed.look_back)
    phase = max(lag_of, key=lag_of.__getitem__, default=0)
    if lag_of.get(phase, 0) <= 0:
        allowed = _short(100 * claimed.q)
        return f"the plan never lags the optimum, so none of the {allowed}% allowed is used"
    lag, allowed = _apart(100 * lag_of[phase], 100 * claimed.q)
    cases = "still open" if k == 1 else f"that were open {k} phases before"
    found = f"phase {phase} lags the optimum on {lag}% of the cases {cases}"
    if not case.exercised:
        return f"{found}, but the optimum is too slow for a lag above {allowed}%"
    return f"{found}, {_side(case)} the {allowed}% allowed"


def lemma_4(subject: Subject, case: Witness) -> str:
    if not case.exercised:
        return "after each phase, the plan surely knows as much of the score as the optimum"
    return (
        f"after phase {case.phase}, the optimum knows more of the score with chance"
        f" {_against(case)}"
    )


def lemma_5(subject: Subject, case: Witness) -> str:
    if not case.exercised:
        return "the tests that a phase leaves out have no chance to reach its target"
    return f"tests left out of phase {case.phase} reach its target with chance {_against(case)}"


def lemma_6(subject: Subject, case: Witness) -> str:
    if case.left == 0:
        return "the new tests of a phase have no chance to miss its target"
    found = f"the new tests of phase {case.phase} miss its target with chance"
    if not subject.phases[case.phase or 0].tests:
        found = f"phase {case.phase} adds no test, so it misses its target with chance"
    if not case.exercised:
        return f"{found} {_short(case.left)}, but these constants allow any chance"
    return f"{found} {_against(case)}"


def equation_2(subject: Subject, case: Witness) -> str:
    if not case.exercised:
        return "no earlier outcomes make the plan lag the optimum with room to pass the 30% allowed"
    return (
        f"after the worst earlier outcomes, phase {case.phase} leaves the case open with chance"
        f" {_against(case)}"
    )


def theorem(subject: Subject, case: Witness) -> str:
    proved = subject.constants.guarantee(subject.scores) is not None
    cost, bound = _apart(case.left, case.right)
    if known := subject.bracket:
        if not known.cost_is_exact:
            cost = f"at most {rounded_up(case.left, _DIGITS)}"
        if known.optimum_at_least < known.optimum_at_most:
            bound = f"{rounded_down(case.right, _DIGITS)} or more"
    limit = f"{_short(theorem_ratio(subject))} times the optimum"
    doubt = "" if proved else "; no ratio is promised here"
    if cost_of_whole_plan(subject) <= case.right:
        return f"the plan costs {cost}, and even all tests are within {limit}{doubt}"
    found = (
        f"the plan costs {cost} on average, {_side(case)} {limit}, which comes to {bound}{doubt}"
    )
    if not case.exercised:
        return f"{found}; only the optimum could tell whether any order exceeds that"
    return found


def _first_budget(subject: Subject) -> str:
    return _short(subject.constants.C * subject.budget(0))


def _against(case: Witness, unit: Fraction = Fraction(1)) -> str:
    found, allowed = _apart(case.left * unit, case.right * unit)
    return f"{found}, {_side(case)} the {allowed} allowed"


def _side(case: Witness) -> str:
    return "above" if case.slack < 0 else "within"


def _apart(first: Fraction, second: Fraction) -> tuple[str, str]:
    """Both rounded, to more digits if they would look equal and are not."""
    for digits in (_DIGITS, 2 * _DIGITS, 4 * _DIGITS):
        texts = rounded(first, digits), rounded(second, digits)
        if first == second or Decimal(texts[0]) != Decimal(texts[1]):
            break
    return texts


def _short(value: Fraction) -> str:
    return rounded(value, _DIGITS)
