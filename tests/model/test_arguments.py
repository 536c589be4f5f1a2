import pytest

from proofs_checks import audit
from ssclass_exact import (
    InputError,
    advise,
    evaluate,
    example,
    follow,
    load,
    nacl_plan,
    optimal_policy,
    save,
)

PAPER = example("paper")
PLAN = nacl_plan(PAPER)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nacl_plan("card.csv"), "instance: expected Instance, found 'card.csv'"),
        (lambda: nacl_plan(PAPER, "proven"), "constants: expected Constants or None"),
        (lambda: evaluate(PAPER, optimal_policy(PAPER)), "expected Policy or .*found an Optimum"),
        (lambda: evaluate(PAPER, "optimal"), "call make_policy"),
        (lambda: optimal_policy(PAPER, limits=10), "limits: expected Limits"),
        (lambda: advise(PAPER, PLAN, ["a"]), "observed: expected Mapping"),
        (lambda: follow(PAPER, PLAN, {}), "probe: expected Callable"),
        (lambda: load("card.xlsx", sheet=0), "sheet: expected str"),
        (lambda: save(PLAN, "plan.json"), "found a Plan"),
    ],
)
def test_the_wrong_kind_of_argument_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_one_claim_needs_no_list():
    assert [claim.id for claim in audit(PAPER, claims="lemma-3").claims] == ["lemma-3"]
