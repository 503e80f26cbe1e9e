"""A second route to the integrals of a certificate. It lies outside the kernel, because it can only reject."""

from .compare import compare_routes

__all__ = ["compare_routes"]
