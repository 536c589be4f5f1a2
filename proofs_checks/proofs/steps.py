"""The algebra and analysis of the argument, for all instances and all constants.

Where the library has a formula of its own, the step runs that code on symbols.
"""

from fractions import Fraction

from sympy import Rational, Symbol, diff, exp, log, symbols

from proofs_checks.proofs.checker import (
    ArchesOverUnitInterval,
    AtMost,
    Equal,
    Expression,
    RisesFromZero,
    Step,
)
from ssclass_exact.nacl.constants import Q, proven_C, ratio_bound
from ssclass_exact.nacl.exponential import chernoff_bounds, exp_negative_bounds, geometric_remainder

NOT_COVERED = (
    "Theorem 4, and Lemma 2, which follows from it. Both are checked on every plan instead.",
    "What the greedy order gives: g(D) ≥ D·g'(D); a ratio of at most δ/2^ℓ for tests passed over at"
    " a poor scale; a cost of C·2^ℓ or more at a rich one.",
    "What truncation gives: rewards sum to at most W/τ, and fall by at most θ between scales.",
    "That the tests an adaptive policy leaves unprobed stay independent of what it saw, and Wald's"
    " identity for what it earns (Lemmas 5 and 6).",
    "Markov's inequality, the union bound, and E[XY] = E[X]E[Y] for independent X and Y.",
    "That a phase's picks lie outside σ. This is false for separate lists, and holds by"
    " construction for shared ones.",
    "Lemma 4 from Lemmas 5 and 6, with the case κ = 1; Equation (2) from Lemma 4; and Lemma 3 as"
    " its average over σ.",
    "That u_0 ≤ u*_0, and that the expected cost splits by phase.",
    "That the steps fit together as docs/findings.md writes them, and that sympy is right.",
)

# A positive symbol stands for a strict hypothesis, a non-negative one for a weak one.
_s, _gap, _delta, _budget, _d = symbols("s gap delta budget d", positive=True)
_x, _y, _t, _k, _slack, _spare = symbols("x y t k slack spare", nonnegative=True)
_C, _theta = 1 + Symbol("C_excess", positive=True), 1 + Symbol("theta_excess", positive=True)
_mu = 1 + _s


def _chernoff(mu: Expression) -> Expression:
    return mu * exp(1 - mu)


def steps() -> list[Step]:
    return [*_exponential(), *_lemmas(), *_chernoff_form(), *_summation(), *_preset()]


def _exponential() -> list[Step]:
    terms = _x + _gap - 1  # N + 1 > x
    ratio, tail = _x / (terms + 1), geometric_remainder(_t, _x, terms)
    return [
        Step(
            "exp-remainder",
            "For 0 ≤ x < N+1, the series of e^x from term N on is at most that term/(1 - x/(N+1)).",
            # Later terms shrink faster, and by induction every partial sum stays below the tail.
            [AtMost(_x / (terms + _k + 1), ratio), AtMost(0, tail), Equal(_t + ratio * tail, tail)],
        )
    ]


def _lemmas() -> list[Step]:
    threshold, mu = _delta / _budget, (_C - 1) * _delta / _theta
    delta_at_mu = _mu * _theta / (_C - 1)
    return [
        Step(
            "lemma-1",
            "A slope of δ/2^ℓ over the budget earns Cδ, while a scale τ ≥ W has W/τ ≤ 1.",
            [Equal(_C * _budget * threshold, _C * _delta), AtMost(_gap / (_gap + _slack), 1)],
        ),
        Step(
            "lemma-5",
            "Tests of ratio at most δ/2^ℓ and total cost at most 2^ℓ earn at most δ on average.",
            [AtMost(threshold / (1 + _slack) * _budget / (1 + _spare), _delta)],
        ),
        Step(
            "lemma-6-mean",
            "Picks of cost C·2^ℓ and ratio δ/(θ2^ℓ), less a set of cost 2^ℓ, have mean μ or more.",
            [
                AtMost(mu, (_C * _budget + _slack - _budget / (1 + _spare)) * threshold / _theta),
            ],
        ),
        Step("mu-gives-lemma-1", "μ > 1 implies Cδ ≥ 1.", [AtMost(1, _C * delta_at_mu)]),
        Step(
            "union-bound",
            "With ε = δ + μe^(1-μ) ≤ 0.15/d for each of 2d lists, q = 2dε ≤ 3/10.",
            [AtMost(2 * _d * Rational(15, 100) / _d / (1 + _slack), Rational(Q))],
        ),
    ]


