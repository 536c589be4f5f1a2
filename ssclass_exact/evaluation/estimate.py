"""Seeded estimates, for where exact evaluation is past its limit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ssclass_exact.errors import InputError, LimitError
from ssclass_exact.evaluation.exact import PolicyLike, as_policy
from ssclass_exact.limits import DEFAULT_LIMITS, Limits
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.numbers import rounded
from ssclass_exact.model.policy import Policy

_FEWEST_SAMPLES = 10


@dataclass(frozen=True)
class Estimate:
    """A mean over random cases. It is not an exact figure.

    Attributes
    ----------
    mean, standard_error : Fraction
        The true mean is usually within two standard errors of this one.
    samples : int
        How many cases were drawn.
    """

    mean: Fraction
    standard_error: Fraction
    samples: int

    def __str__(self) -> str:
        error = rounded(self.standard_error, 2)
        return f"{rounded(self.mean)} ± {error} (estimate from {self.samples:,} samples)"


def summarize(values: Sequence[Fraction]) -> Estimate:
    samples = len(values)
    mean = sum(values, Fraction(0)) / samples
    mean_square = sum((value**2 for value in values), Fraction(0)) / samples
    variance = (mean_square - mean**2) / max(1, samples - 1)
    root = Fraction(math.isqrt(variance.numerator * variance.denominator << 64), 1 << 32)
    return Estimate(mean, Fraction(rounded(root / variance.denominator)), samples)


def require_sampling(samples: int, seed: int) -> None:
    for name, value, least in (("samples", samples, 2), ("seed", seed, 0)):
        if type(value) is not int or value < least:
            raise InputError(f"{name} is {value!r}; give a whole number of at least {least}")


@checks_arguments
def estimate_cost(
    instance: Instance,
    policy: PolicyLike,
    *,
    samples: int = 1000,
    seed: int = 0,
    limits: Limits = DEFAULT_LIMITS,
) -> Estimate:
    """Estimate a policy's expected cost from random cases, for where `evaluate` is out of reach.

    Parameters
    ----------
    instance : Instance
    policy : Policy, Plan, or iterable of test names
    samples : int, optional
        How many cases to draw; at least 2.
    seed : int, optional
        One seed gives every policy the same cases.
    limits : Limits, optional
        For all samples together.

    Returns
    -------
    Estimate

    Raises
    ------
    InputError
        If the policy does not fit the instance, or `samples` or `seed` is out of range.
    LimitError
        If the work is past `limits`. The message says how many samples would fit.
    """
    from ssclass_exact.evaluation.sampling import sampled_costs

    require_sampling(samples, seed)
    return summarize(sampled_costs(as_policy(instance, policy), samples, seed, limits))


def estimate_in_reach(policy: Policy, samples: int, seed: int, limits: Limits) -> Estimate:
    """From the first half of the samples, or quarter and so on, if all are past `limits`."""
    try:
        return estimate_cost(policy.instance, policy, samples=samples, seed=seed, limits=limits)
    except LimitError:
        if samples < 2 * _FEWEST_SAMPLES:
            raise
    return estimate_in_reach(policy, samples // 2, seed, limits)
