"""What a certificate records of the program that made it."""

import flint
import numpy as np

from .. import __version__


def versions() -> dict[str, str]:
    return {"capssim": __version__, "python-flint": flint.__version__, "numpy": np.__version__}
