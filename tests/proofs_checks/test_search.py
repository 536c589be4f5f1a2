import random
from fractions import Fraction as F

from proofs_checks import audit
from proofs_checks.search.candidates import Candidate, Kind, neighbour, random_candidate
from proofs_checks.search.climb import Hunt
from ssclass_exact import Constants

HUNT = Hunt("lemma-3", Constants(), most_tests=30)


def test_steps_stay_valid_instances():
    generator = random.Random(0)
    candidate, sizes = random_candidate(generator, 30), set()
    for _ in range(300):
        candidate = neighbour(candidate, generator, 30)
        assert len(candidate.instance().tests) == candidate.tests
        sizes.add(len(candidate.kinds))
    assert sizes == {1, 2, 3, 4}


def test_shrinking_keeps_the_failure_and_drops_the_rest():
    kinds = (
        Kind(20, F(99, 100), F(2), 1000),
        Kind(1, F(1, 1000), F(3), 2),
        Kind(3, F(1, 2), F(33), 8),
    )
    smaller = HUNT.shrunk(Candidate(kinds, (0,)))
    assert (len(smaller.kinds), smaller.tests <= 7) == (2, True)
    assert audit(smaller.instance()).claim("lemma-3").verdict == "fails"


def test_a_climb_raises_the_ratio_from_its_start():
    hunt, start = Hunt("ratio", Constants(), 12), Candidate((Kind(4, F(1, 2), F(1), 1),), (0,))
    assert hunt.measure(start).ratio == 1
    assert hunt.climb("seed", 60, start)["best"]["ratio"]["value"] > F(11, 10)


def test_any_claim_can_be_hunted():
    found = Hunt("lemma-1", Constants(), 12).climb("seed", 30, None)
    assert found["fails"]
    assert not Hunt("lemma-2", Constants(), 12).climb("seed", 30, None)["fails"]


def test_what_is_too_large_or_slow_is_not_measured():
    kinds = tuple(Kind(200, F(1, k), F(1), k) for k in (2, 3, 4))
    assert HUNT.measure(Candidate(kinds, (0,))) is None
    assert Hunt("ratio", Constants(), 1000).measure(Candidate(kinds, (900,))) is None
