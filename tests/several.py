"""Seeded instances with several scores, for tests and benchmarks."""

import random
from dataclasses import replace

from ssclass_exact import Instance, Score, generate


def overlapping(tests, scores, seed=0, *, each=None, formula=None, signs=(1,), **options):
    """Each score weighs `each` of the tests, or two thirds, and is cut in the middle of its range.

    The formula "and" is the intersection of all the scores.
    """
    generator = random.Random(seed)
    drawn = generate(tests, max_weight=10, seed=seed, **options)
    bare = [
        replace(t, weight=None, outcomes=tuple(replace(o, weight=None) for o in t.outcomes))
        for t in drawn.tests
    ]

    def weight(test):
        most = generator.choice(signs) * generator.randint(1, 10)
        last = len(test.outcomes) - 1
        return {o.name: most * k // last for k, o in enumerate(test.outcomes)} or most

    def score(name):
        weights = {t.name: weight(t) for t in generator.sample(bare, each or 2 * tests // 3)}
        total = sum([*w.values()][-1] if isinstance(w, dict) else w for w in weights.values())
        return Score(name, weights, [(total + 1) // 2])

    names = [f"s{k}" for k in range(scores)]
    formula = " & ".join(names) if formula == "and" else formula
    return Instance(bare, scores=map(score, names), formula=formula, groups=drawn.groups)


def fault_tree(seed=0):
    """Three levels of gates over twenty scores, each of six among eighty tests."""
    formula = (
        "(s0 | s1) & (s2 | s3 | s4) & s5"
        " | atleast(2, s6 & s7, s8 & s9, s10 & s11)"
        " | (s12 | s13) & atleast(3, s14, s15, s16, s17) & (s18 | s19)"
    )
    return overlapping(80, 20, seed, each=6, formula=formula)
