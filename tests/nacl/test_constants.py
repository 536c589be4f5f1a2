import math
from decimal import Decimal, localcontext
from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ssclass_exact import Constants, InputError
from ssclass_exact.nacl.constants import proved_recursion, scale_grid
from ssclass_exact.nacl.exponential import chernoff_bounds, chernoff_is_at_most


def chernoff(mu):
    with localcontext(prec=300):
        x = Decimal(mu.numerator) / mu.denominator
        return F(x * (1 - x).exp())


@given(st.fractions(F(1, 100), 60, max_denominator=100), st.integers(2, 40))
def test_the_bounds_enclose_the_correctly_rounded_value(mu, terms):
    low, high = chernoff_bounds(mu, terms)
    assert low <= chernoff(mu) <= high


def test_a_comparison_is_refined_until_it_is_certain():
    mu, hair = F(107, 16), F(1, 10**200)
    assert chernoff_is_at_most(mu, chernoff(mu) + hair)
    assert not chernoff_is_at_most(mu, chernoff(mu) - hair)
    assert chernoff_is_at_most(F(1), F(1))
    assert chernoff_is_at_most(F(10**9), F(1, 1000))
    assert not chernoff_is_at_most(F(10**9), F(0))


@pytest.mark.parametrize("d", [1, 2, 3, 4, 10, 50, 1000])
def test_the_proven_preset_is_certified(d):
    chosen = Constants.proven(d)
    assert 2 * d * (chosen.delta + chernoff(chosen.mu)) <= F(3, 10)
    assert chosen.guarantee(d) == 20 * d * (chosen.C + 1)


def certified_look_backs(chosen, d):
    C, delta = chosen.C, chosen.delta
    mus = {k: (C - 1 - (2 * d - 1) * (C + 1) / 2 ** (k - 1)) * delta / 2 for k in range(2, 25)}
    return [
        k for k, mu in mus.items() if mu > 1 and 2 * d * (delta + chernoff(mu)) * 2 ** (k + 1) <= 1
    ]


@pytest.mark.parametrize("d", [1, 2, 3, 4, 5, 10, 50, 1000])
def test_the_as_printed_preset_is_certified_for_separate_lists(d):
    chosen, k = Constants.as_printed(d), 1 + math.ceil(math.log2(4 * d - 2))
    assert (chosen.lists, chosen.delta) == ("separate", F(1, 9 * d * 2 ** (k - 1)))
    assert k in certified_look_backs(chosen, d)
    assert chosen.guarantee(d) == 16 * d * (chosen.C + 1)


def test_separate_lists_have_a_guarantee_exactly_where_some_look_back_is_certified():
    found = set()
    sizes = (108, 581, 582, 583, 600, 800, 1200, 5000, 10**5)
    for C, odds, d in product(sizes, (8, 16, 17, 18, 40, 70, 150, 2000), (1, 2, 3)):
        chosen = Constants(C=C, delta=F(1, odds))
        least = min(certified_look_backs(chosen, d), default=None)
        assert chosen.guarantee(d) == (least and 16 * d * (C + 1))
        assert not least or proved_recursion(chosen, d).look_back == least
        found.add(least)
    assert found >= {None, 2, 3, 4}


def test_no_guarantee_without_certified_constants():
    assert Constants.proven().guarantee() == 2180
    assert Constants.proven().guarantee(scores=2) is None
    assert Constants(C=108, delta="1/8").guarantee() is None
    assert Constants(C=106, delta="1/8").unmet_conditions() == (
        "q = 2d(δ + μe^(1-μ)) is above 3/10",
    )
    assert Constants().unmet_conditions() == (
        "Cδ = 0.02 is below 1",
        "μ = (C-1)δ/θ = 0.005 is not above 1",
    )


@pytest.mark.parametrize(
    "wrong", [{"C": 1}, {"delta": 0}, {"delta": 1}, {"theta": 1}, {"lists": "both"}]
)
def test_constants_out_of_range_are_refused(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        Constants(**wrong)


def test_the_grid_runs_to_one_plus_log_w():
    assert scale_grid(4, F(2)) == scale_grid(7, F(2)) == (1, 2, 4, 8)
    assert scale_grid(2, F(3, 2)) == (1, F(3, 2), F(9, 4))


@pytest.mark.parametrize("constants", [Constants.paper(), Constants.proven()])
def test_a_wrong_number_of_scores_is_refused_whatever_the_constants(constants):
    with pytest.raises(InputError, match="0 is not a count"):
        constants.unmet_conditions(0)
