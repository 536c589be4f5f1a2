"""The auditor of ssclass_exact: the paper's claims on an instance, and its constants.

The names below are the public API, with `proofs_checks.strategies` and `proofs_checks.planners`,
which need the `hypothesis` extra. The other submodules are internal.
"""

from proofs_checks.auditing import Audit, audit
from proofs_checks.claims.verdict import Claim, Witness
from proofs_checks.departure import Departure
from proofs_checks.proofs.certificate import Certificate, certify, least_certified

__all__ = [
    "Audit",
    "Certificate",
    "Claim",
    "Departure",
    "Witness",
    "audit",
    "certify",
    "least_certified",
]
