"""The reward of a set of tests, less those that something else has probed."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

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
        masses, scale = {0: 1}, 1
        for test, count in zip(self._kinds, counts, strict=True):
            if not (weight := self._rewards.score.weights[test]):
                continue
            hit, denominator = self._rewards.chance(test).as_integer_ratio()
            most, miss = min(count, (target - 1) // weight), denominator - hit
            sure_misses = miss ** (count - most)
            scale *= denominator**count
            after: dict[int, int] = defaultdict(int)
            for hits in range(most + 1):
                self._meter.spend(1 + len(masses) * (2_000 + scale.bit_length()) // 30_000)
                binomial = math.comb(count, hits) * hit**hits * miss ** (most - hits) * sure_misses
                for earned, mass in masses.items():
                    if earned + hits * weight < target:
                        after[earned + hits * weight] += mass * binomial
            masses = after
        return Fraction(sum(masses.values()), scale)
