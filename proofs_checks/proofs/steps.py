"""What the proof in Coq leaves to check: e^x itself, and the library's own formulas.

Those formulas are run on symbols, so a step holds for the code and for all numbers.
"""

import math
from fractions import Fraction

from sympy import Rational, exp, symbols

from proofs_checks.proofs.checker import AtMost, Expression, Given, Step
from ssclass_exact.for_auditor import Q, as_printed_C, proven_C, ratio_bound, separate_mu
from ssclass_exact.nacl.exponential import chernoff_bounds, exp_negative_bounds, geometric_remainder

NOT_COVERED = (
    "That the Python code is the algorithm of the Coq proof. The two are compared by tests.",
    "Making fractional points whole, and telling when a formula is settled.",
    "The guarantees of the other methods and of rounds, and the proved bound.",
    "The inductions whose steps sympy checks, and that sympy and Coq are right.",
)

C, mu, d = symbols("C μ d", positive=True)
cost = symbols("cost", real=True)


def steps() -> list[Step]:
    return [_exp_remainder(), _chernoff_falls(), _explicit_ratio(), *_preset(), *_as_printed()]


def _chernoff(mu: Expression) -> Expression:
    return mu * exp(1 - mu)


def _exp_remainder() -> Step:
    x, term, k = symbols("x term k", nonnegative=True)
    N = symbols("N", real=True)
    rest = geometric_remainder(term, x, N)
    return Step(
        "exp-remainder",
        "Our bound on the series of e^x from term N on survives one more term, k places later.",
        [Given(x, N + 1, N, strict=True)],
        [AtMost(term + x / (N + k + 1) * rest, rest)],
    )


def _chernoff_falls() -> Step:
    return Step(
        "chernoff-falls",
        "Lemma 6's bound, μ·exp(1 - μ), has no positive slope from μ = 1 on.",
        [Given(1, mu, mu)],
        [AtMost(_chernoff(mu).diff(mu), 0)],
    )


def _explicit_ratio() -> Step:
    carry = symbols("carry", positive=True)
    U_opt, u_opt = symbols("U_opt u_opt", nonnegative=True)
    U, u, OPT = symbols("U u OPT", real=True)
    return Step(
        "explicit-ratio",
        "Lemma 2 and the recursion give the ratio that we print. Here carry = 2^k·q,"
        " U = Σ 2^ℓ·u_ℓ, U_opt = Σ 2^ℓ·u*_ℓ, u = u_(-1) and u_opt = u*_0.",
        [
            Given(carry, 1, carry, strict=True),
            Given(cost, 2 * d * (C + 1) * (u + 2 * U), cost),
            Given((1 - carry) * U, U_opt + carry * u, U),
            Given(U_opt, 2 * OPT - u_opt, OPT),
            Given(u, u_opt, u),
        ],
        [AtMost(cost, ratio_bound(C, d, carry) * OPT)],
    )


def _preset() -> list[Step]:
    first_mu, k = Fraction(107, 16), symbols("k", nonnegative=True)
    tail, log_d, doublings = symbols("tail log_d k", real=True)
    one_over_e = _rounded_up(exp_negative_bounds(Fraction(1), terms=8)[1])
    preset_delta = 1 / (8 * d)
    ratio = ratio_bound(Rational(1) * proven_C(d, doublings), d, 2 * Rational(Q))
    return [
        Step(
            "preset-tail",
            "μ·exp(1 - μ) is below 1/40 at μ = 107/16, and each unit of μ from there halves it."
            " The thousandths are our bounds on it and on 1/e.",
            [Given(Rational(first_mu), mu, mu)],
            [
                AtMost(_rounded_up(chernoff_bounds(first_mu)[1]), Rational(1, 40)),
                AtMost((mu + 1) / mu * one_over_e, Rational(1, 2)),
            ],
        ),
        Step(
            "preset-certified",
            "With k = ⌈log₂ d⌉, δ = 1/(8d) and θ = 2, the preset's C gives μ ≥ 107/16 + k, and so"
            " q ≤ 3/10.",
            [
                Given(proven_C(d, k), C, C),
                Given(tail, 1 / (40 * 2**k), tail),
                Given(d, 2**k, d),
            ],
            [
                AtMost(Rational(first_mu) + k, (C - 1) * preset_delta / 2),
                AtMost(2 * d * (preset_delta + tail), Rational(Q)),
            ],
        ),
        Step(
            "preset-growth",
            "For d ≥ 2, the preset's ratio is at most 2,800·d²·log₂ d.",
            [Given(doublings, log_d + 1, doublings), Given(1, log_d, log_d), Given(2, d, d)],
            [AtMost(ratio, 2800 * d**2 * log_d)],
        ),
    ]


def _as_printed() -> list[Step]:
    first_mu, j = Fraction(199, 24), symbols("j", nonnegative=True)
    m, span = symbols("m span", positive=True)
    preset_delta, tail = 1 / (18 * m), 1 / (144 * 2**j)
    return [
        Step(
            "printed-mu",
            "With span = 2^k ≥ 8d - 4, j = ⌈log₂ m⌉, δ = 1/(18m) and θ = 2, the as-printed preset's"
            " C gives μ ≥ 199/24 + j.",
            [Given(as_printed_C(m, j), C, C), Given(8 * d - 4, span, d)],
            [AtMost(Rational(first_mu) + j, separate_mu(C, preset_delta, Rational(2), d, span))],
        ),
        Step(
            "printed-q",
            "μ·exp(1 - μ) is below 1/144 at μ = 199/24; the thousandths are our bound on it. So"
            " with m = d·span/4, that preset has q ≤ 2^-(k+1).",
            [Given(d * span / 4, m, d), Given(m, 2**j, m)],
            [
                AtMost(_rounded_up(chernoff_bounds(first_mu)[1]), Rational(1, 144)),
                AtMost(2 * d * (preset_delta + tail), 1 / (2 * span)),
            ],
        ),
    ]


def _rounded_up(value: Fraction) -> Expression:
    return Rational(math.ceil(value * 1000), 1000)
