"""What `confirm` found, in words and in JSON."""

from typing import Any

from ..kernel.arithmetic.exact import decimal_text
from ..kernel.interface.confirmation import Confirmation, Finding
from .rounding import above, below, outward

NOT_EXAMINED = {"delta.max": "that no other solution in H²(μ) lies so near ū", "bounds": "they are not read"}
_VERDICTS = {True: "confirmed", False: "false", None: "not confirmed"}
_SIZES = {"delta.min": "the distance from ū", "claims.eta": "the error in the unweighted H²"}


def _subject(finding: Finding) -> str:
    return finding.claim + (f" ({finding.name})" if finding.name and finding.claim != "claims.positive" else "")


def _comparison(finding: Finding) -> str:
    """Nothing for a claim that is no number."""
    if finding.stated is None or finding.found is None:
        return ""
    if finding.claim.endswith("zeros"):
        return f"the solution has {finding.found[0]}" + f", not {finding.stated[0]}" * (finding.found != finding.stated)
    if finding.claim in _SIZES:
        low, high = below(finding.found[0]), above(finding.found[1])
        return f"{_SIZES[finding.claim]} is in [{low}, {high}], and {above(finding.stated[1])} is stated"
    return f"the true value is in [{', '.join(outward(*finding.found, most_digits=20).fields().values())}]"


def _phrase(finding: Finding) -> str:
    return ": ".join(filter(None, [_subject(finding), _comparison(finding)]))


def objection(confirmation: Confirmation) -> str:
    """For one that is not confirmed. It says whether the certificate is false."""
    if confirmation.is_refuted:
        return f"shown false: {'; '.join(_phrase(own) for own in confirmation.findings if own.holds is False)}"
    claims = "; ".join(_phrase(own) for own in confirmation.findings if not own.holds)
    return undecided(f"for the solution that shooting proves, {claims}")


def undecided(cause: str) -> str:
    return f"cannot be confirmed, which does not show it false: {cause}"


def confirmation_lines(confirmation: Confirmation) -> list[str]:
    lines = [f"{_VERDICTS[finding.holds]:<14}{_phrase(finding)}" for finding in confirmation.findings]
    return lines + [f"{'not examined':<14}{claim}: {meaning}" for claim, meaning in NOT_EXAMINED.items()]


def _finding_fields(finding: Finding) -> dict[str, Any]:
    fields: dict[str, Any] = {"claim": finding.claim, "name": finding.name or None, "status": _VERDICTS[finding.holds]}
    if finding.stated is not None:
        fields["stated"] = dict(zip(("lower", "upper"), map(decimal_text, finding.stated), strict=True))
    if finding.found is not None:
        fields["found"] = outward(*finding.found).fields()
    return {key: value for key, value in fields.items() if value is not None}


def confirmation_fields(confirmation: Confirmation) -> dict[str, Any]:
    return {"claims": list(map(_finding_fields, confirmation.findings)), "not_examined": list(NOT_EXAMINED)}
