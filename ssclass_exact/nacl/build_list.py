"""Algorithm 2, BuildList. The comments give the paper's line numbers."""

from collections.abc import Iterator, Sequence
from itertools import count

from ssclass_exact.nacl.constants import Constants
from ssclass_exact.nacl.pick_reps import pick_reps
from ssclass_exact.nacl.plan import ListPicks
from ssclass_exact.nacl.rewards import Rewards


def build_list(
    rewards: Rewards, constants: Constants, shared: Sequence[int], *, check: bool
) -> Iterator[ListPicks]:
    """Yield the list's picks phase by phase, without end.

    `shared` is empty in the algorithm as printed. With shared lists, the caller extends it
    between phases by what any list has picked.
    """
    listed: set[str] = set()  # 1: Π
    for phase in count():  # 2
        listed.update(rewards.form.named(shared))  # the repair of Lemma 3
        picks, trials = {}, []
        for scale in rewards.scales:  # 3
            truncated = rewards.truncated(scale, listed)  # 4
            picks[scale], trial = pick_reps(  # 5
                phase, scale, truncated, rewards.costs, constants, check=check
            )
            trials.append(trial)
        critical = min((trial.scale for trial in trials if not trial.rich), default=None)  # 6
        # The paper needs a poor scale, which only Cδ ≥ 1 ensures. Failing that, use the largest.
        chosen = picks[critical or rewards.scales[-1]]
        listed.update(chosen)  # 7
        yield ListPicks(chosen, critical, tuple(trials))  # 8
