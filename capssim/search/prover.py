"""The one way into the search, and its one table of methods."""

from importlib import import_module

from ..inputs.request import Request
from ..kernel.interface.confirmation import CONFIRMING_METHOD, Confirmation, Stated
from ..kernel.stages import Progress, silent
from .float_range import within_float64
from .interface import Proof, Search

FOLDERS = {"sharp": "spectral", "paper": "spectral", "panels": "spectral", "ode": "shooting"}


def search_for(method: str) -> Search:
    """By the method of a request or of a certificate. A folder is imported when it is asked for."""
    search: Search = import_module(f".{FOLDERS[method]}.method", __package__).SEARCH
    return search


def prove_request(request: Request, progress: Progress = silent) -> Proof:
    """Raises NotProved with the reason, or BadInput."""
    with within_float64():
        return search_for(request.method).prove(request, progress)


def confirm_stated(stated: Stated, progress: Progress = silent) -> Confirmation:
    """By the method for which `stated.problem` is posed."""
    with within_float64():
        return search_for(CONFIRMING_METHOD).confirm(stated, progress)
