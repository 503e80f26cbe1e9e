"""The value of a formula in an arithmetic of the caller's choice. docs/proofs/statement.md, "Ranges".

| Arithmetic | Answers                                             | A failure reads                                  |
| Balls      | is it analytic on these balls, and with what value? | a ball that is not finite                        |
| Floats     | the same, on arrays in float64                      | the same                                         |
| Ranges     | which values does it take on this real box?         | `undefined`; an infinite end only lacks a bound  |
| FarRanges  | the same, where r runs to ∞                         | the same                                         |
| NearRanges | how fast may it grow as r → 0?                      | an infinite size                                 |

Each file states what its arithmetic assumes and guarantees.
"""

from .analytic import Balls, Floats
from .evaluator import Evaluator, by_weight, is_weight
from .far import FarRanges
from .near import NearRanges, PowerLaw
from .ranges import Ranges

__all__ = ["Balls", "Evaluator", "FarRanges", "Floats", "NearRanges", "PowerLaw", "Ranges", "by_weight", "is_weight"]
