"""Rough chances, for the methods that propose in floats."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def chance_below(edge: Floats | float, mean: Floats, variance: Floats) -> Floats:
    """For a normal law, by the usual tanh formula, which is within 0.0002."""
    z = np.clip((edge - mean) / (np.sqrt(np.maximum(variance, 0)) + 1e-12), -8, 8)
    return 0.5 + 0.5 * np.tanh(z * (0.7978845608 + 0.0356774081 * z * z))


def counts_below(needed: int, chances: Floats) -> Floats:
    """After 0, 1, 2, ... independent events, the chance of each count below `needed`."""
    counts = np.zeros((len(chances) + 1, needed, *chances.shape[1:]))
    counts[0, 0] = 1
    for before, after, chance in zip(counts, counts[1:], chances, strict=False):
        after += before * (1 - chance)
        after[1:] += before[:-1] * chance
    return counts
