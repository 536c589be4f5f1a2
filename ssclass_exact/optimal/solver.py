"""CP-SAT, set up so that it proves optimality in integers and gives one answer on every run."""

from ortools.sat.python import cp_model

from ssclass_exact.errors import InvariantError, LimitError
from ssclass_exact.limits import Limits


def require_int64(largest: int, instead: str) -> None:
    if largest >= 2**62:
        raise LimitError(
            f"the integer model needs numbers of {largest.bit_length()} bits, and OR-Tools holds"
            f" 62; nothing is rounded to fit, so {instead}"
        )


def solve_to_optimality(model: cp_model.CpModel, limits: Limits) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = 0
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.relative_gap_limit = 0
    solver.parameters.max_time_in_seconds = limits.seconds
    status = solver.solve(model)
    if status == cp_model.OPTIMAL:
        return solver
    if status in (cp_model.UNKNOWN, cp_model.FEASIBLE):
        # CP-SAT takes Ctrl-C for itself, and shows it only by stopping early.
        if 10 * solver.wall_time < 9 * limits.seconds:
            raise KeyboardInterrupt
        raise LimitError(f"CP-SAT found no proof in {limits.seconds} s; raise --max-seconds")
    raise InvariantError("solver", f"CP-SAT reports {solver.status_name(status)}", {})
