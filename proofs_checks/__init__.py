"""The auditor of ssclass_exact: the paper's claims on an instance, and its constants.

The names below are the public API, with `proofs_checks.planners`, and `proofs_checks.strategies`,
which needs the `hypothesis` extra. The other submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from proofs_checks.auditing import Audit, audit
    from proofs_checks.claims.verdict import Claim, Witness
    from proofs_checks.counterexample import lemma_3_counterexample
    from proofs_checks.departure import Departure
    from proofs_checks.lottery import ratio_counterexample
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
    "lemma_3_counterexample",
    "ratio_counterexample",
]

_MODULES = (
    "auditing",
    "claims.verdict",
    "counterexample",
    "departure",
    "lottery",
    "proofs.certificate",
)


def _public(name: str) -> object:
    # Every command starts in this package, and most have no use for the auditor.
    if name in __all__:
        for module in _MODULES:
            if found := getattr(import_module(f"{__name__}.{module}"), name, None):
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:  # or type checkers would accept any name
    __getattr__ = _public
