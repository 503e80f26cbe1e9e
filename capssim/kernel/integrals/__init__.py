"""Enclosures of the integrals that the bounds need."""
