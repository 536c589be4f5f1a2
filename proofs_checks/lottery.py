"""Instances on which NACL costs any multiple of the optimum. docs/findings.md has the proof."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from ssclass_exact import Constants, InputError, Instance, LimitError, Test
from ssclass_exact.for_auditor import scale_grid
from ssclass_exact.limits import MAX_SCALES, MAX_TESTS
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.numbers import Number, brief, exact
from ssclass_exact.nacl.exponential import exp_negative_bounds

_TERMS = 48
_BITS = 64
_TOO_LARGE = "the instance would be too large; use a smaller ratio, C or δ, or a larger θ"


class _Tickets(NamedTuple):
    """What list 1 buys in one phase."""

    copies: int
    chance: Fraction
    cost: int

    @property
    def all_lose(self) -> Fraction:
        """A short lower bound on that chance, from 1 - p ≥ e^(-p/(1-p))."""
        low, _ = exp_negative_bounds(self.copies * self.chance / (1 - self.chance), _TERMS)
        return _rounded_down(low, _BITS)


class _Lottery(NamedTuple):
    constants: Constants
    pieces: int  # m: a ticket costs this part of a phase's allowance, and at least 1

    @property
    def slack(self) -> Fraction:
        room = min(Fraction(1), self.constants.theta - 1, 1 / self.constants.delta - 1)
        return room / (2 * self.pieces)

    @property
    def rate(self) -> Fraction:
        """ρ: a ticket's chance for each allowance that it costs, a little above δ/θ."""
        return (1 + self.slack) * self.constants.delta / self.constants.theta

    @property
    def decoy_chance(self) -> Fraction:
        """a: above δ, and below ρθ."""
        return (1 + self.slack / 2) * self.constants.delta

    def tickets(self, phase: int) -> _Tickets:
        pieces = min(self.pieces, 1 << phase)
        return _Tickets(
            math.ceil(self.constants.C * pieces), self.rate / pieces, (1 << phase) // pieces
        )

    def decoy_weights(self) -> Iterator[int]:
        """w_ℓ = ⌈κ/θ⌉, for the least scale κ at which decoys rank below the phase's tickets."""
        theta, chance = self.constants.theta, self.decoy_chance
        least, scale = 1 / chance, Fraction(1)
        for _ in range(MAX_SCALES):
            weight, scale = math.ceil(scale), scale * theta
            if weight >= least and chance * weight < self.rate * scale:
                yield weight
                least = Fraction(2 * weight)


@checks_arguments
def ratio_counterexample(constants: Constants, ratio: Number) -> Instance:
    """An instance on which NACL costs more than `ratio` times the optimum, with either lists.

    Parameters
    ----------
    constants : Constants
        With Cδ/θ < ln 2, as in the paper's experiments. All others have a bounded ratio.
    ratio : number
        At least 1.

    Returns
    -------
    Instance
        One in which any positive test reaches the cutoff. Its optimum is 1.

    Raises
    ------
    InputError
        If `ratio` is below 1, or Cδ/θ is above ln 2.
    LimitError
        If the instance would be past the fixed limits.

    References
    ----------
    Ghuge, Gupta and Nagarajan, IPCO 2022, say in Section 4 that any constants give a constant
    ratio. docs/findings.md has the construction.

    Examples
    --------
    >>> from proofs_checks import audit
    >>> audit(ratio_counterexample(Constants.paper(), 5000), claims=[]).ratio > 5000
    True
    """
    if (ratio := exact(ratio)) < 1:
        raise InputError(f"ratio = {brief(ratio)} is out of range; give 1 or more")
    lottery, per_phase = _lottery(constants), math.ceil(constants.C)
    drawn: list[tuple[_Tickets, int]] = []
    cost, still_open, size = Fraction(0), Fraction(1), 2
    for phase, weight in enumerate(lottery.decoy_weights()):
        drawn.append((tickets := lottery.tickets(phase), weight))
        if (size := size + tickets.copies + 2 * per_phase) > MAX_TESTS:
            break
        # A case that the phase leaves open has paid for all its tickets and blanks.
        still_open = _rounded_down(still_open * tickets.all_lose, _BITS + phase)
        cost += still_open * (tickets.copies * tickets.cost + (per_phase << phase))
        if cost > ratio:
            return _instance(lottery, drawn, ratio)
    raise LimitError(_TOO_LARGE)


def _instance(
    lottery: _Lottery, drawn: Sequence[tuple[_Tickets, int]], ratio: Fraction
) -> Instance:
    """`drawn` has each phase's tickets, and the weight of its decoys."""
    constants, per_phase = lottery.constants, math.ceil(lottery.constants.C)
    prize = math.ceil(constants.theta * drawn[-1][1])
    blank = prize << len(drawn)
    tests = [Test("sure", 1, 1, 1)]
    for phase, (tickets, weight) in enumerate(drawn):
        tests += Test(f"ticket{phase}", tickets.chance, tickets.cost, prize).copies(tickets.copies)
        tests += Test(f"decoy{phase}", lottery.decoy_chance, 1 << phase, weight).copies(per_phase)
        tests += Test(f"blank{phase}", 0, 1 << phase, blank).copies(per_phase)
    tests.append(Test("ballast", 0, 1 << len(drawn), math.ceil(blank / constants.delta)))
    scale_grid(sum(int(test.weight or 0) for test in tests), constants.theta)  # or NACL refuses it
    description = (
        f"{len(tests):,} tests on which NACL costs over {brief(ratio)} times the optimum. That is"
        f" with C = {brief(constants.C)}, δ = {brief(constants.delta)} and"
        f" θ = {brief(constants.theta)}. Any positive test settles the class, and one of cost 1 is"
        " sure to be positive. But each phase buys only lottery tickets and blanks."
    )
    return Instance(tests, [1], description=description)


def _lottery(constants: Constants) -> _Lottery:
    """With tickets so small that the cost grows at least half as fast as it can in the limit."""
    gain = constants.C * constants.delta / constants.theta
    _, best = exp_negative_bounds(gain, _TERMS)
    if 2 * best <= 1:
        raise InputError(
            f"Cδ/θ = {brief(gain)} is above ln 2, so the ratio is bounded; use a smaller C or δ"
        )
    for doublings in count():
        tickets = (lottery := _Lottery(constants, 1 << doublings)).tickets(doublings)
        if tickets.copies > MAX_TESTS:
            break
        if (2 * tickets.all_lose) ** 2 >= 2 * best:
            return lottery
    raise LimitError(_TOO_LARGE)


def _rounded_down(value: Fraction, bits: int) -> Fraction:
    return Fraction(math.floor(value * (1 << bits)), 1 << bits)
