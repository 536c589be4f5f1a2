"""What is proved of a method's cost on every instance of its setting, as a number and in words."""

from fractions import Fraction
from typing import NamedTuple

from ssclass_exact.model.numbers import rounded_up
from ssclass_exact.nacl.constants import Constants


class Guarantee(NamedTuple):
    """The cost is at most `ratio` times the optimum. `why` says whence, or why there is none."""

    ratio: Fraction | None
    why: str = ""
    doubt: str = ""

    def __str__(self) -> str:
        if self.ratio is None:
            return f"none {self.why}".strip()
        doubt = self.doubt and f"; {self.doubt}"
        return f"at most {rounded_up(self.ratio, 6)} times the optimum, {self.why}{doubt}"

    def in_rounds(self, excess: Fraction = Fraction(1)) -> "Guarantee":
        """That of a cut within `excess` times the cheapest, against the best policy in rounds."""
        if (alpha := self.ratio) is None:
            return self
        why = f"in rounds, from {rounded_up(alpha, 6)} for the uncut order"
        if excess > 1:
            why += f" and a factor of {rounded_up(excess, 6)} for cutting on rounded chances"
        return Guarantee((alpha + Fraction(1, 2) + 1 / (4 * alpha)) * excess, why, self.doubt)


def nacl_guarantee(constants: Constants, scores: int, largest_group: int = 1) -> Guarantee:
    if ratio := constants.guarantee(scores):
        groups = f" and groups of up to {largest_group} tests" if largest_group > 1 else ""
        return Guarantee(ratio * largest_group, f"proved for these constants{groups}")
    if constants.unmet_conditions(scores):
        return Guarantee(None, "with these constants; --preset proven has one")
    return Guarantee(None, "with separate lists; --lists shared or --preset as-printed has one")
