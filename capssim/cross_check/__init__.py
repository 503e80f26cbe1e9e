"""A second route to the integrals of a certificate. It lies outside the kernel, because it can only reject."""

from .methods import compare_routes, route_for

__all__ = ["compare_routes", "route_for"]
