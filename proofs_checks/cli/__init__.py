"""The `ssclass` command: the library's commands, and the auditor's."""

from ssclass_exact.cli.main import COMMANDS as LIBRARY_COMMANDS
from ssclass_exact.cli.main import command_group

COMMANDS = {
    **LIBRARY_COMMANDS,
    "audit": "proofs_checks.cli.auditing:audit",
    "check-planner": "proofs_checks.cli.planner_checking:check_planner",
    "prove": "proofs_checks.cli.proving:prove",
    "search": "proofs_checks.cli.searching:search",
    "experiment": "proofs_checks.cli.experimenting:experiment",
}
main = command_group(COMMANDS)
