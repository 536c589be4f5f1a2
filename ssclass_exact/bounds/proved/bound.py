"""The entry point: a bound for each score, and what those prove of the instance."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from ssclass_exact.bounds.proved.capping import capped
from ssclass_exact.bounds.proved.groups import groups_of
from ssclass_exact.bounds.proved.luckiest import luckiest_cost
from ssclass_exact.limits import DEFAULT_LIMITS, Limits, Share, Work, allowance
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.integer_score import IntegerScore
from ssclass_exact.model.normal_form import NormalForm, SharedCost, Vector
from ssclass_exact.model.parts import parts_of

_DIGITS = 9
_FINENESS = 2**20


@checks_arguments
def proved_bound(instance: Instance, *, limits: Limits = DEFAULT_LIMITS) -> Fraction:
    """A number that no adaptive policy's expected cost is below, at any size.

    For classes it uses, unlike `lower_bound`, that a policy cannot see a test's outcome before
    running it. A search in floats proposes the multipliers of a linear program, and integers
    confirm what they prove. For a formula it bounds the cost of the cheapest witness, score by
    score. docs/proved-bound.md has the proofs.

    Parameters
    ----------
    instance : Instance
    limits : Limits, optional
        The effort follows these by counts, not by the clock, so every run gives the same result.
        Smaller limits give a weaker bound, never an error.

    Returns
    -------
    Fraction
        With several scores and few tests, it is never below `lower_bound`.

    Examples
    --------
    >>> from ssclass_exact import Test
    >>> best_of_seven = Instance(Test("game", "1/2", 1, 1).copies(7), [4])
    >>> Fraction("5.8") < proved_bound(best_of_seven) <= Fraction(93, 16)  # the optimum
    True
    """
    if instance.form.always:
        return instance.form.cost_of_always + proved_bound(instance.prepaid, limits=limits)
    if instance.rule.answer(instance.rule.start) is not None:
        return Fraction(0)
    if parts := parts_of(instance):
        each = limits.share(-(-len(parts) // 2))  # two lose nothing to each other
        return sum((proved_bound(part.instance, limits=each) for part in parts), Fraction(0))
    return max(at_any_size(instance, limits), _with_hindsight(instance, limits))


def _with_hindsight(instance: Instance, limits: Limits) -> Fraction:
    """The paper's bound for several scores, or 0 if it is out of reach of our own arithmetic."""
    from ssclass_exact.bounds.offline import all_cases

    work = all_cases.work(instance.form) if instance.scores[1:] else None
    if work and limits.share(Share.PROVED_BOUND).allows(work):
        return all_cases.mean_proof_cost(instance)
    return Fraction(0)


def at_any_size(instance: Instance, limits: Limits) -> Fraction:
    form = instance.form
    scores = [capped(score) for score in form.scores if score.open_cutoffs]
    if instance.rule.oracle is not None and len(scores) > 1:
        from ssclass_exact.bounds.proved.witnesses import formula_bound

        luckiest = min(luckiest_cost(score, groups_of(form, score)) for score in scores)
        of_witnesses = formula_bound(instance, allowance(limits, Share.PROVED_BOUND))
        return max(luckiest / form.cost_denominator, _shortened(of_witnesses))

    budget = allowance(limits, max(Share.PROVED_BOUND, 3 * len(scores) - 1))
    if len(scores) == 1:
        return _of_score(form, scores[0], budget)
    return max(_highest_first(form, scores, budget), _by_weight(form, scores, budget))


def _highest_first(form: NormalForm, scores: Sequence[IntegerScore], budget: Work) -> Fraction:
    """Each cost goes to the first score that needs it."""
    alone = [(_of_score(form, score, budget), score) for score in scores]
    bound, charged = Fraction(0), set[int]()
    for own_bound, score in sorted(alone, key=lambda pair: -pair[0]):
        rest = _at_shares(form, lambda tests: Fraction(charged.isdisjoint(tests)))
        bound += _of_score(rest, score, budget) if charged else own_bound
        charged.update(test for test, weight in enumerate(score.weights) if weight)
    return bound


def _by_weight(form: NormalForm, scores: Sequence[IntegerScore], budget: Work) -> Fraction:
    """Each cost is shared by the squares of the parts that its tests have of the scores' ranges."""

    def stake(score: IntegerScore, tests: Vector) -> int:
        return sum((-score.weights[test] * _FINENESS // score.total) ** 2 for test in tests)

    all_stakes = cache(lambda tests: sum(stake(score, tests) for score in scores) or 1)

    def share(score: IntegerScore, tests: Vector) -> Fraction:
        return Fraction(stake(score, tests) * _FINENESS // all_stakes(tests), _FINENESS)

    bounds = (_of_score(_at_shares(form, partial(share, s)), s, budget) for s in scores)
    return sum(bounds, Fraction(0))


def _at_shares(form: NormalForm, share: Callable[[Vector], Fraction]) -> NormalForm:
    costs = tuple(cost * share((test,)) for test, cost in enumerate(form.costs))
    groups = (SharedCost(cost * share(tests), tests) for cost, tests in form.groups)
    return replace(form, costs=costs, groups=tuple(group for group in groups if group.cost))


def _of_score(form: NormalForm, score: IntegerScore, budget: Work) -> Fraction:
    from ssclass_exact.bounds.proved.stages import dual_bound

    groups = groups_of(form, score)
    if not any(group.cost for group in groups):
        return Fraction(0)
    searched = _shortened(dual_bound(score, groups, budget) / form.cost_denominator)
    return max(searched, luckiest_cost(score, groups) / form.cost_denominator)


def _shortened(bound: Fraction) -> Fraction:
    """Rounded down to a decimal of about `_DIGITS` digits."""
    magnitude = (bound.numerator.bit_length() - bound.denominator.bit_length()) * 3 // 10
    place = Fraction(10) ** (magnitude + 1 - _DIGITS)
    return bound // place * place
