"""The recursion from which NACL's guarantee follows. docs/findings.md has its proof."""

from dataclasses import dataclass
from fractions import Fraction

from ssclass_exact.model.numbers import brief
from ssclass_exact.nacl.exponential import chernoff_is_at_most

Q = Fraction(3, 10)
"""The q of Lemma 3."""


@dataclass(frozen=True)
class Recursion:
    """u_ℓ ≤ q·u_(ℓ-k) + u*_ℓ, where k is the `look_back`.

    At k = 1 it is Lemma 3, which is proved only for shared lists. Separate lists need k ≥ 2.
    """

    C: Fraction
    delta: Fraction
    theta: Fraction
    scores: int
    look_back: int

    @property
    def q(self) -> Fraction:
        return Q if self.look_back == 1 else Fraction(1, 2 << self.look_back)

    @property
    def mu(self) -> Fraction:
        """The least mean gain of a list's picks that are new to the plan and to the optimum."""
        if self.look_back == 1:
            return (self.C - 1) * self.delta / self.theta
        return separate_mu(self.C, self.delta, self.theta, self.scores, 1 << self.look_back)

    @property
    def ratio(self) -> Fraction:
        return ratio_bound(self.C, self.scores, self.q * (1 << self.look_back))

    @property
    def unmet(self) -> tuple[str, ...]:
        """Why the constants are not certified for it; empty if they are."""
        unmet = []
        if self.C * self.delta < 1:
            unmet.append(f"Cδ = {brief(self.C * self.delta)} is below 1")
        if self.mu <= 1:
            formula = " = (C-1)δ/θ" if self.look_back == 1 else ""
            unmet.append(f"μ{formula} = {brief(self.mu)} is not above 1")
        elif not self.holds_at(self.mu):
            unmet.append(f"q = 2d(δ + μe^(1-μ)) is above {self.q}")
        return tuple(unmet)

    def holds_at(self, mu: Fraction) -> bool:
        return mu > 1 and chernoff_is_at_most(mu, self.q / (2 * self.scores) - self.delta)


def separate_mu(C: Fraction, delta: Fraction, theta: Fraction, scores: int, span: int) -> Fraction:
    """μ, less what the other lists may have picked k phases before or earlier. `span` is 2^k."""
    return (C - 1 - 2 * (2 * scores - 1) * (C + 1) / span) * delta / theta


def ratio_bound(C: Fraction, scores: int, carry: Fraction) -> Fraction:
    """The ratio that Lemma 2 and the recursion give when summed over the phases; carry is 2^k·q."""
    return 8 * scores * (C + 1) / (1 - carry)
