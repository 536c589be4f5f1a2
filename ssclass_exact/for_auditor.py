"""The auditor's door: all that it may know of the library's insides. It is not public API.

The auditor uses the public API wherever that serves. What is here lets it state a claim in the
paper's own terms. docs/architecture.md has the whole rule, which `lint-imports` holds.
"""

from collections.abc import Sequence
from fractions import Fraction

from ssclass_exact.evaluation.estimate import summarize
from ssclass_exact.evaluation.exact import evaluate_from
from ssclass_exact.formats.instance_document import instance_document, instance_json
from ssclass_exact.formats.plans import constants_document, read_plan
from ssclass_exact.formats.tables.grid import to_csv
from ssclass_exact.formats.trees import merged_branches
from ssclass_exact.methods.bracketing import Bracket, bracket
from ssclass_exact.model.fields import count as checked_count
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import NormalForm, Observation
from ssclass_exact.model.policy import FixedOrder
from ssclass_exact.model.stopping import State
from ssclass_exact.nacl import invariants
from ssclass_exact.nacl.algorithm import nacl
from ssclass_exact.nacl.constants import (
    Constants,
    Lists,
    as_printed_C,
    own_recursion,
    proved_recursion,
    proven_C,
    recursion,
    scale_grid,
)
from ssclass_exact.nacl.given_plan import checked_plan
from ssclass_exact.nacl.invariants import phase_allowance
from ssclass_exact.nacl.knapsack import Item, solve_knapsack
from ssclass_exact.nacl.pick_reps import eligible_items, is_rich
from ssclass_exact.nacl.plan import Plan
from ssclass_exact.nacl.recursion import Q, Recursion, ratio_bound, separate_mu
from ssclass_exact.nacl.rewards import Rewards, all_rewards
from ssclass_exact.optimal import work
from ssclass_exact.optimal.closed_forms import hits_needed

__all__ = [  # noqa: RUF022
    # An instance with numbered tests and whole points, and a case that is part done.
    "NormalForm",
    "Observation",
    "State",
    # The constants of the analysis: Lemma 2's allowance, the recursion, and the final ratio.
    "Q",
    "Recursion",
    "as_printed_C",
    "phase_allowance",
    "proved_recursion",
    "proven_C",
    "ratio_bound",
    "recursion",
    "separate_mu",
    "own_recursion",
    # One step of NACL, to be worked out again from the earlier picks of any plan.
    "Item",
    "Lists",
    "Rewards",
    "all_rewards",
    "confirmed_knapsack_value",
    "eligible_items",
    "is_rich",
    "nacl_on_rewards",
    "scale_grid",
    "solve_knapsack",
    # A plan, and what it and the optimum cost.
    "Bracket",
    "FixedOrder",
    "bracket",
    "checked_plan",
    "evaluate_from",
    "optimum_nanoseconds",
    "summarize",
    # The library's own way to read or write a value, so that there is only one.
    "checked_count",
    "constants_document",
    "instance_document",
    "instance_json",
    "merged_branches",
    "read_plan",
    "to_csv",
]


def confirmed_knapsack_value(items: Sequence[Item], budget: Fraction) -> Fraction:
    """g(D), the most that the budget gains with fractions of tests, as the LP's dual confirms."""
    solution = solve_knapsack(items, budget)
    sums = invariants.measure_knapsack(items, solution)
    invariants.check_theorem_4(sums, budget, solution.value, solution.slope)
    return solution.value


def nacl_on_rewards(form: NormalForm, rewards: Sequence[Rewards], constants: Constants) -> Plan:
    """NACL without its invariants, which rewards that were altered on purpose would break."""
    from ssclass_exact.nacl.fast_list import build_list_fast

    return nacl(form, rewards, constants, build_list_fast, check=False)


def optimum_nanoseconds(instance: Instance) -> int:
    """The estimated work of the optimum by the engines that suit many copies of few tests."""
    k = hits_needed(form := instance.form)
    return (work.k_of_n(form, k) if k else work.counted(form)).nanoseconds
