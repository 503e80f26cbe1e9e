"""The theorem of any certificate and the table of its bounds, as its method words them."""

from fractions import Fraction

from ..kernel.interface.method import Details
from ..kernel.theorems.branch_json import AnyCertificate
from .interface import Quantities, Sentence, Theorem
from .methods import account_of

UNVERIFIED = "NOT VERIFIED: this is what the file says, and none of it has been checked."
BOUNDS_HEADER = ("bound", "value", "what it bounds")


def theorem_of(certificate: AnyCertificate, quantities: Quantities | None = None) -> Theorem:
    return account_of(certificate).theorem(quantities or {})


def stored_bounds(certificate: AnyCertificate) -> dict[str, Fraction]:
    return certificate.named_bounds


def bound_rows(certificate: AnyCertificate, details: Details) -> list[tuple[str, str, str]]:
    return account_of(certificate).bound_rows(details)


def bound_notes(certificate: AnyCertificate, details: Details) -> list[Sentence]:
    return account_of(certificate).bound_notes(details)
