"""The constants C, δ and θ, the presets, and when they earn a guarantee."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from ssclass_exact.errors import InputError, LimitError, Problems, unknown
from ssclass_exact.limits import MAX_SCALES
from ssclass_exact.model import fields
from ssclass_exact.model.numbers import Number, brief, exact
from ssclass_exact.nacl.recursion import Recursion

Lists = Literal["separate", "shared"]
PRESETS = ("paper", "proven", "as-printed")

_MAX_SCALE_BITS = 2**16


@dataclass(frozen=True, init=False)
class Constants:
    """The parameters of NACL. The defaults are those of the paper's experiments.

    Parameters
    ----------
    C : number, optional
        Above 1. In phase ℓ, a list may spend C·2^ℓ times the cost of the cheapest test.
    delta : number, optional
        δ, between 0 and 1. A list aims at the least target of points for which one more unit of
        budget would gain at most δ/2^ℓ of that target.
    theta : number, optional
        θ, above 1. The targets that a list tries are 1, θ, θ², and so on.
    lists : "separate" or "shared", optional
        A separate list, as the paper prints it, skips only its own earlier picks. A shared one
        skips what any list picked in earlier phases, which Lemma 3 needs.

    Raises
    ------
    InputError
        If a value is out of range.

    References
    ----------
    Ghuge, Gupta and Nagarajan, IPCO 2022, Algorithms 1 to 3 and Section 4.
    """

    C: Fraction
    delta: Fraction
    theta: Fraction
    lists: Lists

    def __init__(
        self,
        *,
        C: Number = 2,
        delta: Number = Fraction(1, 100),
        theta: Number = 2,
        lists: Lists = "separate",
    ) -> None:
        problems = Problems()
        for name, value in (("C", C), ("delta", delta), ("theta", theta)):
            with problems.at(name):
                number = exact(value)
                if name == "delta" and not 0 < number < 1:
                    raise InputError(f"{brief(number)} is out of range; give one between 0 and 1")
                if name != "delta" and number <= 1:
                    raise InputError(f"{brief(number)} is out of range; give one above 1")
                object.__setattr__(self, name, number)
        if lists not in ("separate", "shared"):
            problems.add("lists", unknown("kind", str(lists), ("separate", "shared")))
        problems.raise_any()
        object.__setattr__(self, "lists", lists)

    @classmethod
    def paper(cls) -> "Constants":
        """Section 4's constants: good in practice, and without a guarantee."""
        return cls()

    @classmethod
    def proven(cls, scores: int = 1) -> "Constants":
        """Certified constants for that many scores, with shared lists.

        They give μ = 107/16 + ⌈log₂ d⌉, and each unit of μ more than halves Lemma 6's bound.

        Parameters
        ----------
        scores : int, optional
            How many scores the instance has, d.

        Examples
        --------
        >>> print(Constants.proven())
        C = 108, δ = 1/8, θ = 2, shared lists
        """
        d = fields.count(scores)
        doublings = (d - 1).bit_length()
        return cls(C=proven_C(d, doublings), delta=Fraction(1, 8 * d), lists="shared")

    @classmethod
    def as_printed(cls, scores: int = 1) -> "Constants":
        """Constants with a guarantee for the algorithm as the paper prints it: separate lists.

        The proof then looks back 1 + ⌈log₂(4d-2)⌉ phases, and the ratio is O(d³ log d).

        Parameters
        ----------
        scores : int, optional
            How many scores the instance has, d.

        Examples
        --------
        >>> print(Constants.as_printed())
        C = 600, δ = 1/18, θ = 2, separate lists
        """
        d = fields.count(scores)
        m = d << (as_printed_look_back(d) - 2)
        return cls(C=as_printed_C(m, (m - 1).bit_length()), delta=Fraction(1, 18 * m))

    @property
    def mu(self) -> Fraction:
        """Lemma 6's μ."""
        return recursion(self, 1, look_back=1).mu

    def unmet_conditions(self, scores: int = 1) -> tuple[str, ...]:
        """Why the constants are not certified for Lemma 3 with that many `scores`, if they are not.

        It ignores `lists`. Separate lists need more than this to have a `guarantee`.
        """
        return recursion(self, scores, look_back=1).unmet

    def guarantee(self, scores: int = 1) -> Fraction | None:
        """The proved ratio to the optimum with that many `scores`, or None if there is no proof."""
        proved = proved_recursion(self, scores)
        return proved.ratio if proved else None

    def __str__(self) -> str:
        delta = str(self.delta) if self.delta.denominator < 10**6 else brief(self.delta)
        return f"C = {brief(self.C)}, δ = {delta}, θ = {brief(self.theta)}, {self.lists} lists"


def preset(name: str, scores: int) -> Constants:
    if name not in PRESETS:
        raise InputError(unknown("preset", name, PRESETS))
    if name == "paper":
        return Constants.paper()
    return Constants.proven(scores) if name == "proven" else Constants.as_printed(scores)


def proven_C(scores: int, doublings: int) -> int:
    return 1 + scores * (107 + 16 * doublings)


def as_printed_C(m: int, doublings: int) -> int:
    """For m = d·2^(k-2), with ⌈log₂ m⌉ doublings. It gives μ ≥ 199/24 + ⌈log₂ m⌉."""
    return 3 + m * (597 + 72 * doublings)


def as_printed_look_back(scores: int) -> int:
    """The least at which the other lists can have had only half of a list's picks."""
    return 1 + (4 * scores - 3).bit_length()


def recursion(constants: Constants, scores: int, look_back: int) -> Recursion:
    return Recursion(constants.C, constants.delta, constants.theta, fields.count(scores), look_back)


def own_recursion(constants: Constants, scores: int) -> Recursion:
    """That which the constants' kind of lists needs for a guarantee.

    Separate lists get the least look-back from 2 on that is certified, or else the preset's.
    """
    if constants.lists == "shared":
        return recursion(constants, scores, look_back=1)
    candidate = recursion(constants, scores, look_back=2)
    # A longer look-back lowers q, and never raises μ to Lemma 6's.
    while candidate.holds_at(constants.mu):
        if not candidate.unmet:
            return candidate
        candidate = replace(candidate, look_back=candidate.look_back + 1)
    return replace(candidate, look_back=as_printed_look_back(scores))


def proved_recursion(constants: Constants, scores: int) -> Recursion | None:
    return None if (found := own_recursion(constants, scores)).unmet else found


def scale_grid(total_weight: int, theta: Fraction) -> tuple[Fraction, ...]:
    """The paper's G = {θ^k : 0 ≤ k ≤ 1 + log_θ W}."""
    scales = [Fraction(1)]
    while scales[-1] <= total_weight:
        if len(scales) == MAX_SCALES or scales[-1].numerator.bit_length() > _MAX_SCALE_BITS:
            raise LimitError(
                f"θ = {brief(theta)} gives more than {MAX_SCALES:,} scales, or scales of more than"
                f" {_MAX_SCALE_BITS:,} bits; use a larger θ with few digits, or smaller weights"
            )
        scales.append(scales[-1] * theta)
    return tuple(scales)
