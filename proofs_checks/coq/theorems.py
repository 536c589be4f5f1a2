"""What is machine-checked: the gate asks Coq for each of these, and `ssclass prove` lists them."""

from typing import NamedTuple


class Theorem(NamedTuple):
    statement: str
    module: str
    names: tuple[str, ...]


STATED_TYPES = {
    "theorem_1": "Statement.Theorem_1 Nacl.nacl",
    "theorem_2": "Statement.Theorem_2 Nacl.nacl",
    "theorem_3": "Statement.Theorem_3 Nacl.nacl",
    "corollary_1": "Statement.Corollary_1 Nacl.nacl",
    "theorem_1_as_printed": "Statement.Theorem_1_as_printed Nacl.nacl",
    "any_scores_as_printed": "Statement.Any_scores_as_printed Nacl.nacl",
    "guarantee_looking_back": "Certified.Guarantee_looking_back Nacl.nacl",
    "certified_guarantee": "Certified.Certified_guarantee Nacl.nacl",
    "certified_as_printed": "Certified.Certified_as_printed Nacl.nacl",
    "paper_constants_cost_a_million": "Lottery.Paper_constants_cost_a_million",
    "group_factor": "Groups.Group_factor",
    "bellman_is_optimal": "Bellman.Bellman_is_optimal",
}
"""What each theorem of Theorems.v has to be a proof of, in the files that a reader trusts."""


THEOREMS = (
    Theorem(
        "Theorem 1: with one score and the proven preset, the order costs at most 2,180 times any"
        " policy.",
        "Theorems",
        ("theorem_1",),
    ),
    Theorem(
        "Theorems 2 and 3 and Corollary 1: 20d(C+1) times, for any number d of scores.",
        "Theorems",
        ("theorem_2", "theorem_3", "corollary_1"),
    ),
    Theorem(
        "The same ratio for all certified constants, with shared lists.",
        "Theorems",
        ("certified_guarantee",),
    ),
    Theorem(
        "Theorem 1 as printed, with separate lists: 9,616 times, with the as-printed preset.",
        "Theorems",
        ("theorem_1_as_printed",),
    ),
    Theorem(
        "With separate lists and d scores, 16d(C+1) times: for that preset, and for all constants"
        " that are certified at a look-back of 2 phases or more.",
        "Theorems",
        ("any_scores_as_printed", "certified_as_printed"),
    ),
    Theorem(
        "For both kinds of lists and any look-back k, 8d(C+1)/(1 - 2^k·q) times.",
        "Theorems",
        ("guarantee_looking_back",),
    ),
    Theorem(
        "On 41 tests, the constants of the paper's experiments cost over a million times a policy.",
        "Theorems",
        ("paper_constants_cost_a_million",),
    ),
    Theorem(
        "Groups multiply the ratio by the size of the largest, at most.",
        "Theorems",
        ("group_factor",),
    ),
    Theorem(
        "Bellman's recursion gives the least cost of all policies, and one attains it.",
        "Theorems",
        ("bellman_is_optimal",),
    ),
    Theorem(
        "Theorem 4: the knapsack's value, slope and picks, and concavity.",
        "Knapsack",
        ("theorem_4_optimal", "theorem_4_derivative", "theorem_4_picks", "theorem_4_concave"),
    ),
    Theorem("Lemma 1, if Cδ ≥ 1; Lemma 2 for a list.", "BuildList", ("lemma_1", "lemma_2_picks")),
    Theorem(
        "Lemma 2 for a phase; the order has each test with a weight once.",
        "Phases",
        ("lemma_2", "nacl_lists_every_weighted_test", "nacl_repeats_no_test"),
    ),
    Theorem("Lemmas 4, 5 and 6, as repaired.", "KeyLemma", ("lemma_4", "lemma_5", "lemma_6")),
    Theorem("Equation (2) and Lemma 3, with shared lists.", "Ratio", ("equation_2", "lemma_3")),
    Theorem(
        "Both of them with a look-back of k phases, for both kinds of lists.",
        "Ratio",
        ("equation_2_looking_back", "lemma_3_looking_back"),
    ),
    Theorem(
        "A class is certain exactly when the lowest and highest possible scores lie in it.",
        "Stopping",
        ("settled_by_bounds",),
    ),
    Theorem(
        "On the paper's example, the order and the optimum cost 63/16.",
        "Examples",
        ("nacl_costs_63_16", "optimum_is_63_16"),
    ),
    Theorem(
        "Lemma 3 fails on lemma3-small with separate lists, for every optimal policy.",
        "Examples",
        ("lemma_3_fails_with_separate_lists",),
    ),
)

STEPS = {
    "lemma-1": Theorem("If Cδ ≥ 1, some scale is poor.", "BuildList", ("lemma_1",)),
    "lemma-5": Theorem(
        "Unlisted tests of total cost 2^ℓ reach the critical scale with chance δ at most.",
        "KeyLemma",
        ("lemma_5",),
    ),
    "lemma-6-mean": Theorem(
        "A phase's picks, less old ones and a set of cost 2^ℓ, have mean μ or more.",
        "KeyLemma",
        ("unprobed_mean",),
    ),
    "mu-gives-lemma-1": Theorem(
        "Certified constants, which have μ > 1, have Cδ ≥ 1.", "Ratio", ("certified_C_delta",)
    ),
    "union-bound": Theorem(
        "The chances that each of the 2d lists lags add up to q at most.",
        "Ratio",
        ("equation_2_looking_back",),
    ),
    "chernoff-term": Theorem(
        "For terms z in [0, 1], Π(1 - z) lies between 1 - Σz and exp(-Σz).",
        "Chernoff",
        ("product_lower_bound", "product_upper_bound"),
    ),
    "chernoff-form": Theorem(
        "Picks of mean μ > 1 miss their scale with chance μe^(1-μ) at most.",
        "KeyLemma",
        ("lemma_6",),
    ),
    "sum-of-optimum": Theorem(
        "The powers of 2 from 2^ℓ up to a cost x sum to 2x - 2^ℓ at most.",
        "Ratio",
        ("still_to_pay_step",),
    ),
    "sum-of-lemma-3": Theorem(
        "Lemma 3 bounds Σ 2^ℓ·u_ℓ by a multiple of Σ 2^ℓ·u*_ℓ, by induction on the phases.",
        "Ratio",
        ("recursion_summed",),
    ),
}
"""Steps of the argument, by the ids that `prove --json` promises, with Coq's proof of each."""
