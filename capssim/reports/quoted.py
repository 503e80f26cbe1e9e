"""The enclosures that go with a theorem."""

from collections.abc import Sequence
from dataclasses import replace

from ..kernel.errors import BadInput, NotProved
from ..kernel.theorems.values import enclose_quantities
from ..storage.checking import Checked


def with_quantities(checked: Checked, texts: Sequence[str]) -> Checked:
    """A quantity that has no enclosure gets a reason, and costs neither the others nor the theorem."""
    try:
        found = enclose_quantities(checked.certificate, texts) if texts else []
        return replace(checked, quantities=dict(zip(texts, found, strict=True)))
    except (BadInput, NotProved) as error:
        if len(texts) == 1:
            return replace(checked, unenclosed={texts[0]: str(error)})
    parts = [with_quantities(checked, [text]) for text in texts]
    return replace(
        checked,
        quantities={text: bounds for part in parts for text, bounds in part.quantities.items()},
        unenclosed={text: reason for part in parts for text, reason in part.unenclosed.items()},
    )
