"""Whether given constants are certified, and the least C that can be."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ssclass_exact import Constants, LimitError
from ssclass_exact.for_auditor import Q, checked_count, proved_recursion
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.numbers import Number
from ssclass_exact.nacl.exponential import chernoff_bounds

_MOST_INTERVALS = 20_000
_BOUND_DIGITS = 10**30


@dataclass(frozen=True)
class Certificate:
    """Whether the proof of NACL's guarantee covers some constants, from `certify`.

    Attributes
    ----------
    constants : Constants
    scores : int
        The number of scores, d.
    mu : Fraction
        μ = (C-1)δ/θ.
    epsilon, q : pair of Fraction, or None
        A lower and an upper bound on ε = δ + μe^(1-μ), and on q = 2dε. None unless μ > 1.
    unmet : tuple of str
        The conditions of Lemma 3 that fail. `certified` is true if there are none.
    ratio : Fraction or None
        NACL costs at most this many times the optimum. Shared lists have it if the constants are
        `certified`. Separate lists need more, and are otherwise given None too.
    look_back : int or None
        Where there is a `ratio`, the k of its proof by u_ℓ ≤ q·u_(ℓ-k) + u*_ℓ. It is 1 for shared
        lists, and the least that will do for separate ones.
    """

    constants: Constants
    scores: int
    mu: Fraction
    epsilon: tuple[Fraction, Fraction] | None
    q: tuple[Fraction, Fraction] | None
    unmet: tuple[str, ...]
    ratio: Fraction | None
    look_back: int | None = None

    @property
    def certified(self) -> bool:
        return not self.unmet


@checks_arguments
def certify(constants: Constants, scores: int = 1) -> Certificate:
    """Check the conditions under which NACL's guarantee is proved.

    Shared lists need Cδ ≥ 1, μ > 1 and q ≤ 3/10. Separate lists need q ≤ 2^-(k+1) for some k ≥ 2,
    with μ = (C - 1 - (2d-1)(C+1)/2^(k-1))·δ/θ > 1.

    Parameters
    ----------
    constants : Constants
    scores : int, optional
        How many scores the instances have.

    Returns
    -------
    Certificate

    Raises
    ------
    InputError
        If `scores` is below 1.

    References
    ----------
    docs/findings.md derives the conditions, which the paper does not state.

    Examples
    --------
    >>> certify(Constants.proven()).ratio
    Fraction(2180, 1)
    >>> certify(Constants.as_printed()).look_back
    2
    """
    unmet = constants.unmet_conditions(scores)
    epsilon = q = None
    if constants.mu > 1:
        low, high = _short_chernoff_bounds(constants.mu)
        epsilon = constants.delta + low, constants.delta + high
        q = 2 * scores * epsilon[0], 2 * scores * epsilon[1]
    proved = proved_recursion(constants, scores)
    ratio, look_back = (proved.ratio, proved.look_back) if proved else (None, None)
    return Certificate(constants, scores, constants.mu, epsilon, q, unmet, ratio, look_back)


def least_certified(theta: Number = 2, scores: int = 1) -> Constants:
    """The constants with the least whole C that `certify` accepts.

    Parameters
    ----------
    theta : number, optional
        θ, above 1.
    scores : int, optional
        How many scores the instances have.

    Returns
    -------
    Constants
        With shared lists. For C - 1, every δ is proved to fail.

    Raises
    ------
    InputError
        If an argument is out of range.
    LimitError
        If θ is so large that the search for C does not end.

    Examples
    --------
    >>> least_certified().C
    Fraction(107, 1)
    """
    base, allowed = Constants(theta=theta).theta, Q / (2 * checked_count(scores))
    # δ = θμ/(C-1), so C works if and only if C ≥ 1 + θμ/(allowed - μe^(1-μ)) for some μ > 1.
    # The denominator rises with μ, which bounds that quotient from below on any interval.
    best_mu = Constants.proven(scores).mu
    best_C = _least_C(base * best_mu, allowed - _short_chernoff_bounds(best_mu)[1])
    intervals = [(Fraction(1), Fraction(2 ** (int(best_C * allowed / base) + 1).bit_length()))]
    for _ in range(_MOST_INTERVALS):
        if not intervals:
            delta = _simplest_delta(best_C, base, best_mu, scores)
            return Constants(C=best_C, delta=delta, theta=base, lists="shared")
        start, end = intervals.pop(0)
        low, high = _short_chernoff_bounds(end)
        if allowed > high and (C := _least_C(base * end, allowed - high)) < best_C:
            best_C, best_mu = C, end
        if allowed > low and _least_C(base * start, allowed - low) < best_C:
            middle = (start + end) / 2
            intervals += [(start, middle), (middle, end)]
    raise LimitError(f"the least C takes more than {_MOST_INTERVALS:,} intervals; use a smaller θ")


def _least_C(theta_mu: Fraction, delta: Fraction) -> int:
    return math.ceil(1 + theta_mu / delta)


def _simplest_delta(C: int, theta: Fraction, mu: Fraction, scores: int) -> Fraction:
    found, most = theta * mu / (C - 1), 1
    while True:
        delta = found.limit_denominator(most := 2 * most)
        if delta and not Constants(C=C, delta=delta, theta=theta).unmet_conditions(scores):
            return delta


def _short_chernoff_bounds(mu: Fraction) -> tuple[Fraction, Fraction]:
    low, high = chernoff_bounds(mu, terms=64)
    scale = _BOUND_DIGITS
    return Fraction(math.floor(low * scale), scale), Fraction(math.ceil(high * scale), scale)
