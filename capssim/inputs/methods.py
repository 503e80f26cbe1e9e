"""The table of methods, for reading a config."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType

from ..kernel.errors import BadInput, Unsupported
from .entries import Settings, as_word
from .guesses import CoefficientFiles
from .problems import ODE, read_equation
from .request import Request

FOLDERS = {"sharp": "spectral", "paper": "spectral", "panels": "spectral", "ode": "shooting"}

Reader = Callable[[Settings, str, CoefficientFiles, str], Request]
"""From the settings, the name of the request, the files that it may name, and the name of the method."""


def chosen_method(settings: Settings) -> str:
    equation, method = read_equation(settings), settings.read("method", lambda value: as_word(value, FOLDERS))
    if equation == ODE and method not in (None, ODE):
        raise settings.error("method", f"`equation: {ODE}` has a method of its own: leave this key out")
    return method or (ODE if equation == ODE else Request.method)


def _folder(method: str) -> ModuleType:
    """It is imported when it is asked for."""
    return import_module(f".{FOLDERS[method]}.method", __package__)


def reader_for(method: str) -> Reader:
    reader: Reader = _folder(method).read_request
    return reader


def read_by_method(settings: Settings, name: str, files: CoefficientFiles) -> Request:
    """Where the config names no method and the default one refuses it, shooting may take it."""
    method = chosen_method(settings)
    try:
        return reader_for(method)(settings, name, files, method)
    except (BadInput, Unsupported) as error:
        if "method" not in settings and method != ODE:
            request: Request | None = _folder(ODE).unasked_request(settings, name, files)
            if request is not None:
                return request
        if not isinstance(error, BadInput) or error.key != "f":
            raise
        raise BadInput(f"{error}{_folder(ODE).ode_advice(settings)}", error.key) from None
