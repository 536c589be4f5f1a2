"""The one stopping rule: what the outcomes seen so far prove, whatever the others are."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import add, sub
from typing import NamedTuple

from ssclass_exact.errors import InputError
from ssclass_exact.model.formula import Formula, WitnessOracle
from ssclass_exact.model.normal_form import NormalForm, Vector

Answer = tuple[int, ...]
"""Each score's class; or, with a formula, its value alone as 0 or 1."""

Settled = tuple[int | None, ...]
"""Each score's class, or None where that is still open."""

_MOST_REMEMBERED = 2**16


class State(NamedTuple):
    """All that matters of the past. In the paper's terms, `low` is R_1 and `high` is W - R_0."""

    probed: int  # a bit for each test
    low: Vector
    high: Vector

    def has_probed(self, test: int) -> bool:
        return bool(self.probed >> test & 1)


class StoppingRule:
    """A score is settled once its lowest and highest possible values lie in one class.

    Testing stops when every score is settled or, with an oracle, when the settled ones force the
    formula. Probabilities play no part, so an outcome of probability 0 still counts as possible.
    It never stops before the `always` tests are done.
    """

    def __init__(
        self, form: NormalForm, score_names: Sequence[str], oracle: WitnessOracle | None
    ) -> None:
        self._form = form
        self._score_names = score_names
        self.oracle = oracle
        self._always = sum(1 << test for test in form.always)
        self._answers: dict[Settled, Answer | None] = {}
        self.start = State(0, (0,) * len(form.scores), tuple(score.total for score in form.scores))

    def after(self, state: State, test: int, outcome: int) -> State:
        low = tuple(map(add, state.low, self._form.gains[test][outcome]))
        high = tuple(map(sub, state.high, self._form.losses[test][outcome]))
        return State(state.probed | 1 << test, low, high)

    def after_all(self, outcomes: Iterable[tuple[int, int]]) -> State:
        state = self.start
        for test, outcome in outcomes:
            state = self.after(state, test, outcome)
        return state

    def unprobed(self, state: State) -> list[int]:
        """The weighted tests that are left, in input order."""
        return [test for test in self._form.weighted if not state.probed >> test & 1]

    def settled(self, low: Iterable[int], high: Iterable[int]) -> Settled:
        classes: list[int | None] = []
        for score, least, most in zip(self._form.scores, low, high, strict=True):
            lowest_class = score.class_of(least)
            classes.append(lowest_class if lowest_class == score.class_of(most) else None)
        return tuple(classes)

    def lowest_in_settled_classes(self, state: State) -> State:
        """Of a settled score only the class matters, so slide it to the bottom of its class."""
        low, high = list(state.low), list(state.high)
        for k, index in enumerate(self.settled(low, high)):
            if index is not None:
                bottom = self._form.scores[k].bottom_of(index)
                low[k], high[k] = bottom, bottom + high[k] - low[k]
        return State(state.probed, tuple(low), tuple(high))

    def answer(self, state: State) -> Answer | None:
        """The answer, or None if testing has to go on."""
        return None if self.must_go_on(state.probed) else self.certain(state)

    def certain(self, state: State) -> Answer | None:
        """The answer once it is proved, though `always` tests may be left to run."""
        return self.forced_by(self.settled(state.low, state.high))

    def must_go_on(self, probed: int) -> bool:
        return probed & self._always != self._always

    def formula_left(self, settled: Settled) -> Formula | None:
        """What is still to find out, if the oracle is a formula and the answer is open."""
        if not isinstance(self.oracle, Formula):
            return None
        pairs = zip(self._score_names, settled, strict=True)
        return self.oracle.given({name: bool(index) for name, index in pairs if index is not None})

    @cached_property
    def formula_at_start(self) -> Formula | None:
        return self.formula_left(self.settled(self.start.low, self.start.high))

    def forced_by(self, settled: Settled) -> Answer | None:
        if settled not in self._answers:
            if len(self._answers) >= _MOST_REMEMBERED:
                self._answers.clear()
            self._answers[settled] = self._decide(settled)
        return self._answers[settled]

    def _decide(self, settled: Settled) -> Answer | None:
        known = {score: index for score, index in enumerate(settled) if index is not None}
        complete = len(known) == len(settled)
        if self.oracle is None:
            return tuple(known.values()) if complete else None
        value = self.oracle({self._score_names[score]: bool(known[score]) for score in known})
        if value is None and not complete:
            return None
        if value is None or value not in (True, False):
            raise InputError(
                f"the formula function returned {value!r}; it must return True or False when the"
                " settled scores force a value, as all of them together do, and otherwise None"
            )
        return (int(value),)
