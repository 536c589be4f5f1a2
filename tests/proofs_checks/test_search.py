import random
from fractions import Fraction as F
from types import SimpleNamespace

from proofs_checks import audit
from proofs_checks.campaigns.store import as_json
from proofs_checks.search.candidates import (
    Candidate,
    Choice,
    ExtraOutcome,
    Space,
    candidate_from,
    neighbour,
    random_candidate,
)
from proofs_checks.search.climb import Hunt
from proofs_checks.search.search import search
from ssclass_exact import Constants, nacl_plan
from tests import brute_force

CERTIFIED = Constants(C=57, delta="1/8", theta="1.04")
HUNT = Hunt("lemma-3", Constants(), most_tests=30)


def test_steps_stay_valid_instances():
    generator = random.Random(0)
    candidate, sizes = random_candidate(generator, Space(30)), set()
    for _ in range(300):
        candidate = neighbour(candidate, generator, Space(30))
        assert len(candidate.sketch.instance().tests) == candidate.sketch.tests
        sizes.add(len(candidate.kinds))
    assert sizes == {1, 2, 3, 4}


def test_steps_spread_a_kind_over_doubling_costs_and_survive_saving():
    generator, space = random.Random(0), Space(30, most_rungs=8)
    candidate, seen = random_candidate(generator, space), set()
    for _ in range(300):
        candidate = neighbour(candidate, generator, space)
        seen.update(kind.rungs for kind in candidate.kinds)
        costs = [k.cost * 2**r for k in candidate.kinds for r in range(k.rungs)]
        assert [kind.cost for kind in candidate.sketch.kinds] == costs
        saved = as_json(vars(candidate))
        assert candidate_from(saved["kinds"], saved["margins"]) == candidate
    assert seen == set(range(1, 9))


def test_a_climb_finds_a_ratio_that_takes_many_phases():
    # The start has equal costs, with which no order of 16 tests has a ratio above 16.
    start = Candidate((Choice(15, F(49, 50), F(1), 1000), Choice(1, F(1, 10**4), F(1), 1)), (0,))
    climbs = (Hunt("ratio", Constants(), 16).climb(seed, 40, start) for seed in "012")
    found = max((climb["best"]["ratio"] for climb in climbs), key=lambda best: best["value"])
    instance = Candidate(found["kinds"], found["margins"]).sketch.instance()
    assert audit(instance, claims=[]).ratio == found["value"] > 100


def test_steps_add_and_drop_bands_up_to_the_most_outcomes_and_survive_saving():
    generator, space = random.Random(0), Space(30, most_outcomes=4)
    candidate, sizes = random_candidate(generator, space), set()
    for _ in range(200):
        candidate = neighbour(candidate, generator, space)
        instance = candidate.sketch.instance()
        sizes.update(len(test.outcomes) for test in instance.tests)
        heaviest = (
            k.copies * max([k.weight, *(b.weight for b in k.bands)]) for k in candidate.kinds
        )
        assert instance.form.scores[0].total == sum(heaviest)
        saved = as_json(vars(candidate))
        assert candidate_from(saved["kinds"], saved["margins"]) == candidate
    assert sizes == {0, 3, 4}


def test_a_banded_candidate_is_measured_as_brute_force_would():
    banded = Choice(2, F(1, 3), F(1), 4, (ExtraOutcome(F(1, 4), 2),))
    candidate = Candidate((banded, Choice(2, F(1, 2), F(2), 16)), (20,))
    instance = candidate.sketch.instance()
    assert [o.probability for o in instance.tests[0].outcomes] == [F(1, 2), F(1, 4), F(1, 4)]
    cost = brute_force.order_cost(instance, nacl_plan(instance).order)
    assert HUNT.measure(candidate.sketch).ratio == cost / brute_force.optimal_cost(instance) > 1


def test_shrinking_drops_a_band_that_the_failure_does_not_need():
    band = ExtraOutcome(F(1, 1000), 1)
    kinds = (Choice(6, F(99, 100), F(1), 1000, (band,)), Choice(1, F(1, 1000), F(3, 2), 1))
    assert HUNT.measure(Candidate(kinds, (0,)).sketch).is_false
    assert all(kind.is_yes_no for kind in HUNT.shrunk(Candidate(kinds, (0,)).sketch).kinds)


