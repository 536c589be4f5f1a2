"""Cards and policies for these tests."""

import random
from dataclasses import replace

from hypothesis import strategies as st

from ssclass_exact import Group, Instance, Outcome, Score, in_rounds, make_policy
from ssclass_exact import Test as Item
from ssclass_exact.evaluation.exact import as_policy
from tests import brute_force

AWKWARD = [
    "</script><script>document.title='lost'</script>",
    "<!--<script>",
    "__proto__",
    '"it\'s" <b>&amp;</b> \\u0041 {{ 7*7 }}',
    "<img src=x onerror=alert(1)>",
    "לחץ דם (גבוה)",
    "=1+1",
]


def awkward_card():
    """Each name is that of a test, an outcome, a class, a score and a group."""
    bands = [Outcome(name, f"1/{len(AWKWARD)}") for name in AWKWARD]
    tests = [Item(name, cost=1, outcomes=bands) for name in AWKWARD]
    points = {name: k for k, name in enumerate(AWKWARD)}
    scores = [Score(name, {name: points}, [3], ["low", name]) for name in AWKWARD]
    groups = [Group(name, 1, [name]) for name in AWKWARD]
    return Instance(tests, scores=scores, groups=groups, description=" ".join(AWKWARD))


@st.composite
def cards(draw):
    """Any card, of which some have tests that are always run."""
    card = draw(brute_force.any_card())
    always = (
        draw(st.sets(st.sampled_from(card.form.names), max_size=2)) if draw(st.booleans()) else ()
    )
    tests = tuple(replace(test, always=test.name in always) for test in card.tests)
    return card.repriced(tests, card.groups)


@st.composite
def orders(draw):
    """Any order of a card's tests, singly or in rounds."""
    card = draw(cards())
    order = draw(st.permutations(brute_force.weighted(card)))
    batch_cost = draw(st.sampled_from([None, None, "1/3", 2]))
    return as_policy(card, order) if batch_cost is None else in_rounds(card, order, batch_cost)


@st.composite
def adaptive_policies(draw):
    batch_cost = draw(st.sampled_from([None, None, "1/3", 2]))
    return make_policy(draw(cards()), "optimal", batch_cost=batch_cost)


def policies():
    return st.one_of(orders(), adaptive_policies())


def long_points(tests):
    """An order whose totals all differ, so that neither its tree nor its cost is in reach."""
    points = [10**9 + random.Random(k).randrange(10**9) for k in range(tests)]
    card = Instance([Item(f"t{k}", "1/2", 1, a) for k, a in enumerate(points)], [sum(points) // 2])
    return as_policy(card, card.form.names)
