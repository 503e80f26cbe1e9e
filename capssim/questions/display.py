"""A certificate in a notebook. Showing one never verifies it, since that can take minutes."""

from typing import TypeVar
from weakref import finalize

from ..kernel.theorems.branch_json import AnyCertificate
from ..reports.markdown import theorem_markdown
from ..reports.quoted import with_quantities
from ..storage.checking import Checked
from .kinds import ask

_Kind = TypeVar("_Kind", bound=AnyCertificate)
UNVERIFIED = "**NOT VERIFIED:** `{!r}`. `capssim.verify` checks it, and what that returns shows its theorem."

_accepted: set[int] = set()
"""The identities of the living certificates that the kernel has accepted. A changed copy has another."""


def remembered(checked: Checked[_Kind]) -> _Kind:
    if (identity := id(checked.certificate)) not in _accepted:
        _accepted.add(identity)
        finalize(checked.certificate, _accepted.discard, identity)
    return checked.certificate


def as_markdown(certificate: AnyCertificate) -> str:
    if id(certificate) not in _accepted:
        return UNVERIFIED.format(certificate)
    quantities = with_quantities(Checked(certificate, {}), ask(certificate).usual_quantities()).quantities
    return theorem_markdown(certificate, quantities)
