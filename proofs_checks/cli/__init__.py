"""The `ssclass` command: the library's commands, and the auditor's."""

from ssclass_exact.cli.main import COMMANDS
from ssclass_exact.cli.main import ssclass as main

COMMANDS.update(
    audit="proofs_checks.cli.auditing:audit",
    prove="proofs_checks.cli.proving:prove",
    search="proofs_checks.cli.searching:search",
    experiment="proofs_checks.cli.experimenting:experiment",
)

__all__ = ["main"]
