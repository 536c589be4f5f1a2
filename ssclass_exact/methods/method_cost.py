"""A method's expected cost, as far as it is within reach."""

from dataclasses import dataclass
from fractions import Fraction

from ssclass_exact.evaluation.estimate import Estimate

GIVEN = "given"
LOWER_BOUND = "lower-bound"
OPTIMAL = "optimal"


@dataclass(frozen=True)
class MethodCost:
    """One row of a comparison.

    Attributes
    ----------
    method : str
        A method's name, or `lower-bound` for the figure of the function `lower_bound`.
    cost : Fraction, Estimate or None
        The expected cost. It is None if it is out of reach, and `reason` then says why.
    reason : str
    confirmed : bool
        False for a lower bound that the CP-SAT solver gave and our own search could not confirm.
    proved_ratio : Fraction or None
        On this instance the method costs at most this many times the optimum. It is never an
        estimate: beside an estimated cost, it comes from a proved upper bound on that cost.
    """

    method: str
    cost: Fraction | Estimate | None
    reason: str = ""
    confirmed: bool = True
    proved_ratio: Fraction | None = None

    @property
    def figure(self) -> Fraction | None:
        """The cost as a number, be it exact or an estimate."""
        return self.cost.mean if isinstance(self.cost, Estimate) else self.cost
