"""Following a policy on a real case: what to test next, and running the tests to the end."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from ssclass_exact.errors import LimitError
from ssclass_exact.evaluation.exact import PolicyLike, as_policy, evaluate_from
from ssclass_exact.limits import DEFAULT_LIMITS, Limits
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.explanation import Reason, explain
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import Observation
from ssclass_exact.model.observations import Reported, by_position, outcome_of
from ssclass_exact.model.resuming import resumed


@dataclass(frozen=True)
class Advice:
    """Where a case stands. Either `next_test` is set, or `answer` with its `witness`.

    Attributes
    ----------
    observed : mapping
        By test: True or False for a yes/no test, and otherwise the name of the outcome.
    spent : Fraction
        What those tests cost, with each shared cost once.
    next_test, answer : str or None
    witness : tuple of Reason
        The outcomes that settle the answer.
    score_ranges : mapping
        Each score's least and greatest possible value.
    class_probabilities : mapping or None
        The exact chance of each answer from here, or None if that is past the limits.
    remaining_cost : Fraction or None
        The exact expected cost of obeying each advice from here, or None likewise.
    next_round : tuple of str
        All the tests to run now: `next_test` alone, or a whole round that begins with it. The
        rounds to come count in `remaining_cost`, and those that `follow` ran in `spent`.
    """

    observed: Mapping[str, Observation]
    spent: Fraction
    next_test: str | None
    answer: str | None
    witness: tuple[Reason, ...]
    score_ranges: Mapping[str, tuple[Fraction, Fraction]]
    class_probabilities: Mapping[str, Fraction] | None
    remaining_cost: Fraction | None
    next_round: tuple[str, ...] = ()


@checks_arguments
def advise(
    instance: Instance,
    policy: PolicyLike,
    observed: Mapping[str, Reported] | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
) -> Advice:
    """What to test next, given the outcomes so far. They may be of any tests, in any order.

    Parameters
    ----------
    instance : Instance
    policy : Policy, Plan, or iterable of test names
    observed : mapping, optional
        By the test's name: True or False for a yes/no test. For a test with outcomes, the name of
        one, or a raw value such as the age 71, whose band is looked up. None and NaN are in the
        band for missing values. A float is read as its shortest decimal.
    limits : Limits, optional
        For the chances and the cost to come, which are None past them.

    Returns
    -------
    Advice

    Raises
    ------
    InputError
        If a test is unknown, a value is in no band or in two, or the policy is for another
        instance.

    Examples
    --------
    >>> from ssclass_exact import example, nacl_plan
    >>> tree = example("heart-fft")
    >>> advise(tree, nacl_plan(tree), {"thallium_defect": True}).answer
    'disease'
    >>> card = example("chest-pain")
    >>> advise(card, nacl_plan(card), {"age": 71}).observed
    {'age': '>=65'}
    """
    policy = as_policy(instance, policy)
    form, rule = instance.form, instance.rule
    outcomes = by_position(instance, observed or {})
    state, (policy, memory) = rule.after_all(outcomes.items()), resumed(policy, outcomes)
    answer = policy.answer(state, memory)
    try:
        rest = evaluate_from(policy, state, memory, limits)
    except LimitError:
        rest = None
    tests = form.named(policy.next_round(state, memory).tests) if answer is None else ()
    bounds = zip(instance.scores, form.scores, state.low, state.high, strict=True)
    return Advice(
        observed=form.observations(outcomes.items()),
        spent=form.cost_of(outcomes),
        next_test=tests[0] if tests else None,
        next_round=tests,
        answer=None if answer is None else instance.label(answer),
        witness=() if answer is None else explain(instance, outcomes),
        score_ranges={
            score.name: (integer.user_score(low), integer.user_score(high))
            for score, integer, low, high in bounds
        },
        class_probabilities=rest.class_probabilities if rest else None,
        remaining_cost=rest.expected_cost if rest else None,
    )


@checks_arguments
def follow(
    instance: Instance,
    policy: PolicyLike,
    probe: Callable[[str], Reported],
    observed: Mapping[str, Reported] | None = None,
) -> Advice:
    """Call `probe(name)` for each test that the policy asks for, until the answer is known.

    Parameters
    ----------
    instance : Instance
    policy : Policy, Plan, or iterable of test names
    probe : callable
        Runs the named test, and returns its outcome or raw value, as `advise` takes them.
    observed : mapping, optional
        Outcomes that are known already. Those tests are not run again.

    Returns
    -------
    Advice
        With the `answer`, its `witness`, and all that was `observed` and `spent`.

    Raises
    ------
    InputError
        As `advise` does, also for what `probe` returns.

    Examples
    --------
    >>> from ssclass_exact import example, nacl_plan
    >>> tree = example("heart-fft")
    >>> case = follow(tree, nacl_plan(tree), lambda name: True)
    >>> case.answer, len(case.observed)
    ('disease', 2)
    """
    policy = as_policy(instance, policy)
    form, rule = instance.form, instance.rule
    outcomes = by_position(instance, observed or {})
    state, (going_on, memory) = rule.after_all(outcomes.items()), resumed(policy, outcomes)
    for_rounds = Fraction(0)
    while going_on.answer(state, memory) is None:
        tests, memory = going_on.next_round(state, memory)
        for_rounds += policy.batch_cost or 0
        for test in tests:
            outcomes[test] = outcome_of(instance, test, probe(form.names[test]))
            state = rule.after(state, test, outcomes[test])
        memory = going_on.learn(memory, outcomes)
    advice = advise(instance, policy, form.observations(outcomes.items()))
    return replace(advice, spent=advice.spent + for_rounds)
