"""Scores that overlap: all classified, or their intersection, or a fault tree."""

from fractions import Fraction
from functools import cache
from statistics import mean

from ssclass_exact import (
    Limits,
    Policy,
    best_fixed_order,
    estimate_cost,
    evaluate,
    make_policy,
    optimal_policy,
    proved_bound,
)
from ssclass_exact.bounds.proved.bound import at_any_size
from ssclass_exact.methods.near_optimal.method import near_optimal_policy
from ssclass_exact.methods.tuned.method import tuned_order
from ssclass_exact.model.policy import Move
from tests.benchmarks.measure import command
from tests.benchmarks.rows import SEEDS, means, ratio_at_most
from tests.several import fault_tree, overlapping

GOALS = {"all scores": None, "an intersection": "and"}


class SumOfCostsToCome(Policy):
    """The simple rule to beat: most fall in the scores' own least costs, for the price.

    For an intersection, each counts with the chance that the better bets before it are true.
    """

    def __init__(self, instance):
        super().__init__(instance)
        self._alone = [cache(self._solver(k)) for k in range(len(instance.scores))]
        self._masks = [
            sum(1 << t for t, w in enumerate(score.weights) if w) for score in instance.form.scores
        ]
        self._chances = [float(test.probability) for test in instance.tests]
        self._costs = [float(test.cost) for test in instance.tests]

    def _solver(self, k):
        score = self.instance.form.scores[k]

        def cost_and_chance(left, low):
            tests = [t for t in range(left.bit_length()) if left >> t & 1]
            if (
                low >= score.cutoffs[0]
                or low + sum(score.weights[t] for t in tests) < score.cutoffs[0]
            ):
                return 0, low >= score.cutoffs[0]
            options = []
            for t in tests:
                no, yes = (self._alone[k](left ^ 1 << t, low + a) for a in score.points[t])
                cost, chance = (
                    a + (b - a) * self._chances[t] for a, b in zip(no, yes, strict=True)
                )
                options.append((self._costs[t] + cost, chance))
            return min(options)

        return cost_and_chance

    def _guess(self, state):
        scores = zip(self._alone, self._masks, state.low, strict=True)
        alone = [solve(mask & ~state.probed, low) for solve, mask, low in scores]
        total, reached = 0, 1
        for cost, chance in sorted(alone, key=lambda pair: pair[0] / (1 - pair[1] + 1e-12)):
            total += reached * cost
            reached *= chance if self.instance.formula else 1
        return total

    def choose(self, state, memory=None):
        def worth(t):
            no, yes = (self._guess(self.instance.rule.after(state, t, x)) for x in (0, 1))
            return (self._guess(state) - no - (yes - no) * self._chances[t]) / self._costs[t]

        return Move(max(self.instance.rule.unprobed(state), key=worth))


def reported(what, value):
    return what, f"{float(value):.4f}", "", True


def several_exact():
    targets = {"all scores": (1.01, 1.02, 1.2), "an intersection": (1.02, 1.02, 1.5)}
    for goal, formula in GOALS.items():
        ratios = []
        for card in (overlapping(12, 3, seed, formula=formula) for seed in SEEDS):
            least, fixed = optimal_policy(card).expected_cost, best_fixed_order(card).expected_cost
            near, tuned, greedy, nacl = (
                evaluate(card, policy).expected_cost
                for policy in (
                    near_optimal_policy(card, Limits(), shortcut=False),
                    tuned_order(card, Limits(), shortcut=False),
                    make_policy(card, "greedy"),
                    make_policy(card, "nacl"),
                )
            )
            bounds = proved_bound(card), at_any_size(card, Limits())
            costs = near / least, tuned / fixed, least / bounds[0], least / bounds[1]
            ratios.append((*costs, greedy / least, nacl / least))
        names = ["near-optimal ÷ optimum", "tuned ÷ best fixed order", "optimum ÷ proved bound"]
        names += ["the same without hindsight", "greedy ÷ optimum", "NACL ÷ optimum"]
        for k, (name, column) in enumerate(zip(names, zip(*ratios, strict=True), strict=True)):
            what, value = f"12 tests, 3 scores, {goal}: {name}", mean(column)
            yield ratio_at_most(what, value, targets[goal][k]) if k < 3 else reported(what, value)


def sampled(card, policy):
    policy = make_policy(card, policy) if isinstance(policy, str) else policy
    return estimate_cost(card, policy, samples=300).mean


def several_large():
    for goal, formula in GOALS.items():
        cards = [overlapping(30, 5, seed, each=12, formula=formula) for seed in SEEDS]
        near = [sampled(card, "near-optimal") for card in cards]
        what = f"30 tests, 5 scores, {goal}, estimated: near-optimal"
        simple = (sampled(card, SumOfCostsToCome(card)) for card in cards)
        yield ratio_at_most(f"{what} ÷ the simple rule", over(near, simple), 1)
        yield reported(f"{what} ÷ NACL", over(near, (sampled(card, "nacl") for card in cards)))
        yield reported(f"{what} ÷ proved bound", over(near, map(proved_bound, cards)))
        large = [overlapping(200, 10, seed, formula=formula) for seed in SEEDS]
        for name, method in (("next", "near-optimal"), ("plan", "tuned")):
            runs = (command(name, card, "--method", method) for card in large)
            yield from means(f"200 tests, 10 scores, {goal}: {name}, {method}", runs, 30, 1024)
    trees = [fault_tree(seed) for seed in SEEDS]
    bounds = [proved_bound(tree) for tree in trees]
    for method in ("near-optimal", "greedy", "tuned", "nacl"):
        costs = (sampled(tree, method) for tree in trees)
        yield reported(f"fault tree, estimated: {method} ÷ proved bound", over(costs, bounds))


def over(costs, others):
    return mean(map(Fraction, costs, others))
