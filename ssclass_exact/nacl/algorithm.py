"""Algorithm 3, NACL. The comments give the paper's line numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from ssclass_exact import progress
from ssclass_exact.limits import DEFAULT_LIMITS, Limits, Work
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance
from ssclass_exact.model.normal_form import NormalForm
from ssclass_exact.nacl import invariants
from ssclass_exact.nacl.build_list import build_list
from ssclass_exact.nacl.constants import Constants
from ssclass_exact.nacl.plan import ListPicks, Phase, Plan, without_repeats
from ssclass_exact.nacl.rewards import Rewards, all_rewards

# Below this many tests times scales, loading numpy takes longer than the plain version does.
_PLAIN_UP_TO = 300


@checks_arguments
def nacl_plan(
    instance: Instance,
    constants: Constants | None = None,
    *,
    check: bool = True,
    limits: Limits = DEFAULT_LIMITS,
) -> Plan:
    """The fixed test order of NACL, which is the same for any cutoffs.

    The running time is nearly linear in the number of tests.

    Parameters
    ----------
    instance : Instance
    constants : Constants, optional
        With `Constants.proven(d)` or `Constants.as_printed(d)` for d scores, the expected cost is
        within `constants.guarantee(d)` times the optimum; shared costs multiply that by the size of
        the largest group. The default, `Constants.paper()`, tends to cost less, but its ratio to
        the optimum is unbounded.
    check : bool, optional
        Verify Theorem 4 and Lemmas 1 and 2 as the plan is built.
    limits : Limits, optional

    Returns
    -------
    Plan
        With its phases, and what each list picked in them.

    Raises
    ------
    LimitError
        If the work is past `limits`, or θ gives too many scales.
    InvariantError
        If a check fails, which means a bug.

    References
    ----------
    Ghuge, Gupta and Nagarajan, "Non-adaptive Stochastic Score Classification and Explainable
    Halfspace Evaluation", IPCO 2022, Algorithm 3.

    Examples
    --------
    >>> from ssclass_exact import Test
    >>> nacl_plan(Instance([Test("scan", 0.5, 9, 2), Test("ask", 0.3, 1, 1)], [2])).order
    ('ask', 'scan')
    """
    constants = constants or Constants.paper()
    form = instance.form.alone
    rewards = all_rewards(form, constants.theta)
    limits.require(_work(form, rewards), "planning", "use a larger --theta or rounder numbers")
    if len(form.weighted) * len(rewards[0].scales) * len(form.scores) <= _PLAIN_UP_TO:
        plan = nacl(form, rewards, constants, build_list, check=check)
    else:
        from ssclass_exact.nacl.fast_list import build_list_fast

        plan = nacl(form, rewards, constants, build_list_fast, check=check)
    if always := form.named(instance.form.always):  # they were planned as free
        return without_repeats(replace(plan, order=always + plan.order, free=always + plan.free))
    return plan


def nacl(
    form: NormalForm,
    rewards: Sequence[Rewards],
    constants: Constants,
    build: Callable[..., Iterator[ListPicks]],
    *,
    check: bool,
) -> Plan:
    free = [test for test in form.weighted if form.integer_costs[test] == 0]
    order, listed = list(free), set(free)
    shared = order if constants.lists == "shared" else []
    lists = [build(reward, constants, shared, check=check) for reward in rewards]  # 1
    phases: list[Phase] = []
    while len(order) < len(form.weighted):
        progress.report("Planning", len(order), len(form.weighted))
        picks = tuple(next(list_) for list_ in lists)  # 2
        tests = [test for test in _merged(form, picks) if test not in listed]  # 3
        if check:
            for list_picks in picks:
                invariants.check_lemma_1(list_picks, len(phases), constants)
            cost = form.cost_of(tests) / form.cost_unit
            invariants.check_lemma_2(cost, len(phases), constants, lists=len(lists))
        order += tests
        listed.update(tests)
        phases.append(Phase(form.named(tests), picks))
    return Plan(form.named(order), tuple(phases), constants, form.named(free))  # 4


def _merged(form: NormalForm, picks: Sequence[ListPicks]) -> list[int]:
    """The union of the picks, by what each list has spent in the phase; lower list first."""
    tests: list[int] = []
    spent: list[int] = []
    index, costs = form.index, form.integer_costs
    for list_picks in picks:
        picked = [index[name] for name in list_picks.tests]
        tests += picked
        spent += accumulate(costs[test] for test in picked)
    by_spending = sorted(range(len(tests)), key=spent.__getitem__)
    return list(dict.fromkeys(tests[position] for position in by_spending))


def _work(form: NormalForm, rewards: Sequence[Rewards]) -> Work:
    tests = len(form.weighted)
    phases = int(form.cost_of(form.weighted) / form.cost_unit).bit_length() + 1
    nanoseconds = memory = 0
    for reward in rewards:
        heaviest = max(reward.score.weights)
        rankings = 1 + sum(scale < heaviest for scale in reward.scales)
        words = 1 + reward.scales[-1].denominator.bit_length() // 64
        nanoseconds += phases * (len(reward.scales) * 100_000 + rankings * tests * 20) * words
        memory += rankings * tests * 24 * words
    return Work(nanoseconds, memory)