def _chernoff_form() -> list[Step]:
    t = log(_mu)

    def exponent_at(mean: Expression) -> Expression:
        return t - (1 - exp(-t)) * mean

    return [
        Step(
            "chernoff-term",
            "For Y in [0, 1] and t ≥ 0, E[e^(-tY)] ≤ 1 - (1-e^-t)E[Y] ≤ exp(-(1-e^-t)E[Y]).",
            [
                ArchesOverUnitInterval(1 - (1 - exp(-_t)) * _y - exp(-_t * _y), _y),
                RisesFromZero(exp(-_x) - (1 - _x), _x, derivatives=2),
            ],
        ),
        Step(
            "chernoff-form",
            "At t = ln μ, a sum of mean at least μ > 1 is below 1 with chance at most"
            " μe^(1-μ) = e^-(μ - ln μ - 1).",
            [
                RisesFromZero(log(1 + _x), _x, derivatives=1),
                AtMost(exponent_at(_mu + _slack), exponent_at(_mu)),
                Equal(exp(exponent_at(_mu)), _chernoff(_mu)),
                Equal(_chernoff(_mu), exp(-(_mu - log(_mu) - 1))),
            ],
        ),
        Step("chernoff-falls", "μe^(1-μ) falls for μ > 1.", [AtMost(diff(_chernoff(_mu), _s), 0)]),
    ]


def _summation() -> list[Step]:
    q = 1 / (2 + _gap)  # any q in (0, 1/2)
    total, u, u_star, weight, optimum = symbols("U u u_star weight OPT", nonnegative=True)
    next_u = q * u + u_star - _slack  # Lemma 3

    def potential(weighted_sum: Expression, last_term: Expression) -> Expression:
        return (1 - 2 * q) * weighted_sum + 2 * q * last_term

    # With x = u*_0: u_(-1) ≤ x, and Σ 2^ℓ u*_ℓ ≤ 2·OPT - x.
    weighted_sum = (2 * optimum - _x - _slack) / (1 - 2 * q)
    cost = 2 * _d * (_C + 1) * (_x - _spare + 2 * weighted_sum)
    ratio = 8 * _d * (_C + 1) / (1 - 2 * q)
    return [
        Step(
            "sum-of-optimum",
            "A cost x ≥ 1 reaches thresholds 2^ℓ that sum to at most 2x - 1.",
            [
                Equal(2**0, 2**1 - 1),
                Equal((2 ** (_k + 1) - 1) + 2 ** (_k + 1), 2 ** (_k + 2) - 1),
                AtMost(2 ** (_k + 1) - 1, 2 * (2**_k + _slack) - 1),
            ],
        ),
        Step(
            "sum-of-lemma-3",
            "Lemma 3 and u_0 ≤ u*_0 give (1-2q)·Σ 2^ℓ u_ℓ ≤ Σ 2^ℓ u*_ℓ, by induction on phases.",
            [
                AtMost(potential(u, u), u + _slack),
                AtMost(
                    potential(total + 2 * weight * next_u, 2 * weight * next_u),
                    potential(total, weight * u) + 2 * weight * u_star,
                ),
                AtMost((1 - 2 * q) * total, potential(total, weight * u)),
            ],
        ),
        Step(
            "explicit-ratio",
            "With Lemma 2, E[cost] ≤ 8d(C+1)/(1-2q)·OPT for q < 1/2: 20d(C+1) at q = 3/10.",
            [
                AtMost(cost, ratio * optimum),
                Equal(ratio.subs(_gap, 1 / Rational(Q) - 2), ratio_bound(_C, _d)),
                Equal(ratio_bound(_C, _d), 20 * _d * (_C + 1)),
            ],
        ),
    ]


def _preset() -> list[Step]:
    first_mu = Fraction(107, 16)
    mu, delta = Rational(first_mu) + _k, 1 / (8 * _d)
    e_inverse_at_most = Rational(exp_negative_bounds(Fraction(1), terms=8)[1])
    d, log_d = 2 + _x, 1 + _y

    def ratio(doublings: Expression) -> Expression:
        return ratio_bound(Rational(1) * proven_C(d, doublings), d)

    return [
        Step(
            "preset-certified",
            "For every d, δ = 1/(8d), θ = 2 and C = 1 + d(107 + 16⌈log₂ d⌉) are certified.",
            # With k = ⌈log₂ d⌉, by induction on k: μe^(1-μ) ≤ 1/(40·2^k) ≤ 1/(40d).
            [
                Equal((proven_C(_d, _k) - 1) * delta / 2, mu),
                AtMost(2, mu),
                AtMost(1, proven_C(_d, _k) * delta),
                AtMost(Rational(chernoff_bounds(first_mu)[1]), Rational(1, 40)),
                Equal(_chernoff(mu + 1), _chernoff(mu) * (mu + 1) / mu * exp(-1)),
                AtMost((mu + 1) / mu * e_inverse_at_most, Rational(1, 2)),
                AtMost(2 * _d * (delta + 1 / (40 * (_d + _slack))), Rational(Q)),
            ],
        ),
        Step(
            "preset-growth",
            "For d ≥ 2, the preset's ratio lies between 320 and 2,800 times d²·log₂ d.",
            [
                AtMost(320 * d**2 * log_d, ratio(log_d + _slack)),
                AtMost(ratio(log_d + 1 - _slack), 2800 * d**2 * log_d),
            ],
        ),
    ]