def test_shrinking_keeps_the_failure_and_drops_the_rest():
    kinds = (
        Choice(20, F(99, 100), F(2), 1000),
        Choice(1, F(1, 1000), F(3), 2),
        Choice(3, F(1, 2), F(33), 8),
    )
    smaller = HUNT.shrunk(Candidate(kinds, (0,)).sketch)
    assert (len(smaller.kinds), smaller.tests <= 7) == (2, True)
    assert audit(smaller.instance()).claim("lemma-3").verdict == "fails"


def test_shrinking_lowers_a_cost_together_with_the_copies():
    kinds = (Choice(23, F(149, 150), F(1), 1000), Choice(1, F(1, 10**24), F(2), 1))
    assert HUNT.shrunk(Candidate(kinds, (0, 0)).sketch).tests <= 7


def test_a_sketch_that_needs_no_test_is_not_measured():
    assert HUNT.measure(Candidate((Choice(2, F(1, 2), F(1), 0),), (0,)).sketch) is None


def test_a_climb_raises_the_ratio_from_its_start():
    hunt, start = Hunt("ratio", Constants(), 12), Candidate((Choice(4, F(1, 2), F(1), 1),), (0,))
    assert hunt.measure(start.sketch).ratio == 1
    assert hunt.climb("seed", 60, start)["best"]["ratio"]["value"] > F(11, 10)


def test_a_failure_outside_the_constants_hypotheses_does_not_stop_a_climb():
    found = Hunt("lemma-1", Constants(), 12).climb("seed", 30, None)
    assert (found["fails"], found["measured"]) == (False, 30)
    assert found["best"]["target"]["value"] > F(1, 2)  # so it is false there


def test_a_case_outside_the_hypotheses_neither_stops_nor_steers_a_climb():
    small = Candidate((Choice(1, F(1, 2), F(1), 1), Choice(1, F(1, 2), F(2), 1)), (0,))
    hunt = Hunt("lemma-6", Constants.proven(), 12)
    assert audit(small.sketch.instance(), hunt.constants).claim("lemma-6").verdict == "fails"
    assert (hunt.measure(small.sketch).pressure, hunt.measure(small.sketch).is_false) == (0, False)
    assert hunt.climb("seed", 20, small)["measured"] == 20


def test_a_counterexample_stops_a_climb():
    start = Candidate(
        (
            Choice(456, F(59, 60), F(1), 16),
            Choice(399, F(58, 59), F(1), 16),
            Choice(1, F(1, 10**24), F(5), 1),
        ),
        (0,),
    )
    found = Hunt("lemma-3", CERTIFIED, 1000).climb("seed", 30, start)
    assert (found["fails"], found["measured"]) == (True, 1)


def test_a_saved_climb_that_stopped_outside_the_hypotheses_does_not_end_the_search():
    class Saved:
        def run(self, jobs, title):
            kinds = [[1, "1/2", "1", 1], [1, "1/2", "2", 1]]
            best = {"target": {"value": "99/100", "kinds": kinds, "margins": [0]}}
            return SimpleNamespace(
                failed={}, finished={"climb": {"measured": 1, "fails": True, "best": best}}
            )

    finds = search(Hunt("lemma-6", Constants.proven(), 12), 1600, 0, Saved())
    assert (finds.fails, finds.measured, finds.best["target"][0]) == (False, 2, 0)


def test_what_is_too_large_or_slow_is_not_measured():
    kinds = tuple(Choice(200, F(1, k), F(1), k) for k in (2, 3, 4))
    assert HUNT.measure(Candidate(kinds, (0,)).sketch) is None
    assert Hunt("ratio", Constants(), 1000).measure(Candidate(kinds, (900,)).sketch) is None


def test_a_counterexample_ends_the_search_and_the_smallest_is_kept():
    def climbed(copies):
        found = {"value": "1", "kinds": [[copies, "1/2", "1", 1]], "margins": [0]}
        return {"measured": 1, "fails": True, "best": {"target": found}}

    results = SimpleNamespace(finished={"a": climbed(9), "b": climbed(4)}, failed={})
    hunt = SimpleNamespace(climb=print, measure=lambda _: SimpleNamespace(pressure=1, fails=True))
    finds = search(hunt, 10_000, 0, SimpleNamespace(run=lambda jobs, task: results))
    assert (finds.fails, finds.measured, finds.best["target"][1].sketch.tests) == (True, 2, 4)
