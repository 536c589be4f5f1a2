"""Random instances as Section 4 of the paper draws them."""

import random
from fractions import Fraction

from ssclass_exact.errors import InputError
from ssclass_exact.model import fields
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance, Test


@checks_arguments
def generate(
    tests: int, *, classes: int = 2, max_weight: int = 100, even: bool = False, seed: int = 0
) -> Instance:
    """A seeded instance: probabilities in thousandths, and whole costs from 10 to 100.

    The cutoffs are drawn from the score's range, or with `even` they cut it into equal parts. The
    paper does not give its weights; here they are whole numbers from 1 to `max_weight`.
    """
    generator = random.Random(seed)
    if max_weight < 1:
        raise InputError(f"the largest weight is {max_weight}; give at least 1")
    traits = [
        (generator.randint(1, 999), generator.randint(10, 100), generator.randint(1, max_weight))
        for _ in range(fields.count(tests))
    ]
    total = sum(weight for _, _, weight in traits)
    if not 2 <= classes <= total + 1:
        raise InputError(f"{classes} classes do not fit; ask for 2 to {total + 1}")
    if even:
        cutoffs = [(total + 1) * k // classes for k in range(1, classes)]
    else:
        cutoffs = sorted(generator.sample(range(1, total + 1), classes - 1))
    drawn = (
        Test(f"t{number}", Fraction(thousandths, 1000), cost, weight)
        for number, (thousandths, cost, weight) in enumerate(traits, start=1)
    )
    return Instance(drawn, cutoffs)
