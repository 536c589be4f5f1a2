"""An instance: tests, scores and shared costs. It is immutable, and checked at construction."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from ssclass_exact.errors import InputError, InputWarning, LimitError, Problems, quote, unknown
from ssclass_exact.limits import MAX_SCORES
from ssclass_exact.model import fields
from ssclass_exact.model.fields import all_of, freeze
from ssclass_exact.model.formula import WitnessOracle
from ssclass_exact.model.formula_parser import parse_formula
from ssclass_exact.model.items import Group, Outcome, Test
from ssclass_exact.model.normal_form import YES_NO, IntegerScore, NormalForm, SharedCost, Vector
from ssclass_exact.model.numbers import Number, brief, described, over_common_denominator
from ssclass_exact.model.scores import Score
from ssclass_exact.model.stopping import Answer, StoppingRule

if TYPE_CHECKING:
    from ssclass_exact.model.bands.index import Bands

__all__ = ["ONLY_SCORE", "Group", "Instance", "Outcome", "Score", "Test"]

ONLY_SCORE = "score"
"""The name of the score when the tests carry the weights."""


@dataclass(frozen=True, init=False)
class Instance:
    """Independent tests, and what is to be learnt from them.

    Parameters
    ----------
    tests : iterable of Test
    cutoffs : iterable of numbers
        For one score, whose weights are on the tests: the lowest score of each class but the first.
    labels : iterable of str, optional
        A name for each of those classes.
    base : number, optional
        The points that this score starts with.
    scores : iterable of Score, optional
        Several scores, in place of the three above. The tests then carry no weights.
    formula : str or WitnessOracle, optional
        A function of scores that have one cutoff each, such as `"power & ~overheated"`. Its value
        is then what is to be learnt.
    groups : iterable of Group, optional
        Costs that tests share.
    description : str, optional

    Raises
    ------
    InputError
        If the parts do not fit together. A cutoff that leaves a class empty is an `InputWarning`.

    References
    ----------
    Ghuge, Gupta and Nagarajan (IPCO 2022) call the three problems SSClass, d-SSClass and EX-SFE.

    Examples
    --------
    >>> Instance(Test("pump", "1/2", 1, 1).copies(5), cutoffs=[2, 5]).scores[0].class_names
    ('below 2', '2 to below 5', '5 or more')
    """

    tests: tuple[Test, ...]
    scores: tuple[Score, ...]
    formula: str | WitnessOracle | None
    description: str
    groups: tuple[Group, ...]

    def __init__(
        self,
        tests: Iterable[Test],
        cutoffs: Iterable[Number] | None = None,
        *,
        labels: Iterable[str] | None = None,
        base: Number = 0,
        scores: Iterable[Score] | None = None,
        formula: str | WitnessOracle | None = None,
        groups: Iterable[Group] = (),
        description: str = "",
    ) -> None:
        freeze(self, tests=all_of(Test, tests, "tests"), description=fields.prose(description))
        fields.require_room_for(len(self.tests))
        fields.require_distinct((test.name for test in self.tests), "test name")
        if scores is None:
            scores = [_only_score(self.tests, cutoffs, labels, base)]
        elif cutoffs is not None or labels is not None or base != 0:
            raise InputError(
                "with scores, cutoffs, labels and base belong to each score; move them"
            )
        elif any(test.has_weights for test in self.tests):
            raise InputError("with scores, weights belong to each score; take them off the tests")
        freeze(self, scores=all_of(Score, scores, "scores"), formula=formula)
        freeze(self, groups=all_of(Group, groups, "groups", may_be_empty=True))
        self._check_scores_and_groups()
        _ = self.rule  # so that a bad formula fails now
        self._warn_of_empty_classes()

    @cached_property
    def form(self) -> NormalForm:
        """The normal form that the algorithms work on. Internal."""
        masses = tuple(map(_masses, self.tests))
        scores = tuple(
            IntegerScore.of([*map(score.points_of, self.tests)], score.base, score.cutoffs, masses)
            for score in self.scores
        )
        costs, shared = [test.cost for test in self.tests], []
        names = tuple(test.name for test in self.tests)
        index = {name: test for test, name in enumerate(names)} if self.groups else {}
        for group in self.groups:
            if len(group.tests) == 1:  # it shares nothing
                costs[index[group.tests[0]]] += group.cost
            elif group.cost:
                shared.append(SharedCost(group.cost, tuple(index[name] for name in group.tests)))
        outcomes = tuple(
            tuple(outcome.name for outcome in test.outcomes) if test.outcomes else YES_NO
            for test in self.tests
        )
        always = tuple(number for number, test in enumerate(self.tests) if test.always)
        return NormalForm(names, outcomes, masses, tuple(costs), tuple(shared), scores, always)

    @cached_property
    def rule(self) -> StoppingRule:
        """When testing may stop. Internal."""
        names = [score.name for score in self.scores]
        oracle = self.formula
        if isinstance(oracle, str):
            oracle = parse_formula(oracle, names)
        elif oracle is not None and not callable(oracle):
            raise InputError(f"formula: expected text or a function, found {described(oracle)}")
        return StoppingRule(self.form, names, oracle)

    def bands_of(self, test: int) -> "Bands | None":
        """`Test.bands`, worked out once. Internal."""
        if test not in self._bands:
            self._bands[test] = self.tests[test].bands()
        return self._bands[test]

    @cached_property
    def _bands(self) -> dict[int, "Bands | None"]:
        return {}

    @cached_property
    def prepaid(self) -> "Instance":
        """With the `always` tests and their groups free, and no longer required. Internal."""
        if not (paid := set(self.form.named(self.form.always))):
            return self
        tests = tuple(
            replace(t, cost=Fraction(0), always=False) if t.always else t for t in self.tests
        )
        return self.repriced(tests, tuple(g for g in self.groups if paid.isdisjoint(g.tests)))

    @cached_property
    def priced_alone(self) -> "Instance":
        """Without groups: each test pays its group's cost in full. NACL plans on this. Internal."""
        if self.form.always:
            return self.prepaid.priced_alone
        if not self.form.groups:
            return self
        prices = zip(self.tests, self.form.alone.costs, strict=True)
        return self.repriced(tuple(replace(test, cost=cost) for test, cost in prices), ())

    def repriced(self, tests: tuple[Test, ...], groups: tuple[Group, ...]) -> "Instance":
        """The same tests and scores at other costs, without repeating any warning. Internal."""
        return self._unchecked(tests=tests, groups=groups)

    def with_only(self, scores: Vector, always: Vector = ()) -> "Instance":
        """The same tests, for the classes of these scores and these `always` tests. Internal."""
        form = replace(self.form, scores=tuple(self.form.scores[k] for k in scores), always=always)
        tests = list(self.tests)
        for test in set(self.form.always).difference(always):
            tests[test] = replace(tests[test], always=False)
        kept = tuple(self.scores[k] for k in scores)
        return self._unchecked(tests=tuple(tests), scores=kept, formula=None, form=form)

    def _unchecked(self, **changes: object) -> "Instance":
        other = object.__new__(Instance)
        freeze(other, **{name: getattr(self, name) for name in Instance.__annotations__} | changes)
        return other

    @property
    def cost_of_all_tests(self) -> Fraction:
        """What running every test costs, with each shared cost once."""
        return self.form.cost_of(range(len(self.tests)))

    def label(self, answer: Answer) -> str:
        """An answer of the stopping rule in the user's words. Internal."""
        if self.formula is not None:
            return "true" if answer[0] else "false"
        if len(self.scores) == 1:
            return self.scores[0].class_names[answer[0]]
        pairs = zip(self.scores, answer, strict=True)
        return "; ".join(f"{score.name}: {score.class_names[index]}" for score, index in pairs)

    def _check_scores_and_groups(self) -> None:
        if len(self.scores) > MAX_SCORES:
            raise LimitError(f"an instance may have at most {MAX_SCORES:,} scores; use fewer")
        fields.require_distinct((score.name for score in self.scores), "score name")
        fields.require_distinct((group.name for group in self.groups), "group name")
        names = dict.fromkeys(test.name for test in self.tests)
        problems = Problems()
        for score in self.scores:
            place = f"score {quote(score.name)}"
            for name in score.weights:
                if name not in names:
                    problems.add(place, unknown("test", name, names))
            if self.formula is not None and len(score.cutoffs) != 1:
                problems.add(
                    place, "a formula needs scores that are true or false; give one cutoff"
                )
        group_of: dict[str, str] = {}
        for group in self.groups:
            place = f"group {quote(group.name)}"
            for name in group.tests:
                if name not in names:
                    problems.add(place, unknown("test", name, names))
                elif (first := group_of.setdefault(name, group.name)) != group.name:
                    problems.add(place, f"{quote(name)} is in {quote(first)} too; keep it in one")
        problems.raise_any()

    def _warn_of_empty_classes(self) -> None:
        for score, integer in zip(self.scores, self.form.scores, strict=True):
            for cutoff, shifted in zip(score.cutoffs, integer.cutoffs, strict=True):
                if not 0 < shifted <= integer.total:
                    low, high = integer.user_score(0), integer.user_score(integer.total)
                    warnings.warn(
                        f"cutoff {brief(cutoff)} leaves a class empty: {quote(score.name)} runs"
                        f" from {brief(low)} to {brief(high)}",
                        InputWarning,
                        stacklevel=3,
                    )


def _masses(test: Test) -> Vector:
    if (p := test.probability) is not None:
        yes, total = p.as_integer_ratio()
        return total - yes, yes
    return over_common_denominator(outcome.probability for outcome in test.outcomes)[0]


def _only_score(
    tests: tuple[Test, ...],
    cutoffs: Iterable[Number] | None,
    labels: Iterable[str] | None,
    base: Number,
) -> Score:
    if cutoffs is None:
        raise InputError("no cutoffs; give the lowest score of each class but the first")
    weights: dict[str, Number | Mapping[str, Number]] = {}
    for test in tests:
        if test.weight is not None:
            weights[test.name] = test.weight
        elif test.has_weights:
            weights[test.name] = {outcome.name: outcome.weight or 0 for outcome in test.outcomes}
        else:
            raise InputError(f"test {quote(test.name)} has no weight; give one, or give scores")
    return Score(ONLY_SCORE, weights, cutoffs, labels, base=base)
