"""Bands, shared costs, unrounded points and rounds."""

import random
import tempfile
from fractions import Fraction
from pathlib import Path

from ssclass_exact import Instance, Outcome, Test, example
from tests.benchmarks.measure import command
from tests.benchmarks.rows import SEEDS, at_most, drawn, means


def card(tests, seed, bands=(4, 5, 6), points=400):
    """Equally wide classes, and points that rise through each test's bands to about that sum."""
    generator = random.Random(seed)
    by_bands = {k: drawn(tests, 10**6, seed, outcomes=k).tests for k in bands}
    picked = [by_bands[generator.choice(bands)][number] for number in range(tests)]
    scale = points / sum(test.outcomes[-1].weight for test in picked)
    items = [
        Test(
            test.name,
            cost=test.cost,
            outcomes=[
                Outcome(o.name, o.probability, round(o.weight * scale)) for o in test.outcomes
            ],
        )
        for test in picked
    ]
    return Instance(items, [points // 3, 2 * points // 3])


def unrounded(tests, seed):
    """Four bands, with points of 17 digits as a modelling tool prints them."""
    generator = random.Random(seed)
    items = [
        Test(
            test.name,
            cost=test.cost,
            outcomes=[
                Outcome(o.name, o.probability, generator.uniform(0, 80)) for o in test.outcomes
            ],
        )
        for test in drawn(tests, seed=seed, outcomes=4).tests
    ]
    low, high = (sum(end(o.weight for o in t.outcomes) for t in items) for end in (min, max))
    return Instance(items, [low + (high - low) * Fraction(k, 3) for k in (1, 2)])


def cards():
    for tests, seconds in ((12, 3), (16, 60)):
        runs = (command("optimal", card(tests, seed)) for seed in SEEDS)
        yield from means(f"optimum, {tests} tests of 4 to 6 outcomes, 400 points", runs, seconds)
    run = command("optimal", example("heart-shared"), repeats=5)
    yield at_most("optimum of `heart-shared`", run.seconds, 2)
    runs = (command("optimal", unrounded(8, seed)) for seed in SEEDS)
    yield from means("optimum, 8 tests of 4 bands, unrounded points", runs, 10)


def saved():
    with tempfile.TemporaryDirectory() as folder:
        card, policy = drawn(22), Path(folder, "policy.json")
        command("plan", card, "--method", "optimal", "--output", policy)
        run = command("next", card, "--plan", policy, repeats=5)
    yield at_most("next, with a saved optimal policy of 22 tests", run.seconds, 1)


def rounds():
    for weight in (10, 100):
        run = command("plan", drawn(1000, weight), "--batch-cost", "200")
        yield at_most(
            f"cheapest cut into rounds, 1,000 tests, weights to {weight}", run.seconds, 10
        )
    for what, instance in (("10 tests", drawn(10)), ("10 tests of 4 to 6 outcomes", card(10, 0))):
        run = command("optimal", instance, "--batch-cost", "30")
        yield at_most(f"optimum in rounds, {what}", run.seconds, 120)
