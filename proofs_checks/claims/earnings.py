"""The reward of a set of tests, less those that something else has probed."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from operator import mul

from ssclass_exact.limits import Meter
from ssclass_exact.nacl.rewards import Rewards


class Earnings:
    """Sets of tests are bit masks here, and identical tests are counted."""

    def __init__(self, rewards: Rewards, tests: Iterable[int], meter: Meter) -> None:
        self._rewards, self._meter = rewards, meter
        self._kinds = {
            kind[0]: sum(1 << test for test in kind) for kind in rewards.form.kinds(tests)
        }
        self._known: dict[tuple[tuple[int, ...], int], Fraction] = {}

    def least(self, without: int) -> tuple[int, int]:
        """The least reward of positive probability, and the tests that are then positive."""
        self._meter.spend(1 + len(self._kinds) // 8)
        earned = positives = 0
        for test, mask in self._kinds.items():
            possible = self._rewards.form.outcomes[test]
            reward, outcome = min(
                (self._rewards.of(test, outcome), outcome) for outcome, _ in possible
            )
            earned += reward * (mask & ~without).bit_count()
            positives |= mask & ~without if outcome else 0
        return earned, positives

    def chance_below(self, without: int, target: int) -> Fraction:
        self._meter.spend(1 + len(self._kinds) // 32)
        if target <= 0:
            return Fraction(0)
        counts = tuple((mask & ~without).bit_count() for mask in self._kinds.values())
        if (counts, target) not in self._known:
            self._known[counts, target] = self._convolved(counts, target)
        return self._known[counts, target]

    def _convolved(self, counts: Iterable[int], target: int) -> Fraction:
        weights = self._rewards.score.weights
        kinds = [(t, count) for t, count in zip(self._kinds, counts, strict=True) if weights[t]]
        masses, scale = {0: 1}, 1
        for test, count in kinds:
            weight = weights[test]
            scale *= self._rewards.chance(test).denominator ** count
            binomials = _binomial_masses(self._rewards.chance(test), count, (target - 1) // weight)
            is_last = test == kinds[-1][0]
            products = len(binomials) + len(masses) * (1 if is_last else len(binomials))
            self._meter.spend(1 + products * (2_000 + scale.bit_length()) // 20_000)
            if is_last:  # only the total is wanted, which takes one product for each mass
                at_most = list(accumulate(binomials))
                most_hits = (min(count, (target - 1 - earned) // weight) for earned in masses)
                total = sum(map(mul, masses.values(), map(at_most.__getitem__, most_hits)))
                self._meter.spend(bits=scale.bit_length())
                return Fraction(total, scale)
            after: dict[int, int] = defaultdict(int)
            for earned, mass in masses.items():
                for reward, binomial in zip(range(earned, target, weight), binomials, strict=False):
                    after[reward] += mass * binomial
            masses = after
        return Fraction(1)


def _binomial_masses(chance: Fraction, count: int, most_hits: int) -> list[int]:
    """The chances of 0, 1, ... hits in `count` tries, times the denominator to that power."""
    hit, miss = chance.numerator, chance.denominator - chance.numerator
    if miss == 0:
        return [int(hits == count) for hits in range(min(count, most_hits) + 1)]
    masses = [miss**count]
    for hits in range(min(count, most_hits)):
        masses.append(masses[-1] * (count - hits) * hit // ((hits + 1) * miss))
    return masses
