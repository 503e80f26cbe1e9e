"""The table of methods, for words and pictures."""

from importlib import import_module

from ..kernel.interface.method import Posed
from ..kernel.theorems.branch_json import AnyCertificate
from .interface import Account, Reporter

FOLDERS = {"sharp": "spectral", "paper": "spectral", "panels": "spectral", "ode": "shooting"}


def reporter_for(method: str, problem: Posed) -> Reporter:
    """By the method of a request or of a certificate. A folder is imported when it is asked for."""
    reporter: Reporter = import_module(f".{FOLDERS[method]}.method", __package__).REPORTER
    return reporter.suited_to(problem)


def account_of(certificate: AnyCertificate) -> Account:
    return reporter_for(certificate.method_name, certificate.problem).account(certificate)
