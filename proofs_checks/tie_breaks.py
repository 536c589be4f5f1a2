"""Everything that one list of NACL may pick in one phase, under any way of breaking ties."""

from bisect import bisect_left
from collections.abc import Collection, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import accumulate

from ssclass_exact import Constants
from ssclass_exact.limits import Meter
from ssclass_exact.nacl.knapsack import Solution, solve_knapsack
from ssclass_exact.nacl.pick_reps import eligible_items, is_rich
from ssclass_exact.nacl.rewards import Rewards


@dataclass(frozen=True)
class Latitude:
    """A_KS takes every `forced` test, then `tied` ones in any order until they cost `room`.

    The slope g'(D), and so the critical scale, does not depend on that order.
    """

    critical_scale: Fraction | None
    forced: tuple[str, ...]
    tied: Mapping[str, Fraction]
    room: Fraction

    def fault(self, picks: Collection[str]) -> str | None:
        """Why no way of breaking ties gives `picks`, or None if one does."""
        picked, allowed = set(picks), {*self.forced, *self.tied}
        if extra := [name for name in picks if name not in allowed]:
            return f"it picks {extra[0]!r}, which NACL does not"
        if missing := [name for name in self.forced if name not in picked]:
            return f"it leaves out {missing[0]!r}, which NACL picks"
        costs = [cost for name, cost in self.tied.items() if name in picked]
        if sum(costs) < self.room:
            return "it stops before the budget is reached"
        if costs and sum(costs) - max(costs) >= self.room:
            return "it goes on after the budget is reached"
        return None

    def tie_breaks(
        self, groups: Sequence[Sequence[str]], meter: Meter
    ) -> Iterator[tuple[str, ...]]:
        """Each admissible choice, as so many from the front of each group of like tests."""
        costs = [self.tied[group[0]] for group in groups]
        totals = [cost * len(group) for cost, group in zip(costs, groups, strict=True)]
        on_offer = list(accumulate(reversed(totals), initial=Fraction(0)))[::-1]
        pending: list[tuple[int, tuple[str, ...], Fraction, Fraction]] = [
            (0, (), Fraction(0), Fraction(0))
        ]
        while pending:
            index, taken, spent, dearest = pending.pop()
            if spent + on_offer[index] < self.room:
                continue
            if index == len(groups):
                yield taken
                continue
            pending.append((index + 1, taken, spent, dearest))
            dearest = max(dearest, costs[index])
            for name in groups[index]:
                meter.spend()
                taken, spent = (*taken, name), spent + costs[index]
                if spent - dearest >= self.room:
                    break
                pending.append((index + 1, taken, spent, dearest))


def latitude(
    rewards: Rewards, phase: int, listed: Container[str], constants: Constants, meter: Meter
) -> Latitude:
    budget = constants.C * (1 << phase)

    @cache
    def solved(scale: Fraction) -> Solution:
        meter.spend(2 * len(rewards.costs))
        items = eligible_items(phase, rewards.truncated(scale, listed), rewards.costs)
        return solve_knapsack(items, budget)

    # Slopes fall as the scale grows, so the rich scales all come before the poor ones.
    scales = rewards.scales
    first_poor = bisect_left(
        scales, True, key=lambda s: not is_rich(solved(s).slope, phase, constants)
    )
    critical = scales[first_poor] if first_poor < len(scales) else None
    solution = solved(critical or scales[-1])
    forced = [item for item in solution.ranking if item.ratio > solution.slope]
    tied = {item.name: item.cost for item in solution.ranking if item.ratio == solution.slope}
    room = budget - sum(item.cost for item in forced) if tied else Fraction(0)
    return Latitude(critical, tuple(item.name for item in forced), tied, room)
