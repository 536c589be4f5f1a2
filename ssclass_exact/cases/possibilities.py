"""What can still be learnt of a case when some of its tests cannot be had.

A class between the lowest and the highest may be out of reach, as the points of the missing tests
can jump over it. Telling is Subset Sum, so these are searches, which end early unless that happens.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import chain, product

from ssclass_exact.limits import Limits, Meter, Work
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.stopping import Answer, State

Guess = dict[int, int]
"""An outcome for each missing test."""


class Possibilities:
    def __init__(
        self, instance: Instance, state: State, missing: Collection[int], limits: Limits
    ) -> None:
        self._form, self._rule, self._state = instance.form, instance.rule, state
        self._missing = self._heaviest_first(missing)
        scores = len(instance.scores)
        each = Work(10_000 * scores * self._form.most_outcomes, 300 * scores)
        self._meter = Meter(limits, each, "the list of possible classes", "raise those limits")

    def answers(self) -> set[Answer]:
        """Those that some outcomes of all the unknown tests give."""
        return self._settled_by(self._heaviest_first(self._rule.unprobed(self._state)), self._state)

    def open_guess(self) -> Guess | None:
        """Outcomes of the missing tests that leave more to find out by the others.

        None if the answers that remain are the same however the others come out, and none of
        those is always to be run.
        """
        rule, state = self._rule, self._state
        extremes = [
            (k, {test: score.points[test].index(end(score.points[test])) for test in self._missing})
            for k, score in enumerate(self._form.scores)
            for end in (min, max)
        ]
        if rule.must_go_on(state.probed | sum(1 << test for test in self._missing)):
            return extremes[0][1]
        for k, guess in extremes if rule.oracle is None else ():
            _, low, high = self._after(guess)
            if rule.settled(low, high)[k] is None:  # its lowest or highest class may yet change
                return guess
        if not self._could_change():
            return None
        guesses = chain((guess for _, guess in extremes), self._unsettling_guesses())
        return next(guess for guess in guesses if self._rule.certain(self._after(guess)) is None)

    def _could_change(self) -> bool:
        left = [test for test in self._rule.unprobed(self._state) if test not in self._missing]
        now = self.answers()

        def may_lose_one(state: State, done: int) -> bool:
            return self._settled_by(self._missing, state) != now

        ends = self._ends(self._heaviest_first(left), self._state, may_lose_one)
        return next(ends, None) is not None

    def _settled_by(self, tests: Sequence[int], start: State) -> set[Answer]:
        """The answers that some outcomes of `tests` make certain, whatever the others show."""
        found: set[Answer] = set()

        def may_add_one(state: State, done: int) -> bool:
            if (answer := self._rule.certain(state)) is not None:
                found.add(answer)
                return False
            return not found.issuperset(self._within_reach(state, tests[done:]))

        for _ in self._ends(tests, start, may_add_one):
            pass
        return found

    def _within_reach(self, state: State, tests: Sequence[int]) -> Iterator[Answer]:
        """The answers that `tests` could make certain if they gave every sum up to their weight."""
        if self._rule.oracle is not None:
            return iter([(0,), (1,)])
        classes = []
        for score, low, high in zip(self._form.scores, state.low, state.high, strict=True):
            weight = sum(score.weights[test] for test in tests)
            floors = [low, *(cutoff for cutoff in score.cutoffs if low < cutoff <= low + weight)]
            spread = high - low - weight
            fitting = (f for f in floors if score.class_of(f) == score.class_of(f + spread))
            classes.append(list(map(score.class_of, fitting)))
        return product(*classes)

    def _unsettling_guesses(self) -> Iterator[Guess]:
        ends = self._ends(
            self._missing, self._state, lambda state, _: not self._rule.certain(state)
        )
        return (dict(zip(self._missing, outcomes, strict=True)) for outcomes in ends)

    def _ends(
        self, tests: Sequence[int], start: State, is_wanted: Callable[[State, int], bool]
    ) -> Iterator[tuple[int, ...]]:
        """Outcomes of all of `tests`, depth first, along the states that are wanted."""
        pending: list[tuple[State, tuple[int, ...]]] = [(start, ())]
        seen = set()
        while pending:
            state, outcomes = pending.pop()
            self._meter.spend()
            if state in seen or not is_wanted(state, done := len(outcomes)):
                continue
            seen.add(state)
            if done == len(tests):
                yield outcomes
                continue
            for outcome in range(len(self._form.masses[tests[done]])):
                pending.append(
                    (self._rule.after(state, tests[done], outcome), (*outcomes, outcome))
                )

    def _after(self, guess: Guess) -> State:
        state = self._state
        for test, outcome in guess.items():
            state = self._rule.after(state, test, outcome)
        return state

    def _heaviest_first(self, tests: Collection[int]) -> list[int]:
        return sorted(tests, key=lambda t: (-sum(s.weights[t] for s in self._form.scores), t))
